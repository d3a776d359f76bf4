(** It takes effect when it links its node. The consistency check only causes retries. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.LockFreeQueue.
From hocap.proofs.hocap_queues Require Import linked.

Lemma proof : LockFreeQueue'enqueue'hocap.
Proof.
  intros Σ ?? T value Hfits. linked_intro T N self γ Φ. steps.
  iAssert (to_enqueue T N _ node Φ) with "[-]" as "Hnode"; first (iExists value; simpl; provide).
  iLöb as "IH". step. steps. step_by (wp_load_tail with "Hinv"). iIntros (tail) "#Htail". steps.
  step_by (wp_load_next with "[$Hinv $Htail]"). iIntros (next) "Hlink". steps.
  step_by (wp_load_tail with "Hinv"). iIntros (tail') "_". steps.
  case_bool_decide; steps; last by iApply "IH".
  destruct next as [next|]; steps.
  - step_by (wp_swing_tail with "[$Hinv $Hlink]"). iIntros (?) "_". steps. by iApply "IH".
  - step_by (wp_link with "[$Hinv $Htail $Hnode]"). iIntros (seen [|]) "Hnode"; steps.
    + iDestruct "Hnode" as "[Hlinked HΦ]".
      step_by (wp_swing_tail with "[$Hinv $Hlinked]"). iIntros (?) "_". by steps.
    + by iApply "IH".
Qed.
