(* The proof of `HelpingStack::new` (concurrent). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.HelpingStack.
Require Import hocap.generated.hocap_examples.plan.HelpingStack.
Require hocap.proofs.hocap_examples.Mailbox.new.

Lemma proof : HelpingStack'new'concurrent.
Proof.
  use hocap.proofs.hocap_examples.Mailbox.new.proof.
  start. run HelpingStack'new'plan.
  iMod ("H" $! Ψ (N .@ "mailbox") (l +ₗ HelpingStack'at'mailbox T) with "[Hstored]")
    as (γmailbox) "Hmailbox"; first provide.
  iExists (Build_HelpingStack'names inhabitant γmailbox). run.
Qed.
