(* The proof of `Counted::new` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Counted.
Require Import hocap.generated.hocap_examples.plan.Counted.
Require Import hocap.proofs.hocap_examples.ownership.

Lemma proof : Counted'new'contract.
Proof.
  start. run Counted'new'plan.
  iMod (first_owner T l value with "[Hl] [Hl1]") as "Howner"; run.
Qed.
