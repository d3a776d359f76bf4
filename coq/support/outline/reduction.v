(** Pure steps of a program, many at a time and outside the proof mode.

    A program is kept as a stack of evaluation frames and the expression in
    their hole. [run] evaluates with integers left symbolic, and stops at
    whatever needs a decision: a call, an [if:] or an access to memory.
    The tactics that use it are in program.v. *)
From iris.program_logic Require Import lifting.
From hocap.support Require pure.
From hocap.support.logic Require Export value integer sync.
From hocap.support.outline Require Export protocol.
Local Open Scope Z_scope.

Notation stack := (list ectx_item) (only parsing).

(** Some pure steps lead from [e] in [K] to an expression that satisfies [Q]. *)
Definition reaches (Q : expr → Prop) (K : stack) (e : expr) : Prop :=
  ∃ e', Q e' ∧ ∀ Σ (heap : heapGS Σ) (Φ : val → iProp Σ), WP e' {{ Φ }} ⊢ WP fill K e {{ Φ }}.

Lemma reaches_now (Q : expr → Prop) K e : Q (fill K e) → reaches Q K e.
Proof. by exists (fill K e). Qed.

Lemma reaches_pure φ n e' Q K e : PureExec φ n e e' → φ → reaches Q K e' → reaches Q K e.
Proof.
  intros Hpure Hφ (last & HQ & Hlast). exists last. split; [done|]. iIntros (Σ ? Φ) "Hwp".
  pose proof (pure_exec_ctx (fill K) _ _ _ _ Hpure).
  iApply wp_pure_step_later; [done|]. iIntros "!> _". by iApply Hlast.
Qed.

Lemma reaches_spec (v : val) Q K e :
  (∀ Σ (heap : heapGS Σ), {{{ True }}} e {{{ RET v; True }}}) → reaches Q K v → reaches Q K e.
Proof.
  intros Hspec (last & HQ & Hlast). exists last. split; [done|]. iIntros (Σ ? Φ) "Hwp".
  iApply wp_bind. iApply (Hspec with "[//]"). iIntros "!> _". by iApply Hlast.
Qed.

Definition unrolled (f x : binder) (body : expr) (v : val) : expr :=
  pure.bind_to x v (pure.bind_to f (RecV f x body) body).

Lemma unrolled_pure f x body v :
  PureExec True 1 (App (Val (RecV f x body)) (Val v)) (unrolled f x body v).
Proof. rewrite /unrolled !pure.bind_to_subst. by apply pure_beta. Qed.

Lemma reaches_call g f x body v Q K :
  g = RecV f x body → reaches Q K (unrolled f x body v) → reaches Q K (App (Val g) (Val v)).
Proof. intros ->. by eapply reaches_pure; [apply unrolled_pure|]. Qed.

(** ** Operators, with comparisons in the form that [lia] reads *)
Definition unary (op : un_op) (v : val) : option val :=
  match op, v with
  | NegOp, LitV (LitBool b) => Some #(negb b)
  | NegOp, LitV (LitInt n) => Some #(- n - 1)
  | MinusUnOp, LitV (LitInt n) => Some #(- n)
  | _, _ => None
  end.

Definition on_integers (op : bin_op) (n m : Z) : option val :=
  match op with
  | PlusOp => Some #(n + m)
  | MinusOp => Some #(n - m)
  | MultOp => Some #(n * m)
  | QuotOp => Some #(n `quot` m)
  | RemOp => Some #(n `rem` m)
  | AndOp => Some #(Z.land n m)
  | OrOp => Some #(Z.lor n m)
  | XorOp => Some #(Z.lxor n m)
  | ShiftLOp => Some #(Z.shiftl n m)
  | ShiftROp => Some #(Z.shiftr n m)
  | LeOp => Some #(n <=? m)
  | LtOp => Some #(n <? m)
  | EqOp => Some #(n =? m)
  | OffsetOp => None
  end.

Definition on_booleans (op : bin_op) (b c : bool) : option val :=
  match op with
  | AndOp => Some #(b && c)
  | OrOp => Some #(b || c)
  | XorOp => Some #(xorb b c)
  | EqOp => Some #(Bool.eqb b c)
  | _ => None
  end.

Definition binary (op : bin_op) (v w : val) : option val :=
  match v, w with
  | LitV (LitInt n), LitV (LitInt m) => on_integers op n m
  | LitV (LitBool b), LitV (LitBool c) => on_booleans op b c
  | LitV (LitLoc l), LitV (LitInt n) => if op is OffsetOp then Some #(l +ₗ n) else None
  | LitV (LitInt _ | LitBool _), InjLV _ => if op is EqOp then Some #false else None
  | _, _ => None
  end.

