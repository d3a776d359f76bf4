(* The proof of `Monotone::read` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Monotone.
Require Import hocap.generated.hocap_examples.plan.Monotone.
Require hocap.proofs.hocap_examples.Counter.read.
Require Import hocap.proofs.hocap_examples.monotone.

Lemma proof : Monotone'read'contract.
Proof.
  use hocap.proofs.hocap_examples.Counter.read.proof.
  start. iDestruct "Hpre" as "[[#Hinv #Hcounter] Hbound]".
  iApply (wp_hocap_operation _ _ _ _ _ _ _ _ (Hspec _ _ _) with "Hcounter").
  iIntros (count) "Hauth". iInv "Hinv" as (seen) ">[Hfrag Htotal]".
  iDestruct (state_agree with "Hauth Hfrag") as %<-.
  iDestruct (bound_le with "Htotal Hbound") as %Hcount. provide. provide.
Qed.
