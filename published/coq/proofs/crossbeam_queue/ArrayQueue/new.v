(** Each slot waits for the position of its index, and a lap is the first power of two that is
    more than the capacity. *)
From hocap.support.logic Require Import buffer.
From hocap.proofs.crossbeam_queue Require Import buffer ArrayQueue.access.
Local Open Scope Z_scope.

Section new.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout).

  Lemma wp_new capacity :
    0 < capacity < 2 ^ 63 →
    {{{ True }}}
      ArrayQueue'new T #capacity
    {{{ (l : loc) (one_lap : Z), RET (#0, #0, (#l, #capacity), #capacity, #one_lap);
        ⌜geometry capacity one_lap⌝ ∗
        stored (Larray capacity (Slot'type T)) l (DfracOwn 1)
          (array_val (new_slot T) (seqZ 0 capacity)) }}}.
  Proof.
    iIntros (Hcapacity Φ) "_ HΦ". step. steps.
    step_by (wp_buffer_new (Slot'type T) (new_slot T) with "[//]"). iIntros (l) "Hl". steps.
    wp_bind (App (App _ _) (Val (_, _, _)%V)).
    lazymatch goal with |- context [wp _ _ (App (App ?fill _) _) ?Ψ] =>
      iAssert (∀ (l : loc) i, ⌜0 ≤ i ≤ capacity⌝ -∗
        stored (Larray i (Slot'type T)) l (DfracOwn 1) (array_val (new_slot T) (seqZ 0 i)) -∗
        WP fill (#l, #i)%V (#i, #capacity, #())%V {{ Ψ }})%I with "[HΦ]" as "Hfill"
    end; last (iApply ("Hfill" $! l 0 with "[%] Hl"); lia).
    clear l. iIntros (l i Hi) "Hl". iLöb as "IH" forall (l i Hi). step. steps.
    destruct (decide (capacity ≤ i)); steps.
    - assert (i = capacity) as -> by lia. iClear "IH".
      assert (∃ bits, 1 = 2 ^ bits ∧ 0 ≤ bits < 64) as (bits & Hone & Hbits) by by exists 0.
      wp_bind (App _ (Val #1)). rewrite [in X in App _ X]Hone. clear Hone.
      iLöb as "IH" forall (bits Hbits). step. steps. case_bool_decide; steps.
      + assert (bits < 63) by (apply (Z.pow_lt_mono_r_iff 2); lia).
        replace (2 ^ bits * 2) with (2 ^ (bits + 1)) by (rewrite Z.pow_add_r; lia).
        iApply ("IH" with "[%] HΦ Hl"). lia.
      + iApply "HΦ". iFrame "Hl". iPureIntro. split; [lia|eauto].
    - assert (Z.of_nat (length (seqZ 0 i)) = i) as Hlength by (rewrite seqZ_length; lia).
      pose proof (wp_buffer_push_back (Slot'type T) (new_slot T) NotStuck ⊤ l (seqZ 0 i) i)
        as Hpush.
      rewrite length_app Nat2Z.inj_add Hlength in Hpush.
      step_by (Hpush with "Hl"); first (split; [done|apply fits_uninitialized]).
      iIntros (k) "Hl". steps. iApply ("IH" with "[%] HΦ [Hl]"); first lia.
      rewrite seqZ_app //; lia.
  Qed.
  Local Opaque ArrayQueue'new.

  (** A new queue can be shared in any way that starts from its invariant and its whole lifetime. *)
  Lemma new_creates capacity (P : namespace → loc → iProp Σ) :
    0 < capacity < 2 ^ 63 →
    (∀ N self γ, ArrayQueue'shared T self γ -∗ alive (life_of γ) 1 -∗
                 state_frag (state_of γ) (ArrayQueue'new'state capacity) ={⊤}=∗ P N self) →
    creates (ArrayQueue'type T) (ArrayQueue'new T #capacity) P.
  Proof.
    iIntros (Hcapacity Hshare Φ) "_ HΦ". iApply (wp_new with "[//]"); first done.
    iIntros "!> %l %one_lap [%Hc Hl]". iApply "HΦ". iSplitR; first fact. iIntros (N self) "Hself".
    iMod (state_alloc (ArrayQueue'new'state capacity)) as (γstate) "[Hstate Hfrag]".
    iMod (ghost_cell_alloc tt) as (life) "Halive".
    iMod (counter_alloc 0) as (γheads) "Hheads"; first done.
    iMod (counter_alloc 0) as (γtails) "Htails"; first done.
    iMod (window_alloc T life _ _ _ γheads γtails Hc with "Hl") as (names) "Hwindow".
    set (c := Shape _ _ _ _ _ _). iMod (ghost_cell_alloc c) as (γshape) "Hshape".
    iMod (ghost_cell_persist with "Hshape") as "Hshape".
    iAssert (|={⊤}=> (self +ₗ ArrayQueue'at'head T) ↦ #0 ∗ (self +ₗ ArrayQueue'at'tail T) ↦ #0 ∗
                     fields T self c)%I with "[Hself]" as ">(Hhead & Htail & Hfields)".
    { rewrite /fields /=. provide. }
    iApply (Hshare N self (Build_ArrayQueue'names γstate life γshape)
             with "[- Halive Hfrag] Halive Hfrag").
    iApply (holding_shared _ _ _ c [] with "[Hshape Hfields]"); first by iFrame.
    assert (word_of c 0 = 0) as Hzero by (apply (first_lap Hc); lia).
    assert (fits_word c 0) by (split; lia).
    iFrame "Hstate". iExists 0, 0. rewrite /head_at (tail_take _ _ c 0) Hzero. iFrame. iPureIntro.
    split_and!; [simpl; lia|done..].
  Qed.
End new.

Lemma proof : ArrayQueue'new'hocap.
Proof.
  intros Σ ?? T capacity _ ?. apply new_creates; first done.
  iIntros (N self γ) "Hshared Halive Hfrag".
  iExists γ. iFrame "Hfrag". iMod (ghost_cell_persist with "Halive") as "$". by iApply inv_alloc.
Qed.
