(* The proof of `ClhLock::new` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.ClhLock.
Require Import hocap.generated.hocap_examples.plan.ClhLock.
Require Import hocap.proofs.hocap_examples.handover.

Lemma proof : ClhLock'new'contract.
Proof.
  start. run ClhLock'new'plan.
  iMod token_alloc as (held) "Hheld".
  iMod (handover_ready (token held ∗ guarded) l with "[$] [$]") as "Hawaits".
  iExists {| ClhLock'ghost'state := held; ClhLock'ghost'held := held |}. run.
Qed.
