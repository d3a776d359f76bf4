(** Linked structures: the segment before the last node of a list, nodes with a link and a value,
    and reachability along links that are set once. *)
From iris.algebra Require Import auth gset.
From hocap.support.logic Require Export ghost access.
Local Existing Instance hocap_setG.

(** ** Segments
    [F e node xs] is any predicate that recurses on [xs] along a link of [node]. Only its last node
    may depend on [e], which is what else changes as the list grows: a pointer to its end. *)
Section segment.
  Context {Σ} {E N A : Type} (F : E → N → list A → iProp Σ).
  Implicit Types B : E → list A → iProp Σ.

  (** [B] owns one list, and asks nothing else of its elements or its end. *)
  Definition leads_on B : Prop :=
    ∀ e xs, B e xs ⊢ ∃ next, F e next xs ∗ ∀ e' xs', F e' next xs' -∗ B e' xs'.
  Definition is_linked_list : Prop := ∀ node x, leads_on (λ e xs, F e node (x :: xs)).

  (** The nodes from [node] that hold [xs], waiting for any list at [last]. *)
  Definition segment (node : N) (xs : list A) (last : N) : iProp Σ :=
    ∀ e ys, F e last ys -∗ F e node (xs ++ ys).

  Lemma split_last e node xs :
    is_linked_list → F e node xs ⊢ ∃ last, F e last [] ∗ segment node xs last.
  Proof.
    intros HF. iIntros "Hlist". iInduction xs as [|x xs] "IH" forall (node).
    - iExists node. iIntros "{$Hlist} %e' %ys $".
    - iDestruct (HF with "Hlist") as (next) "[Hrest Hnode]".
      iDestruct ("IH" with "Hrest") as (last) "[Hlast Hsegment]". iExists last.
      iIntros "{$Hlast} %e' %ys Hys". iApply "Hnode". by iApply "Hsegment".
  Qed.

  Lemma leads_on_here next : leads_on (λ e xs, F e next xs).
  Proof. iIntros (e xs) "Hlist". iExists next. iIntros "{$Hlist} %e' %xs' $". Qed.
  Lemma leads_on_right P B : leads_on B → leads_on (λ e xs, P ∗ B e xs)%I.
  Proof.
    iIntros (HB e xs) "[HP HB]". iDestruct (HB with "HB") as (next) "[Hlist HB]".
    iExists next. iIntros "{$Hlist} %e' %xs' Hlist". iSplitL "HP"; [done|by iApply "HB"].
  Qed.
  Lemma leads_on_left P B : leads_on B → leads_on (λ e xs, B e xs ∗ P)%I.
  Proof.
    iIntros (HB e xs) "[HB HP]". iDestruct (HB with "HB") as (next) "[Hlist HB]".
    iExists next. iIntros "{$Hlist} %e' %xs' Hlist". iSplitR "HP"; [by iApply "HB"|done].
  Qed.
  Lemma leads_on_exist {X} (B : X → E → list A → iProp Σ) :
    (∀ y, leads_on (B y)) → leads_on (λ e xs, ∃ y, B y e xs)%I.
  Proof.
    iIntros (HB e xs) "[%y HB]". iDestruct (HB with "HB") as (next) "[Hlist HB]".
    iExists next. iIntros "{$Hlist} %e' %xs' Hlist". iExists y. by iApply "HB".
  Qed.
  Lemma leads_on_absurd : leads_on (λ _ _, False)%I.
  Proof. by iIntros (e xs) "[]". Qed.
End segment.

(** Proves [is_linked_list F] by following the definition of [F] to its recursive call. *)
Ltac linked_list :=
  let rec follow _ :=
    cbv beta iota;
    lazymatch goal with
    | |- leads_on ?F ?body =>
        (* [?P] also matches what mentions [e] or [xs], and then [refine] fails. *)
        match body with
        | λ e xs, (?P ∗ @?B e xs)%I => refine (leads_on_right F P B _); follow ()
        | λ e xs, (@?B e xs ∗ ?P)%I => refine (leads_on_left F P B _); follow ()
        | λ e xs, (∃ y, @?B y e xs)%I => refine (leads_on_exist F B _); intro; follow ()
        | λ e xs, match ?c with _ => _ end => destruct c; follow ()
        | λ e xs, False%I => exact (leads_on_absurd F)
        | _ => exact (leads_on_here F _)
        end
    end in
  intros ? ?; cbn -[stored uninit ghost_cell]; follow ().

(** ** Nodes
    A link, and then a value that a sentinel does not have. *)
