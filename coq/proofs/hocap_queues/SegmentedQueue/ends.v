(** What each atomic step of the segmented queue does to its invariant, whether the queue is
    shared for ever or for a lifetime. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.SegmentedQueue.
From hocap.proofs.hocap_queues Require Export blocks SegmentedQueue.lock.
Local Open Scope Z_scope.

Section access.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout) (N : namespace).
  Context (self : loc) (γ : SegmentedQueue'names).
  Local Notation shared := (SegmentedQueue'shared T self γ).
  Local Notation inside := (⊤ ∖ ↑N .@ "shared'").

  Local Instance shared_timeless : Timeless shared := _.

  (** Whoever has [access] can open the invariant. *)
  Definition opens (access : iProp Σ) : Prop :=
    access ={⊤, inside}=∗ shared ∗ (shared ={inside, ⊤}=∗ access).

  Lemma valid_opens : opens (SegmentedQueue'valid T N self γ).
  Proof.
    iIntros "#Hinv". iInv "Hinv" as ">$" "Hclose". iIntros "!> Hshared".
    by iMod ("Hclose" with "Hshared").
  Qed.

  Lemma lent_opens κ q : opens (SegmentedQueue'lent T N self κ γ ∗ SegmentedQueue'alive κ q).
  Proof.
    iIntros "[#Hinv Halive]". iInv "Hinv" as ">[$|Hended]" "Hclose".
    - iIntros "!> Hshared". iFrame "Hinv Halive". iApply "Hclose". by iLeft.
    - iDestruct (alive_whole with "Hended Halive") as %[].
  Qed.
End access.

Section ends.
  Context `{!heapGS Σ, !hocapG Σ} {T N self γ access} (Hopens : opens T N self γ access).
  Implicit Types (n : Z) (block : loc) (Φ : val → iProp Σ).
  Local Notation γstate := (SegmentedQueue'ghost'state γ).
  Local Notation front := (SegmentedQueue'ghost'front γ).
  Local Notation back := (SegmentedQueue'ghost'back γ).

  Local Ltac open_queue :=
    iMod (Hopens with "Haccess") as "[(%state & Hstate & %dequeued & %enqueued & Hends) Hclose]";
    iDestruct "Hends" as "(Hhead & Htail & Hbetween)".
  Local Ltac close_queue :=
    iMod ("Hclose" with "[Hstate Hhead Htail Hbetween]") as "Haccess";
      [iExists _; iFrame "Hstate"; iExists _, _; iFrame "Hhead Htail Hbetween"|iModIntro].

  Lemma wp_lock_head :
    {{{ access }}}
      End'lock T #(head_end T self)
    {{{ n, RET #n; access ∗ ⌜0 ≤ n⌝ ∗ at_head T self front n }}}.
  Proof.
    eapply wp_lock. iIntros "Haccess". open_queue.
    iExists dequeued. iIntros "{$Hhead} !> Hhead". by close_queue.
  Qed.

  Lemma wp_lock_tail :
    {{{ access }}}
      End'lock T #(tail_end T self)
    {{{ n, RET #n; access ∗ ⌜0 ≤ n⌝ ∗ at_tail T self back n }}}.
  Proof.
    eapply wp_lock. iIntros "Haccess". open_queue.
    iExists enqueued. iIntros "{$Htail} !> Htail". by close_queue.
  Qed.

  (** The head is unlocked where it was locked. *)
  Lemma wp_unlock_head n :
    {{{ access ∗ at_head T self front n }}}
      #(head_end T self +ₗ End'at'word T) <- #(2 * n)
    {{{ RET #(); access }}}.
  Proof.
    iIntros (Φ) "(Haccess & Hguarded) HΦ". open_queue.
    iAssert ⌜dequeued = n⌝%I as %->.
    { iDestruct "Hguarded" as (???) "(_ & _ & _ & _ & Hfront)".
      by iDestruct (between_front with "Hbetween Hfront") as %[? _]. }
    iDestruct "Hhead" as (locked Hn) "[Hword _]". wp_store.
    iDestruct (lock_unlocked with "Hword Hguarded") as "Hhead"; first done.
    close_queue. by iApply "HΦ".
  Qed.

  (** Where [enqueue] takes effect. *)
  Lemma wp_publish n last value block Φ :
    0 ≤ n →
    {{{ access ∗ commit N γstate (Queue'enqueue'step value) (λ _, #()) Φ ∗
        is_back back n last ∗ chain T self n last [value] (Some block) ∗
        (tail_end T self +ₗ End'at'block T) ↦ #block ∗ ahead T self (n + 1) (Some block) }}}
      #(tail_end T self +ₗ End'at'word T) <- #(2 * (n + 1))
    {{{ RET #(); Φ #() }}}.
  Proof.
    iIntros (Hn Ψ) "(Haccess & Hcommit & Hback & Hvalue & Hblock & Hahead) HΨ". open_queue.
    iDestruct "Htail" as (locked _) "[Hword _]". wp_store.
    iMod (between_push with "Hbetween Hback Hvalue") as "[Hbetween Hback]".
    iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
    iDestruct (lock_unlocked _ _ _ (at_tail T self back) with "Hword [Hblock Hahead Hback]")
      as "Htail"; [lia|iExists (Some block); iFrame|].
    close_queue. by iApply "HΨ".
  Qed.

  (** Where [is_empty] takes effect. *)
  Lemma wp_compare_ends n Φ :
    {{{ access ∗ commit N γstate Queue'is_empty'step (λ empty : bool, #empty) Φ ∗
        at_head T self front n }}}
      ! #(tail_end T self +ₗ End'at'word T)
    {{{ (word : Z), RET #word;
        access ∗ at_head T self front n ∗ Φ #(bool_decide (n = word `quot` 2)) }}}.
  Proof.
    iIntros (Ψ) "(Haccess & Hcommit & Hguarded) HΨ". open_queue.
    iAssert ⌜enqueued = (n + length state)%Z⌝%I as %Hlength.
    { iDestruct "Hguarded" as (???) "(_ & _ & _ & _ & Hfront)".
      by iDestruct (between_front with "Hbetween Hfront") as %(_ & ? & _). }
    iDestruct (lock_word with "Htail") as (word Hword) "[Hword Htail]". wp_load.
    iSpecialize ("Htail" with "Hword").
    iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
    close_queue. iApply "HΨ". iFrame "Haccess Hguarded".
    rewrite (bool_decide_ext (n = _) (state = [])) // -length_zero_iff_nil. lia.
  Qed.

  Local Notation to_dequeue Φ := (commit N γstate Queue'dequeue'step (option_val id) Φ).

  (** Where a [dequeue] that finds nothing takes effect. Any other claims what it finds. *)
  Lemma wp_claim n middle Φ :
    {{{ access ∗ to_dequeue Φ ∗ is_front front n [] middle }}}
      ! #(tail_end T self +ₗ End'at'word T)
    {{{ (word : Z) claimed last, RET #word;
        ⌜word `quot` 2 = (n + length claimed)%Z⌝ ∗ access ∗
        is_front front n claimed last ∗ chain T self n middle claimed last ∗
        if claimed is [] then Φ NONEV else to_dequeue Φ }}}.
  Proof.
    iIntros (Ψ) "(Haccess & Hcommit & Hfront) HΨ". open_queue.
    iDestruct (between_front with "Hbetween Hfront") as %(_ & Hlength & _).
    iDestruct (lock_word with "Htail") as (word Hword) "[Hword Htail]". wp_load.
    iSpecialize ("Htail" with "Hword"). iSpecialize ("HΨ" $! word state).
    iMod (between_claim with "Hbetween Hfront") as "(Hbetween & %last & Hfront & Hclaimed)".
    destruct state;
      first (iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj).
    all: close_queue; iApply "HΨ"; iFrame; by rewrite Hword.
  Qed.

  (** Where a [dequeue] that finds a value takes effect. *)
  Lemma wp_pass n value claimed middle Φ :
    0 ≤ n →
    {{{ access ∗ to_dequeue Φ ∗ is_front front n (value :: claimed) middle ∗
        (is_front front (n + 1) claimed middle -∗ at_head T self front (n + 1)) }}}
      #(head_end T self +ₗ End'at'word T) <- #(2 * (n + 1))
    {{{ RET #(); access ∗ Φ (SOMEV value) }}}.
  Proof.
    iIntros (Hn Ψ) "(Haccess & Hcommit & Hfront & Hguarded) HΨ". open_queue.
    iDestruct "Hhead" as (locked _) "[Hword _]". wp_store.
    iMod (between_pop with "Hbetween Hfront") as (Hfirst) "[Hbetween Hfront]".
    iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
    iSpecialize ("Hguarded" with "Hfront").
    iDestruct (lock_unlocked with "Hword Hguarded") as "Hhead"; first lia.
    close_queue. iApply "HΨ". rewrite /= Hfirst. iFrame.
  Qed.

  (** Whoever has locked both ends of an empty queue has all of its last block. *)
  Lemma last_block n m :
    access -∗ state_frag γstate (@nil val) -∗ at_head T self front n -∗ at_tail T self back m ={⊤}=∗
    ∃ last, (tail_end T self +ₗ End'at'block T) ↦ ptr_val last ∗
            behind T m last ∗ ahead T self m last.
  Proof.
    iIntros "Haccess Hfrag Hfront Hback". open_queue.
    iDestruct (state_agree with "Hstate Hfrag") as %->.
    iDestruct (between_empty with "Hbetween Hfront Hback") as "[Hbetween Hlast]". by close_queue.
  Qed.
End ends.
