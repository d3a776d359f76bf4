(* The proof of `Monotone::new` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Monotone.
Require Import hocap.generated.hocap_examples.plan.Monotone.
Require hocap.proofs.hocap_examples.Counter.new.
Require Import hocap.proofs.hocap_examples.monotone.

Lemma proof : Monotone'new'contract.
Proof.
  use hocap.proofs.hocap_examples.Counter.new.proof.
  start. run Monotone'new'plan.
  iMod total_alloc as (γbound) "[Htotal Hbound]".
  iMod ("H" $! (N .@ "counter") with "[$]") as (γcounter) "Hcounter".
  iExists (Build_Monotone'names inhabitant γbound γcounter). run.
Qed.
