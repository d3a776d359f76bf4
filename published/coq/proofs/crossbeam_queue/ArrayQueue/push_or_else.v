(** The loop that [push] and [force_push] share. It pushes if there is room, and calls a closure
    when the slot at the tail still has the value of the lap before. *)
From hocap.proofs.crossbeam_queue Require Export ArrayQueue.code ArrayQueue.ends.
Local Open Scope Z_scope.

Section push_or_else.
  Context `{!heapGS Σ, !hocapG Σ} {T : layout} {N : namespace} {self : loc} {γ : ArrayQueue'names}.
  Context {c : shape} {share : option Qp} {R : Type} (v : val).
  Context (step : Z * list val → Z * list val * R) (encode : R → val) (Φ : val → iProp Σ).
  Local Notation queue := (queue T N self γ c share).
  Local Notation pledge := (pledge (life_of γ) share).
  Local Notation commit := (commit N (state_of γ) step encode Φ).
  Local Notation word := (word_of c).

  (** The closure gives the value back for another try, or ends the operation with [ended]. *)
  Definition when_occupied (closure : val) (ended : val → iProp Σ) : Prop :=
    ∀ (captures : loc) t,
      fits_word c (t + 1) →
      {{{ queue ∗ pledge ∗ commit ∗ captures ↦ #self ∗
          reached (tails c) t ∗ seen T c t (word t + 1 - lap c) }}}
        closure #captures
          (v, #(word t), #(word (t + 1)), #(buffer c +ₗ index_of c t * stride (Slot'type T)))%V
      {{{ result, RET result; queue ∗ pledge ∗ captures ↦ #self ∗
          (⌜result = InjLV v⌝ ∗ commit ∨ ∃ w, ⌜result = InjRV w⌝ ∗ ended w) }}}.

  Lemma wp_push_or_else (pushed : R) closure ended :
    fits T v →
    (∀ items : list val,
       length items < cap c → step (cap c, items) = ((cap c, items ++ [v]), pushed)) →
    when_occupied closure ended →
    {{{ queue ∗ pledge ∗ commit }}}
      ArrayQueue'push_or_else T Lcell closure no_drop #self v #self
    {{{ result, RET result; queue ∗ pledge ∗
        (⌜result = InjLV #()⌝ ∗ Φ (encode pushed) ∨ ∃ w, ⌜result = InjRV w⌝ ∗ ended w) }}}.
  Proof.
    iIntros (Hfits Hstep Hclosure Ψ) "(Hqueue & Hpledge & Hcommit) HΨ". know_fields Hc.
    step. steps. step_by (wp_load_tail Hc with "Hqueue"). iIntros (t) "(Hqueue & Ht & %Ht)". steps.
    iLöb as "IH" forall (t Ht). step. steps. pose proof (index_bounds Hc t).
    rewrite (low_bits Hc) (high_bits Hc) //. next_position Hc t Ht Hnext. steps.
    step_by (wp_load_stamp Hc with "Hqueue"). iIntros (now) "[Hqueue Hseen]". steps.
    destruct (decide (word t = now)) as [<-|Hother]; steps.
    { step_by (wp_advance_tail Hc v with "[$Hqueue $Hpledge $Hseen $Hcommit]"); [done..|].
      iIntros (n [|]) "[Hqueue Hresult]"; steps.
      - iDestruct "Hresult" as "(HΦ & Hvalue & Howes)". rewrite /holds /=. steps.
        step_by (wp_publish Hc with "[$Hqueue $Howes Hvalue]"); first (simpl; provide).
        iIntros "[Hqueue Hpledge]". steps. iApply "HΨ". iFrame. iLeft. by iFrame.
      - iDestruct "Hresult" as "(Hn & %Hn & Hpledge & Hcommit)".
        iApply ("IH" with "[//] Hpledge Hcommit HΨ Hf Hqueue Hn"). }
    unless_it_wraps. steps. destruct (decide (now + lap c = word t + 1)) as [Hold|Hbusy]; steps.
    - replace now with (word t + 1 - lap c) by lia.
      step_by (Hclosure with "[$Hqueue $Hpledge $Hcommit $Hf $Ht $Hseen]"); first done.
      iIntros (result) "(Hqueue & Hpledge & Hf & [[-> Hcommit]|(%w & -> & Hended)])"; steps.
      + step_by (wp_load_tail Hc with "Hqueue"). iIntros (n) "(Hqueue & Hn & %Hn)". steps.
        iApply ("IH" with "[//] Hpledge Hcommit HΨ Hf Hqueue Hn").
      + iApply "HΨ". iFrame. iRight. eauto.
    - step_by (wp_load_tail Hc with "Hqueue"). iIntros (n) "(Hqueue & Hn & %Hn)". steps.
      iApply ("IH" with "[//] Hpledge Hcommit HΨ Hf Hqueue Hn").
  Qed.
End push_or_else.
