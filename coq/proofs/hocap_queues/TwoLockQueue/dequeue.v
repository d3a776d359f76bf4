From hocap.proofs.hocap_queues Require Import TwoLockQueue.operations.

Lemma proof : TwoLockQueue'dequeue'hocap.
Proof. by_either_reading wp_dequeue. Qed.
