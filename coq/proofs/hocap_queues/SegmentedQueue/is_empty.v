(** It takes effect when it reads the tail's word. The head stands still meanwhile. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.SegmentedQueue.
From hocap.proofs.hocap_queues Require Import SegmentedQueue.ends.

Lemma proof : SegmentedQueue'is_empty'hocap.
Proof.
  intros Σ ?? T. hocap_intro (N self γ Φ) "#Hinv" "Hcommit".
  pose proof (valid_opens T N self γ) as Hopens. steps.
  step_by (wp_lock_head Hopens with "Hinv"). iIntros (n) "(_ & _ & Hhead)". steps.
  step_by (wp_compare_ends Hopens with "[$Hinv $Hcommit $Hhead]").
  iIntros (word) "(_ & Hhead & HΦ)". steps.
  step_by (wp_unlock_head Hopens with "[$Hinv $Hhead]"). iIntros "_". by steps.
Qed.
