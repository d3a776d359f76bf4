(** It dequeues until the queue is empty, and then locks both ends to get all of the last block. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.SegmentedQueue.
From hocap.proofs.hocap_queues Require Import SegmentedQueue.ends SegmentedQueue.dequeue.

Section drain.
  Context `{!heapGS Σ, !hocapG Σ} {T N self γ access} (Hopens : opens T N self γ access).
  Local Notation holds state := (state_frag (SegmentedQueue'ghost'state γ) (state : list val)).

  Lemma wp_drain drop state :
    is_destructor T drop →
    {{{ access ∗ holds state }}}
      SegmentedQueue'drain T drop #self
    {{{ RET #(); access ∗ holds [] }}}.
  Proof.
    iIntros (Hdrop Φ) "[Haccess Hfrag] HΦ". steps. iLöb as "IH" forall (state). step. steps.
    step_by (wp_dequeue Hopens (λ v, ⌜v = option_val id (head state)⌝ ∗ holds (tail state))%I
              with "[$Haccess Hfrag]").
    { rewrite /commit. iIntros "_ %current Hstate".
      iDestruct (state_agree with "Hstate Hfrag") as %->.
      by iMod (state_update with "Hstate Hfrag") as "[$ $]". }
    iIntros (v) "(Haccess & %Hfits & -> & Hfrag)". destruct state as [|value rest]; simpl; steps.
    - iApply "HΦ". by iFrame.
    - step_by (Hdrop _ value with "[$]"). iIntros "Hdropped". steps.
      iApply ("IH" with "Haccess Hfrag HΦ").
  Qed.
End drain.
Local Opaque SegmentedQueue'drain.

Lemma proof : SegmentedQueue'drop'owned.
Proof.
  iIntros (Σ ?? T drop Hdrop self N γ κ state Φ) "(Hinv & Halive & _ & Hfrag) HΦ".
  pose proof (lent_opens T N self γ κ 1) as Hopens. step. steps.
  step_by (wp_drain Hopens with "[$Hinv $Halive $Hfrag]"); first done. iIntros "Hqueue". steps.
  step_by (wp_drain Hopens with "Hqueue"); first done. iIntros "[Haccess Hfrag]". steps.
  step_by (wp_lock_head Hopens with "Haccess"). iIntros (n) "(Haccess & _ & Hhead)". steps.
  step_by (wp_lock_tail Hopens with "Haccess"). iIntros (m) "(Haccess & %Hm & Htail)".
  iMod (last_block Hopens with "Haccess Hfrag Hhead Htail")
    as (last) "(Hblock & Hbehind & Hlink & Hahead)".
  rewrite /tail_end. destruct last as [block|]; simpl; steps; last by iApply "HΦ".
  step_by (wp_free_block _ _ None with "[$Hlink Hbehind Hahead]").
  { iApply (each_split (used m)); [unfold used; case_decide; fact|iFrame]. }
  iIntros "_". steps. by iApply "HΦ".
Qed.
