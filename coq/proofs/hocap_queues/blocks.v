(** Who owns what in the segmented queue. Values are numbered in the order of their arrival, and a
    place in the queue is such a number with the block of the value before it, if there was one. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import program.SegmentedQueue.
Local Open Scope Z_scope.

(** As in the Rust. Nothing else in the proofs knows the number. *)
Notation SLOTS := 64 (only parsing).

(** How many slots of its block come before the place [n]. *)
Definition used (n : Z) : Z := if decide (n `rem` SLOTS = 0) then SLOTS else n `rem` SLOTS.

Lemma used_succ n : 0 ≤ n → used (n + 1) = n `rem` SLOTS + 1.
Proof. intros. unfold used. case_decide; fact. Qed.

Section blocks.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout).
  Implicit Types (n : Z) (block : loc) (from to : option loc) (items : list val).

  (** ** One block *)

  Definition slot block (i : Z) : loc := block +ₗ Segment'at'slots T +ₗ i * stride (Lmaybe T).
  Definition vacant block (low high : Z) : iProp Σ := each low high (λ i, uninit T (slot block i)).

  Lemma vacant_snoc block (i : Z) :
    0 ≤ i → vacant block 0 (i + 1) ⊣⊢ vacant block 0 i ∗ uninit T (slot block i).
  Proof.
    intros. rewrite /vacant (each_take i); last lia. f_equiv.
    iSplit; [iIntros "[$ _]"|iIntros "$"; by iApply each_none].
  Qed.

  Local Lemma uninit_slots block (count : nat) :
    uninit_cells (count * size_of T) (block +ₗ Segment'at'slots T) ⊣⊢ vacant block 0 count.
  Proof.
    induction count as [|count IH].
    - iSplit; iIntros "_"; [by iApply each_none|iApply uninit_cells_0].
    - rewrite Nat.mul_succ_l uninit_cells_add IH Nat2Z.inj_succ vacant_snoc; last lia.
      by rewrite Nat2Z.inj_mul /slot stride_maybe.
  Qed.

  Lemma uninit_block block :
    uninit (Segment'type T) block ⊣⊢
    uninit Lcell (block +ₗ Segment'at'next T) ∗ vacant block 0 SLOTS.
  Proof.
    rewrite (uninit_pair Lcell (Larray SLOTS (Lmaybe T))) (loc_add_0 block). f_equiv.
    rewrite /uninit size_of_repeat size_of_maybe. apply uninit_slots.
  Qed.

  Lemma wp_allocate :
    {{{ True }}}
      Segment'allocate T #()
    {{{ block, RET #block; (block +ₗ Segment'at'next T) ↦ null ∗ vacant block 0 SLOTS }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. step_by (wp_maybe_uninit with "[//]"). iIntros "_".
    step_by (wp_alloc_stored with "[//]"); first apply fits_uninitialized.
    iIntros (block) "Hblock". iDestruct (stored_uninit with "Hblock") as "Hblock".
    rewrite uninit_maybe uninit_block. iDestruct "Hblock" as "[Hnext Hslots]".
    steps. iApply "HΦ". by iFrame.
  Qed.

  Lemma wp_free_block block (next : option loc) :
    {{{ (block +ₗ Segment'at'next T) ↦ ptr_val next ∗ vacant block 0 SLOTS }}}
      free (Segment'type T) #block
    {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[Hnext Hslots] HΦ". iApply (wp_free_uninit with "[- HΦ] HΦ").
    iApply uninit_block. iFrame "Hslots". provide.
  Qed.

  (** ** A lock bit *)

  (** [n] values have passed the end at [l]. While it is unlocked, it keeps [guarded n]. *)
  Definition lock (l : loc) n (guarded : Z → iProp Σ) : iProp Σ :=
    ∃ locked : bool, ⌜0 ≤ n⌝ ∗ (l +ₗ End'at'word T) ↦ #(2 * n + Z.b2z locked) ∗
                     if locked then True else guarded n.

  Global Instance lock_timeless l n guarded : Timeless (guarded n) → Timeless (lock l n guarded).
  Proof. intros. apply bi.exist_timeless. intros []; apply _. Qed.

  Lemma lock_unlocked l n guarded :
    0 ≤ n → (l +ₗ End'at'word T) ↦ #(2 * n) -∗ guarded n -∗ lock l n guarded.
  Proof. iIntros (Hn) "Hword Hguarded". iExists false. rewrite Z.add_0_r. by iFrame. Qed.

  Lemma lock_word l n guarded :
    lock l n guarded -∗
    ∃ word : Z, ⌜word `quot` 2 = n⌝ ∗ (l +ₗ End'at'word T) ↦ #word ∗
                ((l +ₗ End'at'word T) ↦ #word -∗ lock l n guarded).
  Proof.
    iIntros "(%locked & %Hn & Hword & Hguarded)". iExists _. iFrame "Hword".
    iSplit; first (destruct locked; simpl; fact). iIntros "Hword". iExists locked. by iFrame.
  Qed.

  (** ** The chain of blocks *)

  Context (self : loc).

  (** The cell that points to the block after [from]. *)
  Definition link from : loc :=
    if from is Some block then block +ₗ Segment'at'next T else self +ₗ SegmentedQueue'at'first T.

  (** The value at the place [n, from] is in [block]. A link goes with the first value behind it. *)
  Definition leads n from block : iProp Σ :=
    (if decide (n `rem` SLOTS = 0) then link from ↦ #block else ⌜from = Some block⌝)%I.

  (** [items] are stored from the place [n, from] on, and the last of them in [to]. *)
  Fixpoint chain n from items to : iProp Σ :=
    match items with
    | [] => ⌜from = to⌝
    | item :: rest =>
        ∃ block, leads n from block ∗ stored T (slot block (n `rem` SLOTS)) (DfracOwn 1) item ∗
                 chain (n + 1) (Some block) rest to
    end.

  Global Instance chain_timeless n from items to : Timeless (chain n from items to).
  Proof. revert n from. induction items; intros; rewrite /= /leads; try case_decide; apply _. Qed.

  Lemma chain_app n from items (middle : option loc) more to :
    chain n from items middle -∗ chain (n + length items) middle more to -∗
    chain n from (items ++ more) to.
  Proof.
    iIntros "Hitems Hmore". iInduction items as [|item rest] "IH" forall (n from); simpl.
    - iDestruct "Hitems" as %->. by rewrite Z.add_0_r.
    - iDestruct "Hitems" as (block) "(Hleads & Hitem & Hrest)". iExists block.
      iFrame "Hleads Hitem". iApply ("IH" with "Hrest").
      by replace (n + 1 + length rest) with (n + S (length rest)) by lia.
  Qed.

  (** The parts of its block before and after a place, where no value is. *)
  Definition behind n from : iProp Σ :=
    if from is Some block then vacant block 0 (used n) else True%I.
  Definition ahead n from : iProp Σ :=
    link from ↦ null ∗ if from is Some block then vacant block (used n) SLOTS else ⌜n = 0⌝.

  (** ** The two ends, and what is between them *)

  Definition head_end : loc := self +ₗ SegmentedQueue'at'head T +ₗ Head'at'end T.
  Definition known : loc := self +ₗ SegmentedQueue'at'head T +ₗ Head'at'known T.
  Definition tail_end : loc := self +ₗ SegmentedQueue'at'tail T.

  (** The head has [claimed] the values that it knows of, up to [middle]. They have left the
      invariant, so a dequeue reads one without an atomic step. *)
  Definition is_front (γ : gname) n (claimed : list val) (middle : option loc) : iProp Σ :=
    ghost_cell γ (DfracOwn (1/2)) (n, claimed, middle).
  Definition is_back (γ : gname) n (last : option loc) : iProp Σ :=
    ghost_cell γ (DfracOwn (1/2)) (n, last).

  Definition at_head (front : gname) n : iProp Σ :=
    ∃ from claimed middle,
      (head_end +ₗ End'at'block T) ↦ ptr_val from ∗ known ↦ #(n + length claimed) ∗
      behind n from ∗ chain n from claimed middle ∗ is_front front n claimed middle.

  Definition at_tail (back : gname) n : iProp Σ :=
    ∃ last, (tail_end +ₗ End'at'block T) ↦ ptr_val last ∗ ahead n last ∗ is_back back n last.

  Definition between (front back : gname) (dequeued enqueued : Z) (state : list val) : iProp Σ :=
    ∃ claimed fresh middle last,
      ⌜state = claimed ++ fresh⌝ ∗ ⌜enqueued = (dequeued + length claimed + length fresh)%Z⌝ ∗
      is_front front dequeued claimed middle ∗ is_back back enqueued last ∗
      chain (dequeued + length claimed) middle fresh last.

  Global Instance behind_timeless n from : Timeless (behind n from).
  Proof. destruct from; apply _. Qed.
  Global Instance ahead_timeless n from : Timeless (ahead n from).
  Proof. destruct from; apply _. Qed.

  Context (front back : gname).
  Local Notation between' := (between front back).

  Lemma between_front dequeued enqueued state n claimed middle :
    between' dequeued enqueued state -∗ is_front front n claimed middle -∗
    ⌜dequeued = n ∧ enqueued = (n + length state)%Z ∧ claimed `prefix_of` state⌝.
  Proof.
    iIntros "(% & %fresh & % & % & -> & -> & Hfront' & _) Hfront".
    iDestruct (ghost_cell_agree with "Hfront' Hfront") as %[= -> -> ->].
    iPureIntro. rewrite length_app. split_and!; [lia..|by exists fresh].
  Qed.

  Lemma between_push dequeued enqueued state n last item to :
    between' dequeued enqueued state -∗ is_back back n last -∗ chain n last [item] to ==∗
    between' dequeued (n + 1) (state ++ [item]) ∗ is_back back (n + 1) to.
  Proof.
    iIntros "(%claimed & %fresh & %middle & % & -> & -> & Hfront & Hback' & Hfresh) Hback Hitem".
    iDestruct (ghost_cell_agree with "Hback Hback'") as %[= -> ->].
    iMod (ghost_cell_update_halves with "Hback Hback'") as "[$ Hback]".
    iDestruct (chain_app with "Hfresh Hitem") as "Hfresh".
    iExists claimed, (fresh ++ [item]), middle, to. iFrame. iPureIntro.
    rewrite app_assoc length_app /=. auto with lia.
  Qed.

  (** A head that has used up its claim claims all that there is. *)
  Lemma between_claim dequeued enqueued state n middle :
    between' dequeued enqueued state -∗ is_front front n [] middle ==∗
    between' dequeued enqueued state ∗
    ∃ last, is_front front n state last ∗ chain n middle state last.
  Proof.
    iIntros "(% & %fresh & % & %last & -> & -> & Hfront' & Hback & Hfresh) Hfront".
    iDestruct (ghost_cell_agree with "Hfront' Hfront") as %[= -> -> ->]. rewrite /= Z.add_0_r.
    iMod (ghost_cell_update_halves (n, fresh, last) with "Hfront Hfront'") as "[Hfront Hfront']".
    iSplitL "Hfront' Hback"; last (iExists last; by iFrame).
    iExists fresh, [], last, last. iFrame. by rewrite app_nil_r Z.add_0_r.
  Qed.

  Lemma between_pop dequeued enqueued state n item claimed middle :
    between' dequeued enqueued state -∗ is_front front n (item :: claimed) middle ==∗
    ⌜head state = Some item⌝ ∗ between' (n + 1) enqueued (tail state) ∗
    is_front front (n + 1) claimed middle.
  Proof.
    iIntros "(% & %fresh & % & %last & -> & -> & Hfront' & Hback & Hfresh) Hfront".
    iDestruct (ghost_cell_agree with "Hfront' Hfront") as %[= -> -> ->]. simpl.
    iMod (ghost_cell_update_halves with "Hfront Hfront'") as "[$ Hfront]".
    replace (n + S (length claimed)) with (n + 1 + length claimed) by lia.
    iSplitR; first done. iExists claimed, fresh, middle, last. by iFrame.
  Qed.

  (** In an empty queue, the two ends have one block between them. *)
  Lemma between_empty dequeued enqueued n m :
    between' dequeued enqueued [] -∗ at_head front n -∗ at_tail back m -∗
    between' dequeued enqueued [] ∗
    ∃ last, (tail_end +ₗ End'at'block T) ↦ ptr_val last ∗ behind m last ∗ ahead m last.
  Proof.
    iIntros "(%claimed & %fresh & %middle & %last & %Hnil & -> & Hfront' & Hback' & Hfresh)".
    iIntros "(%from & % & % & _ & _ & Hbehind & Hclaimed & Hfront) (% & Hblock & Hahead & Hback)".
    destruct claimed, fresh; try done. rewrite /= !Z.add_0_r.
    iDestruct (ghost_cell_agree with "Hfront Hfront'") as %[= -> -> ->].
    iDestruct (ghost_cell_agree with "Hback Hback'") as %[= -> ->].
    iDestruct "Hfresh" as %->. iDestruct "Hclaimed" as %->.
    iSplitL "Hfront' Hback'"; last (iExists last; iFrame).
    iExists [], [], last, last. iFrame. by rewrite /= !Z.add_0_r.
  Qed.
End blocks.

(** So that [steps] stops at the call, for its specification. *)
Global Opaque Segment'allocate.
