From hocap.generated.hocap_queues Require Import spec.CcFreeQueue.
From hocap.proofs.hocap_queues Require Import ends.

Lemma proof : CcFreeQueue'dequeue'hocap.
Proof.
  intros Σ ?? T. hocap_intro (N self γ Φ) "#Hinv" "Hcommit". plain_steps.
  by iApply (wp_dequeue with "Hinv Hcommit").
Qed.
