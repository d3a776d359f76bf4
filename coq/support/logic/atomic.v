(** Specifications of the atomic operations that take more than one HeapLang step. *)
From iris.base_logic.lib Require Export invariants.
From iris.heap_lang Require Export proofmode.
From hocap.support.lang Require Export sync.

Section atomic.
  Context `{!heapGS Σ}.
  Implicit Types (l : loc) (Φ : val → iProp Σ).

  Lemma wp_either : {{{ True }}} either #() {{{ (b : bool), RET #b; True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. wp_alloc choice as "Hchoice". wp_pures.
    iMod (inv_alloc nroot _ (∃ b : bool, choice ↦ #b) with "[Hchoice]") as "#Hinv"; first by eauto.
    wp_apply wp_fork.
    - iInv "Hinv" as (b) "Hchoice". wp_store. eauto.
    - wp_pures. iInv "Hinv" as (b) "Hchoice". wp_load.
      iSplitL "Hchoice"; [eauto|by iApply "HΦ"].
  Qed.

  Lemma wp_ghost s E name (v : val) : {{{ True }}} ghost name v @ s; E {{{ RET #(); True }}}.
  Proof. iIntros (Φ) "_ HΦ". wp_lam. by iApply "HΦ". Qed.

  (** Both premises are atomic, so an invariant can be opened around each. *)
  Lemma wp_cmpxchg_weak l (old new : val) Φ :
    ▷ (WP CmpXchg #l old new {{ Φ }} ∧ WP !#l {{ v, Φ (v, #false)%V }}) -∗
    WP cmpxchg_weak #l old new {{ Φ }}.
  Proof.
    iIntros "Hstep". wp_lam. wp_smart_apply (wp_either with "[//]"). iIntros ([]) "_"; wp_pures.
    - iDestruct "Hstep" as "[_ Hload]". wp_apply (wp_wand with "Hload").
      iIntros (v) "HΦ". by wp_pures.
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
    iIntros (Hunboxed Hf) "HR #Haccess". iLöb as "IH". wp_lam. wp_pures.
    wp_bind (! _)%E. iMod ("Haccess" with "HR") as (old) "[Hl Hclose]". wp_load.
    iDestruct "Hclose" as "[Habort _]". iMod ("Habort" with "Hl") as "HR". iModIntro.
    wp_pures. wp_bind (f _). iApply wp_wand; first iApply Hf. iIntros (? ->).
    wp_bind (CmpXchg _ _ _). iMod ("Haccess" with "HR") as (now) "[Hl Hclose]".
    wp_cmpxchg as Heq|Hne; first by left.
    - apply (inj encode) in Heq as ->. iDestruct "Hclose" as "[_ Hcommit]".
      iMod ("Hcommit" with "Hl") as "HΦ". iModIntro. by wp_pures.
    - iDestruct "Hclose" as "[Habort _]". iMod ("Habort" with "Hl") as "HR". iModIntro.
      wp_pures. by iApply "IH".
  Qed.
End atomic.
