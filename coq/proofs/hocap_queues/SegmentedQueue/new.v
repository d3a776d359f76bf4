(** Both ends start before the first block. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.SegmentedQueue.
From hocap.proofs.hocap_queues Require Import blocks.

(** A new queue can be shared in any way that starts from the content of its invariant. *)
Lemma new_creates `{!heapGS Σ, !hocapG Σ} T (P : namespace → loc → iProp Σ) :
  (∀ N self γ, SegmentedQueue'shared T self γ -∗
               state_frag (SegmentedQueue'ghost'state γ) Queue'new'state ={⊤}=∗ P N self) →
  creates (SegmentedQueue'type T) (SegmentedQueue'new T #()) P.
Proof.
  iIntros (Hshare Φ) "_ HΦ". step. steps. iApply "HΦ". iSplitR; first fact.
  iIntros "!> %N %self Hself". iMod (state_alloc (@nil val)) as (γstate) "[Hstate Hfrag]".
  iMod (ghost_cell_alloc (0%Z, @nil val, @None loc)) as (front) "[Hfront Hfront']".
  iMod (ghost_cell_alloc (0%Z, @None loc)) as (back) "[Hback Hback']".
  iAssert (|={⊤}=>
    (head_end T self +ₗ End'at'word T) ↦ #0 ∗ (head_end T self +ₗ End'at'block T) ↦ null ∗
    (tail_end T self +ₗ End'at'word T) ↦ #0 ∗ (tail_end T self +ₗ End'at'block T) ↦ null ∗
    known T self ↦ #0 ∗ link T self None ↦ null)%I
    with "[Hself]" as ">(Hhead & Hfrom & Htail & Hlast & Hknown & Hfirst)".
  { rewrite /head_end /known /tail_end /link. provide. }
  iApply (Hshare N self (Build_SegmentedQueue'names γstate front back) with "[- Hfrag] Hfrag").
  iExists []. iFrame "Hstate". iExists 0%Z, 0%Z.
  iSplitL "Hhead Hfrom Hknown Hfront"; last iSplitL "Htail Hlast Hfirst Hback".
  - iApply (lock_unlocked _ _ 0 with "Hhead"); first done. iExists None, [], None. by iFrame.
  - iApply (lock_unlocked _ _ 0 with "Htail"); first done. iExists None. by iFrame.
  - iExists [], [], None, None. by iFrame.
Qed.

Lemma proof : SegmentedQueue'new'hocap.
Proof.
  intros Σ ?? T. apply new_creates. iIntros (N self γ) "Hshared Hfrag".
  iExists γ. iFrame "Hfrag". by iApply inv_alloc.
Qed.
