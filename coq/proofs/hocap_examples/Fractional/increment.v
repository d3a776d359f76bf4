(* The proof of `Fractional::increment` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Fractional.
Require Import hocap.generated.hocap_examples.plan.Fractional.
Require hocap.proofs.hocap_examples.Counter.increment.
Require Import hocap.proofs.hocap_examples.tally.

Lemma proof : Fractional'increment'contract.
Proof.
  use hocap.proofs.hocap_examples.Counter.increment.proof.
  start. use part_increment. run Fractional'increment'plan.
Qed.
