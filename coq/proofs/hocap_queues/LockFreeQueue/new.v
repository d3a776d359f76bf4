From hocap.generated.hocap_queues Require Import spec.LockFreeQueue.
From hocap.proofs.hocap_queues Require Import ends.

Lemma proof : LockFreeQueue'new'hocap.
Proof.
  intros Σ ?? T. apply (creates_mono _ _ _ _ (wp_new T _ eq_refl)).
  iIntros (N self) "(%γstate & %γheads & %γtails & Hqueue)".
  by iExists (Build_LockFreeQueue'names γstate γheads γtails).
Qed.
