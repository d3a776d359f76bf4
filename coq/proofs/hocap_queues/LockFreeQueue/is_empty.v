From hocap.generated.hocap_queues Require Import spec.LockFreeQueue.
From hocap.proofs.hocap_queues Require Import ends.

Lemma proof : LockFreeQueue'is_empty'hocap.
Proof.
  intros Σ ?? T. hocap_intro (N self γ Φ) "#Hinv" "Hcommit". plain_steps.
  by iApply (wp_is_last with "Hinv Hcommit").
Qed.
