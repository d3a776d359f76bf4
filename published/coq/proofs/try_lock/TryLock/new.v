(* The proof of `TryLock::new` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.try_lock.spec.TryLock.
Require Import hocap.generated.try_lock.plan.TryLock.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : TryLock'new'contract.
  Proof.
    start.
    run TryLock'new'plan.
    all: hole "value".
    all: holes.
  Qed.
End proof.
