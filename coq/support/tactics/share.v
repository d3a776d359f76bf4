(** What cells, stored values and ghost variables have in common: they are owned in fractions,
    and the owners agree on the value. *)
From iris.bi.lib Require Import fractional.
From hocap.support.tactics Require Import context.

(** [limited] says that the fractions cannot add up to more than the whole. *)
Record shareable {Σ A} (limited : Prop) (F : dfrac → A → iProp Σ) : Prop := {
  share_agree p q x y : F p x ∗ F q y ⊢ ⌜y = x ∧ (limited → ✓ (p ⋅ q))⌝;
  share_split p q x : F (DfracOwn (p + q)) x ⊣⊢ F (DfracOwn p) x ∗ F (DfracOwn q) x;
  share_persist dq x : F dq x ⊢ |==> F DfracDiscarded x;
}.

Section instances.
  Context `{!heapGS Σ}.

  Lemma cell_shareable (l : loc) : shareable True (λ dq (v : val), l ↦{dq} v)%I.
  Proof.
    split.
    - iIntros (p q x y) "[Hx Hy]". by iDestruct (pointsto_valid_2 with "Hx Hy") as %[? ->].
    - intros p q x. apply (fractional (Φ := λ q, l ↦{#q} x)%I).
    - iIntros (dq x) "Hx". by iApply pointsto_persist.
  Qed.

  Lemma stored_shareable L l : shareable False (stored L l).
  Proof.
    split.
    - iIntros (p q x y) "[Hx Hy]". by iDestruct (stored_agree with "Hx Hy") as %->.
    - intros p q x. apply stored_fractional.
    - iIntros (dq x) "Hx". by iApply stored_persist.
  Qed.

  Lemma padded_shareable a b l : shareable False (λ dq (_ : unit), padded a b l dq).
  Proof.
    unfold padded. split.
    - by iIntros (p q [] []) "_".
    - intros p q _. apply (fractional (Φ := λ q, _ ↦∗{#q} _)%I).
    - iIntros (dq _) "Hl". rewrite /array. iApply big_sepL_bupd.
      iApply (big_sepL_impl with "Hl"). iIntros "!>" (i w _) "Hw". by iApply pointsto_persist.
  Qed.
End instances.

Lemma ghost_shareable `{!hocapG Σ} {A} (equal : EqDecision A) (countable : Countable A) γ :
  shareable True (ghost_cell (A := A) γ).
Proof.
  split.
  - iIntros (p q x y) "[Hx Hy]". by iDestruct (ghost_cell_valid_2 with "Hx Hy") as %[? ->].
  - intros p q x. apply ghost_cell_fractional.
  - iIntros (dq x) "Hx". by iApply ghost_cell_persist.
Qed.

(** Calls [k] with the proof that [P] is shareable, its fraction and its value. *)
Ltac as_share P k :=
  lazymatch P with
  | (?l ↦{?dq} ?v)%I => k (cell_shareable l) dq v
  | stored ?L ?l ?dq ?v => k (stored_shareable L l) dq v
  | padded ?a ?b ?l ?dq => k (padded_shareable a b l) dq tt
  | @ghost_cell _ _ _ ?equal ?countable ?γ ?dq ?x => k (ghost_shareable equal countable γ) dq x
  end.

(** ** Arithmetic on literal fractions *)

Definition overfull (p q : dfrac) : bool :=
  match p, q with
  | DfracOwn p, DfracOwn q => negb (bool_decide (p + q ≤ 1)%Qp)
  | DfracOwn p, DfracDiscarded | DfracDiscarded, DfracOwn p => negb (bool_decide (p < 1)%Qp)
  | _, _ => false
  end.
Lemma overfull_invalid p q : overfull p q = true → ¬ ✓ (p ⋅ q).
Proof. destruct p, q; try done; simpl; by case_bool_decide. Qed.

Ltac literal_fraction rational :=
  lazymatch eval vm_compute in (Qcanon.this rational) with
  | QArith_base.Qmake (Zpos ?n) 1%positive => constr:(pos_to_Qp n)
  | QArith_base.Qmake (Zpos ?n) ?d => constr:((pos_to_Qp n / pos_to_Qp d)%Qp)
  end.
Ltac fraction_sum p q := literal_fraction (Qp_to_Qc (p + q)%Qp).
Ltac fraction_difference p q := literal_fraction (Qcanon.Qcminus (Qp_to_Qc p) (Qp_to_Qc q)).

Ltac by_computation := refine (bool_decide_eq_true_1 _ _); vm_compute; reflexivity.
