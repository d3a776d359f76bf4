(** It only reads the two ends. Beside a [force_push] its answer can be wrong. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.code ArrayQueue.ends.

Lemma wp_is_empty `{!heapGS Σ, !hocapG Σ} T N self γ c share :
  {{{ queue T N self γ c share }}}
    ArrayQueue'is_empty T #self
  {{{ (answer : bool), RET #answer; queue T N self γ c share }}}.
Proof.
  iIntros (Φ) "Hqueue HΦ". know_fields Hc. step. steps.
  step_by (wp_load_head Hc with "Hqueue"). iIntros (h) "[Hqueue _]". steps.
  step_by (wp_load_tail Hc with "Hqueue"). iIntros (t) "[Hqueue _]". steps. by iApply "HΦ".
Qed.

Lemma proof : ArrayQueue'is_empty'contract.
Proof.
  iIntros (Σ ?? T self N γ Φ) "Hvalid HΦ". iMod (valid_queue with "Hvalid") as (c) "[Hqueue _]".
  iApply (wp_is_empty with "Hqueue"). iIntros "!> %answer _". by iApply "HΦ".
Qed.
