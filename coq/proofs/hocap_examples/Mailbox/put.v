(* The proof of `Mailbox::put` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Mailbox.
Require Import hocap.generated.hocap_examples.plan.Mailbox.
Require hocap.proofs.hocap_examples.Offer.new.
Require hocap.proofs.hocap_examples.Offer.revoke.

Lemma proof : Mailbox'put'contract.
Proof.
  use hocap.proofs.hocap_examples.Offer.new.proof.
  use hocap.proofs.hocap_examples.Offer.revoke.proof.
  start. run_to "let_replaced" Mailbox'put'plan.
  (* The offer gets its invariant before the swap publishes it. *)
  iMod ("H" $! element_ (N .@ "Offer") with "Hoffer Hpre1") as "Hoffer". run.
Qed.
