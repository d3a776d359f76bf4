(** An abstract state that threads take turns on. Each thread records the changes that it made, and
    whoever has all the records knows that the state is what they give in some order. So a client
    needs no invariant of its own. *)
From iris.algebra Require Import frac_auth gmultiset.
From hocap.support Require Import compat.
From hocap.support.logic Require Export ghost.
Local Existing Instance hocap_turnsG.
Local Open Scope Z_scope.

Section order.
  Context {S : Type}.

  (** When it was taken, the state before, and the state after. *)
  Definition turn : Type := Z * S * S.
  Implicit Types (s final : S) (log taken : list turn).

  (** [log] leads from [s] at the time [now] to [final]. *)
  Fixpoint replays (now : Z) s log final : Prop :=
    match log with
    | [] => final = s
    | t :: log => t.1.1 = now ∧ t.1.2 = s ∧ replays (now + 1) t.2 log final
    end.
  Definition explains (now : Z) s taken final : Prop :=
    ∃ log, log ≡ₚ taken ∧ replays now s log final.

  Fixpoint all_before (now : Z) taken : Prop :=
    match taken with [] => True | t :: taken => t.1.1 < now ∧ all_before now taken end.

  (** One of [taken] is first, and the others, with [skipped], explain the rest. *)
  Fixpoint one_is_first (now : Z) s (skipped : list turn) taken final : Prop :=
    match taken with
    | [] => False
    | t :: rest =>
        t.1.1 = now ∧ t.1.2 = s ∧ explains (now + 1) t.2 (skipped ++ rest) final ∨
        one_is_first now s (skipped ++ [t]) rest final
    end.

  Lemma explains_nil now s final : explains now s [] final → final = s.
  Proof. by intros (log & ->%Permutation_sym%Permutation_nil & ?). Qed.

  Lemma explains_cons now s t taken final :
    explains now s (t :: taken) final → one_is_first now s [] (t :: taken) final.
  Proof.
    intros ([|first log] & Hsame & Hlog); first by apply Permutation_nil in Hsame.
    destruct (Permutation_cons_inv_l _ _ _ Hsame) as (before & after & -> & Hrest).
    change (log ≡ₚ [] ++ before ++ after) in Hrest. revert Hrest. generalize (@nil turn).
    clear Hsame. induction before as [|other before IH]; intros skipped Hrest.
    - left. destruct Hlog as (? & ? & ?). repeat split; [done..|]. by exists log.
    - right. apply IH. by rewrite -app_assoc.
  Qed.

  Lemma replays_snoc now s log final next :
    replays now s log final → replays now s (log ++ [(now + length log, final, next)]) next.
  Proof.
    revert now s. induction log as [|t log IH]; intros now s; simpl.
    - intros ->. auto with lia.
    - intros (? & ? & Hlog%IH). by rewrite -Z.add_assoc Z.add_1_l -Nat2Z.inj_succ in Hlog.
  Qed.

  Lemma replays_times now s log final t :
    replays now s log final → t ∈ log → t.1.1 < now + length log.
  Proof.
    intros Hlog Ht. revert now s Hlog.
    induction Ht as [|? ? ? _ IH]; simpl; intros now s (? & _ & Hlog); [|apply IH in Hlog]; lia.
  Qed.

  Lemma all_before_intro now taken : (∀ t, t ∈ taken → t.1.1 < now) → all_before now taken.
  Proof. induction taken; simpl; set_solver. Qed.
End order.
Global Arguments turn : clear implicits.

Notation historyN := (nroot .@ "hocap" .@ "history").

