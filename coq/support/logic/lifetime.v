(** Sharing that ends. Each invariant and each mutex of a value has a lifetime, and whoever uses it
    holds a fraction of that. The holder of the whole can take the content out. *)
From hocap.support Require Import compat pure.
From hocap.support.logic Require Export ghost.

Notation alive κ q := (ghost_cell κ (DfracOwn q) tt) (only parsing).

Section definitions.
  Context `{!heapGS Σ, !hocapG Σ}.

  (** The content of an invariant: [P], until the whole lifetime is left in its place. *)
  Definition lent (κ : gname) (P : iProp Σ) : iProp Σ := P ∨ alive κ 1.

  (** There are lifetimes, all of them new, of which [P] holds. *)
  Definition some_life {K} (P : K → iProp Σ) : iProp Σ := ∃ κ, P κ.

  (** Whoever locks leaves half of their fraction here, so the holder of the whole knows that the
      mutex is unlocked. The ghost cell [receipt] says how much they are to get back. *)
  Definition lent_mutex_inv (κ receipt : gname) (mutex : loc) (R : iProp Σ) : iProp Σ :=
    ∃ q : Qp, mutex ↦ #false ∗ ghost_cell receipt (DfracOwn 1) q ∗ R ∨
              mutex ↦ #true ∗ ghost_cell receipt (DfracOwn (1/2)) q ∗ alive κ (q/2).
  Definition is_lent_mutex (N : namespace) (κ receipt : gname) (mutex : loc) R : iProp Σ :=
    inv N (lent κ (lent_mutex_inv κ receipt mutex R)).
  Definition lent_guard (κ receipt : gname) (q : Qp) : iProp Σ :=
    ghost_cell receipt (DfracOwn (1/2)) q ∗ alive κ (q/2).

  Global Instance is_lent_mutex_persistent N κ receipt mutex R :
    Persistent (is_lent_mutex N κ receipt mutex R).
  Proof. apply _. Qed.
End definitions.
Global Hint Unfold lent some_life : hocap_spec.

Section laws.
  Context `{!heapGS Σ, !hocapG Σ} (N : namespace) (κ : gname).
  Implicit Types (P R : iProp Σ) (q : Qp).

  Lemma alive_whole q : alive κ 1 -∗ alive κ q -∗ False.
  Proof.
    iIntros "Hall Hpart".
    by iDestruct (ghost_cell_valid_2 with "Hall Hpart") as %[?%(exclusive_l (DfracOwn 1)) _].
  Qed.

  Lemma lent_end E P : ↑N ⊆ E → inv N (lent κ P) -∗ alive κ 1 ={E}=∗ ▷ P.
  Proof.
    iIntros (HE) "#Hinv Hall". iInv "Hinv" as "[HP|>Hended]".
    - iModIntro. iSplitL "Hall"; [by iRight|done].
    - iDestruct (alive_whole with "Hall Hended") as %[].
  Qed.

  Context (receipt : gname) (mutex : loc).

  Lemma lent_mutex_alloc E R :
    mutex ↦ #false ∗ ghost_cell receipt (DfracOwn 1) 1%Qp ∗ R ⊢
    |={E}=> is_lent_mutex N κ receipt mutex R.
  Proof. iIntros "Hall". iApply inv_alloc. iLeft. iExists 1%Qp. by iLeft. Qed.

  Lemma lent_mutex_end E R :
    ↑N ⊆ E → is_lent_mutex N κ receipt mutex R -∗ alive κ 1 ={E}=∗ ▷ (mutex ↦ #false ∗ R).
  Proof.
    iIntros (HE) "#Hinv Hall".
    iInv "Hinv" as "[[%q [(Hflag & _ & HR)|>(_ & _ & Hlent)]]|>Hlent]";
      [|iDestruct (alive_whole with "Hall Hlent") as %[]..].
    iModIntro. iSplitL "Hall"; [by iRight|by iFrame].
  Qed.

  Lemma wp_lent_mutex_try_lock R q :
    {{{ is_lent_mutex N κ receipt mutex R ∗ alive κ q }}}
      mutex_try_lock #mutex
    {{{ (taken : bool), RET if taken then SOMEV #(mutex +ₗ 1) else NONEV;
        if taken then lent_guard κ receipt q ∗ R else alive κ q }}}.
  Proof.
    iIntros (Φ) "[#Hinv Halive] HΦ". enter. wp_bind (CmpXchg _ _ _).
    iInv "Hinv" as "[[%other [(>Hflag & >Hreceipt & HR)|(>Hflag & Hlocked)]]|>Hended]".
    - wp_cmpxchg_suc. iMod (ghost_cell_update q with "Hreceipt") as "[Hreceipt Hcopy]".
      iDestruct "Halive" as "[Hlent Hkept]". iModIntro.
      iSplitL "Hflag Hcopy Hlent"; first (iLeft; iExists q; iRight; iFrame).
      pure_steps. iApply ("HΦ" $! true). by iFrame.
    - wp_cmpxchg_fail. iModIntro.
      iSplitL "Hflag Hlocked"; first (iLeft; iExists other; iRight; iFrame).
      pure_steps. by iApply ("HΦ" $! false).
    - iDestruct (alive_whole with "Hended Halive") as %[].
  Qed.

  Lemma wp_lent_mutex_lock R q :
    {{{ is_lent_mutex N κ receipt mutex R ∗ alive κ q }}}
      mutex_lock #mutex
    {{{ RET #(mutex +ₗ 1); lent_guard κ receipt q ∗ R }}}.
  Proof.
    iIntros (Φ) "[#Hmutex Halive] HΦ". iLöb as "IH". enter.
    by_spec (wp_lent_mutex_try_lock with "[$Hmutex $Halive]"). iIntros ([|]) "Hresult"; pure_steps.
    - by iApply "HΦ".
    - iApply ("IH" with "Hresult HΦ").
  Qed.

  Lemma wp_lent_mutex_unlock R q :
    {{{ is_lent_mutex N κ receipt mutex R ∗ lent_guard κ receipt q ∗ R }}}
      mutex_unlock #(mutex +ₗ 1)
    {{{ RET #(); alive κ q }}}.
  Proof.
    iIntros (Φ) "(#Hinv & [Hreceipt Hkept] & HR) HΦ". enter. pure_steps.
    rewrite loc_add_assoc loc_add_0.
    iInv "Hinv" as "[[%other [(_ & >Hcopy & _)|>(Hflag & Hcopy & Hlent)]]|>Hended]".
    - by iDestruct (ghost_cell_valid_2 with "Hcopy Hreceipt") as %[? _].
    - iDestruct (ghost_cell_agree with "Hcopy Hreceipt") as %->. wp_store. iModIntro.
      iSplitL "Hflag Hcopy Hreceipt HR"; last (iApply "HΦ"; by iSplitL "Hlent").
      iLeft. iExists q. iLeft. iFrame "Hflag HR". by iSplitL "Hcopy".
    - iDestruct (alive_whole with "Hended Hkept") as %[].
  Qed.
End laws.

Global Typeclasses Opaque is_lent_mutex lent_guard.
