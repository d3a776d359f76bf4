(* The proof of `outlines::ticket_client::deposit_both` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.outlines_ticket_client_deposit_both.
Require Import hocap.generated.hocap_examples.spec.Account.
Require Import hocap.generated.hocap_examples.plan.outlines_ticket_client_deposit_both.
Require hocap.proofs.hocap_examples.Account.balance.
Require hocap.proofs.hocap_examples.Account.deposit.
Require hocap.proofs.hocap_examples.Account.new.

Lemma proof : outlines'ticket_client'deposit_both'contract.
Proof.
  use hocap.proofs.hocap_examples.Account.new.proof.
  start. run outlines'ticket_client'deposit_both'plan.
  iMod ("H" $! nroot with "[$]") as (names) "(#Hvalid & Hfirst & Hsecond)".
  (* The new thread is the first payer, and this one the second. *)
  use (deposit.proof Σ _ _ account nroot names a true).
  use (deposit.proof Σ _ _ account nroot names b false).
  use (balance.proof Σ _ _ account nroot names a b).
  lend ["Hfirst"]. run.
Qed.
