(* The proof of `SpinMutex::new` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.spin.spec.SpinMutex.
Require Import hocap.generated.spin.plan.SpinMutex.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : SpinMutex'new'contract.
  Proof.
    start.
    run SpinMutex'new'plan.
    all: hole "value".
    all: holes.
  Qed.
End proof.
