(** [std::sync::Mutex]. Whoever holds the guard owns [R], which includes the
    data at [mutex +ₗ 1]. *)
From hocap.support Require Import compat.
From hocap.support.lang Require Export sync.
From hocap.support.logic Require Export ghost.

Section mutex.
  Context `{!heapGS Σ}.
  Implicit Types (mutex : loc) (R : iProp Σ).

  Definition mutex_inv mutex R : iProp Σ :=
    ∃ locked : bool, mutex ↦ #locked ∗ if locked then True else R.
  Definition is_mutex (N : namespace) mutex R : iProp Σ := inv N (mutex_inv mutex R).

  Global Instance is_mutex_persistent N mutex R : Persistent (is_mutex N mutex R).
  Proof. apply _. Qed.

  Lemma mutex_alloc N E mutex R : mutex ↦ #false -∗ ▷ R ={E}=∗ is_mutex N mutex R.
  Proof. iIntros "Hflag HR". iApply inv_alloc. iExists false. iFrame. Qed.

  Lemma wp_mutex_try_lock N mutex R :
    {{{ is_mutex N mutex R }}}
      mutex_try_lock #mutex
    {{{ (taken : bool), RET if taken then SOMEV #(mutex +ₗ 1) else NONEV;
        if taken then R else True }}}.
  Proof.
    iIntros (Φ) "#Hmutex HΦ". wp_lam. wp_bind (CmpXchg _ _ _).
    iInv "Hmutex" as ([|]) "[>Hflag HR]".
    - wp_cmpxchg_fail. iModIntro. iSplitL "Hflag"; first (iExists true; by iFrame).
      wp_pures. by iApply ("HΦ" $! false).
    - wp_cmpxchg_suc. iModIntro. iSplitL "Hflag"; first (iExists true; by iFrame).
      wp_pures. by iApply ("HΦ" $! true).
  Qed.

  Lemma wp_mutex_lock N mutex R :
    {{{ is_mutex N mutex R }}} mutex_lock #mutex {{{ RET #(mutex +ₗ 1); R }}}.
  Proof.
    iIntros (Φ) "#Hmutex HΦ". iLöb as "IH". wp_rec.
    wp_apply (wp_mutex_try_lock with "Hmutex"). iIntros ([|]) "HR"; wp_pures.
    - by iApply "HΦ".
    - by iApply "IH".
  Qed.

  Lemma wp_mutex_unlock N mutex R :
    {{{ is_mutex N mutex R ∗ R }}} mutex_unlock #(mutex +ₗ 1) {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[#Hmutex HR] HΦ". wp_lam. wp_pures.
    rewrite loc_add_assoc loc_add_0.
    iInv "Hmutex" as (locked) "[>Hflag _]". wp_store.
    iModIntro. iSplitR "HΦ"; last by iApply "HΦ". iExists false. iFrame.
  Qed.
End mutex.

Global Typeclasses Opaque is_mutex.
