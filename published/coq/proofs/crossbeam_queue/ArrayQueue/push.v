(** It answers that the queue is full at the closure's load of the head. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.push_or_else.
Local Open Scope Z_scope.
Local Opaque ArrayQueue'push_or_else.

Lemma push_performs `{!heapGS Σ, !hocapG Σ} T v :
  fits T v →
  performs T (λ self, ArrayQueue'push T #self v) (ArrayQueue'push'step v)
    (sum_val (λ _, #()) (λ w, w)).
Proof.
  intros Hfits. begin_operation. wp_pures.
  iApply (wp_push_or_else v _ _ _ (inl tt) _ (λ w, Φ (InjRV w)) with "[$Hqueue $Hpledge $Hcommit]").
  - done.
  - intros items ?. by rewrite /ArrayQueue'push'step bool_decide_eq_true_2.
  - iIntros (captures t _ Ψ) "(Hqueue & Hpledge & Hcommit & Hself & Ht & _) HΨ". know_fields Hc.
    step. steps. step_by (wp_check_full Hc with "[$Hqueue $Ht $Hcommit]").
    iIntros (h) "[Hqueue Hresult]". steps. unless_it_wraps.
    case_decide; steps; iApply "HΨ"; iFrame "Hqueue Hpledge Hself"; eauto.
  - iIntros "!> %result ($ & $ & [[-> $]|(%w & -> & $)])".
Qed.

Lemma proof : ArrayQueue'push'hocap.
Proof. intros Σ ?? T v ?. by apply performs_hocap, push_performs. Qed.
