(** One name for each thing that Coq, std++ or Iris has renamed between the supported
    versions. A lemma is proved afresh, or from whichever of its names exists. *)
From stdpp Require Import gmultiset.
From iris.program_logic Require Import atomic.
From iris.heap_lang Require Import proofmode notation.

Lemma length_app {A} (xs ys : list A) : length (xs ++ ys) = length xs + length ys.
Proof. induction xs; simpl; auto. Qed.
Lemma length_replicate {A} n (x : A) : length (replicate n x) = n.
Proof. induction n; simpl; auto. Qed.
Lemma length_take {A} (xs : list A) n : length (take n xs) = n `min` length xs.
Proof. revert n. induction xs; intros [|n]; simpl; auto. Qed.
Lemma length_drop {A} (xs : list A) n : length (drop n xs) = length xs - n.
Proof. revert n. induction xs; intros [|n]; simpl; auto. Qed.
Lemma length_insert {A} (xs : list A) i x : length (<[i := x]> xs) = length xs.
Proof. revert i. induction xs; intros [|i]; simpl; auto. Qed.

Lemma multiplicity_singleton_decide `{Countable A} (x y : A) :
  multiplicity x {[+ y +]} = if decide (x = y) then 1 else 0.
Proof. first [apply multiplicity_singleton'|apply multiplicity_singleton]. Qed.

Lemma loc_add_assoc (l : loc) (i j : Z) : l +ₗ i +ₗ j = l +ₗ (i + j).
Proof. lazymatch goal with |- ?add _ _ = _ => unfold add end. f_equal/=. lia. Qed.
Lemma loc_add_0 (l : loc) : l +ₗ 0 = l.
Proof. destruct l. lazymatch goal with |- ?add _ _ = _ => unfold add end. f_equal/=. lia. Qed.

Section pointsto.
  Context `{!heapGS Σ}.
  Implicit Types (l : loc) (v w : val).

  Lemma pointsto_persist l dq v : l ↦{dq} v ==∗ l ↦□ v.
  Proof. first [apply mapsto_persist|apply pointsto_persist]. Qed.
  Lemma pointsto_agree l dq1 dq2 v w : l ↦{dq1} v -∗ l ↦{dq2} w -∗ ⌜v = w⌝.
  Proof. first [apply mapsto_agree|apply pointsto_agree]. Qed.
  Lemma pointsto_valid_2 l dq1 dq2 v w : l ↦{dq1} v -∗ l ↦{dq2} w -∗ ⌜✓ (dq1 ⋅ dq2) ∧ v = w⌝.
  Proof. first [apply mapsto_valid_2|apply pointsto_valid_2]. Qed.
  Lemma pointsto_ne l k dq v w : l ↦ v -∗ k ↦{dq} w -∗ ⌜l ≠ k⌝.
  Proof. first [apply mapsto_ne|apply pointsto_ne]. Qed.
End pointsto.

(** Iris's [<<< ∀∀ x, α x >>> e @ E <<< β x, RET f x >>>]. Later versions give
    [atomic_wp] a private postcondition as well, and another notation. *)
Section atomic_triple.
  Context `{!heapGS Σ} {A : Type} (e : expr) (E : coPset) (α β : A → iProp Σ) (f : A → val).

  Definition atomic_triple : iProp Σ.
  Proof.
    first
      [ exact (atomic_wp (TA := [tele _ : A]) (TB := [tele]) e E
                 (tele_app α) (tele_app (λ x, tele_app (β x))) (tele_app (λ x, tele_app (f x))))
      | exact (@atomic_wp _ _ _ _ [tele _ : A] [tele] [tele] e E
                 (tele_app α) (tele_app (λ x, tele_app (β x))) (λ _ _ _, None)
                 (tele_app (λ x, tele_app (tele_app (f x))))) ].
  Defined.

  Lemma atomic_triple_intro :
    (∀ Φ, (|={⊤ ∖ E, ∅}=> ∃ x, α x ∗ (β x ={∅, ⊤ ∖ E}=∗ Φ (f x))) -∗ WP e {{ Φ }}) -∗
    atomic_triple.
  Proof.
    iIntros "Hwp %Φ Hupdate". iApply "Hwp". iMod "Hupdate" as (x) "[Hα [_ Hcommit]]".
    iExists x. by iFrame.
  Qed.
End atomic_triple.
