(** Why a tactic stopped: the reasons that [run] attaches to the goals it leaves, the report of a
    limit, and the switches that a proof may redefine with [::=]. Any goal will do. *)
From stdpp Require Import strings.

Inductive reason :=
  | No_step (why : string)
  (* The goal calls for this step, but the context has nothing for it to start from. *)
  | Step_does_not_apply (step why : string)
  (* The step had something to start from, and did not get through. *)
  | Step_failed (step why : string)
  | Limit_reached (why : string)
  | Asked_to_stop.

Definition describe_reason (r : reason) : string :=
  "run: " +:+
  match r with
  | No_step why => "no step applies: " +:+ why
  | Step_does_not_apply step why => "the step `" +:+ step +:+ "` does not apply: " +:+ why
  | Step_failed step why => "the step `" +:+ step +:+ "` failed: " +:+ why
  | Limit_reached why => "a limit was reached: " +:+ why
  | Asked_to_stop => "`run_to` stopped before this statement"
  end.

(** The hypothesis that a goal has once it is set aside. *)
Inductive stopped (r : reason) : Set := Stopped.

Ltac forget_reason := try lazymatch goal with H : stopped _ |- _ => clear H end.

(** A goal that is not a proposition stands for a term in other goals, and is left as it is. *)
Ltac record_reason r :=
  forget_reason;
  lazymatch goal with
  | |- ?G =>
      lazymatch type of G with
      | Prop => let H := fresh "why" in pose proof (Stopped r) as H
      | _ => idtac
      end
  end.

(** Fails, after a line that [cargo hocap verify] looks for. A limit inside a search has to be
    printed, since backtracking undoes whatever is put in the goal. *)
Ltac fail_at_limit why := idtac "hocap-limit" why; fail.

(** ** Switches *)

(** Whether [run] prints each step before it tries it, and each reason. *)
Ltac trace_run := constr:(false).

(** Prints a line of the trace. *)
Ltac print_trace label text := idtac "at" label text.

(** Runs [tac ()], which is [nia], under the only limit that is measured by the clock. *)
Ltac nia_clock tac := timeout 10 (tac ()).
