(** Specifications of plain memory access, for any layout. *)
From hocap.support Require Import pure.
From hocap.support.lang Require Export prelude.
From hocap.support.logic Require Export memory.

Section access.
  Context `{!heapGS Σ}.
  Implicit Types (l : loc) (v w : val).
  Notation whole := (DfracOwn 1).

  Lemma wp_write s E l v w :
    fits Lraw v → {{{ l ↦ v }}} write #l w @ s; E {{{ RET #(); l ↦ w }}}.
  Proof.
    iIntros (Hv Φ) "Hl HΦ". enter. wp_xchg. pure_steps.
    rewrite bool_decide_eq_false_2 //. wp_store. by iApply "HΦ".
  Qed.

  Lemma wp_read_raw s E l dq v :
    fits Lraw v → {{{ l ↦{dq} v }}} read_raw #l @ s; E {{{ RET v; l ↦{dq} v }}}.
  Proof.
    iIntros (Hv Φ) "Hl HΦ". enter. wp_load. pure_steps.
    rewrite bool_decide_eq_false_2 //. pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_read s E l dq v :
    fits Lcell v → {{{ l ↦{dq} v }}} read #l @ s; E {{{ RET v; l ↦{dq} v }}}.
  Proof.
    iIntros ([Hbusy Hundef] Φ) "Hl HΦ". enter.
    by_spec (wp_read_raw with "Hl"); first done. iIntros "Hl". pure_steps.
    rewrite bool_decide_eq_false_2 //. pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_write_uninit s E l w :
    {{{ uninit_cells 1 l }}} write #l w @ s; E {{{ RET #(); l ↦ w }}}.
  Proof.
    iIntros (Φ) "Hl HΦ". iDestruct (uninit_cells_1 with "Hl") as (v Hv) "Hl".
    by by_spec (wp_write with "Hl").
  Qed.

  Lemma wp_write_undef s E l (n : nat) :
    {{{ uninit_cells n l }}} write_undef #l #n @ s; E {{{ RET #(); l ↦∗ replicate n undef }}}.
  Proof.
    iIntros (Φ) "Hl HΦ". iInduction n as [|n] "IH" forall (l); enter; pure_steps.
    - rewrite bool_decide_eq_true_2 //. pure_steps. iApply "HΦ". by iApply array_nil.
    - rewrite bool_decide_eq_false_2; last lia. pure_steps.
      iDestruct (uninit_cells_add 1 n with "Hl") as "[Hl Hrest]".
      by_spec (wp_write_uninit with "Hl"). iIntros "Hl". pure_steps.
      replace (S n - 1)%Z with (Z.of_nat n) by lia.
      iApply ("IH" with "Hrest"). iIntros "!> Hrest". iApply "HΦ".
      iApply array_cons. iFrame.
  Qed.

  Lemma wp_load_stored s E L l dq v :
    {{{ stored L l dq v }}} load L #l @ s; E {{{ RET v; stored L l dq v }}}.
  Proof.
    revert l v. induction L as [| | | |a IHa b IHb|a IHa b IHb]; iIntros (l v Φ) "Hl HΦ";
      iDestruct (stored_fits with "Hl") as %Hv; simpl.
    - rewrite (Hv : v = #()). pure_steps. by iApply "HΦ".
    - iDestruct (stored_cell with "Hl") as "[Hfits Hl]".
      by_spec (wp_read with "Hl"); first done. iIntros "Hl". iApply "HΦ".
      iApply stored_cell. iFrame.
    - iDestruct (stored_raw with "Hl") as "[Hfits Hl]".
      by_spec (wp_read_raw with "Hl"); first done. iIntros "Hl". iApply "HΦ".
      iApply stored_raw. iFrame.
    - iDestruct (stored_any with "Hl") as "Hl". enter. by_spec (wp_read with "Hl"); first done.
      iIntros "Hl". pure_steps. iApply "HΦ". iApply (stored_any with "Hl").
    - apply fits_pair_inv in Hv as (x & y & -> & _).
      iDestruct (stored_pair with "Hl") as "[Hx Hy]". pure_steps. by_spec (IHb with "Hy").
      iIntros "Hy". by_spec (IHa with "Hx"). iIntros "Hx". pure_steps. iApply "HΦ".
      iApply stored_pair. by iFrame.
    - apply fits_sum_inv in Hv as [(x & -> & _)|(x & -> & _)]; pure_steps.
      + iDestruct (stored_inl with "Hl") as "(Htag & Hx & Hpad)".
        by_spec (wp_read with "Htag"); first done. iIntros "Htag". pure_steps.
        by_spec (IHa with "Hx"). iIntros "Hx". pure_steps. iApply "HΦ".
        iApply stored_inl. by iFrame.
      + iDestruct (stored_inr with "Hl") as "(Htag & Hx & Hpad)".
        by_spec (wp_read with "Htag"); first done. iIntros "Htag". pure_steps.
        by_spec (IHb with "Hx"). iIntros "Hx". pure_steps. iApply "HΦ".
        iApply stored_inr. by iFrame.
  Qed.

  Local Lemma uninit_variant used other n l :
    n = S (size_of used `max` size_of other) →
    uninit_cells n l -∗
    uninit_cells 1 l ∗ uninit used (l +ₗ 1) ∗
    uninit_cells (size_of other - size_of used) (l +ₗ 1 +ₗ stride used).
  Proof.
    intros Hn. replace n with (1 + (size_of used + (size_of other - size_of used))) by lia.
    iIntros "Hl". iDestruct (uninit_cells_add with "Hl") as "[$ Hl]".
    iApply (uninit_cells_add with "Hl").
  Qed.

  Local Lemma wp_pad s E used other l (n : Z) :
    n = Z.of_nat (size_of other - size_of used) →
    {{{ uninit_cells (size_of other - size_of used) (l +ₗ 1 +ₗ stride used) }}}
      write_undef #(l +ₗ (1 + stride used)) #n @ s; E
    {{{ RET #(); padded used other l whole }}}.
  Proof. intros ->. rewrite -loc_add_assoc. apply wp_write_undef. Qed.

  Lemma wp_store_stored s E L l v :
    fits L v → {{{ uninit L l }}} store L #l v @ s; E {{{ RET #(); stored L l whole v }}}.
  Proof.
    revert l v. induction L as [| | | |a IHa b IHb|a IHa b IHb]; iIntros (l v Hv Φ) "Hl HΦ";
      simpl.
    - pure_steps. iApply "HΦ". by iApply stored_unit.
    - by_spec (wp_write_uninit with "Hl"). iIntros "Hl". iApply "HΦ".
      iApply stored_cell. by iFrame.
    - by_spec (wp_write_uninit with "Hl"). iIntros "Hl". iApply "HΦ".
      iApply stored_raw. by iFrame.
    - pure_steps. by_spec (wp_write_uninit with "Hl"). iIntros "Hl". iApply "HΦ".
      iApply (stored_any with "Hl").
    - apply fits_pair_inv in Hv as (x & y & -> & Hx & Hy).
      iDestruct (uninit_pair with "Hl") as "[Hx Hy]".
      pure_steps. by_spec (IHa with "Hx"); first done. iIntros "Hx".
      pure_steps. by_spec (IHb with "Hy"); first done. iIntros "Hy".
      iApply "HΦ". iApply stored_pair. iFrame.
    - apply fits_sum_inv in Hv as [(x & -> & Hx)|(x & -> & Hx)].
      + iDestruct (uninit_variant a b with "Hl") as "(Htag & Hx & Hpad)"; first done.
        pure_steps. by_spec (wp_write_uninit with "Htag"). iIntros "Htag".
        pure_steps. by_spec (IHa with "Hx"); first done. iIntros "Hx".
        pure_steps. by_spec (wp_pad with "Hpad"); first (rewrite /stride /=; lia). iIntros "Hpad".
        iApply "HΦ". iApply stored_inl. by iFrame.
      + iDestruct (uninit_variant b a with "Hl") as "(Htag & Hx & Hpad)"; first (simpl; lia).
        pure_steps. by_spec (wp_write_uninit with "Htag"). iIntros "Htag".
        pure_steps. by_spec (IHb with "Hx"); first done. iIntros "Hx".
        pure_steps. by_spec (wp_pad with "Hpad"); first (rewrite /stride /=; lia). iIntros "Hpad".
        iApply "HΦ". iApply stored_inr. by iFrame.
  Qed.

  Lemma wp_allocate_cells s E (count : Z) (n : nat) :
    (0 < count)%Z → (n ≤ count)%Z →
    {{{ True }}} AllocN #count undef @ s; E {{{ l, RET #l; uninit_cells n l }}}.
  Proof.
    iIntros (Hcount Hn Φ) "_ HΦ". wp_alloc l as "Hl"; first done. iApply "HΦ".
    replace (Z.to_nat count) with (n + (Z.to_nat count - n)) by lia.
    iAssert (uninit_cells (n + (Z.to_nat count - n)) l) with "[Hl]" as "Hl".
    { iExists _. iFrame. iPureIntro.
      split; [apply length_replicate|by apply Forall_replicate, fits_raw]. }
    by iDestruct (uninit_cells_add with "Hl") as "[Hl _]".
  Qed.

  Lemma wp_reserve s E L :
    {{{ True }}} reserve L #() @ s; E {{{ l, RET #l; uninit L l }}}.
  Proof.
    iIntros (Φ) "_ HΦ". enter. iApply (wp_allocate_cells with "[//] HΦ"); rewrite /stride; lia.
  Qed.

  Lemma wp_alloc_stored s E L v :
    fits L v → {{{ True }}} alloc L v @ s; E {{{ l, RET #l; stored L l whole v }}}.
  Proof.
    iIntros (Hv Φ) "_ HΦ". enter. by_spec (wp_reserve with "[//]"). iIntros (l) "Hl".
    pure_steps. by_spec (wp_store_stored with "Hl"); first done. iIntros "Hl".
    pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_free_cells s E l (n : nat) :
    {{{ uninit_cells n l }}} free_cells #l #n @ s; E {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "Hl HΦ". iInduction n as [|n] "IH" forall (l); enter; pure_steps.
    { rewrite bool_decide_eq_true_2 //. pure_steps. by iApply "HΦ". }
    rewrite bool_decide_eq_false_2; last lia. pure_steps.
    iDestruct (uninit_cells_add 1 n with "Hl") as "[Hl Hrest]".
    iDestruct (uninit_cells_1 with "Hl") as (v _) "Hl". wp_free. pure_steps.
    replace (S n - 1)%Z with (Z.of_nat n) by lia. iApply ("IH" with "Hrest HΦ").
  Qed.

  Lemma wp_free_uninit s E L l : {{{ uninit L l }}} free L #l @ s; E {{{ RET #(); True }}}.
  Proof. iIntros (Φ) "Hl HΦ". enter. iApply (wp_free_cells with "Hl HΦ"). Qed.

  Lemma wp_array_repeat s E v (n : Z) :
    {{{ True }}} array_repeat v #n @ s; E
    {{{ RET array_val id (replicate (Z.to_nat n) v); True }}}.
  Proof.
    remember (Z.to_nat n) as count eqn:Hcount. revert n Hcount.
    induction count as [|count IH]; iIntros (n Hcount Φ) "_ HΦ"; enter; pure_steps.
    - rewrite bool_decide_eq_true_2; last lia. pure_steps. by iApply "HΦ".
    - rewrite bool_decide_eq_false_2; last lia.
      pure_steps. by_spec (IH with "[//]"); first lia. iIntros "_". pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_reinterpret s E source target v w :
    fits source v → (∀ l, stored source l whole v ⊣⊢ stored target l whole w) →
    {{{ True }}} reinterpret source target v @ s; E {{{ RET w; True }}}.
  Proof.
    iIntros (Hv Hsame Φ) "_ HΦ". enter.
    by_spec (wp_alloc_stored with "[//]"); first done. iIntros (l) "Hl". rewrite Hsame.
    pure_steps. by_spec (wp_load_stored with "Hl"). rewrite -Hsame. iIntros "Hl".
    iDestruct (stored_uninit with "Hl") as "Hl".
    pure_steps. by_spec (wp_free_uninit with "Hl"). iIntros "_". pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_maybe_uninit s E L :
    {{{ True }}} maybe_uninit L #() @ s; E {{{ RET uninitialized L; True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". enter. by_spec (wp_array_repeat with "[//]").
    by rewrite /stride Nat2Z.id.
  Qed.
  Lemma wp_maybe_new s E L v :
    fits L v → {{{ True }}} maybe_new L v @ s; E {{{ RET initialized L v; True }}}.
  Proof. intros Hv. apply wp_reinterpret; [done|]. intros l. by rewrite stored_initialized. Qed.
  Lemma wp_assume_init s E L v :
    fits L v → {{{ True }}} assume_init L (initialized L v) @ s; E {{{ RET v; True }}}.
  Proof.
    intros Hv. apply wp_reinterpret; [by apply fits_initialized|].
    intros l. by rewrite stored_initialized.
  Qed.
End access.

(** Otherwise [simpl] would turn a call that has a specification into its code. *)
Global Arguments load : simpl never.
Global Arguments store : simpl never.