Lemma unary_sound op v w : unary op v = Some w → un_op_eval op v = Some w.
Proof. rewrite /unary => ?. repeat case_match; by simplify_eq. Qed.

Lemma binary_sound op v w u : binary op v w = Some u → bin_op_eval op v w = Some u.
Proof.
  rewrite /binary /on_integers /on_booleans => ?. repeat case_match; simplify_eq; try done.
  all: rewrite /bin_op_eval /=; do 3 f_equal; apply eq_true_iff_eq; rewrite bool_decide_eq_true.
  all: rewrite ?Z.leb_le ?Z.ltb_lt ?Z.eqb_eq ?eqb_true_iff; naive_solver.
Qed.

(** ** The machine *)
Notation move := (option (stack * expr)) (only parsing).

(** Goes into [e] unless it is a value, which is then passed to [next]. *)
Definition operand (e : expr) (frame : ectx_item) (K : stack) (next : val → move) : move :=
  match e with Val v => next v | _ => Some (frame :: K, e) end.
Definition yield (K : stack) (result : option val) : move :=
  match result with Some v => Some (K, Val v) | None => None end.

Definition step (K : stack) (e : expr) : move :=
  match e with
  | Val v => match K with [] => None | frame :: K => Some (K, fill_item frame e) end
  | Rec f x body => Some (K, Val (RecV f x body))
  | App a b => operand b (AppRCtx a) K (λ v,
      if a is Rec BAnon x body then Some (K, pure.bind_to x v body)
      else operand a (AppLCtx v) K (λ _, None))
  | UnOp op a => operand a (UnOpCtx op) K (λ v, yield K (unary op v))
  | BinOp op a b => operand b (BinOpRCtx op a) K (λ w,
      operand a (BinOpLCtx op w) K (λ v, yield K (binary op v w)))
  | If a b c => operand a (IfCtx b c) K (λ _, None)
  | Pair a b => operand b (PairRCtx a) K (λ w,
      operand a (PairLCtx w) K (λ v, Some (K, Val (PairV v w))))
  | Fst a => operand a FstCtx K (λ v, if v is PairV x _ then Some (K, Val x) else None)
  | Snd a => operand a SndCtx K (λ v, if v is PairV _ y then Some (K, Val y) else None)
  | InjL a => operand a InjLCtx K (λ v, Some (K, Val (InjLV v)))
  | InjR a => operand a InjRCtx K (λ v, Some (K, Val (InjRV v)))
  | Case a b c => operand a (CaseCtx b c) K (λ v,
      match v with InjLV x => Some (K, b x) | InjRV y => Some (K, c y) | _ => None end)
  | Load a => operand a LoadCtx K (λ _, None)
  | Store a b => operand b (StoreRCtx a) K (λ w, operand a (StoreLCtx w) K (λ _, None))
  | Xchg a b => operand b (XchgRCtx a) K (λ w, operand a (XchgLCtx w) K (λ _, None))
  | FAA a b => operand b (FaaRCtx a) K (λ w, operand a (FaaLCtx w) K (λ _, None))
  | CmpXchg a b c => operand c (CmpXchgRCtx a b) K (λ w,
      operand b (CmpXchgMCtx a w) K (λ v, operand a (CmpXchgLCtx v w) K (λ _, None)))
  | _ => None
  end.

Fixpoint run (fuel : nat) (K : stack) (e : expr) : stack * expr :=
  match fuel with
  | O => (K, e)
  | S fuel => match step K e with Some (K, e) => run fuel K e | None => (K, e) end
  end.

Definition leads (Q : expr → Prop) (m : move) : Prop :=
  match m with Some (K, e) => reaches Q K e | None => False end.

Local Lemma operand_sound Q e frame K next :
  (∀ v, leads Q (next v) → reaches Q K (fill_item frame (Val v))) →
  leads Q (operand e frame K next) → reaches Q K (fill_item frame e).
Proof. intros Hnext. destruct e; first [exact id|apply Hnext]. Qed.

Local Lemma let_sound Q K x body (v : val) :
  reaches Q K (pure.bind_to x v body) → reaches Q K (Rec BAnon x body v).
