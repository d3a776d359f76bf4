(* The proof of `SpinMutexGuard::drop` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.spin.spec.SpinMutexGuard.
Require Import hocap.generated.spin.plan.SpinMutexGuard.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : SpinMutexGuard'drop'contract.
  Proof.
    start.
    run SpinMutexGuard'drop'plan.
    all: hole "store".
    all: holes.
  Qed.
End proof.
