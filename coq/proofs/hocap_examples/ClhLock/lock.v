(* The proof of `ClhLock::lock` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.ClhLock.
Require Import hocap.generated.hocap_examples.plan.ClhLock.
Require Import hocap.proofs.hocap_examples.handover.

Lemma proof : ClhLock'lock'contract.
Proof.
  start. run_to "let_predecessor" ClhLock'lock'plan.
  (* The swap trades the wait for this node against the wait for the old tail. *)
  iMod (handover_begin (token (ClhLock'ghost'held γ) ∗ guarded) node with "[$]")
    as "[Howes Hawaits]".
  run.
  wp_apply (wp_poll with "[$]"). iIntros ([|]); run.
Qed.
