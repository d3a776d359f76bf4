(** As the other proof, with a share of the lifetime. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.access ArrayQueue.capacity.

Lemma proof : ArrayQueue'capacity'owned.
Proof. intros Σ ?? T κ q. apply performs_owned, capacity_performs. Qed.
