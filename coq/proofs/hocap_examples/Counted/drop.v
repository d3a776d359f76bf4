(* The proof of `Counted::drop` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Counted.
Require Import hocap.generated.hocap_examples.plan.Counted.
Require Import hocap.proofs.hocap_examples.ownership.

Lemma proof : Counted'drop'contract.
Proof.
  start. run Counted'drop'plan.
  wp_apply (wp_leave with "[$]"). run.
Qed.
