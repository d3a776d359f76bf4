(** Specifications of the atomic operations that take more than one HeapLang step, and of the
    mutex. *)
From hocap.support Require Import compat pure.
From hocap.support.logic Require Export ghost.

Section atomic.
  Context `{!heapGS Σ}.
  Implicit Types (l : loc) (Φ : val → iProp Σ).

  Lemma wp_either : {{{ True }}} either #() {{{ (b : bool), RET #b; True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". enter. wp_alloc choice as "Hchoice". pure_steps.
    iMod (inv_alloc nroot _ (∃ b : bool, choice ↦ #b) with "[Hchoice]") as "#Hinv"; first by eauto.
    wp_apply wp_fork.
    - iInv "Hinv" as (b) "Hchoice". wp_store. eauto.
    - pure_steps. iInv "Hinv" as (b) "Hchoice". wp_load.
      iSplitL "Hchoice"; [eauto|by iApply "HΦ"].
  Qed.

  Lemma wp_ghost s E name (v : val) : {{{ True }}} ghost name v @ s; E {{{ RET #(); True }}}.
  Proof. iIntros (Φ) "_ HΦ". enter. pure_steps. by iApply "HΦ". Qed.

  (** Both premises are atomic, so an invariant can be opened around each. *)
  Lemma wp_cmpxchg_weak l (old new : val) Φ :
    ▷ (WP CmpXchg #l old new {{ Φ }} ∧ WP !#l {{ v, Φ (v, #false)%V }}) -∗
    WP cmpxchg_weak #l old new {{ Φ }}.
  Proof.
    iIntros "Hstep". enter. pure_steps. by_spec (wp_either with "[//]").
    iIntros ([]) "_"; pure_steps.
    - iDestruct "Hstep" as "[_ Hload]". by_spec (wp_wand with "Hload").
      iIntros (v) "HΦ". by pure_steps.
    - iDestruct "Hstep" as "[$ _]".
  Qed.

  (** [f] computes [g]. The caller holds [R], with which it can reach the cell any number of
      times, and the last time it trades [R] for the postcondition. *)
  Lemma wp_fetch_modify {A} (encode : A → val) `{!Inj (=) (=) encode} (g : A → val) E R l
      (f : val) Φ :
    (∀ x, val_is_unboxed (encode x)) →
    (∀ x, ⊢ WP f (encode x) {{ v, ⌜v = g x⌝ }}) →
    R -∗
    □ (R ={⊤,E}=∗ ∃ x, ▷ l ↦ encode x ∗
         ▷ ((l ↦ encode x ={E,⊤}=∗ R) ∧ (l ↦ g x ={E,⊤}=∗ Φ (encode x)))) -∗
    WP fetch_modify #l f {{ v, Φ v }}.
  Proof.
    iIntros (Hunboxed Hf) "HR #Haccess". iLöb as "IH". enter. pure_steps.
    wp_bind (! _)%E. iMod ("Haccess" with "HR") as (old) "[Hl Hclose]". wp_load.
    iDestruct "Hclose" as "[Habort _]". iMod ("Habort" with "Hl") as "HR". iModIntro.
    pure_steps. wp_bind (f _). iApply wp_wand; first iApply Hf. iIntros (? ->).
    wp_bind (CmpXchg _ _ _). iMod ("Haccess" with "HR") as (now) "[Hl Hclose]".
    wp_cmpxchg as Heq|Hne; first by left.
    - apply (inj encode) in Heq as ->. iDestruct "Hclose" as "[_ Hcommit]".
      iMod ("Hcommit" with "Hl") as "HΦ". iModIntro. by pure_steps.
    - iDestruct "Hclose" as "[Habort _]". iMod ("Habort" with "Hl") as "HR". iModIntro.
      pure_steps. by iApply "IH".
  Qed.
End atomic.

(** Whoever holds the guard owns [R], which includes the data at [mutex +ₗ 1]. *)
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
    iIntros (Φ) "#Hmutex HΦ". enter. wp_bind (CmpXchg _ _ _).
    iInv "Hmutex" as ([|]) "[>Hflag HR]".
    - wp_cmpxchg_fail. iModIntro. iSplitL "Hflag"; first (iExists true; by iFrame).
      pure_steps. by iApply ("HΦ" $! false).
    - wp_cmpxchg_suc. iModIntro. iSplitL "Hflag"; first (iExists true; by iFrame).
      pure_steps. by iApply ("HΦ" $! true).
  Qed.

  Lemma wp_mutex_lock N mutex R :
    {{{ is_mutex N mutex R }}} mutex_lock #mutex {{{ RET #(mutex +ₗ 1); R }}}.
  Proof.
    iIntros (Φ) "#Hmutex HΦ". iLöb as "IH". enter.
    by_spec (wp_mutex_try_lock with "Hmutex"). iIntros ([|]) "HR"; pure_steps.
    - by iApply "HΦ".
    - by iApply "IH".
  Qed.

  Lemma wp_mutex_unlock N mutex R :
    {{{ is_mutex N mutex R ∗ R }}} mutex_unlock #(mutex +ₗ 1) {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[#Hmutex HR] HΦ". enter. pure_steps.
    rewrite loc_add_assoc loc_add_0.
    iInv "Hmutex" as (locked) "[>Hflag _]". wp_store.
    iModIntro. iSplitR "HΦ"; last by iApply "HΦ". iExists false. iFrame.
  Qed.
End mutex.

Global Typeclasses Opaque is_mutex.
