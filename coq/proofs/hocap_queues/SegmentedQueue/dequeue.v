(** It takes effect when it unlocks the head, or, if it finds nothing, when it reads the tail. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.SegmentedQueue.
From hocap.proofs.hocap_queues Require Import SegmentedQueue.ends.
Local Open Scope Z_scope.

Section dequeue.
  Context `{!heapGS Σ, !hocapG Σ} {T N self γ access} (Hopens : opens T N self γ access).
  Local Notation to_dequeue Φ :=
    (commit N (SegmentedQueue'ghost'state γ) Queue'dequeue'step (option_val id) Φ).

  Local Lemma wp_take (n : Z) from value claimed middle Φ :
    0 ≤ n →
    {{{ access ∗ to_dequeue Φ ∗ (head_end T self +ₗ End'at'block T) ↦ ptr_val from ∗
        known T self ↦ #(n + length (value :: claimed)) ∗ behind T n from ∗
        chain T self n from (value :: claimed) middle ∗
        is_front (SegmentedQueue'ghost'front γ) n (value :: claimed) middle }}}
      SegmentedQueue'take T #self #n
    {{{ RET value; access ∗ ⌜fits T value⌝ ∗ Φ (SOMEV value) }}}.
  Proof.
    iIntros (Hn Ψ) "(Haccess & Hcommit & Hblock & Hknown & Hbehind & Hclaimed & Hfront) HΨ".
    iDestruct "Hclaimed" as (block) "(Hleads & Hvalue & Hclaimed)".
    wp_lam. rewrite /head_end. steps.
    (* Either way the head is then in the value's block, and has the slots before the value. *)
    wp_bind (If _ _ _).
    iApply (wp_wand _ _ _ (λ v, ⌜v = #block⌝ ∗ (head_end T self +ₗ End'at'block T) ↦ #block ∗
                               vacant T block 0 (n `rem` SLOTS))%I with "[Hblock Hbehind Hleads]").
    { rewrite /leads /behind /used. case_decide as Hfull.
      - iAssert (vacant T block 0 (n `rem` SLOTS)) as "-#Hnone"; first (iApply each_none; lia).
        destruct from as [old|]; simpl; steps; last by iFrame.
        step_by (wp_free_block _ _ (Some block) with "[$Hleads $Hbehind]").
        iIntros "_". steps. by iFrame.
      - iDestruct "Hleads" as %->. steps. by iFrame. }
    iIntros (v) "(-> & Hblock & Hbehind)". rewrite {1}/slot. steps.
    step_by (wp_pass Hopens with "[- HΨ $Haccess $Hcommit $Hfront]"); first done.
    { iIntros "Hfront". iExists (Some block), claimed, middle.
      replace (n + 1 + length claimed) with (n + length (value :: claimed)) by (simpl; lia).
      iFrame "Hblock Hknown Hclaimed Hfront". rewrite /behind used_succ //.
      iApply vacant_snoc; first fact. iFrame "Hbehind". by iApply stored_uninit. }
    iIntros "[Haccess HΦ]". steps. iApply "HΨ". by iFrame.
  Qed.
  Local Opaque SegmentedQueue'take.

  (** The destructor calls it too, so this is for any kind of [access]. *)
  Lemma wp_dequeue Φ :
    {{{ access ∗ (£ 1 -∗ to_dequeue Φ) }}}
      SegmentedQueue'dequeue T #self
    {{{ v, RET v; access ∗ ⌜fits (Lsum Lunit T) v⌝ ∗ Φ v }}}.
  Proof.
    iIntros (Ψ) "[Haccess Hcommit] HΨ". rewrite /SegmentedQueue'dequeue. wp_pure credit: "Hcredit".
    iSpecialize ("Hcommit" with "Hcredit"). steps.
    step_by (wp_lock_head Hopens with "Haccess").
    iIntros (n) "(Haccess & %Hn & %from & %claimed & %middle & Hguarded)".
    iDestruct "Hguarded" as "(Hblock & Hknown & Hbehind & Hclaimed & Hfront)".
    rewrite /known. destruct claimed as [|value claimed]; steps.
    2: { step_by (wp_take with "[- HΨ]"); [done|iFrame|].
         iIntros "Hdone". steps. by iApply "HΨ". }
    iDestruct "Hclaimed" as %<-.
    step_by (wp_claim Hopens with "[$Haccess $Hcommit $Hfront]").
    iIntros (word [|value claimed] last) "(%Hword & Haccess & Hfront & Hclaimed & HΦ)"; steps.
    - step_by (wp_unlock_head Hopens with "[- HΦ HΨ $Haccess]").
      { iExists from, [], last. iFrame. }
      iIntros "Haccess". iSpecialize ("HΨ" with "[$Haccess $HΦ //]").
      steps. case_bool_decide; steps; last done.
      step_by (wp_spin with "[//]"). iIntros "_". by steps.
    - rewrite Hword. step_by (wp_take with "[- HΨ]"); [done|iFrame|].
      iIntros "Hdone". steps. by iApply "HΨ".
  Qed.
End dequeue.

Lemma proof : SegmentedQueue'dequeue'hocap.
Proof.
  intros Σ ?? T. apply hocap_operation_intro. iIntros (N self γ Φ) "Hinv Hcommit".
  iApply (wp_dequeue (valid_opens T N self γ) with "[$Hinv $Hcommit]").
  by iIntros "!> %v (_ & _ & HΦ)".
Qed.
