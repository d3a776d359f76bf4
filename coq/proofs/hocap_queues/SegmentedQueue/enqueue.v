(** It fills its slot while the tail is locked, and takes effect when it unlocks. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.SegmentedQueue.
From hocap.proofs.hocap_queues Require Import SegmentedQueue.ends.
Local Open Scope Z_scope.

Lemma wp_make_room `{!heapGS Σ} T (self : loc) (n : Z) last :
  {{{ (tail_end T self +ₗ End'at'block T) ↦ ptr_val last ∗ ahead T self n last }}}
    SegmentedQueue'make_room T #self #n
  {{{ (block : loc), RET #block;
      (tail_end T self +ₗ End'at'block T) ↦ #block ∗ leads T self n last block ∗
      (block +ₗ Segment'at'next T) ↦ null ∗ vacant T block (n `rem` SLOTS) SLOTS }}}.
Proof.
  iIntros (Φ) "(Hblock & Hlink & Hslots) HΦ". wp_lam. rewrite /tail_end /leads /used.
  destruct (decide (n `rem` SLOTS = 0)) as [Hfull|Hroom]; steps.
  - step_by (wp_allocate with "[//]"). iIntros (block) "[Hnext Hnew]". rewrite Hfull.
    destruct last; simpl; steps; iApply "HΦ"; by iFrame.
  - destruct last; last by iDestruct "Hslots" as %->. iApply "HΦ". by iFrame.
Qed.
Local Opaque SegmentedQueue'make_room.

Lemma proof : SegmentedQueue'enqueue'hocap.
Proof.
  intros Σ ?? T value Hfits. hocap_intro (N self γ Φ) "#Hinv" "Hcommit".
  pose proof (valid_opens T N self γ) as Hopens. steps.
  step_by (wp_lock_tail Hopens with "Hinv").
  iIntros (n) "(_ & %Hn & %last & Hblock & Hahead & Hback)". steps.
  step_by (wp_make_room with "[$Hblock $Hahead]").
  iIntros (block) "(Hblock & Hleads & Hnext & Hslots)".
  iDestruct (each_first with "Hslots") as "[Hslot Hslots]"; first fact. rewrite {1}/slot. steps.
  step_by (wp_publish Hopens n last value block with "[- $Hinv $Hcommit $Hback $Hblock]");
    [done| |by auto].
  rewrite /ahead used_succ //. iFrame "Hnext Hslots".
  iExists block. iFrame "Hleads". rewrite /slot. provide.
Qed.
