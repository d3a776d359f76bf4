From hocap.proofs.hocap_queues Require Import TwoLockQueue.operations.

Lemma proof : TwoLockQueue'new'owned.
Proof.
  intros Σ ?? T. apply (creates_mono _ _ _ _ (wp_new T)).
  iIntros (N self) "(%γ & Hshared & Hfrag & Hhead & Htail)".
  iMod (new_lent_inv (N .@ "shared'") with "Hshared") as (κ) "[? ?]".
  iMod (new_lent_mutex (N .@ "head") with "Hhead") as (κhead head_receipt) "[? ?]".
  iMod (new_lent_mutex (N .@ "tail") with "Htail") as (κtail tail_receipt) "[? ?]".
  iExists (Build_TwoLockQueue'life κ κhead κtail head_receipt tail_receipt), γ. by iFrame.
Qed.
