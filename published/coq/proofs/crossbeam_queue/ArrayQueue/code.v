(** Tactics for the pieces of code that several functions have in common. *)
From hocap.proofs.crossbeam_queue Require Export ArrayQueue.access.
Local Open Scope Z_scope.

(** Takes the call of an operation, which earns the credit that its commit costs. *)
Ltac begin_operation :=
  iIntros (N self γ c share Φ) "Hqueue Hpledge Hcommit";
  let unfold_function := fresh in
  pose proof AsRecV_recv as unfold_function;
  wp_pure (App _ _) credit: "Hcredit";
  clear unfold_function;
  iSpecialize ("Hcommit" with "Hcredit").

(** Puts the fields that never change where [steps] finds them. *)
Tactic Notation "know_fields" ident(Hc) :=
  iDestruct (queue_fields with "Hqueue") as "#(%Hgeometry & Hbuffer & Hlength & Hcap & Hlap)";
  match goal with H : geometry _ _ |- _ => try rename H into Hc end.

(** Under [no_overflow], an operation that would wrap loops for ever. *)
Ltac diverges := steps; iClear "∗ #"; iLöb as "Hforever"; wp_pure _; iApply "Hforever".

(** Takes a wrapping addition or subtraction, and goes on in the case that it does not wrap. *)
Ltac unless_it_wraps :=
  lazymatch goal with
  | |- context [bool_decide (in_range u64 ?n)] =>
      let H := fresh "Hrange" in destruct (decide (in_range u64 n)) as [H|H]; last diverges
  end.

(** Takes the conditional that computes the word after that of position [n]. *)
Ltac next_position Hc n Hn Hnext :=
  lazymatch type of Hc with
  | geometry ?cap ?lap =>
      wp_bind (If _ _ _);
      iApply (wp_wand _ _ _ (λ v, ⌜v = #(word cap lap (n + 1)) ∧ unwrapped cap lap (n + 1)⌝)%I);
      [ let Hroom := fresh in
        destruct (decide (index cap n + 1 < cap)) as [Hroom|Hroom]; steps;
        [ destruct (next_in_lap Hc n Hn Hroom) as [<- ?]; by iPureIntro
        | unless_it_wraps; steps; iPureIntro; destruct Hn;
          rewrite /unwrapped (next_after_lap Hc n Hroom); split; [done|fact] ]
      | iIntros (? [-> Hnext]) ]
  end.
