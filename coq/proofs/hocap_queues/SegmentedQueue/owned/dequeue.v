(** As the other proof, with a share of the lifetime as the access to the invariant. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.SegmentedQueue.
From hocap.proofs.hocap_queues Require Import SegmentedQueue.ends SegmentedQueue.dequeue.

Lemma proof : SegmentedQueue'dequeue'owned.
Proof.
  intros Σ ?? T κ share. apply hocap_guarded_intro. iIntros (N self γ Φ) "Hinv Halive Hcommit".
  iApply (wp_dequeue (lent_opens T N self γ κ share) (λ v, SegmentedQueue'alive κ share -∗ Φ v)%I
           with "[$Hinv $Halive Hcommit]").
  - iExact "Hcommit".
  - iIntros "!> %v ([_ Halive] & _ & HΦ)". by iApply "HΦ".
Qed.
