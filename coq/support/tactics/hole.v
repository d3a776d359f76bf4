(** Holes: the goals that [run] leaves, each with the label of its Rust statement.

    The tactics take any goal, but can leave one open only if an [Unfinished] is in its context. *)
From iris.proofmode Require Import environments.
From hocap.support.tactics Require Export plan reason.

(** Nobody can build an instance. A skeleton assumes one, and its lemma depends on that
    assumption only if a hole used it. It is sealed, and not a proposition, so that no other tactic
    can see that it is empty. *)
Local Definition sealed_empty : seal (Empty_set : Type).
Proof. by eexists. Qed.
Definition Unfinished : Type := unseal sealed_empty.
Existing Class Unfinished.
Global Opaque Unfinished.

Lemma unfinished `{assumption : Unfinished} (A : Type) : A.
Proof.
  change (unseal sealed_empty) in assumption. rewrite seal_eq in assumption. destruct assumption.
Qed.

(** The hypothesis that labels a goal. It remembers the place in the plan, for [run] to go on. *)
Inductive statement (label : string) {whole : plan} {path : list bool} : Set := Statement.

Ltac label_of_goal := lazymatch goal with _ : statement ?label |- _ => label end.
Ltac is_labelled label := idtac; let found := label_of_goal in constr_eq found label.

(** Prints the hypotheses, oldest first, and the conclusion. Each [fail] moves to the next one. *)
Local Ltac print_goal :=
  try match reverse goal with
  | x : ?A |- _ =>
      lazymatch A with
      | Unfinished => fail
      | statement _ => fail
      | stopped _ => fail
      | _ => idtac x ":" A; fail
      end
  end;
  idtac "============================";
  lazymatch goal with |- ?G => idtac G end.

Local Ltac print_reason :=
  try lazymatch goal with
  | _ : stopped ?r |- _ =>
      let text := eval vm_compute in (describe_reason r) in idtac "hocap-reason" text
  end.

(** Prints the goal and its reason between the marks that [cargo hocap verify] looks for, and closes
    it with the [Unfinished]. *)
Ltac leave_open label :=
  idtac "hocap-hole" label; print_goal; print_reason; idtac "hocap-hole-end";
  lazymatch goal with
  | assumption : Unfinished |- _ => exact (@unfinished assumption _)
  | |- _ => fail "hole: a goal is open, and the proof does not assume Unfinished"
  end.

(** Prints the goal and leaves it open, if it has this label. *)
Tactic Notation "hole" constr(label) := tryif is_labelled label then leave_open label else idtac.

(** Proves the goal with [tac], if it has this label. *)
Tactic Notation "hole" constr(label) "by" tactic3(tac) :=
  tryif is_labelled label
  then first [solve [tac]|fail 1 "this does not prove the goal at" label] else idtac.

(** Prints the goal and leaves it open, whatever its label. *)
Ltac holes :=
  lazymatch goal with _ : statement ?label |- _ => leave_open label | |- _ => leave_open "" end.

(** Hides the goal until [Unshelve], unless it has this label. *)
Tactic Notation "work_on" constr(label) := tryif is_labelled label then idtac else shelve.
