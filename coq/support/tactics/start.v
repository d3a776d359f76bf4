(** The first lines of a skeleton: [use], [start] and [invariant].

    [start] expects a generated statement, folded or not. [invariant] comes after it, since it needs
    the [heapGS] in the context. *)
From hocap.support.tactics Require Import context absorb routine loop.

(** Makes the specification that [lemma] proves available to [run]. *)
Tactic Notation "use" constr(lemma) := let H := fresh "Hspec" in pose proof lemma as H.

(** Gives [run] the invariant of the loop that starts with [ghost name]. *)
Tactic Notation "invariant" constr(name) uconstr(assertion) :=
  lazymatch goal with
  | _ : heapGS ?Σ |- _ =>
      let H := fresh "loop" in pose proof (@Annotation Σ name assertion) as H
  end.

(** Unfolds the statement until it starts with a binder or is an Iris goal. *)
Local Ltac expose :=
  lazymatch goal with
  | |- ∀ _, _ => idtac
  | |- hocap_operation _ _ _ _ => idtac
  | |- _ ⊢ _ => idtac
  | |- ⊢ _ => idtac
  | |- ?φ => let φ := unfold_head φ in change φ; expose
  end.

(** Introduces one binder: a fact as [Hfact], and a variable under its own name. *)
Local Ltac introduce :=
  lazymatch goal with
  | |- ?A → _ =>
      lazymatch type of A with Prop => let H := fresh "Hfact" in intros H | _ => intro end
  | |- ∀ x, _ => first [intros x|intro]
  end.

Local Ltac introduce_all := expose; try (introduce; introduce_all).

(** Steps over the function's parameters, of which there are as many as [call] has arguments. *)
Local Ltac bind_parameters call :=
  lazymatch call with
  | App (Val _) _ => idtac
  | App ?f _ =>
      with_redex ltac:(fun K e =>
        lazymatch e with
        | App (Rec _ _ _) _ => let proof := reduction e in reduce_by K proof; [exact I|]
        end);
      bind_parameters f
  end.

(** Calls [k] with the expression of the goal's [WP]. *)
Local Ltac with_call k := lazymatch goal with |- envs_entails _ (wp _ _ ?call _) => k call end.

(** Introduces a triple's ["Hpre"] and ["HΦ"], and steps into the function's body. *)
Local Ltac enter_contract :=
  iIntros "Hpre HΦ"; cbv beta;
  with_call ltac:(fun call =>
    let proof := entering call in
    reduce_by (@nil ectx_item) proof; [exact I|]; bind_parameters call).

Local Lemma credit_rule `{!heapGS Σ} K (g : val) f x e (v : val) Φ :
  g = RecV f x e →
  ▷ (£ 1 -∗ WP plug K (bind_to x v (bind_to f g e)) {{ Φ }}) ⊢ WP plug K (g v) {{ Φ }}.
Proof.
  iIntros (->) "Hwp". rewrite !plug_fill !bind_to_subst. iApply wp_bind.
  iApply lifting.wp_pure_step_later; first done.
  iIntros "!> Hcredit". iApply wp_bind_inv. by iApply "Hwp".
Qed.

(** Applies the function of [call] to its first argument, which earns a later credit. *)
Local Ltac enter_with_credit call K :=
  lazymatch call with
  | App (Val ?g) (Val ?v) =>
      lazymatch eval hnf in g with
      | RecV ?f ?x ?e =>
          rule (credit_rule K g f x e v _ eq_refl);
          cbv [plug fill_item bind_to substitute binds same_name]
      end
  | App ?f (Val ?v) => enter_with_credit f (AppLCtx v :: K)
  end.

(** The first step earns the credit that the client's view shift costs. *)
Local Ltac enter_operation :=
  apply hocap_operation_intro;
  let N := fresh "N" in let self := fresh "self" in let γ := fresh "γ" in let Φ := fresh "Φ" in
  intros N self γ Φ; hnf in γ; iIntros "#Hvalid Hcommit"; open_structures; cbv beta;
  with_call ltac:(fun call =>
    enter_with_credit call (@nil ectx_item); iNext; iIntros "Hcredit";
    iSpecialize ("Hcommit" with "Hcredit"); bind_parameters call).

(** Succeeds if the statement is a contract of a recursive function. It leaves the goal as it is. *)
Local Ltac calls_itself :=
  assert_succeeds (
    introduce_all; iIntros "_ _"; cbv beta;
    with_call ltac:(fun call =>
      let f := callee call in lazymatch eval hnf in f with RecV (BNamed _) _ _ => idtac end)).

(** Introduces, in the proof mode, the binders of the Coq statement [φ]. *)
Local Ltac introduce_like φ :=
  lazymatch φ with
  | ?A → ?rest => let H := fresh "Hfact" in iIntros (H); introduce_like rest
  | ∀ x, @?rest x =>
      iIntros (x); let rest := eval cbv beta in (rest x) in introduce_like rest
  | _ => idtac
  end.

(** Starts Löb induction before the statement's variables, so that ["IH"] holds for all of them. *)
Local Ltac by_induction :=
  repeat lazymatch goal with
  | |- ∀ _ : gFunctors, _ => introduce
  | |- ∀ _ : heapGS _, _ => intro
  | |- ∀ _ : hocapG _, _ => intro
  end;
  lazymatch goal with |- ?φ => iStartProof; iLöb as "IH"; introduce_like φ end.

(** Introduces the statement's variables under their own names, and enters the function. *)
Ltac start :=
  expose;
  tryif calls_itself then (by_induction; enter_contract) else
  (introduce_all;
   lazymatch goal with
   | |- hocap_operation _ _ _ _ => enter_operation
   | |- _ => enter_contract
   end).
