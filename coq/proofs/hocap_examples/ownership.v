(** What an owner of a [Counted] has: a share of the value, and a place in the count. The library's
    counting invariant keeps the other shares, and gives everything to the last owner. *)
From hocap.support.logic Require Import prelude arc.
Require Import hocap.generated.hocap_examples.program.Block.

Section ownership.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout) (block : loc) (value : val).

  Let place := block +ₗ Block'at'value T.
  Let share (q : Qp) : iProp Σ := stored T place (DfracOwn q) value.
  Let count := block +ₗ Block'at'owners T.

  Definition counts (q : Qp) : iProp Σ :=
    ∃ γ, is_arc (nroot .@ "counted") γ place share ∗ arc_reference γ q.
  Definition owner : iProp Σ := ∃ q, counts q ∗ stored T place (DfracOwn q) value.

  Local Lemma count_before_place : count = place +ₗ -1.
  Proof. by rewrite loc_add_assoc. Qed.

  Lemma first_owner : count ↦ #1 -∗ share 1 ={⊤}=∗ owner.
  Proof.
    rewrite count_before_place. iIntros "Hcount Hvalue".
    iMod (arc_alloc share with "Hcount Hvalue") as (γ q) "(Harc & Hreference & Hshare)".
    iExists q. iFrame "Hshare". iExists γ. by iFrame.
  Qed.

  Lemma wp_join : {{{ owner }}} FAA #count #1 {{{ (old : Z), RET #old; owner ∗ owner }}}.
  Proof.
    rewrite count_before_place. iIntros (Φ) "(%q & (%γ & #Harc & Hreference) & Hshare) HΦ".
    wp_apply (wp_arc_clone share with "[$Harc $Hreference]").
    iIntros (old q') "(Hreference & Hnew & Hnew_share)". iApply "HΦ".
    iSplitL "Hreference Hshare".
    - iExists q. iFrame "Hshare". iExists γ. by iFrame.
    - iExists q'. iFrame "Hnew_share". iExists γ. by iFrame.
  Qed.

  Lemma wp_leave :
    {{{ owner }}}
      FAA #count #(-1)
    {{{ (old : Z), RET #old; ⌜old ≠ 1%Z⌝ ∨ ⌜old = 1%Z⌝ ∗ count ↦ #0 ∗ share 1 }}}.
  Proof.
    rewrite count_before_place. iIntros (Φ) "(%q & (%γ & #Harc & Hreference) & Hshare) HΦ".
    wp_apply (wp_arc_drop share with "[$Harc $Hreference $Hshare]").
    iIntros (old) "Hlast". iApply "HΦ". case_decide; auto.
  Qed.
End ownership.

Global Typeclasses Opaque counts owner.
