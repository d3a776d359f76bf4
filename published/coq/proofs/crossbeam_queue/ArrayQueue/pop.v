(** It takes effect when it moves the head, or at the load of the tail that shows an empty queue. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.code ArrayQueue.ends.
Local Open Scope Z_scope.

Lemma pop_performs `{!heapGS Σ, !hocapG Σ} T :
  performs T (λ self, ArrayQueue'pop T #self) ArrayQueue'pop'step (option_val (λ w, w)).
Proof.
  begin_operation. know_fields Hc. steps.
  step_by (wp_load_head Hc with "Hqueue"). iIntros (h) "(Hqueue & Hh & %Hh)". steps.
  iLöb as "IH" forall (h Hh). step. steps. pose proof (index_bounds Hc h).
  rewrite (low_bits Hc) (high_bits Hc) //. steps.
  step_by (wp_load_stamp Hc with "Hqueue"). iIntros (now) "[Hqueue Hseen]". steps.
  destruct (decide (word_of c h + 1 = now)) as [<-|Hother]; steps.
  { next_position Hc h Hh Hnext. steps.
    step_by (wp_advance_head Hc with "[$Hqueue $Hpledge $Hseen $Hcommit]"); first done.
    iIntros (n [|]) "[Hqueue Hresult]"; steps.
    - iDestruct "Hresult" as (v) "(HΦ & Hvalue & Howes)".
      iDestruct (holds_initialized with "Hvalue") as "[% Hvalue]". simpl address. steps.
      unless_it_wraps. steps.
      step_by (wp_publish Hc with "[$Hqueue $Howes Hvalue]"); first (simpl; provide).
      iIntros "[Hqueue Hpledge]". steps. by iFrame.
    - iDestruct "Hresult" as "(Hn & %Hn & Hpledge & Hcommit)".
      iApply ("IH" with "[//] Hpledge Hcommit Hqueue Hn"). }
  destruct (decide (now = word_of c h)) as [->|Hbusy]; steps.
  - step_by (wp_check_empty Hc with "[$Hqueue $Hh $Hseen $Hcommit]").
    iIntros (t) "[Hqueue Hresult]".
    case_decide; steps; first by iFrame.
    step_by (wp_load_head Hc with "Hqueue"). iIntros (n) "(Hqueue & Hn & %Hn)". steps.
    iApply ("IH" with "[//] Hpledge Hresult Hqueue Hn").
  - step_by (wp_load_head Hc with "Hqueue"). iIntros (n) "(Hqueue & Hn & %Hn)". steps.
    iApply ("IH" with "[//] Hpledge Hcommit Hqueue Hn").
Qed.

Lemma proof : ArrayQueue'pop'hocap.
Proof. intros Σ ?? T. apply performs_hocap, pop_performs. Qed.
