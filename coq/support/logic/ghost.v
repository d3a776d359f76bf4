(** The ghost state that annotations declare: variables, tokens, abstract states and prophecies. *)
From iris.algebra Require Import dfrac_agree excl_auth frac_auth gmultiset gset.
From iris.algebra Require Import mono_list mono_nat.
From iris.bi.lib Require Import fractional.
From iris.base_logic.lib Require Export cancelable_invariants.
From iris.heap_lang Require Export proofmode.
From hocap.support.lang Require Export prelude.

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
  hocap_turnsG : inG Σ (frac_authR (gmultisetUR positive));
  hocap_cinvG : cinvG Σ;
}.
Global Existing Instances hocap_viewsG hocap_cinvG.
Local Existing Instances hocap_cellG hocap_stateG.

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
    GFunctor (frac_authR (gmultisetUR positive));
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

(** The abstract state of a structure. The structure owns the authoritative
    view and its client the fragment: they agree, and change only together. *)
Section state.
  Context `{!hocapG Σ} {S : Type} `{Countable S}.
  Implicit Types s : S.

  Definition state_auth (γ : gname) s : iProp Σ := own γ (●E (encode s : positiveO)).
  Definition state_frag (γ : gname) s : iProp Σ := own γ (◯E (encode s : positiveO)).

  Global Instance state_auth_timeless γ s : Timeless (state_auth γ s).
  Proof. apply _. Qed.
  Global Instance state_frag_timeless γ s : Timeless (state_frag γ s).
  Proof. apply _. Qed.

  Lemma state_alloc s : ⊢ |==> ∃ γ, state_auth γ s ∗ state_frag γ s.
  Proof.
    iMod (own_alloc (●E (encode s : positiveO) ⋅ ◯E _)) as (γ) "[Hauth Hfrag]".
    { apply excl_auth_valid. }
    iExists γ. by iFrame.
  Qed.

  Lemma state_agree γ s s' : state_auth γ s -∗ state_frag γ s' -∗ ⌜s = s'⌝.
  Proof.
    iIntros "Hauth Hfrag".
    by iDestruct (own_valid_2 with "Hauth Hfrag") as %?%excl_auth_agree_L%(inj encode).
  Qed.

  Lemma state_update s'' γ s s' :
    state_auth γ s -∗ state_frag γ s' ==∗ state_auth γ s'' ∗ state_frag γ s''.
  Proof.
    iIntros "Hauth Hfrag". rewrite -own_op. iApply (own_update_2 with "Hauth Hfrag").
    apply excl_auth_update.
  Qed.

  Lemma state_frag_exclusive γ s s' : state_frag γ s -∗ state_frag γ s' -∗ False.
  Proof.
    iIntros "H1 H2". by iDestruct (own_valid_2 with "H1 H2") as %?%excl_auth_frag_op_valid.
  Qed.
End state.

(** [hocap::Prophecy]: a proof knows from the start what will be resolved. *)
Section prophecy.
  Context `{!heapGS Σ}.

  (** If [p] is ever resolved, it is to [future]. *)
  Definition prophecy (p : proph_id) (future : val) : iProp Σ :=
    ∃ resolutions, proph p resolutions ∗ ⌜future = from_option snd #() (head resolutions)⌝.

  Lemma wp_prophecy_new E :
    {{{ True }}} prophecy_new #() @ E {{{ p future, RET #p; prophecy p future }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. wp_apply (wp_new_proph with "[//]").
    iIntros (resolutions p) "Hp". iApply "HΦ". iExists resolutions. by iFrame.
  Qed.

  Lemma wp_prophecy_resolve E p future (v : val) :
    {{{ prophecy p future }}} prophecy_resolve #p v @ E {{{ RET v; ⌜future = v⌝ }}}.
  Proof.
    iIntros (Φ) "(%resolutions & Hp & ->) HΦ". wp_lam. wp_pures.
    wp_apply (wp_resolve_proph with "Hp"). iIntros (rest) "[-> _]". wp_pures. by iApply "HΦ".
  Qed.
End prophecy.

Global Typeclasses Opaque ghost_cell token state_auth state_frag prophecy.
Global Opaque ghost_cell token state_auth state_frag.
