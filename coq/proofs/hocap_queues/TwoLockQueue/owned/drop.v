(** The sharing ends first, so the list is walked as plain memory. *)
From hocap.proofs.hocap_queues Require Import TwoLockQueue.operations.

Lemma wp_drop_values `{!heapGS Σ, !hocapG Σ} T drop self γ (head : loc) items :
  is_destructor T drop →
  let owns items := (∃ node : loc, head ↦ #node ∗ uninit T (node +ₗ Link'at'value T) ∗
                                   TwoLockQueue'ghost'list T self γ (Some node) items)%I in
  {{{ owns items }}} Link'drop_values T drop #head {{{ RET #(); owns [] }}}.
Proof.
  iIntros (Hdrop owns Φ) "(%node & Hhead & Hempty & Hlist) HΦ". step_into.
  iInduction items as [|value rest] "IH" forall (node); simpl; step_into.
  - iDestruct "Hlist" as "[Hlink Hlast]". iDestruct "Hlink" as (? [= <-]) "Hlink".
    wp_load. plain_steps. iApply "HΦ". unfold owns. supply.
  - iDestruct "Hlist" as (link) "(Hlink & (%next & -> & Hvalue) & Hlist)".
    iDestruct "Hlink" as (? [= <-]) "Hlink". wp_load. plain_steps.
    step_by (wp_free_node T _ (Some next) with "[$Hlink $Hempty]"). iIntros "_". plain_steps.
    step_by (Hdrop with "Hvalue"). iIntros "Hempty". plain_steps.
    iApply ("IH" with "Hhead Hempty Hlist HΦ").
Qed.

Lemma proof : TwoLockQueue'drop'owned.
Proof.
  iIntros (Σ ?? T drop Hdrop self N γ κ ? Φ) "((Hinv & Hmutex & _) & (Hlife & Hlife' & _) & _) HΦ".
  iMod (lent_end with "Hinv Hlife") as ">(%state & _ & %first & Hfirst' & Hlist)"; first done.
  iMod (lent_mutex_end with "Hmutex Hlife'") as ">[_ Hprotected]"; first done.
  iDestruct "Hprotected" as (?) "(Hhead & Hfirst & %sentinel & -> & Hempty)".
  iDestruct (ghost_cell_agree with "Hfirst' Hfirst") as %->. do 2 step_into.
  step_by (wp_alloc_cell with "[//]"); first plain_fact. iIntros (rest) "Hrest". plain_steps.
  step_by (wp_drop_values T drop self γ with "[Hhead Hempty Hlist]"); [done|supply|].
  iIntros "Hlist". plain_steps. do 4 step_into. step_by (wp_drop_values with "Hlist"); first done.
  iIntros "(%last & Hhead & Hempty & Hlink & _)". iDestruct "Hlink" as (? [= <-]) "Hlink".
  plain_steps. step_by (wp_free_node T _ None with "[$Hlink $Hempty]"). iIntros "_".
  plain_steps. step_into. by iApply "HΦ".
Qed.
