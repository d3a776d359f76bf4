(** It takes effect when it moves the head, or when it reads a null link and the
    prophecy says that the consistency check after that read will pass. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.LockFreeQueue.
From hocap.proofs.hocap_queues Require Import linked.

Lemma proof : LockFreeQueue'dequeue'hocap.
Proof.
  intros Σ ?? T. linked_intro T N self γ Φ. steps. iLöb as "IH". step. steps.
  step_by (wp_load_head with "Hinv"). iIntros (head) "#Hhead". steps.
  step_by (wp_load_tail_after with "[$Hinv $Hhead]"). iIntros (tail) "#[Htail Hspan]". steps.
  step_by (wp_prophecy_new with "[//]"). iIntros (p consistent) "Hp". steps.
  step_by (wp_load_first with "Hinv Hhead Hspan"). iSplit.
  - iIntros (next) "#Hlink". steps. step_by (wp_load_head with "Hinv"). iIntros (head') "_". steps.
    step_by (wp_prophecy_resolve with "Hp"). iIntros "_".
    case_bool_decide as Hcheck; last (steps; by iApply "IH"). clear Hcheck.
    destruct (decide (head = tail)) as [->|Hbehind]; steps.
    + step_by (wp_swing_tail with "[$Hinv $Hlink]"). iIntros (?) "_". steps. by iApply "IH".
    + step_by (wp_swing_head with "[$Hinv $Htail $Hspan $Hlink $Hcommit]"); first done.
      iIntros (seen [|]) "Hresult"; last (steps; by iApply "IH").
      iDestruct "Hresult" as (value) "[Hvalue HΦ]". by steps.
  - iIntros "-> Hstate". destruct (decide (consistent = #true)) as [->|Hinconsistent].
    + iMod (commit_now with "Hcommit Hstate") as "[$ HΦ]"; first solve_ndisj. iModIntro. steps.
      step_by (wp_load_head with "Hinv"). iIntros (head') "_". steps.
      step_by (wp_prophecy_resolve with "Hp"). iIntros (<-). by steps.
    + iIntros "{$Hstate} !>". steps.
      step_by (wp_load_head with "Hinv"). iIntros (head') "_". steps.
      step_by (wp_prophecy_resolve with "Hp"). iIntros (->).
      case_bool_decide; first done. steps. by iApply "IH".
Qed.
