(* The proof of `Monotone::increment` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Monotone.
Require Import hocap.generated.hocap_examples.plan.Monotone.
Require hocap.proofs.hocap_examples.Counter.increment.
Require Import hocap.proofs.hocap_examples.monotone.

Lemma proof : Monotone'increment'contract.
Proof.
  use hocap.proofs.hocap_examples.Counter.increment.proof.
  start. use bound_increment. run Monotone'increment'plan.
Qed.
