(** Reading a specification backwards: given its conclusion, what are its premises? *)
From hocap.support.tactics Require Import context facts reduce.

Section backwards.
  Context {Σ : gFunctors}.
  Implicit Types (P Q R G : iProp Σ) (φ ψ : Prop).

  Lemma backwards_forall {A} (x : A) (R : A → iProp Σ) P Q : (R x ∗ Q ⊢ P) → bi_forall R ∗ Q ⊢ P.
  Proof. by rewrite (bi.forall_elim x). Qed.
  Lemma backwards_wand R1 R2 P Q : (R2 ∗ Q ⊢ P) → (R1 -∗ R2) ∗ (Q ∗ R1) ⊢ P.
  Proof. iIntros (HP) "(HR & HQ & H1)". iApply HP. iFrame. by iApply "HR". Qed.
  Lemma backwards_premise (φ : Prop) R P Q : (R ∗ Q ⊢ P) → (∀ _ : φ, R) ∗ (Q ∗ ⌜φ⌝) ⊢ P.
  Proof. iIntros (HP) "(HR & HQ & %Hφ)". iApply HP. iFrame. iApply ("HR" $! Hφ). Qed.
  Lemma backwards_fact (φ : Prop) R P Q : (R ∗ Q ⊢ P) → (⌜φ⌝ → R) ∗ (Q ∗ ⌜φ⌝) ⊢ P.
  Proof. iIntros (HP) "(HR & HQ & %)". iApply HP. iFrame. by iApply "HR". Qed.
  Lemma backwards_persistent R P Q : (R ∗ Q ⊢ P) → □ R ∗ Q ⊢ P.
  Proof. by rewrite bi.intuitionistically_elim. Qed.
  Lemma backwards_value {A} (Φ : A → iProp Σ) v w : Φ w ∗ ⌜w = v⌝ ⊢ Φ v.
  Proof. by iIntros "[HΦ <-]". Qed.
  Lemma backwards_same R : R ∗ True ⊢ R.
  Proof. apply bi.sep_elim_l, _. Qed.
  Lemma backwards_plain R : R ∗ True ⊢ |==> R.
  Proof. by iIntros "[$ _]". Qed.

  (** The specification [φ] proves [G] from [P]. *)
  Definition yields φ P G : Prop := φ → P ⊢ G.

  Lemma yields_forall {A} (x : A) (φ : A → Prop) P G : yields (φ x) P G → yields (∀ x, φ x) P G.
  Proof. unfold yields. auto. Qed.
  Lemma yields_premise ψ φ P G : yields φ P G → yields (ψ → φ) (P ∗ ⌜ψ⌝) G.
  Proof. iIntros (HG Hφ) "[HP %]". iApply HG; auto. Qed.
  Lemma yields_valid Q P G : (Q ∗ P ⊢ G) → yields (⊢ Q) P G.
  Proof. iIntros (HG HQ) "HP". iApply HG. iFrame. iApply HQ. Qed.
  Lemma yields_entails Q1 Q2 P G : (Q2 ∗ P ⊢ G) → yields (Q1 ⊢ Q2) (Q1 ∗ P) G.
  Proof. intros HG HQ. by rewrite HQ. Qed.
  Lemma yields_weaker φ ψ P G : (φ → ψ) → yields ψ P G → yields φ P G.
  Proof. unfold yields. auto. Qed.
End backwards.

(** Solves [R ∗ ?Q ⊢ P], where [R] concludes in [P]: a call, a postcondition or an update. *)
Ltac backwards :=
  lazymatch goal with
  | |- @bi_forall _ ?A ?R ∗ _ ⊢ _ =>
      lazymatch type of A with
      | Prop => notypeclasses refine (backwards_premise A _ _ _ _)
      | _ => let x := unknown A in notypeclasses refine (backwards_forall x R _ _ _); cbv beta
      end; backwards
  | |- (_ -∗ _) ∗ _ ⊢ _ => notypeclasses refine (backwards_wand _ _ _ _ _); backwards
  | |- (⌜_⌝ → _) ∗ _ ⊢ _ => notypeclasses refine (backwards_fact _ _ _ _ _); backwards
  | |- □ _ ∗ _ ⊢ _ => notypeclasses refine (backwards_persistent _ _ _ _); backwards
  | |- wp _ ?E' ?e' ?Φ' ∗ _ ⊢ wp _ ?E ?e ?Φ =>
      let f := callee e in let f' := callee e' in
      unify f' f; unify E' E; unify Φ' Φ; guess e' e;
      exact (backwards_value (λ call : expr, WP call @ E {{ Φ }})%I e e')
  | |- (|==> ?R) ∗ _ ⊢ |==> _ => exact (backwards_same (|==> R))
  | |- fupd ?E ?F ?R ∗ _ ⊢ fupd _ _ _ => exact (backwards_same (fupd E F R))
  | |- ?R ∗ _ ⊢ |==> _ => exact (backwards_plain R)
  | |- ?Φ ?w ∗ _ ⊢ ?Φ ?v => exact (backwards_value Φ v w)
  end.

Ltac argument A :=
  lazymatch A with
  | gFunctors => lazymatch goal with _ : heapGS ?Σ |- _ => Σ end
  | heapGS _ => constr:(_ : A)
  | hocapG _ => constr:(_ : A)
  | _ => unknown A
  end.

(** Solves [yields φ ?P G]. [special] may restate a kind of specification. *)
Ltac instantiate_with special :=
  lazymatch goal with
  | |- yields (⊢ _) _ _ => notypeclasses refine (yields_valid _ _ _ _); backwards
  | |- yields (_ ⊢ _) _ _ => notypeclasses refine (yields_entails _ _ _ _ _); backwards
  | |- yields (∀ x : ?A, @?φ x) _ _ =>
      first [ lazymatch type of A with Prop => notypeclasses refine (yields_premise A _ _ _ _) end
            | let x := argument A in notypeclasses refine (yields_forall x φ _ _ _) ];
      cbv beta; instantiate_with special
  | |- ?yields ?φ ?P ?G =>
      first [special ()|let φ := unfold_head φ in change (yields φ P G)]; instantiate_with special
  end.
