(** The four styles of specification. *)
From hocap.support.logic Require Export ghost access.

(** ** The HOCAP style *)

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

(** ** The other three, and how each follows from the HOCAP style for any step function *)

Section sequential.
  Context `{!heapGS Σ} {G S R : Type} (rep : namespace → loc → G → S → iProp Σ).

  Definition sequential_creates (L : layout) (call : expr) (initial : S) : Prop :=
    creates L call (λ N l, ∃ γ, rep N l γ initial)%I.

  Definition sequential_operation (call : loc → expr) (step : S → S * R)
      (encode : R → val) : Prop :=
    ∀ N l γ s, {{{ rep N l γ s }}} call l {{{ RET encode (step s).2; rep N l γ (step s).1 }}}.
End sequential.

Section concurrent.
  Context `{!heapGS Σ} {G E R : Type} (bag : (E → iProp Σ) → namespace → loc → G → iProp Σ).

  Definition concurrent_creates (L : layout) (call : expr) (initial : list E) : Prop :=
    ∀ Ψ, creates L call (λ N l, ([∗ list] x ∈ initial, Ψ x) ={⊤}=∗ ∃ γ, □ bag Ψ N l γ)%I.

  Definition concurrent_operation (call : loc → expr) (inputs : list E) (outputs : R → list E)
      (encode : R → val) : Prop :=
    ∀ Ψ N l γ,
      {{{ bag Ψ N l γ ∗ [∗ list] x ∈ inputs, Ψ x }}}
        call l
      {{{ r, RET encode r; [∗ list] x ∈ outputs r, Ψ x }}}.
End concurrent.

