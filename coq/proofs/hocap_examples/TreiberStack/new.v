(* The proof of `TreiberStack::new` (hocap). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.TreiberStack.
Require Import hocap.generated.hocap_examples.plan.TreiberStack.

Section proof.
  Context `{!Unfinished}.

  Lemma proof : TreiberStack'new'hocap.
  Proof.
    start.
    run TreiberStack'new'plan.
    (* Self { top: Atomic::null() } *)
    all: hole "value".
    all: holes.
  Qed.
End proof.
