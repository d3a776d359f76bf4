(* The proof of `Locked::deref_mut` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.try_lock.spec.Locked.
Require Import hocap.generated.try_lock.plan.Locked.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : Locked'deref_mut'contract.
  Proof.
    start.
    run Locked'deref_mut'plan.
    all: hole "value".
    all: hole "value_2".
    all: holes.
  Qed.
End proof.
