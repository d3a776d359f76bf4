(** As the other proof, but the owner keeps the lifetime. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.access ArrayQueue.new.

Lemma proof : ArrayQueue'new'owned.
Proof.
  intros Σ ?? T capacity _ ?. apply new_creates; first done.
  iIntros (N self γ) "Hshared Halive Hfrag".
  iExists (Build_ArrayQueue'life (life_of γ)), γ. iFrame "Halive Hfrag".
  iMod (inv_alloc with "[Hshared]") as "$"; [by iLeft|done].
Qed.
