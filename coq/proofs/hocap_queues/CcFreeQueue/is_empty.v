(** Both lock-free queues call the same function. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.CcFreeQueue.
From hocap.proofs.hocap_queues Require Import linked.

Lemma proof : CcFreeQueue'is_empty'hocap.
Proof.
  intros Σ ?? T. linked_intro T N self γ Φ. wp_smart_apply (wp_is_last with "Hinv Hcommit").
Qed.
