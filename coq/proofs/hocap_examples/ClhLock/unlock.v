(* The proof of `ClhLock::unlock` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.ClhLock.
Require Import hocap.generated.hocap_examples.plan.ClhLock.
Require Import hocap.proofs.hocap_examples.handover.

Lemma proof : ClhLock'unlock'contract.
Proof.
  start. run ClhLock'unlock'plan.
  wp_apply (wp_give (token (ClhLock'ghost'held γ) ∗ guarded) turn'node with "[$]"). run.
Qed.
