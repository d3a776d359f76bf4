(** It takes effect when it links its node. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.TwoLockQueue.
From hocap.proofs.hocap_queues Require Import TwoLockQueue.list.

Lemma proof : TwoLockQueue'enqueue'hocap.
Proof.
  intros Σ ?? T value Hfits. hocap_intro (N self γ Φ) "#(Hinv & _ & Hmutex)" "Hcommit". steps.
  step_by (wp_mutex_lock with "Hmutex"). iIntros "(%last & Htail & Hlast & %Hnonnull)".
  destruct last as [last|]; last done. steps. wp_bind (_ <- _)%E.
  iInv "Hinv" as ">(%state & Hstate & %first & Hfirst & Hlist)".
  iMod (list_append _ _ _ _ _ _ node value with "Hlist Hlast [Hnode] [Hnode1]")
    as "(Hlast & Hlink & Hlist)"; [provide..|].
  wp_store. iSpecialize ("Hlist" with "Hlink").
  iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj. provide. steps.
  step_by (wp_mutex_unlock with "[- HΦ $Hmutex]"); [provide|auto].
Qed.
