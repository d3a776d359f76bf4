(* The proof of `ref_counted::read_on_two_threads` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.ref_counted_read_on_two_threads.
Require Import hocap.generated.hocap_examples.plan.ref_counted_read_on_two_threads.
Require hocap.proofs.hocap_examples.Counted.clone.
Require hocap.proofs.hocap_examples.Counted.deref.
Require hocap.proofs.hocap_examples.Counted.drop.
Require hocap.proofs.hocap_examples.Counted.new.
Require Import hocap.proofs.hocap_examples.ownership.

(** To read, an owner uses its share of the value. *)
Local Hint Unfold owner : hocap_spec.

Lemma proof : ref_counted'read_on_two_threads'contract.
Proof.
  use hocap.proofs.hocap_examples.Counted.clone.proof.
  use hocap.proofs.hocap_examples.Counted.deref.proof.
  use hocap.proofs.hocap_examples.Counted.drop.proof.
  use hocap.proofs.hocap_examples.Counted.new.proof.
  start. run_to "let_reader" ref_counted'read_on_two_threads'plan.
  wp_smart_apply (wp_thread_spawn (λ seen, ⌜seen = #number⌝%I) with "[H1 Hcell2]").
  - step. run.
  - run.
Qed.
