(* The proof of `counter::exactly_two` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.counter_exactly_two.
Require Import hocap.generated.hocap_examples.plan.counter_exactly_two.
Require hocap.proofs.hocap_examples.Fractional.increment.
Require hocap.proofs.hocap_examples.Fractional.new.
Require hocap.proofs.hocap_examples.Fractional.read.
Require Import hocap.proofs.hocap_examples.tally.

Lemma proof : counter'exactly_two'contract.
Proof.
  use hocap.proofs.hocap_examples.Fractional.increment.proof.
  use hocap.proofs.hocap_examples.Fractional.new.proof.
  use hocap.proofs.hocap_examples.Fractional.read.proof.
  start. run_to "scope" counter'exactly_two'plan.
  iMod ("H" $! nroot with "Hcounter") as (γ) "[#Hvalid Hwhole]".
  iDestruct (part_whole 2 with "Hwhole") as "Hwhole".
  iDestruct (part_add 1 1 0 0 with "Hwhole") as "[Hleft Hright]"; [done..|].
  lend ["Hleft"]. run_to "read".
  iDestruct (part_add 1 1 1 1 _ 2 with "[$]") as "Hwhole"; [done..|]. run.
Qed.
