From hocap.proofs.hocap_queues Require Import TwoLockQueue.operations.

Lemma proof : TwoLockQueue'new'hocap.
Proof.
  intros Σ ?? T. apply (creates_mono _ _ _ _ (wp_new T)).
  iIntros (N self) "(%γ & Hshared & Hfrag & [Hhead Hfirst] & [Htail Hlast])". iExists γ.
  iMod (mutex_alloc with "Hhead Hfirst") as "$". iMod (mutex_alloc with "Htail Hlast") as "$".
  iFrame "Hfrag". by iApply inv_alloc.
Qed.
