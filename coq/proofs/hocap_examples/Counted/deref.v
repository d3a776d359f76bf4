(* The proof of `Counted::deref` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Counted.
Require Import hocap.generated.hocap_examples.plan.Counted.

Lemma proof : Counted'deref'contract.
Proof.
  start. run Counted'deref'plan.
Qed.