Section node.
  Context `{!heapGS Σ} (T : layout).
  Local Notation node_layout := (Lstruct [Lcell; Lmaybe T]).
  Local Notation link_of node := (node +ₗ field_offset [Lcell; Lmaybe T] 0).
  Local Notation value_of node := (node +ₗ field_offset [Lcell; Lmaybe T] 1).

  Local Lemma wp_alloc_node v :
    fits (Lmaybe T) v →
    {{{ True }}}
      alloc node_layout (null, v)%V
    {{{ node, RET #node; link_of node ↦ null ∗ stored (Lmaybe T) (value_of node) (DfracOwn 1) v }}}.
  Proof.
    iIntros (Hv Φ) "_ HΦ". iApply wp_alloc_stored; [by apply fits_pair, Hv; apply fits_null|done|].
    iIntros "!> %node Hnode". iDestruct (stored_pair with "Hnode") as "[Hlink Hvalue]".
    iDestruct (stored_cell with "Hlink") as "[_ Hlink]".
    iApply "HΦ". rewrite loc_add_0. iSplitL "Hlink"; done.
  Qed.

  Lemma wp_new_node v :
    fits T v →
    {{{ True }}}
      alloc node_layout (null, initialized T v)%V
    {{{ node, RET #node; link_of node ↦ null ∗ stored T (value_of node) (DfracOwn 1) v }}}.
  Proof.
    iIntros (Hv Φ) "_ HΦ". iApply wp_alloc_node; [by apply fits_initialized|done|].
    iIntros "!> %node". rewrite stored_initialized //.
  Qed.

  Lemma wp_new_sentinel :
    {{{ True }}}
      alloc node_layout (null, uninitialized T)%V
    {{{ node, RET #node; link_of node ↦ null ∗ uninit T (value_of node) }}}.
  Proof.
    iIntros (Φ) "_ HΦ". iApply wp_alloc_node; [apply fits_uninitialized|done|].
    iIntros "!> %node [Hlink Hvalue]". iApply "HΦ". iFrame "Hlink".
    iApply uninit_maybe. by iApply stored_uninit.
  Qed.

  Lemma wp_free_node node next :
    {{{ link_of node ↦ ptr_val next ∗ uninit T (value_of node) }}}
      free node_layout #node
    {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[Hlink Hvalue]". iApply wp_free_uninit. iApply uninit_pair. iSplitL "Hlink".
    - rewrite loc_add_0. iApply stored_uninit. iApply stored_cell. auto using fits_ptr with iFrame.
    - by iApply uninit_maybe.
  Qed.
End node.

(** ** Reachability
    The link at [offset] in each node is set once, and no node is freed. *)
Section reach.
  Context `{!heapGS Σ, !hocapG Σ} (offset : Z).
  Implicit Types a b c node next : loc.

  Definition link node next : iProp Σ := (node +ₗ offset) ↦□ #next.

  Fixpoint reaches_in (steps : nat) a b : iProp Σ :=
    match steps with
    | 0 => ⌜a = b⌝
    | S steps => ∃ next, link a next ∗ reaches_in steps next b
    end.
  Definition reaches a b : iProp Σ := ∃ steps, reaches_in steps a b.

  Global Instance reaches_in_persistent steps a b : Persistent (reaches_in steps a b).
  Proof. revert a. induction steps; apply _. Qed.
  Global Instance reaches_in_timeless steps a b : Timeless (reaches_in steps a b).
  Proof. revert a. induction steps; apply _. Qed.
  Global Instance reaches_persistent a b : Persistent (reaches a b) := _.
  Global Instance reaches_timeless a b : Timeless (reaches a b) := _.

  Lemma reaches_refl a : ⊢ reaches a a.
  Proof. by iExists 0. Qed.

  Lemma reaches_link a b : link a b -∗ reaches a b.
  Proof. iIntros "Hlink". iExists 1, b. by iFrame. Qed.

  Lemma reaches_trans a b c : reaches a b -∗ reaches b c -∗ reaches a c.
  Proof.
    iIntros "[%m Hab] [%n Hbc]". iExists (m + n). iInduction m as [|m] "IH" forall (a); simpl.
    - by iDestruct "Hab" as %->.
    - iDestruct "Hab" as (next) "[Hlink Hab]". iExists next. iFrame "Hlink".
      iApply ("IH" with "Hab Hbc").
  Qed.

  Lemma reaches_cases a b : reaches a b -∗ ⌜a = b⌝ ∨ ∃ next, link a next ∗ reaches next b.
  Proof.
    iIntros "[%steps Hab]". destruct steps; first by iLeft.
    iDestruct "Hab" as (next) "[Hlink Hab]". iRight. iExists next. iFrame "Hlink". by iExists _.
  Qed.

  Lemma reaches_next a next b : a ≠ b → link a next -∗ reaches a b -∗ reaches next b.
  Proof.
    iIntros (?) "Hlink Hab". iDestruct (reaches_cases with "Hab") as "[%|(% & Hlink' & ?)]" => //.
    by iDestruct (pointsto_agree with "Hlink Hlink'") as %[= ->].
  Qed.

  Lemma reaches_from_last a b : (a +ₗ offset) ↦ null -∗ reaches a b -∗ ⌜a = b⌝.
  Proof.
    iIntros "Hnull Hab". iDestruct (reaches_cases with "Hab") as "[$|(% & Hlink & _)]".
    iDestruct (pointsto_agree with "Hnull Hlink") as %[=].
  Qed.

  (** A cursor only moves forwards, so a node that it has passed reaches it for ever. *)
  Definition cursor (γ : gname) node : iProp Σ :=
    ∃ visited : gset positive,
      own γ (● visited) ∗ □ ∀ a, ⌜encode a ∈ visited⌝ -∗ reaches a node.
  Definition passed (γ : gname) node : iProp Σ := own γ (◯ {[encode node]}).

  Global Instance cursor_timeless γ node : Timeless (cursor γ node) := _.
  Global Instance passed_persistent γ node : Persistent (passed γ node) := _.

  Lemma cursor_alloc node : ⊢ |==> ∃ γ, cursor γ node.
  Proof.
    iMod (own_alloc (● (∅ : gset positive))) as (γ) "Hvisited"; first by apply auth_auth_valid.
    iExists γ, ∅. iFrame. by iIntros "!> !>" (a ?%not_elem_of_empty).
  Qed.

  Lemma cursor_passed γ a b : cursor γ b -∗ passed γ a -∗ reaches a b.
  Proof.
    iIntros "(%visited & Hvisited & #Hreach) Ha". iApply "Hreach".
    by iDestruct (own_valid_2 with "Hvisited Ha")
      as %[?%gset_included%singleton_subseteq_l _]%auth_both_valid_discrete.
  Qed.

  Lemma cursor_visit γ node : cursor γ node ==∗ cursor γ node ∗ passed γ node.
  Proof.
    iIntros "(%visited & Hvisited & #Hreach)". set (more := {[encode node]} ⋅ visited).
    iMod (own_update _ _ (● more ⋅ ◯ more) with "Hvisited") as "[Hvisited [$ _]]".
    { apply auth_update_alloc, gset_local_update, union_subseteq_r. }
    iExists more. iIntros "{$Hvisited} !> !>" (a [->%elem_of_singleton%(inj _)|?]%elem_of_union).
    - iApply reaches_refl.
    - by iApply "Hreach".
  Qed.

  Lemma cursor_advance γ node next : link node next -∗ cursor γ node -∗ cursor γ next.
  Proof.
    iIntros "#Hlink (%visited & Hvisited & #Hreach)". iExists visited.
    iIntros "{$Hvisited} !> %a Ha".
    iApply (reaches_trans with "(Hreach Ha)"). by iApply reaches_link.
  Qed.

  (** The nodes after [node], which hold [items]. Their [content] is owned, so that only one thread
      can move it out. *)
  Context {A : Type} (content : loc → A → iProp Σ).
  Fixpoint holds node (items : list A) : iProp Σ :=
    match items with
    | [] => (node +ₗ offset) ↦ null
    | item :: rest => ∃ next, link node next ∗ content next item ∗ holds next rest
    end.

  Global Instance holds_timeless node items :
    (∀ next item, Timeless (content next item)) → Timeless (holds node items).
  Proof. intros Hcontent. revert node. induction items; apply _. Qed.

  Lemma holds_pop node next items :
    holds node items -∗ link node next -∗
    ∃ item rest, ⌜items = item :: rest⌝ ∗ content next item ∗ holds next rest.
  Proof.
    iIntros "Hitems Hlink". destruct items as [|item rest].
    { iDestruct (pointsto_agree with "Hitems Hlink") as %[=]. }
    iDestruct "Hitems" as (next') "[Hlink' Hrest]".
    iDestruct (pointsto_agree with "Hlink' Hlink") as %[= ->]. iExists item, rest. by iFrame.
  Qed.

  (** A node that the first one reaches has a successor, or else is the last. *)
  Local Lemma holds_at first node items :
    holds first items -∗ reaches first node -∗
    (holds first items ∗ ∃ next, link node next) ∨
    (holds node [] ∗ ∀ more, holds node more -∗ holds first (items ++ more)).
  Proof.
    iIntros "Hitems Hnode". iInduction items as [|item rest] "IH" forall (first).
    { iDestruct (reaches_from_last with "Hitems Hnode") as %->. iRight. auto with iFrame. }
    iDestruct "Hitems" as (next) "(#Hlink & Hitem & Hrest)".
    destruct (decide (first = node)) as [->|Hbefore].
    { iLeft. iSplitL; iExists next; [by iFrame "Hlink Hitem"|done]. }
    iDestruct (reaches_next with "Hlink Hnode") as "Hnext"; first done.
    iDestruct ("IH" with "Hrest Hnext") as "[[Hrest Hfound]|[Hlast Hrest]]"; [iLeft|iRight].
    - iSplitR "Hfound"; last done. iExists next. by iFrame "Hlink Hitem".
    - iIntros "{$Hlast} %more Hmore". iExists next. iFrame "Hlink Hitem". by iApply "Hrest".
  Qed.

  (** The same for a node that may have left the list, but reaches a node [b] of it. *)
  Local Lemma holds_near first b node items :
    holds first items -∗ reaches first b -∗ reaches node b -∗
    (holds first items ∗ ∃ next, link node next) ∨
    (holds node [] ∗ ∀ more, holds node more -∗ holds first (items ++ more)).
  Proof.
    iIntros "Hitems Hb Hnode". iDestruct (reaches_cases with "Hnode") as "[->|(%next & Hlink & _)]".
    - iApply (holds_at with "Hitems Hb").
    - iLeft. iFrame "Hitems". by iExists next.
  Qed.

  Lemma wp_load_link node E first b items :
    {{{ holds first items ∗ reaches first b ∗ reaches node b }}}
      ! #(node +ₗ offset) @ E
    {{{ (next : option loc), RET ptr_val next;
        holds first items ∗ from_option (link node) True next }}}.
  Proof.
    iIntros (Φ) "(Hitems & Hb & Hnode) HΦ".
    iDestruct (holds_near with "Hitems Hb Hnode") as "[(Hitems & %next & #Hlink)|[Hnull Hitems]]".
    - iApply (wp_load with "Hlink"). iIntros "!> _".
      iApply ("HΦ" $! (Some next)). by iFrame "Hitems".
    - iApply (wp_load with "Hnull"). iIntros "!> Hnull". iApply ("HΦ" $! None).
      iSpecialize ("Hitems" $! [] with "Hnull"). rewrite app_nil_r. by iFrame "Hitems".
  Qed.

  (** If a node that was once the first has no successor, the list is empty. *)
  Lemma wp_load_old_link b E first node items :
    {{{ holds first items ∗ reaches node first ∗ reaches node b }}}
      ! #(node +ₗ offset) @ E
    {{{ (next : option loc), RET ptr_val next;
        holds first items ∗ from_option (link node) ⌜items = [] ∧ node = b⌝ next }}}.
  Proof.
    iIntros (Φ) "(Hitems & Hfirst & Hb) HΦ".
    iAssert (holds first items ∗ (⌜first = node ∧ items = []⌝ ∨ ∃ next, link node next))%I
      with "[Hitems Hfirst]" as "[Hitems [[-> ->]|[%next #Hlink]]]".
    { iDestruct (reaches_cases with "Hfirst") as "[->|(%next & Hlink & _)]";
        last (iFrame "Hitems"; eauto).
      destruct items; first (iFrame "Hitems"; auto).
      iDestruct "Hitems" as (next) "[#Hlink Hrest]". iSplitL; [|iRight]; iExists next; auto. }
    - iDestruct (reaches_from_last with "Hitems Hb") as %->. iApply (wp_load with "Hitems").
      iIntros "!> Hnull". iApply ("HΦ" $! None). by iSplit.
    - iApply (wp_load with "Hlink"). iIntros "!> _".
      iApply ("HΦ" $! (Some next)). by iFrame "Hitems".
  Qed.

  (** Appends the node [new], if [node] is the last. *)
  Lemma wp_set_link node E first b items new item :
    {{{ holds first items ∗ reaches first b ∗ reaches node b ∗ holds new [] ∗ content new item }}}
      CmpXchg #(node +ₗ offset) null #new @ E
    {{{ seen (won : bool), RET (seen, #won);
        if won then holds first (items ++ [item]) ∗ link node new
        else holds first items ∗ holds new [] ∗ content new item }}}.
  Proof.
    iIntros (Φ) "(Hitems & Hb & Hnode & Hnew & Hitem) HΦ".
    iDestruct (holds_near with "Hitems Hb Hnode") as "[(Hitems & %next & Hlink)|[Hnull Hitems]]";
      rewrite /link /=.
    - wp_cmpxchg_fail. iApply "HΦ". by iFrame.
    - wp_cmpxchg_suc. iMod (pointsto_persist with "Hnull") as "#Hlink".
      iApply "HΦ". iModIntro. iSplitL; last done.
      iApply "Hitems". iExists new. by iFrame "Hitem Hnew".
  Qed.
End reach.

Global Typeclasses Opaque reaches cursor passed.
