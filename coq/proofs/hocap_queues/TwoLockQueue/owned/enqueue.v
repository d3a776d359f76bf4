From hocap.proofs.hocap_queues Require Import TwoLockQueue.operations.

Lemma proof : TwoLockQueue'enqueue'owned.
Proof. by_either_reading wp_enqueue. Qed.
