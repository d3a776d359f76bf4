(* The proof of `HelpingStack::remove` (concurrent). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.HelpingStack.
Require Import hocap.generated.hocap_examples.plan.HelpingStack.
Require hocap.proofs.hocap_examples.Mailbox.get.

Lemma proof : HelpingStack'remove'concurrent.
Proof.
  use hocap.proofs.hocap_examples.Mailbox.get.proof.
  start. run HelpingStack'remove'plan.
  (* The exchange found a link on top, so the list has a first value. *)
  destruct values0; run.
Qed.
