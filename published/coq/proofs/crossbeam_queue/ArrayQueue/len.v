(** Both indices are below the capacity. Beside a [force_push] the answer can be one too small. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.code ArrayQueue.ends.
Local Open Scope Z_scope.

Lemma wp_len `{!heapGS Σ, !hocapG Σ} T N self γ c share :
  {{{ queue T N self γ c share }}}
    ArrayQueue'len T #self
  {{{ (n : Z), RET #n; queue T N self γ c share ∗
      (self +ₗ ArrayQueue'at'cap T) ↦□ #(cap c) ∗ ⌜0 ≤ n ≤ cap c⌝ }}}.
Proof.
  iIntros (Φ) "Hqueue HΦ". know_fields Hc. step. steps. iLöb as "IH". step. steps.
  step_by (wp_load_tail Hc with "Hqueue"). iIntros (t) "[Hqueue _]". steps.
  step_by (wp_load_head Hc with "Hqueue"). iIntros (h) "[Hqueue _]". steps.
  step_by (wp_load_tail Hc with "Hqueue"). iIntros (again) "[Hqueue _]". steps.
  case_bool_decide; steps; last iApply ("IH" with "Hqueue HΦ").
  rewrite !(low_bits Hc). pose proof (index_bounds Hc h). pose proof (index_bounds Hc t).
  repeat (case_bool_decide; steps); iApply "HΦ"; iFrame "Hqueue Hcap"; iPureIntro; lia.
Qed.

Lemma proof : ArrayQueue'len'contract.
Proof.
  iIntros (Σ ?? T self N γ Φ) "Hvalid HΦ". iMod (valid_queue with "Hvalid") as (c) "[Hqueue _]".
  iApply (wp_len with "Hqueue"). iIntros "!> %n (_ & Hcap & _ & %)". iApply "HΦ". eauto.
Qed.