Section history.
  Context `{!heapGS Σ, !hocapG Σ} {S : Type} `{Countable S}.
  Implicit Types (γ δ : gname) (s : S) (log taken : list (turn S)).

  Definition turn_bag log : gmultiset positive := list_to_set_disj (encode <$> log).

  Local Lemma bag_elements log : elements (turn_bag log) ≡ₚ encode <$> log.
  Proof.
    induction log as [|t log IH]; first by rewrite gmultiset_elements_empty.
    by rewrite /turn_bag /= gmultiset_elements_disj_union gmultiset_elements_singleton IH.
  Qed.

  Local Lemma decode_all log : omap decode (encode <$> log) = log.
  Proof. induction log as [|t log IH]; first done. csimpl. by rewrite decode_encode IH. Qed.

  (** A share [q] of the right to change the state, and the changes that were made with it. *)
  Definition turns δ (q : Qp) taken : iProp Σ := own δ (◯F{q} (turn_bag taken)).

  (** In the end the whole right is left here, in exchange for the state. *)
  Definition history_inv γ δ (initial : S) : iProp Σ :=
    (∃ log s, own δ (●F (turn_bag log)) ∗ state_frag γ s ∗ ⌜replays 0 initial log s⌝) ∨
    ∃ taken, turns δ 1 taken.
  Definition is_history γ δ (initial : S) : iProp Σ := inv historyN (history_inv γ δ initial).

  Global Instance is_history_persistent γ δ s : Persistent (is_history γ δ s).
  Proof. apply _. Qed.
  Global Instance turns_timeless δ q taken : Timeless (turns δ q taken).
  Proof. apply _. Qed.

  Lemma turns_app δ p q left right :
    turns δ (p + q) (left ++ right) ⊣⊢ turns δ p left ∗ turns δ q right.
  Proof.
    by rewrite /turns -own_op -frac_auth_frag_op /turn_bag fmap_app list_to_set_disj_app.
  Qed.

  Lemma history_alloc E γ s : state_frag γ s ={E}=∗ ∃ δ, is_history γ δ s ∗ turns δ 1 [].
  Proof.
    iIntros "Hfrag". iMod (own_alloc (●F (turn_bag []) ⋅ ◯F (turn_bag []))) as (δ) "[Hlog Hturns]".
    { by apply frac_auth_valid. }
    iExists δ. iFrame "Hturns". iApply inv_alloc. iLeft. iExists [], s. by iFrame.
  Qed.

  Local Lemma history_open γ δ initial q taken :
    history_inv γ δ initial -∗ turns δ q taken -∗
    turns δ q taken ∗
    ∃ log s, own δ (●F (turn_bag log)) ∗ state_frag γ s ∗ ⌜replays 0 initial log s⌝.
  Proof.
    iIntros "[$|[%all Hall]] Hturns"; first done.
    iDestruct (own_valid_2 with "Hall Hturns") as %[Hover _]%frac_auth_frag_op_valid.
    by apply Qp.not_add_le_l in Hover.
  Qed.

  Lemma history_turn E γ δ initial q taken :
    ↑historyN ⊆ E →
    is_history γ δ initial -∗ turns δ q taken ={E, E ∖ ↑historyN}=∗
    ∃ now s, ⌜all_before now taken⌝ ∗ state_frag γ s ∗
      ∀ next, state_frag γ next ={E ∖ ↑historyN, E}=∗ turns δ q ((now, s, next) :: taken).
  Proof.
    iIntros (HE) "#Hinv Hturns". iInv "Hinv" as ">Hhistory" "Hclose".
    iDestruct (history_open with "Hhistory Hturns") as "(Hturns & %log & %s & Hlog & Hfrag & %Hs)".
    iDestruct (own_valid_2 with "Hlog Hturns")
      as %Hpart%frac_auth_included_total%gmultiset_included.
    iModIntro. iExists (0 + length log), s. iFrame "Hfrag". iSplit.
    { iPureIntro. apply all_before_intro. intros t Ht. apply (replays_times _ _ _ _ _ Hs).
      apply (elem_of_list_fmap_inj encode), elem_of_list_to_set_disj.
      apply (gmultiset_elem_of_subseteq (turn_bag taken)); last done.
      by apply elem_of_list_to_set_disj, elem_of_list_fmap_1. }
    iIntros (next) "Hfrag". set (t := (0 + length log, s, next) : turn S).
    iMod (own_update_2 _ _ _ (●F (turn_bag (log ++ [t])) ⋅ ◯F{q} (turn_bag (t :: taken)))
           with "Hlog Hturns") as "[Hlog $]".
    { apply frac_auth_update, gmultiset_local_update.
      rewrite /turn_bag fmap_app list_to_set_disj_app /=. multiset_solver. }
    iApply "Hclose". iLeft. iExists _, next. iFrame. iPureIntro. by apply replays_snoc.
  Qed.

  Lemma history_end γ δ initial taken :
    is_history γ δ initial -∗ turns δ 1 taken ={⊤}=∗
    ∃ s, state_frag γ s ∗ ⌜explains 0 initial taken s⌝.
  Proof.
    iIntros "#Hinv Hturns". iInv "Hinv" as ">Hhistory".
    iDestruct (history_open with "Hhistory Hturns") as "(Hturns & %log & %s & Hlog & Hfrag & %Hs)".
    iDestruct (own_valid_2 with "Hlog Hturns") as %Hsame%frac_auth_agree_L.
    iModIntro. iSplitL "Hturns"; first (iRight; by iExists taken).
    iExists s. iFrame. iPureIntro. exists log. split; last done.
    assert (encode <$> log ≡ₚ encode <$> taken) as Hencoded by by rewrite -!bag_elements Hsame.
    apply (omap_Permutation (decode (A := turn S))) in Hencoded. by rewrite !decode_all in Hencoded.
  Qed.
End history.

Global Typeclasses Opaque is_history turns.
