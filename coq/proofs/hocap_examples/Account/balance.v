(* The proof of `Account::balance` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Account.
Require Import hocap.generated.hocap_examples.plan.Account.
Require Import hocap.proofs.hocap_examples.ticket.

Lemma proof : Account'balance'contract.
Proof.
  start. use (wp_lock (Σ := Σ)). use (wp_unlock (Σ := Σ)).
  run Account'balance'plan.
Qed.
