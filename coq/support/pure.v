(** HeapLang's pure steps. Each is found by matching and taken by computation, where Iris's
    [wp_pures] searches for an instance at every depth and simplifies the whole program.

    The tactics on goals expect a proof-mode goal [WP e {{ Φ }}]; the others compute on an
    expression. *)
From iris.proofmode Require Import environments.
From iris.heap_lang Require Import proofmode notation.
Local Open Scope Z_scope.

(** ** Substitution
    A copy of HeapLang's that [cbv] can compute without touching anything else. *)
Definition same_name := Eval cbv in String.eqb.
Definition binds (b : binder) (x : string) : bool :=
  match b with BAnon => false | BNamed y => same_name x y end.

Definition substitute (x : string) (v : val) : expr → expr :=
  fix go e :=
    match e with
    | Val _ | NewProph => e
    | Var y => if same_name x y then Val v else e
    | Rec f y body => if binds f x then e else if binds y x then e else Rec f y (go body)
    | App a b => App (go a) (go b)
    | UnOp op a => UnOp op (go a)
    | BinOp op a b => BinOp op (go a) (go b)
    | If a b c => If (go a) (go b) (go c)
    | Pair a b => Pair (go a) (go b)
    | Fst a => Fst (go a)
    | Snd a => Snd (go a)
    | InjL a => InjL (go a)
    | InjR a => InjR (go a)
    | Case a b c => Case (go a) (go b) (go c)
    | Fork a => Fork (go a)
    | AllocN a b => AllocN (go a) (go b)
    | Free a => Free (go a)
    | Load a => Load (go a)
    | Xchg a b => Xchg (go a) (go b)
    | Store a b => Store (go a) (go b)
    | CmpXchg a b c => CmpXchg (go a) (go b) (go c)
    | FAA a b => FAA (go a) (go b)
    | Resolve a b c => Resolve (go a) (go b) (go c)
    end.
Definition bind_to (b : binder) (v : val) (e : expr) : expr :=
  match b with BAnon => e | BNamed x => substitute x v e end.

Lemma bind_to_subst b v e : bind_to b v e = subst' b v e.
Proof.
  assert (∀ x y, same_name x y = bool_decide (x = y)) as Hsame.
  { intros x y. change same_name with String.eqb.
    destruct (String.eqb_spec x y); by case_bool_decide. }
  destruct b as [|x]; [done|]. simpl.
  induction e as [| |f y| | | | | | | | | | | | | | | | | | | |];
    simpl; try congruence.
  - rewrite Hsame. case_bool_decide; by case_decide.
  - destruct f, y; simpl; rewrite ?Hsame; repeat case_bool_decide; try case_decide;
      naive_solver congruence.
Qed.

Fixpoint plug (K : list ectx_item) (e : expr) : expr :=
  match K with [] => e | item :: K => plug K (fill_item item e) end.
Lemma plug_fill K e : plug K e = fill K e.
Proof. revert e. induction K; simpl; auto. Qed.

(** [t] with its evaluation context plugged and its substitutions done. *)
Ltac computed t := eval cbv [plug fill_item bind_to substitute binds same_name] in t.

(** ** Reductions *)

(** If [φ] holds, then [e] becomes [e'] in one or more steps. *)
Definition reduces (φ : Prop) (e e' : expr) : Prop :=
  φ → ∀ Σ `(!heapGS Σ) s E (Φ : val → iProp Σ), ▷ WP e' @ s; E {{ Φ }} ⊢ WP e @ s; E {{ Φ }}.

Lemma reduces_pure φ e e' : PureExec φ 1 e e' → reduces φ e e'.
Proof.
  iIntros (? Hφ Σ ? s E Φ) "Hwp". iApply lifting.wp_pure_step_later; first done. by iIntros "!> _".
Qed.

Lemma reduces_closure f x e : reduces True (Rec f x e) (RecV f x e).
Proof. apply reduces_pure, _. Qed.
Lemma reduces_call (g : val) f x e (v : val) :
  g = RecV f x e → reduces True (g v) (bind_to x v (bind_to f g e)).
Proof. intros ->. rewrite !bind_to_subst. apply reduces_pure, _. Qed.
Lemma reduces_let x e (v : val) : reduces True (App (Rec BAnon x e) v) (bind_to x v e).
Proof. iIntros (_ Σ ? s E Φ) "Hwp". rewrite bind_to_subst. wp_closure. by wp_lam. Qed.
Lemma reduces_pair (v w : val) : reduces True (Pair v w) (PairV v w).
Proof. apply reduces_pure, _. Qed.
Lemma reduces_inl (v : val) : reduces True (InjL v) (InjLV v).
Proof. apply reduces_pure, _. Qed.
Lemma reduces_inr (v : val) : reduces True (InjR v) (InjRV v).
Proof. apply reduces_pure, _. Qed.
Lemma reduces_fst v w : reduces True (Fst (PairV v w)) v.
Proof. apply reduces_pure, _. Qed.
Lemma reduces_snd v w : reduces True (Snd (PairV v w)) w.
Proof. apply reduces_pure, _. Qed.
Lemma reduces_left v x a b : reduces True (Case (InjLV v) (Rec BAnon x a) b) (bind_to x v a).
Proof. iIntros (_ Σ ? s E Φ) "Hwp". rewrite bind_to_subst. by wp_match. Qed.
Lemma reduces_right v a x b : reduces True (Case (InjRV v) a (Rec BAnon x b)) (bind_to x v b).
Proof. iIntros (_ Σ ? s E Φ) "Hwp". rewrite bind_to_subst. by wp_match. Qed.
Lemma reduces_then (c : bool) a b : reduces (c = true) (If #c a b) a.
Proof. intros ->. by apply (reduces_pure True _ _ _). Qed.
Lemma reduces_else (c : bool) a b : reduces (c = false) (If #c a b) b.
Proof. intros ->. by apply (reduces_pure True _ _ _). Qed.
Lemma reduces_unary op (v r : val) : un_op_eval op v = Some r → reduces True (UnOp op v) r.
Proof. intros Hr _. by apply (reduces_pure _ _ _ (pure_unop op v r)). Qed.
Lemma reduces_binary op (v w r : val) : bin_op_eval op v w = Some r → reduces True (BinOp op v w) r.
Proof. intros Hr _. by apply (reduces_pure _ _ _ (pure_binop op v w r)). Qed.
Lemma reduces_equal (v w : val) :
  reduces (val_is_unboxed w ∨ val_is_unboxed v) (v = w) #(bool_decide (v = w)).
Proof. intros Hsafe. apply (reduces_pure _ _ _ (pure_eqop v w)). red. tauto. Qed.
Lemma reduces_equal_int (a b : Z) : reduces True (#a = #b) #(bool_decide (a = b)).
Proof.
  intros _. rewrite (bool_decide_ext _ (#a = #b)); last naive_solver.
  apply reduces_equal. by left.
Qed.

Lemma reduces_inside K φ e e' : reduces φ e e' → reduces φ (plug K e) (plug K e').
Proof.
  iIntros (He Hφ Σ ? s E Φ) "Hwp". rewrite !plug_fill. iApply wp_bind. iApply He; first done.
  by iApply wp_bind_inv.
Qed.

(** ** Finding the redex *)

(** Whether [e] is a function applied to values. A curried call counts as one redex. *)
Ltac is_call e :=
  lazymatch e with
  | App (Val _) (Val _) => constr:(true)
  | App ?f (Val _) => is_call f
  | _ => constr:(false)
  end.
(** The function value at the head of the call [e]. *)
Ltac callee e := lazymatch e with App ?f _ => callee f | Val ?f => f end.

(** Returns [k K redex], where [e] is [plug K redex]. *)
Ltac focus e k :=
  let rec go K e :=
    let here _ := (let K := constr:(K : list ectx_item) in
                   lazymatch K with ?K => k K e end) in
    let into item e := go uconstr:(item :: K) e in
    lazymatch e with
    | App (Rec BAnon _ _) (Val _) => here ()
    | App ?f (Val ?v) =>
        lazymatch is_call e with true => here () | false => into uconstr:(AppLCtx v) f end
    | App ?f ?a => into uconstr:(AppRCtx f) a
    | If (Val _) _ _ => here ()
    | If ?c ?a ?b => into uconstr:(IfCtx a b) c
    | Case (Val _) _ _ => here ()
    | Case ?c ?a ?b => into uconstr:(CaseCtx a b) c
    | CmpXchg (Val _) (Val _) (Val _) => here ()
    | CmpXchg ?a (Val ?v) (Val ?w) => into uconstr:(CmpXchgLCtx v w) a
    | CmpXchg ?a ?b (Val ?w) => into uconstr:(CmpXchgMCtx a w) b
    | CmpXchg ?a ?b ?c => into uconstr:(CmpXchgRCtx a b) c
    | _ (Val _) (Val _) => here ()
    | BinOp ?op ?a (Val ?v) => into uconstr:(BinOpLCtx op v) a
    | Pair ?a (Val ?v) => into uconstr:(PairLCtx v) a
    | Store ?a (Val ?v) => into uconstr:(StoreLCtx v) a
    | Xchg ?a (Val ?v) => into uconstr:(XchgLCtx v) a
    | FAA ?a (Val ?v) => into uconstr:(FaaLCtx v) a
    | _ (Val _) => here ()
    | BinOp ?op ?a ?b => into uconstr:(BinOpRCtx op a) b
    | Pair ?a ?b => into uconstr:(PairRCtx a) b
    | Store ?a ?b => into uconstr:(StoreRCtx a) b
    | Xchg ?a ?b => into uconstr:(XchgRCtx a) b
    | FAA ?a ?b => into uconstr:(FaaRCtx a) b
    | UnOp ?op ?a => into uconstr:(UnOpCtx op) a
    | Fst ?a => into FstCtx a
    | Snd ?a => into SndCtx a
    | InjL ?a => into InjLCtx a
    | InjR ?a => into InjRCtx a
    | Load ?a => into LoadCtx a
    | _ => here ()
    end in
  go (@nil ectx_item) e.

(** A proof that the call [e] enters its function, whatever that is. *)
Ltac entering e :=
  lazymatch e with
  | App (Val ?g) (Val ?v) =>
      lazymatch eval hnf in g with
      | RecV ?f ?x ?body => constr:(reduces_call g f x body v eq_refl)
      end
  | App ?f (Val ?v) => let proof := entering f in constr:(reduces_inside [AppLCtx v] _ _ _ proof)
  end.

(** The value of [op] on two literals, with integers and booleans left symbolic. *)
Ltac binary_result op v w :=
  lazymatch constr:((v, w)) with
  | (LitV (LitInt ?a), LitV (LitInt ?b)) =>
      lazymatch eval cbv [bin_op_eval_int] in (bin_op_eval_int op a b) with
      | Some ?r => constr:(LitV r)
      end
  | (LitV (LitBool ?a), LitV (LitBool ?b)) =>
      lazymatch eval cbv [bin_op_eval_bool] in (bin_op_eval_bool op a b) with
      | Some ?r => constr:(LitV r)
      end
  | (LitV (LitLoc ?l), LitV (LitInt ?n)) => constr:(#(l +ₗ n))
  end.

(** A proof of [reduces _ e _], or [tt] if the redex [e] is a call or has to wait for something. *)
Ltac pure_reduction e :=
  lazymatch e with
  | App (Rec BAnon ?x ?body) (Val ?v) => constr:(reduces_let x body v)
  | Rec ?f ?x ?body => constr:(reduces_closure f x body)
  | Pair (Val ?v) (Val ?w) => constr:(reduces_pair v w)
  | InjL (Val ?v) => constr:(reduces_inl v)
  | InjR (Val ?v) => constr:(reduces_inr v)
  | Fst (Val (PairV ?v ?w)) => constr:(reduces_fst v w)
  | Snd (Val (PairV ?v ?w)) => constr:(reduces_snd v w)
  | Case (Val (InjLV ?v)) (Rec BAnon ?x ?a) ?b => constr:(reduces_left v x a b)
  | Case (Val (InjRV ?v)) ?a (Rec BAnon ?x ?b) => constr:(reduces_right v a x b)
  | If (Val (LitV (LitBool true))) ?a ?b => constr:(reduces_then true a b)
  | If (Val (LitV (LitBool false))) ?a ?b => constr:(reduces_else false a b)
  | UnOp NegOp (Val (LitV (LitBool ?b))) => constr:(reduces_unary NegOp #b #(negb b) eq_refl)
  | UnOp NegOp (Val (LitV (LitInt ?n))) => constr:(reduces_unary NegOp #n #(Z.lnot n) eq_refl)
  | UnOp MinusUnOp (Val (LitV (LitInt ?n))) => constr:(reduces_unary MinusUnOp #n #(- n) eq_refl)
  | BinOp EqOp (Val (LitV (LitInt ?a))) (Val (LitV (LitInt ?b))) => constr:(reduces_equal_int a b)
  | BinOp EqOp (Val ?v) (Val ?w) => constr:(reduces_equal v w)
  | BinOp ?op (Val (LitV ?x)) (Val (LitV ?y)) =>
      let r := binary_result op (LitV x) (LitV y) in
      constr:(reduces_binary op (LitV x) (LitV y) r eq_refl)
  | _ => tt
  end.

(** ** On goals *)
Lemma tac_rule {Σ} (Δ : envs (iPropI Σ)) P G : (P ⊢ G) → envs_entails Δ P → envs_entails Δ G.
Proof. rewrite envs_entails_unseal. by intros <-. Qed.

(** With [lemma : P ⊢ goal], go on to [P]. *)
Tactic Notation "rule" uconstr(lemma) := notypeclasses refine (tac_rule _ _ _ lemma _).

Section goals.
  Context `{!heapGS Σ}.

  Lemma tac_reduce Δ s E Φ K φ e e' :
    reduces φ e e' → φ →
    envs_entails Δ (WP plug K e' @ s; E {{ Φ }}) →
    envs_entails Δ (WP plug K e @ s; E {{ Φ }}).
  Proof.
    intros He Hφ. apply tac_rule. rewrite -(reduces_inside K φ e e') //. apply bi.later_intro.
  Qed.

  Lemma tac_reduce_later Δ s E Φ K φ e e' :
    reduces φ e e' → φ →
    envs_entails Δ (▷ WP plug K e' @ s; E {{ Φ }}) →
    envs_entails Δ (WP plug K e @ s; E {{ Φ }}).
  Proof. intros He Hφ. apply tac_rule. by apply (reduces_inside K φ). Qed.

  (** These steps carry the rest of the program. [Qed] reads each copy of it in the proof term,
      so they have rules of their own that mention it once. *)
  Definition tac_let Δ s E Φ K x e v := tac_reduce Δ s E Φ K _ _ _ (reduces_let x e v).
  Definition tac_then Δ s E Φ K c a b := tac_reduce Δ s E Φ K _ _ _ (reduces_then c a b).
  Definition tac_else Δ s E Φ K c a b := tac_reduce Δ s E Φ K _ _ _ (reduces_else c a b).
  Definition tac_left Δ s E Φ K v x a b := tac_reduce Δ s E Φ K _ _ _ (reduces_left v x a b).
  Definition tac_right Δ s E Φ K v a x b := tac_reduce Δ s E Φ K _ _ _ (reduces_right v a x b).

  Lemma bind_rule s E Φ K e :
    WP e @ s; E {{ v, WP plug K (Val v) @ s; E {{ Φ }} }} ⊢ WP plug K e @ s; E {{ Φ }}.
  Proof. rewrite plug_fill -wp_bind. apply wp_mono. intros v. by rewrite plug_fill. Qed.
End goals.

(** Takes the step that [proof] describes. Leaves its condition, then the rest. *)
Ltac reduce_by K proof :=
  lazymatch type of proof with
  | reduces ?φ ?e ?e' =>
      let result := computed (plug K e') in
      lazymatch goal with
      | |- @envs_entails ?PROP ?Δ (?wp ?s ?E _ ?Φ) =>
          lazymatch Δ with
          | context [Esnoc _ _ (▷ _)%I] =>
              notypeclasses refine (tac_reduce_later Δ s E Φ K φ e e' proof _ _);
                [|change_no_check (@envs_entails PROP Δ (▷ wp s E result Φ)); iNext]
          | _ =>
              lazymatch proof with
              | reduces_let ?x ?e ?v => notypeclasses refine (tac_let Δ s E Φ K x e v _ _)
              | reduces_then ?c ?a ?b => notypeclasses refine (tac_then Δ s E Φ K c a b _ _)
              | reduces_else ?c ?a ?b => notypeclasses refine (tac_else Δ s E Φ K c a b _ _)
              | reduces_left ?v ?x ?a ?b => notypeclasses refine (tac_left Δ s E Φ K v x a b _ _)
              | reduces_right ?v ?a ?x ?b => notypeclasses refine (tac_right Δ s E Φ K v a x b _ _)
              | _ => notypeclasses refine (tac_reduce Δ s E Φ K φ e e' proof _ _)
              end;
                [|change_no_check (@envs_entails PROP Δ (wp s E result Φ))]
          end
      end
  end.

(** Makes [e] the expression of the goal, and moves [K] into the postcondition. *)
Ltac bind_redex K e :=
  lazymatch goal with
  | |- envs_entails _ (wp ?s ?E _ ?Φ) =>
      let lemma := constr:(bind_rule s E Φ K e) in
      lazymatch type of lemma with
      | ?P ⊢ _ => let P := computed P in notypeclasses refine (tac_rule _ P _ lemma _)
      end
  end.

(** Runs [tac K e] on the next redex [e] of the goal's program and its context [K]. *)
Ltac with_redex tac :=
  lazymatch goal with |- envs_entails _ (wp _ _ ?e _) => focus e tac end.

(** ** In place of [wp_pures], [wp_lam] and [wp_apply] *)
(** Steps into the function that is called next. *)
Ltac enter := with_redex ltac:(fun K e => let proof := entering e in reduce_by K proof; [exact I|]).

(** Takes pure steps, and enters anonymous functions, for as long as no decision is needed. *)
Ltac pure_steps :=
  repeat with_redex ltac:(fun K e =>
    lazymatch e with
    | Val _ => wp_value_head; cbv beta
    | _ =>
        lazymatch pure_reduction e with
        | tt => lazymatch callee e with RecV BAnon _ _ => enter end
        | ?proof => reduce_by K proof; [first [exact I|exact eq_refl|by left]|]
        end
    end).

(** [iNext] asks of every hypothesis whether it has a later. *)
Ltac strip_later :=
  lazymatch goal with
  | |- envs_entails ?Δ (▷ _) =>
      lazymatch Δ with context [Esnoc _ _ (▷ _)%I] => iNext | _ => rule (bi.later_intro _) end
  | _ => idtac
  end.

(** The rest of the program is a variable while the lemma is applied, so that it is not in every
    goal on the way. *)
Tactic Notation "by_spec" open_constr(lemma) :=
  with_redex ltac:(fun K e => lazymatch K with [] => idtac | _ => bind_redex K e end);
  let rest := fresh "rest" in
  lazymatch goal with
  | |- @envs_entails ?PROP ?Δ (?wp ?Φ) =>
      pose (rest := Φ); change_no_check (@envs_entails PROP Δ (wp rest))
  end;
  iApply lemma; strip_later; cbv beta delta [rest]; clear rest.
