(** It takes effect when it reads a null link, or when it moves the head. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.CcFreeQueue.
From hocap.proofs.hocap_queues Require Import linked.

Lemma proof : CcFreeQueue'dequeue'hocap.
Proof.
  intros Σ ?? T. linked_intro T N self γ Φ. steps. iLöb as "IH". step. steps.
  step_by (wp_load_head with "Hinv"). iIntros (head) "#Hhead". steps.
  step_by (wp_load_tail_after with "[$Hinv $Hhead]"). iIntros (tail) "#[Htail Hspan]". steps.
  step_by (wp_load_first with "Hinv Hhead Hspan"). iSplit.
  - iIntros (next) "#Hlink". destruct (decide (head = tail)) as [->|Hbehind]; steps.
    + step_by (wp_swing_tail with "[$Hinv $Hlink]"). iIntros (?) "_". steps. by iApply "IH".
    + step_by (wp_swing_head with "[$Hinv $Htail $Hspan $Hlink $Hcommit]"); first done.
      iIntros (seen [|]) "Hresult"; last (steps; by iApply "IH").
      iDestruct "Hresult" as (value) "[Hvalue HΦ]". by steps.
  - iIntros "_ Hstate". iMod (commit_now with "Hcommit Hstate") as "[$ HΦ]"; first solve_ndisj.
    iModIntro. by steps.
Qed.
