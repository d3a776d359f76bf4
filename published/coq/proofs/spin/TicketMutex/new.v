(** No ticket is out, and it is the turn of the first. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.spin Require Import spec.TicketMutex.
From hocap.proofs.spin Require Import tickets.

Lemma proof : TicketMutex'new'contract.
Proof.
  iIntros (Σ ?? T R data Hfits Φ) "_ HΦ". step. steps. iApply "HΦ". iSplitR; first fact.
  iIntros "!> %guarded %N %self Hself Hguarded".
  iMod (none_issued T R) as (γtickets) "Hissued". iMod (ghost_cell_alloc 0%Z) as (γturn) "Hturn".
  iExists (Build_TicketMutex'names γturn γturn γtickets). provide.
Qed.
