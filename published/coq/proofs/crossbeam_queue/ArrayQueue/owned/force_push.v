(** As the other proof, with a share of the lifetime. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.access ArrayQueue.force_push.

Lemma proof : ArrayQueue'force_push'owned.
Proof. intros Σ ?? T κ q v ?. by apply performs_owned, force_push_performs. Qed.
