(** The few operations on a proof-mode goal that all the tactics are built from. Each applies
    one lemma and searches for no instance, which is what keeps the tactics fast. *)

(* Comes first, because std++ makes [guard] a keyword. *)
Tactic Notation "at_most" int_or_var(n) int_or_var(limit) := guard n <= limit.

From stdpp Require Import pretty.
From iris.proofmode Require Export environments.
From iris.proofmode Require Import reduction string_ident.
From hocap.support.logic Require Export prelude.

(** [P], which is to be called [name] when it becomes a hypothesis. *)
Definition named {PROP : bi} (name : string) (P : PROP) : PROP := P.

Section rules.
  Context {Σ : gFunctors}.
  Implicit Types (Δ : envs (iPropI Σ)) (P Q G : iProp Σ).

  Lemma tac_rule Δ P G : (P ⊢ G) → envs_entails Δ P → envs_entails Δ G.
  Proof. rewrite envs_entails_unseal. by intros <-. Qed.

  Lemma tac_consume Δ i p P Q G :
    envs_lookup i Δ = Some (p, P) → (P ∗ Q ⊢ G) →
    envs_entails (envs_delete false i p Δ) Q → envs_entails Δ G.
  Proof.
    rewrite envs_entails_unseal. intros Hi <- <-.
    by rewrite (envs_lookup_sound' _ false) // bi.intuitionistically_if_elim.
  Qed.

  Lemma tac_consult Δ i p P Q G :
    envs_lookup i Δ = Some (p, P) → (P ∗ (P -∗ Q) ⊢ G) → envs_entails Δ Q → envs_entails Δ G.
  Proof.
    rewrite envs_entails_unseal. intros Hi <- <-. rewrite {1}envs_lookup_split //.
    destruct p; simpl; [|done]. iIntros "[#$ Hback] _". by iApply "Hback".
  Qed.

  Lemma tac_add_spatial Γp Γs n i P G :
    envs_lookup i (Envs Γp Γs n) = None →
    envs_entails (Envs Γp (Esnoc Γs i P) n) G → envs_entails (Envs Γp Γs n) (P -∗ G).
  Proof. rewrite envs_entails_unseal. intros Hi <-. exact (envs_snoc_sound _ false i P Hi). Qed.

  Lemma tac_add_boxed Γp Γs n i P G :
    envs_lookup i (Envs Γp Γs n) = None →
    envs_entails (Envs (Esnoc Γp i P) Γs n) G → envs_entails (Envs Γp Γs n) (□ P -∗ G).
  Proof. rewrite envs_entails_unseal. intros Hi <-. exact (envs_snoc_sound _ true i P Hi). Qed.

  Lemma box_premise P G : Persistent P → (□ P -∗ G) ⊢ P -∗ G.
  Proof. iIntros (?) "HG #HP". by iApply "HG". Qed.

  Lemma tac_intro_pure Δ (φ : Prop) G : (φ → envs_entails Δ G) → envs_entails Δ (⌜φ⌝ -∗ G).
  Proof. rewrite envs_entails_unseal. iIntros (HG) "HΔ %Hφ". by iApply HG. Qed.

  Lemma tac_intro_forall {A} Δ (G : A → iProp Σ) :
    (∀ x, envs_entails Δ (G x)) → envs_entails Δ (bi_forall G).
  Proof. rewrite envs_entails_unseal. apply bi.forall_intro. Qed.

  Lemma tac_both Δ P Q : envs_entails Δ P → envs_entails Δ Q → envs_entails Δ (P ∧ Q).
  Proof. rewrite envs_entails_unseal. apply bi.and_intro. Qed.

  Lemma tac_closed Δ G : (True ⊢ G) → envs_entails Δ G.
  Proof. rewrite envs_entails_unseal. intros <-. apply bi.True_intro. Qed.

  Lemma give_back P G : P ∗ (P -∗ G) ⊢ G.
  Proof. apply bi.wand_elim_r. Qed.
End rules.

(** With [lemma : P ⊢ goal], go on to [P]. *)
Tactic Notation "rule" uconstr(lemma) := notypeclasses refine (tac_rule _ _ _ lemma _).

(** With [lemma : hypothesis ∗ Q ⊢ goal], go on to [Q]. A persistent hypothesis stays. *)
Tactic Notation "consume" constr(i) uconstr(lemma) :=
  lazymatch goal with
  | |- envs_entails ?Δ _ =>
      lazymatch pm_eval (envs_lookup i Δ) with
      | Some (?p, ?P) =>
          notypeclasses refine (tac_consume Δ i p P _ _ eq_refl lemma _); pm_reduce
      end
  end.

(** With [lemma : hypothesis ∗ (hypothesis -∗ Q) ⊢ goal], go on to [Q]. *)
Tactic Notation "consult" constr(i) uconstr(lemma) :=
  lazymatch goal with
  | |- envs_entails ?Δ _ =>
      lazymatch pm_eval (envs_lookup i Δ) with
      | Some (?p, ?P) => notypeclasses refine (tac_consult Δ i p P _ _ eq_refl lemma _)
      end
  end.

Ltac restate G :=
  lazymatch goal with |- @envs_entails ?PROP ?Δ _ => change (@envs_entails PROP Δ G) end.

(** Runs [tac name proposition] on the hypotheses, newest first, until it succeeds. *)
Ltac search Γ tac :=
  lazymatch Γ with Esnoc ?rest ?i ?P => first [tac i P|search rest tac] end.
Ltac some_spatial tac :=
  lazymatch goal with |- envs_entails (Envs _ ?Γ _) _ => search Γ tac end.
Ltac some_persistent tac :=
  lazymatch goal with |- envs_entails (Envs ?Γ _ _) _ => search Γ tac end.
Ltac some_hypothesis tac := first [some_persistent tac|some_spatial tac].

Ltac numbered name n := eval vm_compute in (name +:+ pretty (n : N)).
Ltac name_of i := lazymatch i with INamed ?name => name | _ => constr:("") end.

Ltac unused_name Δ name :=
  let rec go candidate n :=
    lazymatch Δ with
    | context [INamed candidate] => let next := numbered name n in go next (N.succ n)
    | _ => candidate
    end in
  go name 1%N.

(** Moves the premise of the goal's wand into the context, as it is. *)
Ltac add_spatial name :=
  lazymatch goal with
  | |- envs_entails ?Δ _ =>
      let name := unused_name Δ name in
      notypeclasses refine (tac_add_spatial _ _ _ (INamed name) _ _ _ _); [exact eq_refl|]
  end.
Ltac add_boxed name :=
  lazymatch goal with
  | |- envs_entails ?Δ _ =>
      let name := unused_name Δ name in
      notypeclasses refine (tac_add_boxed _ _ _ (INamed name) _ _ _ _); [exact eq_refl|]
  end.
Ltac add_persistent name :=
  rule (box_premise _ _ _); [solve [once (typeclasses eauto)]|add_boxed name].

Fixpoint is_identifier (name : string) : bool :=
  match name with
  | EmptyString => true
  | String c rest =>
      let between low high := let n := Ascii.N_of_ascii c in (low <=? n)%N && (n <=? high)%N in
      (between 48 57 || between 65 90 || between 95 95 || between 97 122)%N && is_identifier rest
  end.

(** Gives the Coq variable [x] the name in the string, or one like it. *)
Ltac call_it x name :=
  try (lazymatch eval vm_compute in (is_identifier name, name) with
       | (_, "_") => fail
       | (true, _) => idtac
       end;
       let binder := constr:(ltac:(
         clear; intros y; rename_by_string y name;
         lazymatch goal with z : unit |- _ => exact (λ z : unit, tt) end) : unit → unit → unit) in
       lazymatch eval cbv in (binder tt) with
       | λ y, _ => first [rename x into y|let y := fresh y in rename x into y]
       end).

Ltac head_of t := lazymatch t with ?f _ => head_of f | _ => t end.

(** Tactics that compute a term cannot branch on a tactic's success, but can on this. *)
Ltac holds tac :=
  match goal with
  | _ => let _ := match goal with _ => assert_succeeds (tac ()) end in constr:(true)
  | _ => constr:(false)
  end.

Ltac is_closed t :=
  tryif has_evar t then fail else assert_fails (idtac; match t with context [?x] => is_var x end).

Definition mention {A} (x : A) : Prop := True.

(** Succeed if a generated file allows the constant [c] to be unfolded. *)
Ltac is_helper c :=
  is_const c;
  assert_succeeds (assert (mention c); [progress autounfold with hocap_program|]).
Ltac is_spec_definition c :=
  is_const c;
  assert_succeeds (assert (mention c); [progress autounfold with hocap_spec|]).

Ltac unfold_head t := let c := head_of t in eval cbv beta zeta delta [c] in t.

(** A state or a step, without the name that a specification gave it. *)
Ltac unfold_state t :=
  let t := eval cbv beta in t in
  let c := head_of t in
  lazymatch holds ltac:(fun _ => is_spec_definition c) with true => unfold_head t | false => t end.
