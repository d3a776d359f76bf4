(** Proving an operation by hand: once for the permanent and the owned reading, and with a commit
    that depends on a prophecy. *)
From hocap.support.logic Require Export prelude.

(** ** Invariants and mutexes in either reading
    Each of these owns a [key], which is a fraction of a lifetime or nothing at all. *)
Section parts.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (P R key : iProp Σ) (mutex : loc).

  (** For [iInv "H" as "[HP H]"]. *)
  Definition can_open N P key : iProp Σ :=
    key ∗ □ ∀ E, ⌜↑N ⊆ E⌝ -∗ key ={E,E∖↑N}=∗ ▷ P ∗ key ∗ (▷ P ={E∖↑N,E}=∗ True).

  Local Definition locks mutex R key held : iProp Σ :=
    {{{ key }}} mutex_lock #mutex {{{ RET #(mutex +ₗ 1); held ∗ R }}} ∗
    {{{ held ∗ R }}} mutex_unlock #(mutex +ₗ 1) {{{ RET #(); key }}}.
  Definition can_lock mutex R key : iProp Σ := ∃ held, key ∗ locks mutex R key held.
  Definition can_unlock mutex R key : iProp Σ := ∃ held, held ∗ locks mutex R key held.

  Global Instance can_open_into_inv N P key : IntoInv (can_open N P key) N := {}.
  Global Instance can_open_into_acc E N P key :
    IntoAcc (X := unit) (can_open N P key) (↑N ⊆ E) True (fupd E (E ∖ ↑N)) (fupd (E ∖ ↑N) E)
      (λ _, ▷ P ∗ can_open N P key)%I (λ _, ▷ P)%I (λ _, None).
  Proof.
    iIntros (HE) "[Hkey #Hopen] _". iMod ("Hopen" with "[//] Hkey") as "(HP & Hkey & Hclose)".
    iExists (). iModIntro. iSplitR "Hclose"; last done. by iFrame "HP Hkey".
  Qed.

  Lemma wp_lock mutex R key :
    {{{ can_lock mutex R key }}}
      mutex_lock #mutex
    {{{ RET #(mutex +ₗ 1); can_unlock mutex R key ∗ R }}}.
  Proof.
    iIntros (Φ) "(%held & Hkey & #[Hlock Hunlock]) HΦ". iApply ("Hlock" with "Hkey").
    iIntros "!> [Hheld HR]". iApply "HΦ". iSplitR "HR"; last done.
    iExists held. iFrame "Hheld". by iSplit.
  Qed.

  Lemma wp_unlock mutex R key :
    {{{ can_unlock mutex R key ∗ R }}}
      mutex_unlock #(mutex +ₗ 1)
    {{{ RET #(); can_lock mutex R key }}}.
  Proof.
    iIntros (Φ) "[(%held & Hheld & #[Hlock Hunlock]) HR] HΦ".
    iApply ("Hunlock" with "[$Hheld $HR]").
    iIntros "!> Hkey". iApply "HΦ". iExists held. iFrame "Hkey". by iSplit.
  Qed.

  (** With [valid], the [parts] are to be had for [key], which they give back. *)
  Definition lends (valid key parts : iProp Σ) : Prop := (valid ∗ key ⊢ parts) ∧ (parts ⊢ key).

  Lemma lends_sep V1 V2 K1 K2 P1 P2 :
    lends V1 K1 P1 → lends V2 K2 P2 → lends (V1 ∗ V2) (K1 ∗ K2) (P1 ∗ P2).
  Proof.
    intros [Hin1 Hout1] [Hin2 Hout2]. split; last by apply bi.sep_mono.
    rewrite -Hin1 -Hin2. iIntros "[[$ $] [$ $]]".
  Qed.

  Lemma lends_inv N P : lends (inv N P) True (can_open N P True).
  Proof.
    split; last apply bi.True_intro. iIntros "[#Hinv _]". iSplitR; first done.
    iIntros "!> %E %HE _". by iMod (inv_acc with "Hinv") as "[$ $]".
  Qed.

  Lemma lends_lent N κ q P : lends (inv N (lent κ P)) (alive κ q) (can_open N P (alive κ q)).
  Proof.
    split; last by iIntros "[$ _]". iIntros "[#Hinv Halive]". iSplitL; first done.
    iIntros "!> %E %HE Halive". iMod (inv_acc with "Hinv") as "[[HP|>Hended] Hclose]"; first done.
    - iIntros "{$HP $Halive} !> HP". iApply "Hclose". by iLeft.
    - iDestruct (alive_whole with "Hended Halive") as %[].
  Qed.

  Lemma lends_mutex N mutex R : lends (is_mutex N mutex R) True (can_lock mutex R True).
  Proof.
    split; last apply bi.True_intro. iIntros "[#Hmutex _]". iExists True%I. iSplitR; first done.
    iSplit; iIntros "!> %Φ".
    - iIntros "_ HΦ". iApply (wp_mutex_lock with "Hmutex"). iIntros "!> HR". iApply "HΦ". iFrame.
    - iIntros "[_ HR]". iApply (wp_mutex_unlock with "[$Hmutex $HR]").
  Qed.

  Lemma lends_lent_mutex N κ receipt q mutex R :
    lends (is_lent_mutex N κ receipt mutex R) (alive κ q) (can_lock mutex R (alive κ q)).
  Proof.
    split; last by iIntros "(% & $ & _)". iIntros "[#Hmutex Halive]".
    iExists (lent_guard κ receipt q). iSplitL; first done. iSplit; iIntros "!> %Φ Hpre".
    - iApply (wp_lent_mutex_lock with "[$Hmutex $Hpre]").
    - iApply (wp_lent_mutex_unlock with "[$Hmutex $Hpre]").
  Qed.

  (** What a constructor's owned proof has to allocate. *)
  Lemma new_lent_inv N E P : P ={E}=∗ ∃ κ, inv N (lent κ P) ∗ alive κ 1.
  Proof.
    iIntros "HP". iMod (ghost_cell_alloc ()) as (κ) "Halive". iExists κ. iFrame "Halive".
    iApply inv_alloc. by iLeft.
  Qed.
  Lemma new_lent_mutex N E mutex R :
    mutex ↦ #false ∗ R ={E}=∗ ∃ κ receipt, is_lent_mutex N κ receipt mutex R ∗ alive κ 1.
  Proof.
    iIntros "[Hflag HR]". iMod (ghost_cell_alloc ()) as (κ) "Halive".
    iMod (ghost_cell_alloc 1%Qp) as (receipt) "Hreceipt". iExists κ, receipt. iFrame "Halive".
    iApply lent_mutex_alloc. iFrame.
  Qed.

  Lemma creates_mono L call (P Q : namespace → loc → iProp Σ) :
    creates L call P → (∀ N l, P N l ={⊤}=∗ Q N l) → creates L call Q.
  Proof.
    iIntros (Hcall HPQ Φ) "_ HΦ". iApply (Hcall with "[//]"). iIntros "!> %v [Hfits HP]".
    iApply "HΦ". iIntros "{$Hfits} %N %l Hl". iMod ("HP" with "Hl") as "HP". by iApply HPQ.
  Qed.
End parts.
Global Typeclasses Opaque can_open can_lock can_unlock.

Section operation.
  Context `{!heapGS Σ, !hocapG Σ} {S : Type} `{Countable S} {R : Type}.
  Implicit Types (X : structure Σ) (step : S → S * R) (encode : R → val).

  (** [call] takes effect as [step] says. It borrows the [parts] of its structure. *)
  Definition operation_with (parts : iProp Σ) N γ (call : expr) step encode : Prop :=
    ∀ Φ, parts -∗ (£ 1 -∗ commit N γ step encode (λ v, parts -∗ Φ v)) -∗ WP call {{ Φ }}.

  Lemma permanent_reading X call step encode :
    (∀ N l γ, ∃ parts key, operation_with parts N (state_name X γ) (call l) step encode ∧
                           lends (is_valid X N l γ) key parts ∧ ⊢ key) →
    hocap_operation X call step encode.
  Proof.
    intros Hall. apply hocap_operation_intro. intros N l γ Φ.
    destruct (Hall N l γ) as (parts & key & Hcall & [Hparts _] & Hkey).
    iIntros "Hvalid Hcommit". iApply (Hcall with "[Hvalid]").
    { iApply Hparts. iFrame. iApply Hkey. }
    rewrite /commit. iIntros "Hcredit %s Hstate".
    iMod ("Hcommit" with "Hcredit Hstate") as "[$ HΦ]". auto.
  Qed.

  Lemma owned_reading X key call step encode :
    (∀ N l γ, ∃ parts, operation_with parts N (state_name X γ) (call l) step encode ∧
                       lends (is_valid X N l γ) key parts) →
    hocap_guarded X (Contract (λ _ _, key) (λ _ _ _, key)) call (at_once step) encode.
  Proof.
    intros Hall. apply hocap_guarded_intro. intros N l γ Φ.
    destruct (Hall N l γ) as (parts & Hcall & Hparts & Hkey).
    iIntros "Hvalid Hkey Hcommit". iApply (Hcall with "[Hvalid Hkey]").
    { iApply Hparts. iFrame. }
    rewrite /commit. iIntros "Hcredit %s Hstate".
    iMod ("Hcommit" with "Hcredit Hstate") as "[$ HΦ]". iIntros "!> Hparts".
    iApply "HΦ". by iApply Hkey.
  Qed.

  (** ** A commit under a prophecy *)

  (** [P b] is to be had once [p] has been resolved to [b]. *)
  Definition awaits (p : proph_id) (P : bool → iProp Σ) : iProp Σ :=
    ∃ future, prophecy p future ∗ ∀ b : bool, ⌜future = #b⌝ -∗ P b.

  Lemma wp_resolve_awaited p P (b : bool) :
    {{{ awaits p P }}} prophecy_resolve #p #b {{{ RET #b; P b }}}.
  Proof.
    iIntros (Φ) "(%future & Hp & HP) HΦ". iApply (wp_prophecy_resolve with "Hp").
    iIntros "!> Hfuture". iApply "HΦ". by iApply "HP".
  Qed.

  (** An operation that only looks takes effect now, if [p] is going to be resolved to [true]. *)
  Lemma commit_if_foreseen E N γ step encode Φ s p future :
    ⊤ ∖ ↑N ⊆ E → (step s).1 = s →
    prophecy p future -∗ commit N γ step encode Φ -∗ state_auth γ s ={E}=∗
    state_auth γ s ∗
    awaits p (λ b, if b then Φ (encode (step s).2) else commit N γ step encode Φ).
  Proof.
    iIntros (HE Hsame) "Hp Hcommit Hstate". destruct (decide (future = #true)) as [->|Hother].
    - iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first done. rewrite Hsame.
      iFrame "Hstate". iExists _. iFrame "Hp". by iIntros "!>" (b [= <-]).
    - iFrame "Hstate". iExists _. iFrame "Hp". by iIntros "!>" ([|] ->).
  Qed.
End operation.
Global Typeclasses Opaque awaits.

(** Starts the proof of an [operation_with] as [hocap_intro] does, with a pattern for the parts. *)
Tactic Notation "operation_intro" "(" ident(Φ) ")" constr(parts) constr(commit) :=
  intros Φ; iIntros parts; iIntros commit;
  let unfold_function := fresh in
  pose proof AsRecV_recv as unfold_function;
  wp_pure (App _ _) credit: "Hcredit";
  clear unfold_function;
  iSpecialize (commit with "Hcredit").

(** Proves the [hocap] or the [owned] statement of an operation by [lemma], an [operation_with].
    Its parts are the [shared] clause and then each [protects] clause, with any keys. *)
Tactic Notation "by_either_reading" uconstr(lemma) :=
  let rec lend _ :=
    lazymatch goal with
    | |- lends ?valid ?key (_ ∗ _) => notypeclasses refine (lends_sep _ _ _ _ _ _ _ _); lend ()
    | |- lends (inv _ (lent _ _)) _ _ => apply lends_lent
    | |- lends (inv _ _) _ _ => apply lends_inv
    | |- lends (is_mutex _ _ _) _ _ => apply lends_mutex
    | |- lends (is_lent_mutex _ _ _ _ _) _ _ => apply lends_lent_mutex
    end in
  red; intros;
  lazymatch goal with
  | |- hocap_operation _ _ _ _ => apply permanent_reading; intros ???; do 2 eexists; split_and!
  | |- _ => apply owned_reading; intros ???; eexists; split
  end;
  [eapply lemma; eassumption|lend ()|by repeat iSplit..].
