(** As the other proof, with a lifetime. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.SegmentedQueue.
From hocap.proofs.hocap_queues Require Import SegmentedQueue.new.

Lemma proof : SegmentedQueue'new'owned.
Proof.
  intros Σ ?? T. apply new_creates. iIntros (N self γ) "Hshared Hfrag".
  iMod (ghost_cell_alloc tt) as (κ) "Halive". iExists (Build_SegmentedQueue'life κ), γ.
  iFrame "Halive Hfrag". iApply inv_alloc. by iLeft.
Qed.
