(* The proof of `Fractional::new` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Fractional.
Require Import hocap.generated.hocap_examples.plan.Fractional.
Require hocap.proofs.hocap_examples.Counter.new.
Require Import hocap.proofs.hocap_examples.tally.

Lemma proof : Fractional'new'contract.
Proof.
  use hocap.proofs.hocap_examples.Counter.new.proof.
  start. run Fractional'new'plan.
  iMod total_alloc as (γpart) "[Htotal Hpart]".
  iMod ("H" $! (N .@ "counter") with "[$]") as (γcounter) "Hcounter".
  iExists (Build_Fractional'names inhabitant γpart γcounter). run.
Qed.
