(** Each slot starts empty. *)
From hocap.support.tactics Require Import prelude.
From hocap.generated.hocap_examples Require Import spec.Spsc.
Local Hint Unfold slots.slot slots.item : hocap_spec.

Lemma proof : Spsc'new'hocap.
Proof.
  start. run. split; [by repeat split|apply fits_repeat].
  auto using length_replicate, Forall_replicate, fits_uninitialized.
Qed.
