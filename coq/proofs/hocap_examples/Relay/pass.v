(* The proof of `Relay::pass` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Relay.
Require Import hocap.generated.hocap_examples.plan.Relay.
Require hocap.proofs.hocap_examples.Relay.send.

Lemma proof : Relay'pass'contract.
Proof.
  use hocap.proofs.hocap_examples.Relay.send.proof.
  start. run Relay'pass'plan. lend ["Hpre2"]. run.
Qed.
