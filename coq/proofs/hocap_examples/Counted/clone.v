(* The proof of `Counted::clone` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Counted.
Require Import hocap.generated.hocap_examples.plan.Counted.
Require Import hocap.proofs.hocap_examples.ownership.

Lemma proof : Counted'clone'contract.
Proof.
  start. run Counted'clone'plan.
  wp_apply (wp_join with "[$]"). run.
Qed.
