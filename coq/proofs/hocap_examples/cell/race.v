(* The proof of `cell::race` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.cell_race.
Require Import hocap.generated.hocap_examples.spec.SharedCell.
Require Import hocap.generated.hocap_examples.plan.cell_race.
Require hocap.proofs.hocap_examples.SharedCell.new.
Require hocap.proofs.hocap_examples.SharedCell.read.
Require hocap.proofs.hocap_examples.SharedCell.write.

Lemma proof : cell'race'contract.
Proof.
  use hocap.proofs.hocap_examples.SharedCell.new.proof.
  use hocap.proofs.hocap_examples.SharedCell.read.proof.
  use hocap.proofs.hocap_examples.SharedCell.write.proof.
  start. run_to "scope" cell'race'plan.
  iMod ("H" $! (nroot .@ "cell") with "Hcell") as (γ) "[#Hvalid Hfrag]".
  iMod (ghost_cell_alloc false) as (written) "Hwritten".
  (* A write turns [written] to true for good, and the writer remembers that. *)
  iMod (inv_alloc (nroot .@ "race") _ (∃ value : Z, state_frag (SharedCell'ghost'state γ) value ∗
    (ghost_cell written DfracDiscarded true ∗ ⌜value = left ∨ value = right⌝ ∨
     ghost_cell written (DfracOwn 1) false)) with "[Hfrag Hwritten]") as "#Hinv".
  { iExists first. iFrame. }
  run.
Qed.
