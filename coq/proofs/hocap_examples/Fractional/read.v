(* The proof of `Fractional::read` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Fractional.
Require Import hocap.generated.hocap_examples.plan.Fractional.
Require hocap.proofs.hocap_examples.Counter.read.
Require Import hocap.proofs.hocap_examples.tally.

Lemma proof : Fractional'read'contract.
Proof.
  use hocap.proofs.hocap_examples.Counter.read.proof.
  start. iDestruct "Hpre" as "[[#Hinv #Hcounter] Hpart]".
  iApply (wp_hocap_operation _ _ _ _ _ _ _ _ (Hspec _ _ _) with "Hcounter").
  iIntros (count) "Hauth". iInv "Hinv" as (seen) ">[Hfrag Htotal]".
  iDestruct (state_agree with "Hauth Hfrag") as %<-.
  iDestruct (part_le with "Htotal Hpart") as %Hcount. provide. provide.
Qed.
