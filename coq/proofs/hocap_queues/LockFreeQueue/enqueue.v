From hocap.generated.hocap_queues Require Import spec.LockFreeQueue.
From hocap.proofs.hocap_queues Require Import ends.

Lemma proof : LockFreeQueue'enqueue'hocap.
Proof.
  intros Σ ?? T value Hfits. hocap_intro (N self γ Φ) "#Hinv" "Hcommit". plain_steps.
  by iApply (wp_enqueue with "Hinv Hcommit").
Qed.
