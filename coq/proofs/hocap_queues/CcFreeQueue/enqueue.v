From hocap.generated.hocap_queues Require Import spec.CcFreeQueue.
From hocap.proofs.hocap_queues Require Import ends.

Lemma proof : CcFreeQueue'enqueue'hocap.
Proof.
  intros Σ ?? T value Hfits. hocap_intro (N self γ Φ) "#Hinv" "Hcommit". plain_steps.
  by iApply (wp_enqueue with "Hinv Hcommit").
Qed.
