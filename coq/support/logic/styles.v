(** The sequential, concurrent and logically atomic styles, and how each follows
    from the HOCAP style for any step function. *)
From hocap.support Require Import compat.
From hocap.support.lang Require Import prelude.
From hocap.support.logic Require Export hocap.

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
