(** It takes effect when it reads the sentinel's link. If there is a successor, the
    sentinel leaves the invariant there, so it can be freed. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.TwoLockQueue.
From hocap.proofs.hocap_queues Require Import TwoLockQueue.list.

Lemma proof : TwoLockQueue'dequeue'hocap.
Proof.
  intros Σ ?? T. hocap_intro (N self γ Φ) "#(Hinv & Hmutex & _)" "Hcommit". steps.
  step_by (wp_mutex_lock with "Hmutex").
  iIntros "(% & Hhead & Hfirst & %sentinel & -> & Hempty)". steps. wp_bind (! _)%E.
  iInv "Hinv" as ">(%state & Hstate & %first & Hfirst' & Hlist)".
  iDestruct (ghost_cell_agree with "Hfirst' Hfirst") as %->.
  iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
  destruct state as [|value rest]; simpl.
  - iDestruct "Hlist" as "[(% & %Hsame & Hlink) Hlast]".
    injection Hsame as <-. wp_load. provide. steps.
    step_by (wp_mutex_unlock with "[- HΦ $Hmutex]"); first provide. iIntros "_". by steps.
  - iDestruct "Hlist" as "(% & (% & %Hsame & Hlink) & (%successor & -> & Hvalue) & Hlist)".
    injection Hsame as <-. wp_load.
    iMod (ghost_cell_update_halves (Some successor) with "Hfirst Hfirst'") as "[Hfirst Hfirst']".
    provide. steps.
    step_by (wp_mutex_unlock with "[$Hmutex Hhead Hfirst Hvalue]"); first provide.
    iIntros "_". by steps.
Qed.
