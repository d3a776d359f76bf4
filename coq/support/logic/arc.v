(** [Arc]: its memory, and reference counting of a resource that can be split. *)
From iris.algebra Require Import auth frac numbers.
From iris.bi.lib Require Import fractional.
From hocap.support.logic Require Export ghost access.
Local Existing Instance hocap_sharesG.

Section arc.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (arc : loc) (P : Qp → iProp Σ).

  Lemma wp_arc_new E L v :
    fits L v →
    {{{ True }}}
      arc_new L v @ E
    {{{ arc, RET #arc; (arc +ₗ -1) ↦ #1 ∗ stored L arc (DfracOwn 1) v }}}.
  Proof.
    iIntros (Hfits Φ) "_ HΦ". wp_lam.
    wp_smart_apply (wp_alloc_stored with "[//]"); first by apply fits_pair.
    iIntros (l) "Hl". rewrite stored_pair stored_cell. iDestruct "Hl" as "[[_ Hcount] Hdata]".
    wp_pures. iApply "HΦ". rewrite loc_add_assoc loc_add_0. by iFrame.
  Qed.

  Lemma wp_arc_count E arc : {{{ True }}} arc_count #arc @ E {{{ RET #(arc +ₗ -1); True }}}.
  Proof. iIntros (Φ) "_ HΦ". wp_lam. wp_pures. by iApply "HΦ". Qed.

  Lemma wp_arc_free E L arc (count : Z) :
    {{{ (arc +ₗ -1) ↦ #count ∗ uninit L arc }}} arc_free L #arc @ E {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[Hcount Hdata] HΦ". wp_lam. wp_apply (wp_arc_count with "[//]"). iIntros "_".
    wp_apply (wp_free_uninit with "[Hcount Hdata] HΦ").
    rewrite uninit_pair uninit_cell loc_add_assoc loc_add_0. iFrame "Hdata".
    iExists #count. iFrame "Hcount". iPureIntro. by apply fits_raw.
  Qed.

  (** The [count] references own [lent] of [P] between them, and the rest is
      here for later clones. The last reference takes everything away. *)
  Definition arc_inv (γ : gname) arc P : iProp Σ :=
    own γ (● None) ∨
    ∃ (count : positive) (lent rest : Qp),
      ⌜(lent + rest = 1)%Qp⌝ ∗ (arc +ₗ -1) ↦ #(Zpos count) ∗ own γ (● Some (lent, count)) ∗ P rest.
  Definition is_arc (N : namespace) (γ : gname) arc P : iProp Σ := inv N (arc_inv γ arc P).

  (** One reference. Its owner keeps [P q] beside it. *)
  Definition arc_reference (γ : gname) (q : Qp) : iProp Σ := own γ (◯ Some (q, 1%positive)).

  Global Instance is_arc_persistent N γ arc P : Persistent (is_arc N γ arc P).
  Proof. apply _. Qed.
  Global Instance arc_reference_timeless γ q : Timeless (arc_reference γ q).
  Proof. apply _. Qed.

  Context (P : Qp → iProp Σ) `{Hsplit : !Fractional P}.

  Local Lemma arc_halves q : P q -∗ P (q/2)%Qp ∗ P (q/2)%Qp.
  Proof. rewrite -Hsplit Qp.div_2. auto. Qed.

  Lemma arc_alloc N E arc :
    (arc +ₗ -1) ↦ #1 -∗ P 1%Qp ={E}=∗ ∃ γ q, is_arc N γ arc P ∗ arc_reference γ q ∗ P q.
  Proof.
    iIntros "Hcount HP". iDestruct (arc_halves with "HP") as "[Hlent Hrest]".
    iMod (own_alloc (● Some ((1/2)%Qp, 1%positive) ⋅ ◯ Some ((1/2)%Qp, 1%positive)))
      as (γ) "[Hauth Hreference]"; first by apply auth_both_valid_discrete.
    iExists γ, (1/2)%Qp. iFrame "Hreference Hlent". iApply inv_alloc.
    iRight. iExists _, _, _. iFrame. by rewrite Qp.half_half.
  Qed.

  Local Lemma arc_open γ arc q :
    ▷ arc_inv γ arc P -∗ arc_reference γ q -∗
    ▷ (arc_reference γ q ∗ ∃ (count : positive) (lent rest : Qp),
         ⌜(lent + rest = 1)%Qp⌝ ∗ (arc +ₗ -1) ↦ #(Zpos count) ∗
         own γ (● Some (lent, count)) ∗ P rest).
  Proof.
    iIntros "Hinv Hreference !>". iDestruct "Hinv" as "[Hauth|$]"; last done.
    iDestruct (own_valid_2 with "Hauth Hreference") as %[Hincluded _]%auth_both_valid_discrete.
    apply option_included in Hincluded. naive_solver.
  Qed.

  Lemma wp_arc_clone N γ arc q :
    {{{ is_arc N γ arc P ∗ arc_reference γ q }}}
      FAA #(arc +ₗ -1) #1
    {{{ (old : Z) q', RET #old; arc_reference γ q ∗ arc_reference γ q' ∗ P q' }}}.
  Proof.
    iIntros (Φ) "[#Harc Hreference] HΦ". iInv "Harc" as "Hinv".
    iDestruct (arc_open with "Hinv Hreference")
      as "(Hreference & %count & %lent & %rest & >%Hsum & >Hcount & Hauth & HP)".
    wp_faa. iDestruct (arc_halves with "HP") as "[Hnew Hrest]".
    iMod (own_update _ _ (● Some ((rest/2 + lent)%Qp, (1 + count)%positive) ⋅
                          ◯ Some ((rest/2)%Qp, 1%positive)) with "Hauth") as "[Hauth Hclone]".
    { apply auth_update_alloc, (op_local_update_discrete (Some (lent, count)) None (Some (_, _))).
      intros _. split; last done. apply frac_valid. rewrite /= frac_op -Hsum comm.
      apply Qp.add_le_mono_l. rewrite -{2}(Qp.div_2 rest). apply Qp.le_add_l. }
    iModIntro. iSplitL "Hcount Hauth Hrest"; last (iApply "HΦ"; iFrame).
    iRight. iExists (1 + count)%positive, _, _. iFrame "Hauth Hrest".
    rewrite Pos2Z.inj_add Z.add_comm. iFrame "Hcount".
    by rewrite (comm _ _ lent) -assoc Qp.div_2.
  Qed.

  Lemma wp_arc_drop N γ arc q :
    {{{ is_arc N γ arc P ∗ arc_reference γ q ∗ P q }}}
      FAA #(arc +ₗ -1) #(-1)
    {{{ (old : Z), RET #old; if decide (old = 1%Z) then (arc +ₗ -1) ↦ #0 ∗ P 1%Qp else True }}}.
  Proof.
    iIntros (Φ) "(#Harc & Hreference & Hmine) HΦ". iInv "Harc" as "Hinv".
    iDestruct (arc_open with "Hinv Hreference")
      as "(Hreference & %count & %lent & %rest & >%Hsum & >Hcount & Hauth & HP)".
    wp_faa. iDestruct (own_valid_2 with "Hauth Hreference")
      as %[[Hlast|[[lent' count'] Hothers]]%Some_included _]%auth_both_valid_discrete.
    - apply leibniz_equiv in Hlast as [= -> <-].
      iMod (own_update_2 _ _ _ (● None) with "Hauth Hreference") as "Hauth".
      { apply auth_update_dealloc.
        exact: (cancel_local_update_unit (Some (lent, 1%positive)) None). }
      iModIntro. iSplitL "Hauth"; first by iLeft.
      iApply "HΦ". rewrite /= -Hsum Hsplit. iFrame.
    - assert (lent = (q + lent')%Qp ∧ count = (1 + count')%positive) as [-> ->] by apply Hothers.
      iMod (own_update_2 _ _ _ (● Some (lent', count')) with "Hauth Hreference") as "Hauth".
      { apply auth_update_dealloc.
        exact: (cancel_local_update_unit (Some (q, 1%positive)) (Some (lent', count'))). }
      iModIntro. iSplitR "HΦ"; last (iApply "HΦ"; by rewrite decide_False; last lia).
      iRight. iExists count', lent', (q + rest)%Qp. rewrite Hsplit.
      replace (Zpos (1 + count') + -1)%Z with (Zpos count') by lia. iFrame.
      by rewrite assoc (comm _ lent').
  Qed.
End arc.

Global Typeclasses Opaque is_arc arc_reference.
