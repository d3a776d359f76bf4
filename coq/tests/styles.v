(** The styles, on a counter and on the step functions of several containers. *)
From hocap.support.logic Require Import prelude.

Definition counter_new : val := λ: <>, #0.
Definition counter_add : val := λ: "self" "n", FAA "self" "n".
Definition add_step (n state : Z) : Z * Z := ((state + n)%Z, state).

Section counter.
  Context `{!heapGS Σ, !hocapG Σ}.

  Definition counter : structure Σ :=
    Structure _ gname id (λ N l γ, inv N (∃ n : Z, state_auth γ n ∗ l ↦ #n)) _.

  Lemma counter_new_hocap : hocap_creates counter Lcell (counter_new #()) 0%Z.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. iApply "HΦ". iSplitR; first done.
    iIntros "!> %N %l". rewrite stored_cell. iIntros "[_ Hl]".
    iMod (state_alloc 0%Z) as (γ) "[Hauth Hfrag]".
    iExists γ. iFrame "Hfrag". iApply inv_alloc. iExists 0%Z. iFrame.
  Qed.

  (** It commits after its last step. *)
  Lemma counter_add_hocap (n : Z) :
    hocap_operation counter (λ self, counter_add #self #n) (add_step n) (λ old : Z, #old).
  Proof.
    hocap_intro (N self γ Φ) "#Hinv" "Hcommit". wp_pures.
    iInv "Hinv" as (old) ">[Hstate Hself]". wp_faa.
    iMod (commit_now with "Hcommit Hstate") as "[Hstate $]"; first done.
    iExists (old + n)%Z. by iFrame.
  Qed.

  Lemma counter_new_sequential : sequential_creates (exclusive counter) Lcell (counter_new #()) 0%Z.
  Proof. derive_style counter_new_hocap. Qed.
  Lemma counter_add_sequential : ∀ n : Z,
    sequential_operation (exclusive counter) (λ self, counter_add #self #n) (add_step n)
      (λ old : Z, #old).
  Proof. derive_style counter_add_hocap. Qed.
  Lemma counter_add_logically_atomic : ∀ n : Z,
    logically_atomic_operation counter (λ self, counter_add #self #n) (add_step n)
      (λ old : Z, #old).
  Proof. derive_style counter_add_hocap. Qed.
End counter.

Section containers.
  Context `{!heapGS Σ, !hocapG Σ} (X : structure Σ) (call : loc → expr).

  Definition derivable {R} (step : list val → list val * R) (inputs : list val) outputs : Prop :=
    ∀ encode, hocap_operation X call step encode →
              concurrent_operation (container X) call inputs outputs encode.
  Local Ltac derive := intros encode Hhocap; derive_style Hhocap.

  Lemma push_front x : derivable (λ s, (x :: s, ())) [x] (λ _, []).
  Proof. derive. Qed.
  Lemma push_back x : derivable (λ s, (s ++ [x], ())) [x] (λ _, []).
  Proof. derive. Qed.
  Lemma pop_front : derivable (λ s, let result := head s in (tail s, result)) [] option_list.
  Proof. derive. Qed.
  Lemma pop_back : derivable (λ s, (removelast s, last s)) [] option_list.
  Proof. derive. Qed.
  Lemma take_all : derivable (λ s, ([], reverse s)) [] (λ r, r).
  Proof. derive. Qed.
  Lemma clear : derivable (λ s, ([], ())) [] (λ _, []).
  Proof. derive. Qed.
  Lemma bounded_push x :
    derivable (λ s, if bool_decide (length s < 4) then (s ++ [x], None) else (s, Some x))
      [x] option_list.
  Proof. derive. Qed.

  (** [peek] would give away an element that the container keeps. *)
  Goal derivable (λ s, (s, head s)) [] option_list.
  Proof. Fail derive. Abort.
End containers.
