(** As the other proof, with a share of the lifetime. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.access ArrayQueue.pop.

Lemma proof : ArrayQueue'pop'owned.
Proof. intros Σ ?? T κ q. apply performs_owned, pop_performs. Qed.
