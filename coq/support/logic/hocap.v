(** The HOCAP style, from which the other styles are derived. *)
From hocap.support.logic Require Export state memory access.

(** What an [#[invariant]] comes to: [is_valid N l γ] says that the value at [l]
    keeps its invariant, under [N] and with the ghost names [γ]. *)
Record structure (Σ : gFunctors) := Structure {
  names : Type;
  state_name : names → gname;
  is_valid : namespace → loc → names → iProp Σ;
  is_valid_persistent : ∀ N l γ, Persistent (is_valid N l γ);
}.
Global Arguments names {Σ} _.
Global Arguments state_name {Σ} !_ _ /.
Global Arguments is_valid {Σ} !_ _ _ _ /.
Global Existing Instance is_valid_persistent.

(** A constructor returns a value. It is shared only once its caller has given
    it an address, and then [P] holds of that address. *)
Definition creates `{!heapGS Σ} (L : layout) (call : expr)
    (P : namespace → loc → iProp Σ) : Prop :=
  {{{ True }}}
    call
  {{{ v, RET v; ⌜fits L v⌝ ∗ ∀ N l, stored L l (DfracOwn 1) v ={⊤}=∗ P N l }}}.

Lemma wp_create `{!heapGS Σ} L call P N :
  creates L call P → {{{ True }}} alloc L call {{{ (l : loc), RET #l; P N l }}}.
Proof.
  iIntros (Hcall Φ) "_ HΦ". iApply (wp_bind (fill [AppRCtx _])). iApply (Hcall with "[//]").
  iIntros "!> %v [%Hfits Hshare] /=". iApply wp_fupd.
  wp_apply (wp_alloc_stored with "[//]"); first done. iIntros (l) "Hl".
  iApply "HΦ". by iApply "Hshare".
Qed.

Section hocap.
  Context `{!heapGS Σ, !hocapG Σ} {S : Type} `{Countable S} {R : Type}.
  Implicit Types (X : structure Σ) (step : S → S * R) (encode : R → val) (Φ : val → iProp Σ).

  Definition hocap_creates X (L : layout) (call : expr) (initial : S) : Prop :=
    creates L call (λ N l, ∃ γ, is_valid X N l γ ∗ state_frag (state_name X γ) initial)%I.

  Definition hocap_operation X (call : loc → expr) step encode : Prop :=
    ∀ N l γ (P : iProp Σ) (Q : R → iProp Σ),
      □ (∀ s, state_auth (state_name X γ) s ∗ P ={⊤ ∖ ↑N}=∗
              ▷ (state_auth (state_name X γ) (step s).1 ∗ Q (step s).2)) -∗
      {{{ is_valid X N l γ ∗ P }}} call l {{{ r, RET encode r; Q r }}}.

  (** The right, and the duty, to take effect once: it is the only way to [Φ]. *)
  Definition commit (N : namespace) (γ : gname) step encode Φ : iProp Σ :=
    ∀ s, state_auth γ s ={⊤ ∖ ↑N}=∗ state_auth γ (step s).1 ∗ Φ (encode (step s).2).

  Lemma commit_now E N γ step encode Φ s :
    ⊤ ∖ ↑N ⊆ E →
    commit N γ step encode Φ -∗ state_auth γ s ={E}=∗
    state_auth γ (step s).1 ∗ Φ (encode (step s).2).
  Proof.
    iIntros (HE) "Hcommit Hstate". iApply (fupd_mask_mono _ _ _ HE). by iApply "Hcommit".
  Qed.

  (** For whoever proves an operation. The call's first step earns the credit
      that pays for the later in the client's view shift; see [hocap_intro]. *)
  Lemma hocap_operation_intro X call step encode :
    (∀ N l γ Φ,
       is_valid X N l γ -∗ (£ 1 -∗ commit N (state_name X γ) step encode Φ) -∗
       WP call l {{ Φ }}) →
    hocap_operation X call step encode.
  Proof.
    iIntros (Hcall N l γ P Q) "#Hshift !> %Φ [#Hvalid HP] HΦ".
    iApply (Hcall with "Hvalid"). iIntros "Hcredit %s Hstate".
    iMod ("Hshift" with "[$Hstate $HP]") as "Hafter".
    iApply (lc_fupd_add_later with "Hcredit"). iIntros "!> !>".
    iDestruct "Hafter" as "[$ HQ]". by iApply "HΦ".
  Qed.

  (** For whoever calls one: the view shift need not be persistent. *)
  Lemma wp_hocap_operation X call step encode N l γ Φ :
    hocap_operation X call step encode →
    is_valid X N l γ -∗
    (∀ s, state_auth (state_name X γ) s ={⊤ ∖ ↑N}=∗
          ▷ (state_auth (state_name X γ) (step s).1 ∗ Φ (encode (step s).2))) -∗
    WP call l {{ Φ }}.
  Proof.
    iIntros (Hcall) "#Hvalid Hshift".
    iApply (Hcall N l γ _ (λ r, Φ (encode r)) with "[] [Hshift]"); last by auto.
    2: { iSplitR; [done|iExact "Hshift"]. }
    iIntros "!> %s [Hstate Hshift]". by iApply "Hshift".
  Qed.
End hocap.

Global Typeclasses Opaque commit.

(** Starts the proof of a [hocap_operation]: names the namespace, the address,
    the ghost names and the postcondition, destructs [is_valid] with the pattern
    [valid], enters the function, and leaves a [commit] as [commit]. *)
Tactic Notation "hocap_intro" "(" ident(N) ident(l) simple_intropattern(γ) ident(Φ) ")"
    constr(valid) constr(commit) :=
  apply hocap_operation_intro; intros N l γ Φ; cbn [is_valid state_name];
  iIntros valid; iIntros commit;
  let unfold_function := fresh in
  pose proof AsRecV_recv as unfold_function;
  wp_pure (App _ _) credit: "Hcredit";
  clear unfold_function;
  iSpecialize (commit with "Hcredit").
