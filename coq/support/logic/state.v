(** The abstract state of a structure. The structure owns the authoritative
    view and its client the fragment: they agree, and change only together. *)
From iris.algebra Require Import excl_auth.
From hocap.support.logic Require Export ghost.
Local Existing Instance hocap_stateG.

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

Global Typeclasses Opaque state_auth state_frag.
Global Opaque state_auth state_frag.
