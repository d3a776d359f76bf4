(** In a full queue it moves the head, then the tail, and then swaps the values. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.push_or_else.
Local Open Scope Z_scope.
Local Opaque ArrayQueue'push_or_else.

Lemma force_push_performs `{!heapGS Σ, !hocapG Σ} T v :
  fits T v →
  performs T (λ self, ArrayQueue'force_push T #self v) (ArrayQueue'force_push'step v)
    (option_val (λ w, w)).
Proof.
  intros Hfits. begin_operation. wp_pures.
  step_by (wp_push_or_else v _ _ _ None _ (λ w, Φ (SOMEV w)) with "[$Hqueue $Hpledge $Hcommit]").
  - done.
  - intros items ?. by rewrite /ArrayQueue'force_push'step bool_decide_eq_true_2.
  - iIntros (captures t Hnext Ψ) "(Hqueue & Hpledge & Hcommit & Hself & Ht & Hseen) HΨ".
    know_fields Hc. step. steps. unless_it_wraps. steps. unless_it_wraps. steps.
    rewrite Z.add_sub_swap (lap_before Hc t) (lap_before Hc (t + 1)) Z.add_sub_swap.
    step_by (wp_overtake Hc with "[$Hqueue $Hpledge $Ht $Hseen $Hcommit]"); [lia|done|].
    iIntros (found [|]) "[Hqueue Hresult]"; steps.
    + iDestruct "Hresult" as (old) "(HΦ & Hvalue & Hbehind)".
      step_by (wp_catch_up Hc with "[$Hqueue $Hbehind]"); first done. iIntros "[Hqueue Howes]".
      iDestruct (holds_initialized with "Hvalue") as "[% Hvalue]". simpl address. steps.
      step_by (wp_publish Hc with "[$Hqueue $Howes Hvalue]"); first (simpl; provide).
      iIntros "[Hqueue Hpledge]". steps. iApply "HΨ". iFrame. iRight. eauto.
    + iDestruct "Hresult" as "[Hpledge Hcommit]". iApply "HΨ". iFrame "Hqueue Hpledge Hself". eauto.
  - iIntros (result) "(Hqueue & Hpledge & [[-> HΦ]|(%w & -> & HΦ)])"; steps; by iFrame.
Qed.

Lemma proof : ArrayQueue'force_push'hocap.
Proof. intros Σ ?? T v ?. by apply performs_hocap, force_push_performs. Qed.
