(* The proof of `Even::zero` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_published.spec.Even.
Require Import hocap.generated.hocap_published.plan.Even.
Require hocap.proofs.spin.SpinMutex.new.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : Even'zero'contract.
  Proof.
    use hocap.proofs.spin.SpinMutex.new.proof.
    start.
    run Even'zero'plan.
    (* Self { number: SpinMutex::new(0) } *)
    all: hole "value".
    all: holes.
  Qed.
End proof.
