(** The two-lock queue's operations. Each is proved once for both readings. *)
From hocap.support Require Export logic.linked tactics.plain.
From hocap.generated.hocap_queues Require Export spec.TwoLockQueue.

Section operations.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout).
  Local Notation head_at self := (self +ₗ TwoLockQueue'at'head T).
  Local Notation tail_at self := (self +ₗ TwoLockQueue'at'tail T).

  (** Both ends start at a sentinel. *)
  Lemma wp_new :
    creates (TwoLockQueue'type T) (TwoLockQueue'new T #()) (λ _ self, ∃ γ,
      TwoLockQueue'shared T self γ ∗ state_frag (TwoLockQueue'ghost'state γ) Queue'new'state ∗
      (head_at self ↦ #false ∗ TwoLockQueue'protects'head T self γ) ∗
      (tail_at self ↦ #false ∗ TwoLockQueue'protects'tail T self γ))%I.
  Proof.
    iIntros (Φ) "_ HΦ". do 2 step_into. step_by (wp_new_sentinel with "[//]").
    iIntros (sentinel) "[Hlink Hvalue]". plain_steps.
    iApply "HΦ". iSplitR; first (iPureIntro; plain_fact). iIntros "!> %N %self".
    rewrite stored_cells. iIntros "/= (? & ? & ? & ? & _)".
    iMod (state_alloc (@nil val)) as (γstate) "[? ?]".
    iMod (ghost_cell_alloc (Some sentinel)) as (γfirst) "[? ?]".
    iMod (ghost_cell_alloc (Some sentinel)) as (γlast) "[? ?]".
    iExists (Build_TwoLockQueue'names γstate γfirst γlast). supply.
  Qed.

  Context (N : namespace) (self : loc) (γ : TwoLockQueue'names) (key head_key tail_key : iProp Σ).
  Local Notation list_from := (TwoLockQueue'ghost'list T self γ).
  Local Notation operation := (operation_with
    (can_open (N .@ "shared'") (TwoLockQueue'shared T self γ) key ∗
     can_lock (head_at self) (TwoLockQueue'protects'head T self γ) head_key ∗
     can_lock (tail_at self) (TwoLockQueue'protects'tail T self γ) tail_key)
    N (TwoLockQueue'ghost'state γ)).

  Global Instance list_timeless node items : Timeless (list_from node items).
  Proof. revert node. induction items; apply _. Qed.

  (** Opens the invariant around the next step, and takes effect there. *)
  Local Ltac take_effect :=
    bind_step; iInv "Hinv" as "[>(%state & Hstate & %first & Hfirst' & Hlist) Hinv]";
    iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.

  (** It takes effect when it links its node. *)
  Lemma wp_enqueue value :
    fits T value →
    operation (TwoLockQueue'enqueue T #self value) (Queue'enqueue'step value) (λ _, #()).
  Proof.
    intros Hfits. operation_intro (Φ) "(Hinv & Hhead & Htail)" "Hcommit". plain_steps. step_into.
    step_by wp_new_node; [done..|]. iIntros (node) "[Hnext Hvalue]". plain_steps.
    step_by (wp_lock with "Htail"). iIntros "(Htail & %old & Hcell & Hlast & %Hnonnull)".
    destruct old as [old|]; last done. plain_steps. take_effect.
    iDestruct (split_last (λ _, list_from) () with "Hlist")
      as (last) "[[(% & -> & Hlink) Hlast'] Hsegment]"; first linked_list.
    iDestruct (ghost_cell_agree with "Hlast' Hlast") as %[= ->]. wp_store.
    iMod (ghost_cell_update_halves (Some node) with "Hlast Hlast'") as "[Hlast Hlast']".
    iSpecialize ("Hsegment" $! () [value] with "[Hlink Hnext Hvalue Hlast']"); first supply.
    supply. plain_steps. iApply "HΦ". by iFrame.
  Qed.

  (** Runs an operation at the head to its read of the sentinel's link, where it takes effect. *)
  Local Ltac read_first_link :=
    plain_steps; step_by (wp_lock with "Hhead");
    iIntros "(Hhead & % & Hcell & Hfirst & %sentinel & -> & Hempty)"; plain_steps; take_effect;
    iDestruct (ghost_cell_agree with "Hfirst' Hfirst") as %->.

  (** If there is a successor, the sentinel leaves the invariant, so it can be freed. *)
  Lemma wp_dequeue : operation (TwoLockQueue'dequeue T #self) Queue'dequeue'step (option_val id).
  Proof.
    operation_intro (Φ) "(Hinv & Hhead & Htail)" "Hcommit". read_first_link.
    destruct state as [|value rest]; simpl.
    - iDestruct "Hlist" as "[Hlink Hlast]". iDestruct "Hlink" as (? [= <-]) "Hlink". wp_load.
      supply. plain_steps. iApply "HΦ". by iFrame.
    - iDestruct "Hlist" as (link) "(Hlink & (%next & -> & Hvalue) & Hlist)".
      iDestruct "Hlink" as (? [= <-]) "Hlink". wp_load.
      iMod (ghost_cell_update_halves (Some next) with "Hfirst Hfirst'") as "[Hfirst Hfirst']".
      supply. plain_steps. step_by (wp_free_node T _ (Some next) with "[$Hlink $Hempty]").
      iIntros "_". plain_steps. iApply "HΦ". by iFrame.
  Qed.

  Lemma wp_is_empty :
    operation (TwoLockQueue'is_empty T #self) Queue'is_empty'step (λ empty : bool, #empty).
  Proof.
    operation_intro (Φ) "(Hinv & Hhead & Htail)" "Hcommit". read_first_link.
    destruct state; simpl;
      [iDestruct "Hlist" as "[Hlink ?]"|iDestruct "Hlist" as (?) "(Hlink & (% & -> & ?) & ?)"].
    all: iDestruct "Hlink" as (? [= <-]) "Hlink"; wp_load; supply; plain_steps.
    all: iApply "HΦ"; by iFrame.
  Qed.
End operations.
