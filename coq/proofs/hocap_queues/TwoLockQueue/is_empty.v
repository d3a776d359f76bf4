From hocap.proofs.hocap_queues Require Import TwoLockQueue.operations.

Lemma proof : TwoLockQueue'is_empty'hocap.
Proof. by_either_reading wp_is_empty. Qed.
