(** Reachability in a list whose links are set once and whose nodes are never
    freed. The invariants of both lock-free queues name these predicates. *)
From iris.algebra Require Import auth gset.
From hocap.support.logic Require Import prelude.
From hocap.generated.hocap_queues.program Require Import Node.
Local Existing Instance hocap_setG.

Section reach.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout).
  Implicit Types a b c node next : loc.

  Definition link node next : iProp Σ := (node +ₗ Node'at'next T) ↦□ #next.

  (** ** Concrete reachability *)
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

  Lemma reaches_from_last a b : (a +ₗ Node'at'next T) ↦ null -∗ reaches a b -∗ ⌜a = b⌝.
  Proof.
    iIntros "Hnull Hab". iDestruct (reaches_cases with "Hab") as "[$|(% & Hlink & _)]".
    iDestruct (pointsto_agree with "Hnull Hlink") as %[=].
  Qed.

  (** ** Abstract reachability
      A cursor only moves forwards, so a node that it has passed reaches it for ever. *)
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

  (** ** The nodes after [node], which hold [items]
      Each value is owned, so that only one dequeuer can move it out. *)
  Fixpoint holds node (items : list val) : iProp Σ :=
    match items with
    | [] => (node +ₗ Node'at'next T) ↦ null
    | item :: rest =>
        ∃ next, link node next ∗ stored T (next +ₗ Node'at'value T) (DfracOwn 1) item ∗
                holds next rest
    end.

  Global Instance holds_timeless node items : Timeless (holds node items).
  Proof. revert node. induction items; apply _. Qed.

  Lemma holds_split a b items :
    holds a items -∗ reaches a b -∗
    ∃ before after, ⌜items = before ++ after⌝ ∗ holds b after ∗
                    ∀ after', holds b after' -∗ holds a (before ++ after').
  Proof.
    iIntros "Hitems [%steps #Hab]". iInduction steps as [|steps] "IH" forall (a items).
    { iDestruct "Hab" as %->. iExists [], items. iFrame. auto. }
    iDestruct "Hab" as (next) "[Hlink Hab]". destruct items as [|item rest].
    { iDestruct (pointsto_agree with "Hitems Hlink") as %[=]. }
    iDestruct "Hitems" as (next') "(Hlink' & Hitem & Hrest)".
    iDestruct (pointsto_agree with "Hlink' Hlink") as %[= ->].
    iDestruct ("IH" with "Hab Hrest") as (before after ->) "[Hafter Hbefore]".
    iExists (item :: before), after. iSplitR; first done. iIntros "{$Hafter} %after' Hafter".
    iExists next. iFrame "Hlink Hitem". by iApply "Hbefore".
  Qed.
End reach.

Global Typeclasses Opaque reaches cursor passed.
