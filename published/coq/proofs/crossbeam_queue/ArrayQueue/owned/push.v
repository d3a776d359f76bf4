(** As the other proof, with a share of the lifetime. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.access ArrayQueue.push.

Lemma proof : ArrayQueue'push'owned.
Proof. intros Σ ?? T κ q v ?. by apply performs_owned, push_performs. Qed.
