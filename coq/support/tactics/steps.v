(** Tactics for proofs that are written by hand. See docs/tactics.md. A proof that imports only
    this file does not wait for [run], nor for the rules of threads and [Arc].

    The tactics expect an Iris goal: a [WP] for those that step, and an assertion for [provide].
    [fact] also takes a Coq proposition. *)
From hocap.support.logic Require Export prelude.
From hocap.support.tactics Require Export reason.
From hocap.support.tactics Require Import context learn facts absorb provide routine.

(** One step that leaves exactly one goal, with every condition proved. *)
Local Ltac routine K e :=
  let certain := fun _ => strictly in
  lazymatch e with
  | Val _ => wp_value_head; cbv beta
  | If (Val (LitV (LitBool ?c))) ?a ?b =>
      first [ reduce_by K (reduces_then c a b); [solve_fact|]
            | reduce_by K (reduces_else c a b); [solve_fact|] ]
  | _ =>
      lazymatch reduction e with
      | tt => first [plain_access K e certain|allocate K e certain|owned_atomic K e]; []
      | ?proof => reduce_by K proof; [solve_fact|]
      end
  end.

(** The code of a loop would be in its own body and in an induction hypothesis, and so in every
    later goal several times. *)
Local Ltac name_loop :=
  with_redex ltac:(fun _ e =>
    let f := callee e in
    lazymatch f with RecV (BNamed _) _ _ => let loop := fresh "loop" in set (loop := f) end).

(** One step. It also enters a loop or a function that [steps] would stop at. *)
Ltac step :=
  iStartProof; tidy; try name_loop;
  first [ with_redex routine
        | with_redex ltac:(fun K e =>
            let f := callee e in
            lazymatch f with RecV _ _ _ => idtac | _ => assert_fails (is_plain e) end;
            let proof := entering e in reduce_by K proof; [exact I|])
        | fail 1 "step: the next step needs a resource or a fact that is not in the context" ].

(** Runs as far as the code is pure or uses memory that the context owns. *)
Ltac steps := iStartProof; tidy; repeat with_redex routine.

(** [wp_apply] for the step at which [steps] has stopped, without its search for a place. *)
Tactic Notation "step_by" open_constr(lemma) := by_spec lemma.

(** Proves the assertions at the front of the goal from the context. It leaves the facts that it
    cannot prove, and then what follows the assertions, with the resources that are left. *)
Ltac provide :=
  iStartProof;
  first [ provide_with ltac:(fun _ => leniently)
        | fail 1 "provide: the context does not have what the goal asks for" ].

(** Proves a pure fact about integers, ranges, layouts, addresses or values. *)
Ltac fact :=
  lazymatch goal with |- envs_entails _ _ => iPureIntro | _ => idtac end;
  first [solve_fact|fail 1 "fact: cannot prove it"].
