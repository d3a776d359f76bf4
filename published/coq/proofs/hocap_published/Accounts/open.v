(* The proof of `Accounts::open` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_published.spec.Accounts.
Require Import hocap.generated.hocap_published.plan.Accounts.
Require hocap.proofs.try_lock.TryLock.new.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : Accounts'open'contract.
  Proof.
    use hocap.proofs.try_lock.TryLock.new.proof.
    start.
    run Accounts'open'plan.
    (* Self { both: TryLock::new((100, 0)) } *)
    all: hole "value".
    all: holes.
  Qed.
End proof.
