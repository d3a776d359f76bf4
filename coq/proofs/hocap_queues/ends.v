(** The invariant of both lock-free queues, and what each of their atomic steps does to it. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import program.Node spec.Queue.
From hocap.proofs.hocap_queues Require Export reach.

Section linked.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout) (N : namespace).
  Context (head_at tail_at : loc) (γstate γheads γtails : gname).
  Implicit Types (head tail node next : loc) (Φ : val → iProp Σ).

  Definition linked_inv : iProp Σ :=
    ∃ state : list val, state_auth γstate state ∗ ∃ head tail,
      head_at ↦ #head ∗ tail_at ↦ #tail ∗ holds T head state ∗ reaches T head tail ∗
      cursor T γheads head ∗ cursor T γtails tail.
  Definition is_linked : iProp Σ := inv (N .@ "shared'") linked_inv.

  Local Instance linked_inv_timeless : Timeless linked_inv := _.

  Lemma linked_inv_intro (state : list val) head tail :
    state_auth γstate state -∗ head_at ↦ #head -∗ tail_at ↦ #tail -∗ holds T head state -∗
    cursor T γheads head -∗ cursor T γtails tail -∗ reaches T head tail -∗ ▷ linked_inv.
  Proof.
    iIntros "Hstate Hhead Htail Hitems Hheads Htails Hspan !>". iExists state. iFrame "Hstate".
    iExists head, tail. iFrame.
  Qed.

  Local Ltac open_linked :=
    iInv "Hinv" as ">(%state & Hstate & %first & %last & Hends)";
    iDestruct "Hends" as "(Hhead & Htail & Hitems & #Hspan & Hheads & Htails)".
  Local Ltac close_linked :=
    iModIntro; iSplitL "Hstate Hhead Htail Hitems Hheads Htails";
      [iApply (linked_inv_intro with "Hstate Hhead Htail Hitems Hheads Htails"); iAssumption|].

  Lemma wp_load_head :
    {{{ is_linked }}} ! #head_at {{{ head, RET #head; passed γheads head }}}.
  Proof.
    iIntros (Φ) "#Hinv HΦ". open_linked. wp_load.
    iMod (cursor_visit with "Hheads") as "[Hheads Hpassed]". close_linked. by iApply "HΦ".
  Qed.

  Lemma wp_load_tail :
    {{{ is_linked }}} ! #tail_at {{{ tail, RET #tail; passed γtails tail }}}.
  Proof.
    iIntros (Φ) "#Hinv HΦ". open_linked. wp_load.
    iMod (cursor_visit with "Htails") as "[Htails Hpassed]". close_linked. by iApply "HΦ".
  Qed.

  (** The tail never lags behind the head. *)
  Lemma wp_load_tail_after head :
    {{{ is_linked ∗ passed γheads head }}}
      ! #tail_at
    {{{ tail, RET #tail; passed γtails tail ∗ reaches T head tail }}}.
  Proof.
    iIntros (Φ) "[#Hinv Hold] HΦ". open_linked. wp_load.
    iDestruct (cursor_passed with "Hheads Hold") as "#Hfirst".
    iMod (cursor_visit with "Htails") as "[Htails Hpassed]". close_linked.
    iApply "HΦ". iFrame "Hpassed". iApply (reaches_trans with "Hfirst Hspan").
  Qed.

  (** A node that was once the tail has a successor, or else ends the list. *)
  Local Lemma link_or_last first last tail state :
    holds T first state -∗ reaches T first last -∗ reaches T tail last -∗
    (holds T first state ∗ ∃ next, link T tail next) ∨
    (holds T tail [] ∗ ∀ more, holds T tail more -∗ holds T first (state ++ more)).
  Proof.
    iIntros "Hitems Hspan Hlast".
    iDestruct (reaches_cases with "Hlast") as "[->|(%next & Hlink & _)]";
      last (iLeft; iFrame "Hitems"; by iExists next).
    iDestruct (holds_split with "Hitems Hspan") as (before [|item after] ->) "[Hafter Hbefore]".
    - iRight. rewrite app_nil_r. iFrame.
    - iDestruct "Hafter" as (next) "[#Hlink Hafter]". iLeft. iSplitL; last by iExists next.
      iApply "Hbefore". iExists next. by iFrame.
  Qed.

  Lemma wp_load_next tail :
    {{{ is_linked ∗ passed γtails tail }}}
      ! #(tail +ₗ Node'at'next T)
    {{{ (next : option loc), RET ptr_val next; from_option (link T tail) True next }}}.
  Proof.
    iIntros (Φ) "[#Hinv Hold] HΦ". open_linked.
    iDestruct (cursor_passed with "Htails Hold") as "#Hlast".
    iDestruct (link_or_last with "Hitems Hspan Hlast")
      as "[(Hitems & %next & Hlink)|[Hnull Hitems]]"; rewrite /link /=; wp_load.
    - close_linked. by iApply ("HΦ" $! (Some next)).
    - iSpecialize ("Hitems" $! [] with "Hnull"). rewrite app_nil_r.
      close_linked. by iApply ("HΦ" $! None).
  Qed.

  (** A new node, and the duty to enqueue its value. *)
  Definition to_enqueue node Φ : iProp Σ :=
    ∃ value, holds T node [] ∗ stored T (node +ₗ Node'at'value T) (DfracOwn 1) value ∗
             commit N γstate (Queue'enqueue'step value) (λ _, #()) Φ.

  (** Where [enqueue] takes effect. *)
  Lemma wp_link tail node Φ :
    {{{ is_linked ∗ passed γtails tail ∗ to_enqueue node Φ }}}
      CmpXchg #(tail +ₗ Node'at'next T) null #node
    {{{ seen (won : bool), RET (seen, #won);
        if won then link T tail node ∗ Φ #() else to_enqueue node Φ }}}.
  Proof.
    iIntros (Ψ) "(#Hinv & Hold & Hnode) HΨ". open_linked.
    iDestruct (cursor_passed with "Htails Hold") as "#Hlast".
    iDestruct (link_or_last with "Hitems Hspan Hlast")
      as "[(Hitems & %next & Hlink)|[Hnull Hitems]]"; rewrite /link /=.
    - wp_cmpxchg_fail. close_linked. by iApply "HΨ".
    - wp_cmpxchg_suc. iMod (pointsto_persist with "Hnull") as "#Hlink".
      iDestruct "Hnode" as (value) "(Hnext & Hvalue & Hcommit)".
      iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
      iSpecialize ("Hitems" $! [value] with "[Hnext Hvalue]"); first (iExists node; by iFrame).
      close_linked. iApply "HΨ". by iFrame.
  Qed.

  Lemma wp_swing_tail tail next :
    {{{ is_linked ∗ link T tail next }}} CmpXchg #tail_at #tail #next {{{ v, RET v; True }}}.
  Proof.
    iIntros (Φ) "#[Hinv Hlink] HΦ". open_linked. wp_cmpxchg as [= ->]|_.
    - iDestruct (cursor_advance with "Hlink Htails") as "Htails".
      iDestruct (reaches_trans with "Hspan []") as "Hspan'"; first by iApply reaches_link.
      close_linked. by iApply "HΦ".
    - close_linked. by iApply "HΦ".
  Qed.

  (** If a node that was once the head has no successor, the queue is empty right now. *)
  Lemma wp_load_first head tail Φ :
    is_linked -∗ passed γheads head -∗ reaches T head tail -∗
    (∀ next, link T head next -∗ Φ #next) ∧
    (⌜head = tail⌝ -∗ state_auth γstate (@nil val) ={⊤ ∖ ↑N .@ "shared'"}=∗
     state_auth γstate (@nil val) ∗ Φ null) -∗
    WP ! #(head +ₗ Node'at'next T) {{ Φ }}.
  Proof.
    iIntros "#Hinv Hold Hseen HΦ". open_linked.
    iDestruct (cursor_passed with "Hheads Hold") as "#Hfirst".
    iDestruct (reaches_cases with "Hfirst") as "[->|(%next & Hlink & _)]".
    2: { rewrite /link. wp_load. close_linked. by iApply "HΦ". }
    destruct state as [|item rest]; simpl.
    - iDestruct (reaches_from_last with "Hitems Hseen") as %Hlast. wp_load.
      iDestruct "HΦ" as "[_ HΦ]". iMod ("HΦ" with "[//] Hstate") as "[Hstate HΦ]".
      by close_linked.
    - iDestruct "Hitems" as (next) "[#Hlink Hrest]". rewrite /link. wp_load.
      iAssert (holds T first (item :: rest)) with "[Hrest]" as "Hitems".
      { iExists next. by iFrame. }
      close_linked. by iApply "HΦ".
  Qed.

  (** Where a [dequeue] that finds a value takes effect. *)
  Lemma wp_swing_head head tail next Φ :
    head ≠ tail →
    let to_dequeue := commit N γstate Queue'dequeue'step (option_val id) Φ in
    {{{ is_linked ∗ passed γtails tail ∗ reaches T head tail ∗ link T head next ∗ to_dequeue }}}
      CmpXchg #head_at #head #next
    {{{ seen (won : bool), RET (seen, #won);
        if won then ∃ v, stored T (next +ₗ Node'at'value T) (DfracOwn 1) v ∗ Φ (SOMEV v)
        else to_dequeue }}}.
  Proof.
    iIntros (Hbehind to_dequeue Ψ) "(#Hinv & Hold & Hseen & #Hlink & Hcommit) HΨ". open_linked.
    wp_cmpxchg as [= ->]|_; last (close_linked; by iApply "HΨ").
    destruct state as [|item rest]; first iDestruct (pointsto_agree with "Hitems Hlink") as %[=].
    iDestruct "Hitems" as (next') "(Hlink' & Hitem & Hitems)".
    iDestruct (pointsto_agree with "Hlink' Hlink") as %[= ->].
    iDestruct (cursor_advance with "Hlink Hheads") as "Hheads".
    iDestruct (cursor_passed with "Htails Hold") as "#Hlast".
    iDestruct (reaches_next with "Hlink Hseen") as "Hseen"; first done.
    iDestruct (reaches_trans with "Hseen Hlast") as "#Hspan'".
    iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
    close_linked. iApply "HΨ". iExists item. iFrame.
  Qed.

  (** [is_empty] takes effect at whichever load it returns after. *)
  Lemma wp_is_last Φ :
    is_linked -∗ commit N γstate Queue'is_empty'step (λ empty : bool, #empty) Φ -∗
    WP Node'is_last T #head_at {{ Φ }}.
  Proof.
    iIntros "#Hinv Hcommit". steps. iLöb as "IH". step. steps.
    step_by (wp_load_head with "Hinv"). iIntros (head) "#Hold". steps.
    step_by (wp_load_first head head with "Hinv Hold []"); first iApply reaches_refl.
    iSplit.
    - iIntros (next) "#Hlink". steps. wp_bind (! _)%E. open_linked. wp_load.
      destruct (decide (head = first)) as [<-|Hmoved].
      + destruct state; first iDestruct (pointsto_agree with "Hitems Hlink") as %[=].
        iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
        close_linked. by steps.
      + close_linked. steps. by iApply "IH".
    - iIntros "_ Hstate". iMod (commit_now with "Hcommit Hstate") as "[$ HΦ]"; first solve_ndisj.
      iModIntro. by steps.
  Qed.
End linked.

Lemma linked_alloc `{!heapGS Σ, !hocapG Σ} T N (self sentinel : loc) :
  stored (Lpair Lcell Lcell) self (DfracOwn 1) (#sentinel, #sentinel) -∗ holds T sentinel [] ={⊤}=∗
  ∃ γstate γheads γtails,
    is_linked T N (self +ₗ 0) (self +ₗ 1) γstate γheads γtails ∗ state_frag γstate (@nil val).
Proof.
  rewrite stored_pair !stored_cell loc_add_0. iIntros "[[_ Hhead] [_ Htail]] Hitems".
  iMod (state_alloc (@nil val)) as (γstate) "[Hstate Hfrag]".
  iMod (cursor_alloc T sentinel) as (γheads) "Hheads".
  iMod (cursor_alloc T sentinel) as (γtails) "Htails".
  iExists γstate, γheads, γtails. iFrame "Hfrag". iApply inv_alloc.
  iApply (linked_inv_intro with "Hstate Hhead Htail Hitems Hheads Htails"). iApply reaches_refl.
Qed.

(** [hocap_intro] for either queue, whose generated invariant unfolds to [is_linked]. *)
Tactic Notation "linked_intro" constr(T) ident(N) ident(self) ident(γ) ident(Φ) :=
  hocap_intro (N self γ Φ) "#Hinv" "Hcommit";
  lazymatch goal with
  | |- context [environments.Esnoc _ (INamed "Hinv") ?valid] =>
      let linked := open_constr:(is_linked T N _ _ _ _ _) in
      unify valid linked; change valid with linked
  end.