Section state.
  Context `{!heapGS Σ, !hocapG Σ} {S : Type} `{Countable S} {R : Type} (X : structure Σ).
  Implicit Types (step : S → S * R) (encode : R → val).

  Definition exclusive (N : namespace) (l : loc) (γ : names X) (s : S) : iProp Σ :=
    is_valid X N l γ ∗ state_frag (state_name X γ) s.

  Definition logically_atomic_creates (L : layout) (call : expr) (initial : S) : Prop :=
    hocap_creates X L call initial.

  Definition logically_atomic_operation (call : loc → expr) step encode : Prop :=
    ∀ N l γ,
      is_valid X N l γ -∗
      atomic_triple (call l) (↑N)
        (λ s, state_frag (state_name X γ) s)
        (λ s, state_frag (state_name X γ) (step s).1)
        (λ s, encode (step s).2).

  Lemma derive_sequential_creates L call initial :
    hocap_creates X L call initial → sequential_creates exclusive L call initial.
  Proof. done. Qed.

  Lemma derive_sequential_operation call step encode :
    hocap_operation X call step encode → sequential_operation exclusive call step encode.
  Proof.
    iIntros (Hcall N l γ s Φ) "[#Hvalid Hfrag] HΦ".
    iApply (wp_hocap_operation _ _ _ _ _ _ _ _ Hcall with "Hvalid"). iIntros (s') "Hauth".
    iDestruct (state_agree with "Hauth Hfrag") as %->.
    iMod (state_update (step s).1 with "Hauth Hfrag") as "[$ Hfrag]".
    iIntros "!> !>". iApply "HΦ". by iFrame "Hfrag".
  Qed.

  Lemma derive_logically_atomic_operation call step encode :
    hocap_operation X call step encode → logically_atomic_operation call step encode.
  Proof.
    iIntros (Hcall N l γ) "#Hvalid". iApply atomic_triple_intro. iIntros (Φ) "Hupdate".
    iApply (wp_hocap_operation _ _ _ _ _ _ _ _ Hcall with "Hvalid"). iIntros (s') "Hauth".
    iMod "Hupdate" as (s) "[Hfrag Hclose]".
    iDestruct (state_agree with "Hauth Hfrag") as %->.
    iMod (state_update (step s).1 with "Hauth Hfrag") as "[$ Hfrag]".
    by iMod ("Hclose" with "Hfrag") as "$".
  Qed.
End state.

Section container.
  Context `{!heapGS Σ, !hocapG Σ, Countable E} {R : Type} (X : structure Σ).

  Definition container (Ψ : E → iProp Σ) (N : namespace) (l : loc) (γ : names X) : iProp Σ :=
    is_valid X (N .@ "structure") l γ ∗
    inv (N .@ "elements") (∃ s, state_frag (state_name X γ) s ∗ [∗ list] x ∈ s, Ψ x).

  Global Instance container_persistent Ψ N l γ : Persistent (container Ψ N l γ).
  Proof. apply _. Qed.

  Lemma derive_concurrent_creates L call initial :
    hocap_creates X L call initial → concurrent_creates container L call initial.
  Proof.
    iIntros (Hcall Ψ Φ) "_ HΦ". iApply (Hcall with "[//]"). iIntros "!> %v [Hfits Hshare]".
    iApply "HΦ". iIntros "{$Hfits} %N %l Hstored !> Helements".
    iMod ("Hshare" $! (N .@ "structure") with "Hstored") as (γ) "[#Hvalid Hfrag]".
    iExists γ. rewrite bi.intuitionistic_intuitionistically. iFrame "Hvalid".
    iApply inv_alloc. iExists initial. iFrame.
  Qed.

  (** The second premise says that the step makes up no element. *)
  Lemma derive_concurrent_operation call (step : list E → list E * R) inputs outputs encode :
    hocap_operation X call step encode →
    (∀ (Ψ : E → iProp Σ) s,
       ([∗ list] x ∈ inputs, Ψ x) ∗ ([∗ list] x ∈ s, Ψ x) ⊢
       ([∗ list] x ∈ (step s).1, Ψ x) ∗ ([∗ list] x ∈ outputs (step s).2, Ψ x)) →
    concurrent_operation container call inputs outputs encode.
  Proof.
    iIntros (Hcall Hmoves Ψ N l γ Φ) "[[#Hvalid #Hinv] Hinputs] HΦ".
    iApply (wp_hocap_operation _ _ _ _ _ _ _ _ Hcall with "Hvalid"). iIntros (s') "Hauth".
    iInv "Hinv" as (s) "[>Hfrag Helements]".
    iDestruct (state_agree with "Hauth Hfrag") as %->.
    iMod (state_update (step s).1 with "Hauth Hfrag") as "[$ Hfrag]".
    iModIntro. rewrite -fupd_intro -bi.later_sep. iNext.
    iDestruct (Hmoves with "[$Hinputs $Helements]") as "[Helements Houtputs]".
    iSplitL "Hfrag Helements"; last by iApply "HΦ". iExists _. iFrame.
  Qed.
End container.

(** Splits the list wherever the step function looks at one of its ends, until
    both sides list the same elements. *)
Ltac solve_moves_elements :=
  intros ? ?; autounfold with hocap_spec;
  repeat first
    [ progress cbn [fst snd head tail option_list from_option big_opL app]
    | rewrite last_snoc | rewrite removelast_last
    | rewrite big_sepL_app | rewrite reverse_Permutation | rewrite <- Permutation_rev
    | match goal with
      | |- context [last ?s] => is_var s; destruct s as [|? s _] using rev_ind
      | |- context [removelast ?s] => is_var s; destruct s as [|? s _] using rev_ind
      | |- context [head ?s] => is_var s; destruct s
      | |- context [tail ?s] => is_var s; destruct s
      end
    | case_match ];
  simplify_eq/=; iIntros "Hall";
  repeat match goal with
  | |- context [environments.Esnoc _ ?H (_ ∗ _)%I] => iDestruct H as "[? ?]"
  end;
  by iFrame.

(** Closes a statement in a derived style, given the proof [H] of the HOCAP
    statement with the same binders. *)
Ltac derive_style H :=
  let rec go H :=
    lazymatch goal with
    | |- ∀ _, _ => let x := fresh in intros x; go (H x)
    | |- sequential_creates _ _ _ _ => exact (derive_sequential_creates _ _ _ _ H)
    | |- sequential_operation _ _ _ _ => exact (derive_sequential_operation _ _ _ _ H)
    | |- logically_atomic_creates _ _ _ _ => exact H
    | |- logically_atomic_operation _ _ _ _ => exact (derive_logically_atomic_operation _ _ _ _ H)
    | |- concurrent_creates _ _ _ _ => exact (derive_concurrent_creates _ _ _ _ H)
    | |- concurrent_operation _ _ _ _ _ =>
        apply (derive_concurrent_operation _ _ _ _ _ _ H); solve_moves_elements
    | |- _ => red; go H
    end
  in go H.
