(** The ghost state that annotations declare: variables and tokens. *)
From iris.algebra Require Import auth dfrac_agree excl_auth frac_auth gmultiset gset.
From iris.algebra Require Import mono_list mono_nat numbers.
From iris.bi.lib Require Import fractional.
From iris.base_logic.lib Require Export invariants cancelable_invariants.
From iris.heap_lang Require Export proofmode notation.

(** Values are stored as their [encode]ing, so that one fixed bundle of cameras
    serves every type. *)
Class hocapG Σ := HocapG {
  hocap_cellG : inG Σ (dfrac_agreeR positiveO);
  hocap_stateG : inG Σ (excl_authR positiveO);
  hocap_historyG : inG Σ (mono_listR positiveO);
  hocap_setG : inG Σ (authR (gsetUR positive));
  hocap_countG : inG Σ (authR natUR);
  hocap_boundG : inG Σ mono_natR;
  hocap_contributionsG : inG Σ (frac_authR natR);
  hocap_sharesG : inG Σ (authR (optionUR (prodR fracR positiveR)));
  hocap_viewsG : inG Σ (authR (gmultisetUR (string * list Z)));
  hocap_cinvG : cinvG Σ;
}.
Global Existing Instances hocap_viewsG hocap_cinvG.
Local Existing Instance hocap_cellG.

Definition hocapΣ : gFunctors :=
  #[GFunctor (dfrac_agreeR positiveO);
    GFunctor (excl_authR positiveO);
    GFunctor (mono_listR positiveO);
    GFunctor (authR (gsetUR positive));
    GFunctor (authR natUR);
    GFunctor mono_natR;
    GFunctor (frac_authR natR);
    GFunctor (authR (optionUR (prodR fracR positiveR)));
    GFunctor (authR (gmultisetUR (string * list Z)));
    cinvΣ].
Global Instance subG_hocapΣ {Σ} : subG hocapΣ Σ → hocapG Σ.
Proof. solve_inG. Qed.

Definition ghost_cell `{!hocapG Σ, Countable A} (γ : gname) (dq : dfrac) (x : A) : iProp Σ :=
  own γ (to_dfrac_agree (A := positiveO) dq (encode x)).

Definition token `{!hocapG Σ} (γ : gname) : iProp Σ := ghost_cell γ (DfracOwn 1) ().

Section ghost_cell.
  Context `{!hocapG Σ, Countable A}.
  Implicit Types x y : A.

  Global Instance ghost_cell_timeless γ dq x : Timeless (ghost_cell γ dq x).
  Proof. apply _. Qed.
  Global Instance ghost_cell_persistent γ x : Persistent (ghost_cell γ DfracDiscarded x).
  Proof. rewrite /ghost_cell /to_dfrac_agree. apply _. Qed.
  Global Instance ghost_cell_fractional γ x : Fractional (λ q, ghost_cell γ (DfracOwn q) x).
  Proof. intros p q. by rewrite /ghost_cell -own_op -dfrac_agree_op. Qed.
  Global Instance ghost_cell_as_fractional γ q x :
    AsFractional (ghost_cell γ (DfracOwn q) x) (λ q, ghost_cell γ (DfracOwn q) x) q.
  Proof. split; [done|apply _]. Qed.

  Lemma ghost_cell_alloc x : ⊢ |==> ∃ γ, ghost_cell γ (DfracOwn 1) x.
  Proof. by iApply own_alloc. Qed.

  Lemma ghost_cell_valid_2 γ dp dq x y :
    ghost_cell γ dp x -∗ ghost_cell γ dq y -∗ ⌜✓ (dp ⋅ dq) ∧ x = y⌝.
  Proof.
    iIntros "Hx Hy".
    iDestruct (own_valid_2 with "Hx Hy") as %[Hvalid Hequal]%dfrac_agree_op_valid_L.
    by apply (inj encode) in Hequal.
  Qed.

  Lemma ghost_cell_agree γ dp dq x y : ghost_cell γ dp x -∗ ghost_cell γ dq y -∗ ⌜x = y⌝.
  Proof. iIntros "Hx Hy". by iDestruct (ghost_cell_valid_2 with "Hx Hy") as %[_ ?]. Qed.

  Lemma ghost_cell_update y γ x : ghost_cell γ (DfracOwn 1) x ==∗ ghost_cell γ (DfracOwn 1) y.
  Proof. iIntros "Hx". iApply (own_update with "Hx"). by apply cmra_update_exclusive. Qed.

  Lemma ghost_cell_update_halves z γ x y :
    ghost_cell γ (DfracOwn (1/2)) x -∗ ghost_cell γ (DfracOwn (1/2)) y ==∗
    ghost_cell (A := A) γ (DfracOwn (1/2)) z ∗ ghost_cell γ (DfracOwn (1/2)) z.
  Proof.
    iIntros "Hx Hy". rewrite /ghost_cell -own_op. iApply (own_update_2 with "Hx Hy").
    apply dfrac_agree_update_2. by rewrite dfrac_op_own Qp.half_half.
  Qed.

  Lemma ghost_cell_persist γ dq x : ghost_cell γ dq x ==∗ ghost_cell γ DfracDiscarded x.
  Proof. iIntros "Hx". iApply (own_update with "Hx"). apply dfrac_agree_persist. Qed.
End ghost_cell.

Section token.
  Context `{!hocapG Σ}.

  Global Instance token_timeless γ : Timeless (token γ).
  Proof. apply _. Qed.

  Lemma token_alloc : ⊢ |==> ∃ γ, token γ.
  Proof. apply ghost_cell_alloc. Qed.

  Lemma token_exclusive γ : token γ -∗ token γ -∗ False.
  Proof. iIntros "H1 H2". by iDestruct (ghost_cell_valid_2 with "H1 H2") as %[? _]. Qed.
End token.

Global Typeclasses Opaque ghost_cell token.
Global Opaque ghost_cell token.
