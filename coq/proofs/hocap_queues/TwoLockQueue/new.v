(** Both ends start at a sentinel. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.TwoLockQueue.

Lemma proof : TwoLockQueue'new'hocap.
Proof.
  iIntros (Σ ?? T Φ) "_ HΦ". step. steps. iApply "HΦ". iSplitR; first fact.
  iIntros "!> %N %self Hself". iMod (state_alloc (@nil val)) as (γstate) "[Hstate Hfrag]".
  iMod (ghost_cell_alloc (Some sentinel)) as (γfirst) "Hfirst".
  iMod (ghost_cell_alloc (Some sentinel)) as (γlast) "Hlast".
  iExists (Build_TwoLockQueue'names γstate γfirst γlast). provide.
Qed.
