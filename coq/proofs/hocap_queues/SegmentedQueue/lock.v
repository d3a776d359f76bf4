(** Waiting, and taking the lock bit of either end. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import program.SegmentedQueue.
From hocap.proofs.hocap_queues Require Import blocks.
Local Open Scope Z_scope.

Lemma wp_spin `{!heapGS Σ} (times : Z) : {{{ True }}} segmented'spin #times {{{ RET #(); True }}}.
Proof.
  iIntros (Φ) "_ HΦ". wp_lam. steps. generalize 0. intros spun. iLöb as "IH" forall (spun).
  step. steps. case_bool_decide; steps; [by iApply "IH"|by iApply "HΦ"].
Qed.
Global Opaque segmented'spin.

Section lock.
  Context `{!heapGS Σ} (T : layout) (l : loc) (guarded : Z → iProp Σ) (E : coPset).

  (** Whoever has [access] can get at the lock for one step. *)
  Context (access : iProp Σ).
  Hypothesis open_lock :
    access ={⊤, E}=∗ ∃ n, lock T l n guarded ∗ (lock T l n guarded ={E, ⊤}=∗ access).

  Local Lemma wp_peek :
    {{{ access }}} ! #(l +ₗ End'at'word T) {{{ (word : Z), RET #word; access }}}.
  Proof.
    iIntros (Φ) "Haccess HΦ". iMod (open_lock with "Haccess") as (n) "[Hlock Hclose]".
    iDestruct (lock_word with "Hlock") as (word _) "[Hword Hlock]". wp_load.
    iApply "HΦ". iApply "Hclose". by iApply "Hlock".
  Qed.

  Local Lemma wp_try_lock (n : Z) :
    {{{ access }}}
      End'try_lock T #l #n
    {{{ (won : bool), RET #won; access ∗ if won then ⌜0 ≤ n⌝ ∗ guarded n else True }}}.
  Proof.
    iIntros (Φ) "Haccess HΦ". wp_lam. steps. wp_bind (CmpXchg _ _ _).
    iMod (open_lock with "Haccess") as (m) "[(%locked & %Hm & Hword & Hguarded) Hclose]".
    wp_cmpxchg as [= Hsame]|_.
    - assert (locked = false ∧ m = n) as [-> ->] by (destruct locked; simpl in Hsame; lia).
      iMod ("Hclose" with "[Hword]") as "Haccess"; first (iExists true; by iFrame).
      iModIntro. steps. iApply "HΦ". by iFrame.
    - iMod ("Hclose" with "[Hword Hguarded]") as "Haccess"; first (iExists locked; by iFrame).
      iModIntro. steps. iApply "HΦ". by iFrame.
  Qed.
  Local Opaque End'try_lock.

  Local Lemma wp_wait_and_lock :
    {{{ access }}} End'wait_and_lock T #l {{{ (n : Z), RET #n; access ∗ ⌜0 ≤ n⌝ ∗ guarded n }}}.
  Proof.
    iIntros (Φ) "Haccess HΦ". wp_lam. steps.
    lazymatch goal with |- context [App _ (Val #(LitInt ?first))] => generalize first end.
    intros spins. iLöb as "IH" forall (spins). step. steps.
    wp_bind (If _ _ _). iApply (wp_wand _ _ _ (λ v, ∃ longer : Z, ⌜v = #longer⌝)%I).
    { case_bool_decide; steps; last eauto.
      step_by (wp_spin with "[//]"). iIntros "_". steps. eauto. }
    iIntros (v [longer ->]). steps. step_by (wp_peek with "Haccess"). iIntros (word) "Haccess".
    steps. case_bool_decide; steps; last iApply ("IH" with "Haccess HΦ").
    step_by (wp_try_lock with "Haccess"). iIntros ([|]) "[Haccess Hguarded]"; steps.
    - iApply "HΦ". by iFrame.
    - iApply ("IH" with "Haccess HΦ").
  Qed.
  Local Opaque End'wait_and_lock.

  Lemma wp_lock :
    {{{ access }}} End'lock T #l {{{ (n : Z), RET #n; access ∗ ⌜0 ≤ n⌝ ∗ guarded n }}}.
  Proof.
    iIntros (Φ) "Haccess HΦ". wp_lam. steps.
    step_by (wp_peek with "Haccess"). iIntros (word) "Haccess". steps.
    step_by (wp_try_lock with "Haccess"). iIntros ([|]) "[Haccess Hguarded]"; steps.
    - iApply "HΦ". by iFrame.
    - iApply (wp_wait_and_lock with "Haccess HΦ").
  Qed.
End lock.
Global Opaque End'lock.
