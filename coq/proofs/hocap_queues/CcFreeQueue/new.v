(** Both ends start at a sentinel. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.CcFreeQueue.
From hocap.proofs.hocap_queues Require Import linked.

Lemma proof : CcFreeQueue'new'hocap.
Proof.
  iIntros (Σ ?? T Φ) "_ HΦ". step. steps. iApply "HΦ". iSplitR; first fact.
  iIntros "!> %N %self Hself".
  iMod (linked_alloc T N self sentinel with "Hself [Hsentinel]") as (γstate γheads γtails) "Hqueue".
  { simpl. provide. }
  by iExists (Build_CcFreeQueue'names γstate γheads γtails).
Qed.
