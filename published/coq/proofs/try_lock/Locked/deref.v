(* The proof of `Locked::deref` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.try_lock.spec.Locked.
Require Import hocap.generated.try_lock.plan.Locked.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : Locked'deref'contract.
  Proof.
    start.
    run Locked'deref'plan.
    all: hole "value".
    all: holes.
  Qed.
End proof.
