(** A [Mutex] that is shared for a while and then freed, such as a local that
    scoped threads borrow. Each borrower holds a fraction [cinv_own γ.1 q]. *)
From hocap.support Require Import compat.
From hocap.support.logic Require Export ghost.

Section local_mutex.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (γ : gname * gname) (mutex : loc) (R : iProp Σ) (q : Qp).

  (** Whoever locks leaves half of their fraction here, so the owner of the
      whole knows that the mutex is unlocked. The ghost cell is the receipt. *)
  Definition local_mutex_inv γ mutex R : iProp Σ :=
    ∃ q, mutex ↦ #false ∗ ghost_cell γ.2 (DfracOwn 1) q ∗ R ∨
         mutex ↦ #true ∗ ghost_cell γ.2 (DfracOwn (1/2)) q ∗ cinv_own γ.1 (q/2).
  Definition is_local_mutex (N : namespace) γ mutex R : iProp Σ :=
    cinv N γ.1 (local_mutex_inv γ mutex R).
  Definition local_guard γ q : iProp Σ := ghost_cell γ.2 (DfracOwn (1/2)) q ∗ cinv_own γ.1 (q/2).

  Global Instance is_local_mutex_persistent N γ mutex R : Persistent (is_local_mutex N γ mutex R).
  Proof. apply _. Qed.

  Lemma local_mutex_alloc N E mutex R :
    mutex ↦ #false -∗ ▷ R ={E}=∗ ∃ γ, is_local_mutex N γ mutex R ∗ cinv_own γ.1 1.
  Proof.
    iIntros "Hflag HR". iMod (ghost_cell_alloc 1%Qp) as (γreceipt) "Hreceipt".
    iMod (cinv_alloc_cofinite ∅ E N) as (γ _) "[Hall Halloc]".
    iExists (γ, γreceipt). iFrame "Hall". iApply "Halloc". iExists 1%Qp. iLeft. iFrame.
  Qed.

  Lemma local_mutex_cancel N E γ mutex R :
    ↑N ⊆ E → is_local_mutex N γ mutex R -∗ cinv_own γ.1 1 ={E}=∗ mutex ↦ #false ∗ ▷ R.
  Proof.
    iIntros (HE) "#Hmutex Hall".
    iMod (cinv_acc_strong with "Hmutex Hall") as "(Hinv & Hall & Hclose)"; first done.
    iDestruct "Hinv" as (q) "[(>$ & _ & $)|>(_ & _ & Hlent)]".
    - iMod ("Hclose" with "[$Hall]"). by rewrite -union_difference_L.
    - iDestruct (cinv_own_1_l with "Hall Hlent") as %[].
  Qed.

  Lemma wp_local_mutex_try_lock N γ mutex R q :
    {{{ is_local_mutex N γ mutex R ∗ cinv_own γ.1 q }}}
      mutex_try_lock #mutex
    {{{ (taken : bool), RET if taken then SOMEV #(mutex +ₗ 1) else NONEV;
        if taken then local_guard γ q ∗ R else cinv_own γ.1 q }}}.
  Proof.
    iIntros (Φ) "[#Hmutex [Hlent Hkept]] HΦ". wp_lam. wp_bind (CmpXchg _ _ _).
    iMod (cinv_acc with "Hmutex Hkept") as "([%q' Hinv] & Hkept & Hclose)"; first done.
    iDestruct "Hinv" as "[(>Hflag & >Hreceipt & HR)|(>Hflag & Hlocked)]".
    - wp_cmpxchg_suc. iMod (ghost_cell_update q with "Hreceipt") as "[Hreceipt Hcopy]".
      iMod ("Hclose" with "[Hflag Hcopy Hlent]") as "_"; first (iExists q; iRight; iFrame).
      iModIntro. wp_pures. iApply ("HΦ" $! true). by iFrame.
    - wp_cmpxchg_fail.
      iMod ("Hclose" with "[Hflag Hlocked]") as "_"; first (iExists q'; iRight; iFrame).
      iModIntro. wp_pures. iApply ("HΦ" $! false). by iSplitL "Hlent".
  Qed.

  Lemma wp_local_mutex_lock N γ mutex R q :
    {{{ is_local_mutex N γ mutex R ∗ cinv_own γ.1 q }}}
      mutex_lock #mutex
    {{{ RET #(mutex +ₗ 1); local_guard γ q ∗ R }}}.
  Proof.
    iIntros (Φ) "[#Hmutex Hshare] HΦ". iLöb as "IH". wp_rec.
    wp_apply (wp_local_mutex_try_lock with "[$Hmutex $Hshare]"). iIntros ([|]) "Hresult"; wp_pures.
    - by iApply "HΦ".
    - iApply ("IH" with "Hresult HΦ").
  Qed.

  Lemma wp_local_mutex_unlock N γ mutex R q :
    {{{ is_local_mutex N γ mutex R ∗ local_guard γ q ∗ R }}}
      mutex_unlock #(mutex +ₗ 1)
    {{{ RET #(); cinv_own γ.1 q }}}.
  Proof.
    iIntros (Φ) "(#Hmutex & [Hreceipt Hkept] & HR) HΦ". wp_lam. wp_pures.
    rewrite loc_add_assoc loc_add_0.
    iMod (cinv_acc with "Hmutex Hkept") as "([%q' Hinv] & Hkept & Hclose)"; first done.
    iDestruct "Hinv" as "[(_ & >Hcopy & _)|>(Hflag & Hcopy & Hlent)]".
    { by iDestruct (ghost_cell_valid_2 with "Hcopy Hreceipt") as %[? _]. }
    iDestruct (ghost_cell_agree with "Hcopy Hreceipt") as %->. wp_store.
    iMod ("Hclose" with "[Hflag Hcopy Hreceipt HR]") as "_".
    { iExists q. iLeft. iFrame "Hflag HR". by iSplitL "Hcopy". }
    iApply "HΦ". by iSplitL "Hlent".
  Qed.
End local_mutex.

Global Typeclasses Opaque is_local_mutex local_guard.
