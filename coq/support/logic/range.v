(** [forall(low..high, |i| A)] for an [A] that owns something. *)
From hocap.support.logic Require Export memory.
Local Open Scope Z_scope.

Definition each {Σ} (low high : Z) (P : Z → iProp Σ) : iProp Σ :=
  [∗ list] i ∈ seqZ low (high - low), P i.

Section laws.
  Context {Σ : gFunctors}.
  Implicit Types (P Q : Z → iProp Σ) (low high : Z).

  Global Instance each_timeless low high P : (∀ i, Timeless (P i)) → Timeless (each low high P).
  Proof. apply _. Qed.
  Global Instance each_persistent low high P :
    (∀ i, Persistent (P i)) → Persistent (each low high P).
  Proof. apply _. Qed.

  Lemma each_none low high P : high ≤ low → ⊢ each low high P.
  Proof. intros. rewrite /each seqZ_nil; [done|lia]. Qed.

  Lemma each_first low high P : low < high → each low high P ⊣⊢ P low ∗ each (low + 1) high P.
  Proof.
    intros. rewrite /each seqZ_cons; last lia.
    by replace (high - (low + 1)) with (Z.pred (high - low)) by lia.
  Qed.

  Lemma each_split middle low high P :
    low ≤ middle ≤ high → each low high P ⊣⊢ each low middle P ∗ each middle high P.
  Proof.
    intros. rewrite /each -big_sepL_app.
    replace (high - low) with (middle - low + (high - middle)) by lia.
    rewrite seqZ_app; [|lia..]. by replace (low + (middle - low)) with middle by lia.
  Qed.

  Lemma each_take i low high P :
    low ≤ i < high → each low high P ⊣⊢ each low i P ∗ P i ∗ each (i + 1) high P.
  Proof. intros. rewrite (each_split i) ?(each_first i high) //; lia. Qed.

  Lemma each_mono low high P Q :
    (∀ i, low ≤ i < high → P i ⊢ Q i) → each low high P ⊢ each low high Q.
  Proof. intros HP. apply big_sepL_mono. intros k i [-> ?]%lookup_seqZ. apply HP. lia. Qed.
End laws.

Lemma each_element `{!heapGS Σ} {A} n L l dq (f : A → val) xs :
  stored (Larray n L) l dq (array_val f xs) ⊢
  each 0 n (λ i, ∃ x, ⌜xs !! Z.to_nat i = Some x⌝ ∗ stored L (l +ₗ i * stride L) dq (f x)).
Proof.
  assert (∀ count from rest, drop from xs = rest →
    stored (Lrepeat count L) (l +ₗ from * stride L) dq (array_val f rest) ⊢
    each from (from + count)
      (λ i, ∃ x, ⌜xs !! Z.to_nat i = Some x⌝ ∗ stored L (l +ₗ i * stride L) dq (f x))) as Hrest.
  { induction count as [|count IH]; iIntros (from rest Hrest) "Hl"; first (iApply each_none; lia).
    destruct rest as [|x rest]; first by iDestruct (stored_fits with "Hl") as %?.
    assert (xs !! from = Some x) as Hx by by rewrite -(Nat.add_0_r from) -lookup_drop Hrest.
    rewrite (drop_S _ _ _ Hx) in Hrest. injection Hrest as Hrest.
    iDestruct (stored_pair with "Hl") as "[Hx Hl]". iApply each_first; first lia.
    iSplitL "Hx"; first (iExists x; rewrite Nat2Z.id; by iFrame).
    replace (from + S count) with (S from + count) by lia.
    replace (from + 1) with (Z.of_nat (S from)) by lia. iApply (IH _ _ Hrest).
    by rewrite loc_add_assoc Nat2Z.inj_succ Z.mul_succ_l. }
  iIntros "Hl". destruct (decide (n ≤ 0)); first by iApply each_none.
  specialize (Hrest (Z.to_nat n) O xs eq_refl).
  rewrite Z.mul_0_l loc_add_0 Z2Nat.id in Hrest; last lia. by iApply Hrest.
Qed.

Global Typeclasses Opaque each.
Global Arguments each : simpl never.
