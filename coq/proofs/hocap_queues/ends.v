(** The invariant of both lock-free queues, what each atomic step does to it, and the operations
    that the two share. *)
From hocap.support Require Export logic.linked tactics.plain.
From hocap.generated.hocap_queues Require Import program.Node spec.Queue.

Section ends.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout) (γheads γtails : gname).
  Implicit Types (head tail node next : loc) (Φ : val → iProp Σ).
  Local Notation link := (link (Node'at'next T)).
  Local Notation reaches := (reaches (Node'at'next T)).
  Local Notation cursor := (cursor (Node'at'next T)).
  Local Notation value_in := (λ node, stored T (node +ₗ Node'at'value T) (DfracOwn 1)).

  (** The tail never lags behind the head, and both only move forwards. *)
  Definition between head tail (state : list val) : iProp Σ :=
    holds (Node'at'next T) value_in head state ∗ reaches head tail ∗
    cursor γheads head ∗ cursor γtails tail.

  Context (N : namespace) (head_at tail_at : loc) (γstate : gname).
  Definition ends : iProp Σ :=
    ∃ state : list val, state_auth γstate state ∗
      ∃ head tail, head_at ↦ #head ∗ tail_at ↦ #tail ∗ between head tail state.
  Definition is_queue : iProp Σ := inv (N .@ "shared'") ends.
  Local Instance ends_timeless : Timeless ends := _.

  (** Opens the invariant around the next step. What an earlier opening showed is out of date. *)
  Local Ltac open_ends :=
    try iClear "Hspan"; bind_step;
    iInv "Hinv" as ">(% & Hstate & % & % & Hhead & Htail & Hitems & #Hspan & Hheads & Htails)".
  Local Ltac take_effect :=
    iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.

  Lemma wp_load_head : {{{ is_queue }}} ! #head_at {{{ head, RET #head; passed γheads head }}}.
  Proof.
    iIntros (Φ) "#Hinv HΦ". open_ends. wp_load.
    iMod (cursor_visit with "Hheads") as "[Hheads Hpassed]". supply. by iApply "HΦ".
  Qed.

  Lemma wp_load_tail : {{{ is_queue }}} ! #tail_at {{{ tail, RET #tail; passed γtails tail }}}.
  Proof.
    iIntros (Φ) "#Hinv HΦ". open_ends. wp_load.
    iMod (cursor_visit with "Htails") as "[Htails Hpassed]". supply. by iApply "HΦ".
  Qed.

  Lemma wp_load_tail_after head :
    {{{ is_queue ∗ passed γheads head }}}
      ! #tail_at
    {{{ tail, RET #tail; passed γtails tail ∗ reaches head tail }}}.
  Proof.
    iIntros (Φ) "[#Hinv Hold] HΦ". open_ends. wp_load.
    iDestruct (cursor_passed with "Hheads Hold") as "#Hfirst".
    iMod (cursor_visit with "Htails") as "[Htails Hpassed]". supply.
    iApply "HΦ". iFrame "Hpassed". iApply (reaches_trans with "Hfirst Hspan").
  Qed.

  Lemma wp_swing_tail tail next :
    {{{ is_queue ∗ link tail next }}} CmpXchg #tail_at #tail #next {{{ v, RET v; True }}}.
  Proof.
    iIntros (Φ) "#[Hinv Hlink] HΦ". open_ends.
    wp_cmpxchg as [= ->]|_; last (supply; by iApply "HΦ").
    iDestruct (cursor_advance with "Hlink Htails") as "Htails".
    iDestruct (reaches_trans with "Hspan []") as "Hspan'"; first by iApply reaches_link.
    supply. by iApply "HΦ".
  Qed.

  (** The consistency check only causes retries, so its result does not matter. *)
  Lemma wp_is_still (end_at seen : loc) (checked : bool) (pin : val) :
    end_at = head_at ∨ end_at = tail_at →
    {{{ is_queue }}} Node'is_still T #end_at #seen #checked pin {{{ (b : bool), RET #b; True }}}.
  Proof.
    iIntros (Hend Φ) "#Hinv HΦ". destruct checked; step_into; last by iApply "HΦ".
    open_ends. destruct Hend as [-> | ->]; wp_load; supply; plain_steps; by iApply "HΦ".
  Qed.

  (** It takes effect when it links its node. *)
  Lemma wp_enqueue value (checked : bool) Φ :
    fits T value →
    is_queue -∗ commit N γstate (Queue'enqueue'step value) (λ _, #()) Φ -∗
    WP Node'enqueue T #tail_at value #checked {{ Φ }}.
  Proof.
    iIntros (Hfits) "#Hinv Hcommit". do 2 step_into.
    step_by wp_new_node; [done..|]. iIntros (node) "Hnode". plain_steps. iLöb as "IH". step_into.
    step_by (wp_load_tail with "Hinv"). iIntros (last) "#Hold". plain_steps.
    open_ends. iDestruct (cursor_passed with "Htails Hold") as "#Hlast".
    step_by (wp_load_link _ _ last with "[$Hitems $Hspan $Hlast]"). iIntros (next) "[Hitems Hlink]".
    supply. plain_steps. step_by (wp_is_still with "Hinv"); first by right.
    iIntros ([|]) "_"; plain_steps; last iApply ("IH" with "Hcommit Hnode").
    destruct next as [next|]; plain_steps.
    { step_by (wp_swing_tail with "[$Hinv $Hlink]"). iIntros (?) "_". plain_steps.
      iApply ("IH" with "Hcommit Hnode"). }
    open_ends. iDestruct (cursor_passed with "Htails Hold") as "#Hlast'".
    step_by (wp_set_link _ _ last with "[$Hitems $Hspan $Hlast' Hnode]"); first iExact "Hnode".
    iIntros (seen [|]) "[Hitems Hnode]".
    2: { supply. plain_steps. iApply ("IH" with "Hcommit Hnode"). }
    take_effect. supply. plain_steps.
    step_by (wp_swing_tail with "[$Hinv $Hnode]"). iIntros (?) "_". by plain_steps.
  Qed.

  (** It takes effect when it moves the head, or when it reads a null link and the prophecy says
      that the check after that read will pass. *)
  Lemma wp_dequeue (checked : bool) Φ :
    is_queue -∗ commit N γstate Queue'dequeue'step (option_val id) Φ -∗
    WP Node'dequeue T #head_at #tail_at #checked {{ Φ }}.
  Proof.
    iIntros "#Hinv Hcommit". step_into. iLöb as "IH". step_into.
    step_by (wp_load_head with "Hinv"). iIntros (first) "#Hfirst". plain_steps.
    step_by (wp_load_tail_after with "[$Hinv $Hfirst]"). iIntros (last) "#[Hlast Hseen]".
    plain_steps. step_by (wp_prophecy_new with "[//]"). iIntros (p consistent) "Hp". plain_steps.
    open_ends. iDestruct (cursor_passed with "Hheads Hfirst") as "#Hold".
    step_by (wp_load_old_link _ _ last with "[$Hitems $Hold $Hseen]").
    iIntros ([next|]) "/= [Hitems #Hlink]".
    2: { iDestruct "Hlink" as %[-> ->].
         iMod (commit_if_foreseen with "Hp Hcommit Hstate") as "[Hstate Hp]"; [solve_ndisj|done|].
         supply. plain_steps. step_by (wp_is_still with "Hinv"); first by left. iIntros (b) "_".
         step_by (wp_resolve_awaited with "Hp"). iIntros "Hcommit".
         destruct b; plain_steps; [done|by iApply "IH"]. }
    supply. plain_steps. step_by (wp_is_still with "Hinv"); first by left. iIntros (b) "_".
    step_by (wp_prophecy_resolve with "Hp"). iIntros "_".
    destruct b; plain_steps; last by iApply "IH".
    destruct (decide (first = last)) as [->|Hbehind]; plain_steps.
    { step_by (wp_swing_tail with "[$Hinv $Hlink]"). iIntros (?) "_". plain_steps. by iApply "IH". }
    open_ends. wp_cmpxchg as [= ->]|_; last (supply; plain_steps; by iApply "IH").
    iDestruct (holds_pop with "Hitems Hlink") as (value rest ->) "[Hvalue Hitems]".
    iDestruct (cursor_advance with "Hlink Hheads") as "Hheads".
    iDestruct (cursor_passed with "Htails Hlast") as "#Htail_now".
    iDestruct (reaches_next with "Hlink Hseen") as "Hnext"; first done.
    iDestruct (reaches_trans with "Hnext Htail_now") as "Hspan'".
    take_effect. supply. by plain_steps.
  Qed.

  (** It takes effect at whichever load it returns after. *)
  Lemma wp_is_last Φ :
    is_queue -∗ commit N γstate Queue'is_empty'step (λ empty : bool, #empty) Φ -∗
    WP Node'is_last T #head_at {{ Φ }}.
  Proof.
    iIntros "#Hinv Hcommit". step_into. iLöb as "IH". step_into.
    step_by (wp_load_head with "Hinv"). iIntros (first) "#Hfirst". plain_steps.
    open_ends. iDestruct (cursor_passed with "Hheads Hfirst") as "#Hold".
    step_by (wp_load_old_link with "[$Hitems $Hold]").
    iIntros ([next|]) "/= [Hitems #Hlink]".
    2: { iDestruct "Hlink" as %[-> _]. take_effect. supply. by plain_steps. }
    supply. plain_steps. iClear "Hspan Hold". clear head tail. open_ends. wp_load.
    destruct (decide (first = head)) as [<-|Hmoved]; last (supply; plain_steps; by iApply "IH").
    iDestruct (holds_pop with "Hitems Hlink") as (value rest ->) "[Hvalue Hitems]".
    take_effect. supply. by plain_steps.
  Qed.
End ends.

(** Both ends start at a sentinel. *)
Lemma wp_new `{!heapGS Σ, !hocapG Σ} T (new : val) :
  new = (λ: <>, let: "sentinel" := Node'allocate T (maybe_uninit T #()) #nowhere in
                ("sentinel", "sentinel"))%V →
  creates (Lpair Lcell Lcell) (new #()) (λ N self, ∃ γstate γheads γtails,
    is_queue T γheads γtails N (self +ₗ 0) (self +ₗ 1) γstate ∗ state_frag γstate (@nil val))%I.
Proof.
  iIntros (-> Φ) "_ HΦ". do 2 step_into. step_by (wp_new_sentinel with "[//]").
  iIntros (sentinel) "[Hlink _]". plain_steps. iApply "HΦ". iSplitR; first (iPureIntro; plain_fact).
  iIntros "!> %N %self". rewrite stored_cells. iIntros "/= (Hhead & Htail & _)".
  iMod (state_alloc (@nil val)) as (γstate) "[Hstate Hfrag]".
  iMod (cursor_alloc (Node'at'next T) sentinel) as (γheads) "Hheads".
  iMod (cursor_alloc (Node'at'next T) sentinel) as (γtails) "Htails".
  iDestruct (reaches_refl (Node'at'next T) sentinel) as "Hspan".
  iExists γstate, γheads, γtails. iFrame "Hfrag". iApply inv_alloc. supply.
Qed.
