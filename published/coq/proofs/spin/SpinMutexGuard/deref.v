(* The proof of `SpinMutexGuard::deref` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.spin.spec.SpinMutexGuard.
Require Import hocap.generated.spin.plan.SpinMutexGuard.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : SpinMutexGuard'deref'contract.
  Proof.
    start.
    run SpinMutexGuard'deref'plan.
    all: hole "value".
    all: holes.
  Qed.
End proof.