Proof.
  intros Hbody. eapply (reaches_pure _ _ _ _ (AppLCtx v :: K)); [apply pure_recc|done|].
  by eapply (reaches_call _ BAnon x body v Q K).
Qed.

(** Leaves the goal in which each operand that [step] looks at is a value. *)
Local Ltac through_operands :=
  repeat lazymatch goal with
  | |- leads _ (operand ?e ?frame _ _) → _ => refine (operand_sound _ e frame _ _ _); intros ?
  end.

Lemma step_sound Q K e : leads Q (step K e) → reaches Q K e.
Proof.
  destruct e; cbv [step];
    through_operands; cbn [fill_item];
    try lazymatch goal with |- leads _ None → _ => by intros [] end;
    try (eapply reaches_pure; [apply _|exact I]).
  - by destruct K.
  - destruct e1; try (exact id || by intros []).
    destruct f; [apply let_sound|exact id].
  - destruct (unary _ _) eqn:Hresult; [|done].
    eapply reaches_pure; [apply pure_unop|by apply unary_sound].
  - destruct (binary _ _ _) eqn:Hresult; [|done].
    eapply reaches_pure; [apply pure_binop|by apply binary_sound].
  - case_match; try done. by eapply reaches_pure; [apply _|].
  - case_match; try done. by eapply reaches_pure; [apply _|].
  - case_match; try done; by eapply reaches_pure; [apply _|].
Qed.

Lemma reaches_run fuel K' e' Q K e : run fuel K e = (K', e') → reaches Q K' e' → reaches Q K e.
Proof.
  revert K e. induction fuel as [|fuel IH]; intros K e; simpl; [by intros [= -> ->]|].
  pose proof (step_sound Q K e) as Hstep.
  destruct (step K e) as [[K1 e1]|]; [simpl in Hstep; eauto|by intros [= -> ->]].
Qed.

(** ** Where the machine stops *)
Section stops.
  Context (Q : expr → Prop) (K : stack).
  Implicit Types n : Z.

  Lemma reaches_then (b : bool) yes no : b = true → reaches Q K yes → reaches Q K (If #b yes no).
  Proof. intros ->. by eapply reaches_pure; [apply _|]. Qed.
  Lemma reaches_else (b : bool) yes no : b = false → reaches Q K no → reaches Q K (If #b yes no).
  Proof. intros ->. by eapply reaches_pure; [apply _|]. Qed.
  Lemma reaches_both (b : bool) yes no :
    (b = true → reaches Q K yes) → (b = false → reaches Q K no) → reaches Q K (If #b yes no).
  Proof. destruct b; auto using reaches_then, reaches_else. Qed.

  Lemma reaches_ghost name (v : val) : reaches Q K #() → reaches Q K (ghost name v).
  Proof. apply reaches_spec. intros Σ ?. apply wp_ghost. Qed.

  Lemma reaches_checked t n : in_range t n → reaches Q K #n → reaches Q K (checked t #n).
  Proof. intros Hn. apply reaches_spec. intros Σ ?. by apply wp_checked. Qed.
  Lemma reaches_wrap t n : 0 < modulus t → reaches Q K #(wrapped t n) → reaches Q K (wrap t #n).
  Proof. intros Ht. apply reaches_spec. intros Σ ?. by apply wp_wrap. Qed.
  Lemma reaches_nonzero n : n ≠ 0 → reaches Q K #n → reaches Q K (nonzero #n).
  Proof. intros Hn. apply reaches_spec. intros Σ ?. by apply wp_nonzero. Qed.

  Lemma reaches_below (limit : Z) n :
    0 ≤ n < limit → reaches Q K #n → reaches Q (AppLCtx #n :: K) (below #limit).
  Proof. intros Hn. apply (reaches_spec _ _ _ (below _ _)). intros Σ ?. by apply wp_below. Qed.

  Lemma reaches_array_repeat (count : nat) (v : val) n :
    n = Z.of_nat count → reaches Q K (array_val id (repeat v count)) →
    reaches Q (AppLCtx #n :: K) (array_repeat v).
  Proof.
    intros ->. apply (reaches_spec _ _ _ (array_repeat _ _)). iIntros (Σ ? Φ) "_ HΦ".
    iInduction count as [|count] "IH" forall (Φ); wp_lam; wp_pures; [by iApply "HΦ"|].
    replace (Z.of_nat (S count) - 1) with (Z.of_nat count) by lia.
    wp_apply "IH". iIntros "_". wp_pures. by iApply "HΦ".
  Qed.
End stops.
