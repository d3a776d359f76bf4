(* The proof of `TryLock::try_lock` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.try_lock.spec.TryLock.
Require Import hocap.generated.try_lock.plan.TryLock.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : TryLock'try_lock'contract.
  Proof.
    start.
    run TryLock'try_lock'plan.
    all: hole "try_lock_explicit_unchecked".
    all: holes.
  Qed.
End proof.
