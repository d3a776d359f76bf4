(* The proof of `Even::advance` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_published.spec.Even.
Require Import hocap.generated.hocap_published.plan.Even.
Require hocap.proofs.spin.SpinMutex.lock.
Require hocap.proofs.spin.SpinMutexGuard.deref.
Require hocap.proofs.spin.SpinMutexGuard.deref_mut.
Require hocap.proofs.spin.SpinMutexGuard.drop.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : Even'advance'contract.
  Proof.
    use hocap.proofs.spin.SpinMutex.lock.proof.
    use hocap.proofs.spin.SpinMutexGuard.deref.proof.
    use hocap.proofs.spin.SpinMutexGuard.deref_mut.proof.
    use hocap.proofs.spin.SpinMutexGuard.drop.proof.
    start.
    run Even'advance'plan.
    (* let mut number = self.number.lock(); *)
    all: hole "let_number".
    (* if *number < u64::MAX - 1 { *)
    all: hole "if".
      (* *number += 1; *)
      all: hole "update_number".
      (* *number += 1; *)
      all: hole "update_number_2".
    (* *number *)
    all: hole "number".
    all: holes.
  Qed.
End proof.
