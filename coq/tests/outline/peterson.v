(** Peterson's algorithm: an array at a symbolic index, and many constraints on pairs. *)
From hocap.support.outline Require Import prelude.
Local Open Scope Z_scope.

Definition Peterson'type : layout := Lstruct [Larray 2 Lcell; Lcell].
Definition Peterson'at'flag : Z := field_offset [Larray 2 Lcell; Lcell] 0.
Definition Peterson'at'turn : Z := field_offset [Larray 2 Lcell; Lcell] 1.

Definition Peterson'new : val := λ: <>, ((#false, (#false, #())), #0).
Definition Peterson'lock : val := λ: "self" "me",
  let: "other" := checked u64 (#1 - "me") in
  ("self" +ₗ #Peterson'at'flag +ₗ below #2 "me" * #(stride Lcell)) <- #true;;
  ghost "view" #();;
  ("self" +ₗ #Peterson'at'turn) <- "me";;
  (rec: "loop" <> :=
     ghost "view" #();;
     if: ~ !("self" +ₗ #Peterson'at'flag +ₗ below #2 "other" * #(stride Lcell)) then #() else
     ghost "view" #();;
     if: !("self" +ₗ #Peterson'at'turn) ≠ "me" then #() else "loop" #()) #().
Definition Peterson'unlock : val := λ: "self" "me",
  ("self" +ₗ #Peterson'at'flag +ₗ below #2 "me" * #(stride Lcell)) <- #false.

Definition Peterson'protocol : protocol := Protocol
  [Array Boolean 2; Scalar (Integer u64)]
  [Constraint [] (λ s, cell s 1 < 2);
   Constraint [Pattern "Idle" 1] (λ t s, 0 ≤ t < 2 ∧ ¬ element s 0 t = 1);
   Constraint [Pattern "Raised" 1] (λ t s, 0 ≤ t < 2 ∧ element s 0 t = 1);
   Constraint [Pattern "Waiting" 1] (λ t s, 0 ≤ t < 2 ∧ element s 0 t = 1);
   Constraint [Pattern "Held" 1] (λ t s, 0 ≤ t < 2 ∧ element s 0 t = 1);
   Constraint [Pattern "Idle" 1; Pattern "Idle" 1] (λ a b _, a ≠ b);
   Constraint [Pattern "Raised" 1; Pattern "Raised" 1] (λ a b _, a ≠ b);
   Constraint [Pattern "Raised" 1; Pattern "Waiting" 1] (λ a b _, a ≠ b);
   Constraint [Pattern "Raised" 1; Pattern "Held" 1] (λ a b _, a ≠ b);
   Constraint [Pattern "Waiting" 1; Pattern "Waiting" 1] (λ a b _, a ≠ b);
   Constraint [Pattern "Held" 1; Pattern "Waiting" 1] (λ a b s, a ≠ b ∧ cell s 1 = b);
   Constraint [Pattern "Held" 1; Pattern "Held" 1] (λ _ _ _, False)].

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.

  Lemma Peterson'new'proof :
    {{{ ⌜True⌝ }}}
      Peterson'new #()
    {{{ v, RET v; ⌜fits Peterson'type v⌝ ∗ ∀ N l, stored Peterson'type l (DfracOwn 1) v ={⊤}=∗
        ∃ γ, is_protocol Peterson'protocol N l γ ∗ views γ [One "Idle" [0]; One "Idle" [1]] }}}.
  Proof. check_constructor (Create [λ _, 0; λ _, 0]). Qed.

  Definition Peterson'lock'certificate (me : Z) : certificate :=
    Write 0 me (λ _, 1) (λ _, Hold [One "Raised" [me]] True (
    Write 1 0 (λ _, me) (λ _, Hold [One "Waiting" [me]] True (
    Loop (Head [ #()] [One "Waiting" [me]] True (
      Read 0 (1 - me) (λ contested,
      Split (contested = 1)
        (Hold [One "Waiting" [me]] True (
         Read 1 0 (λ last,
         Split (last = me)
           (Hold [One "Waiting" [me]] True (Again 0 []))
           (Hold [One "Held" [me]] True (Return tt)))))
        (Hold [One "Held" [me]] True (Return tt))))))))).
  Lemma Peterson'lock'proof N (self : loc) γ (me : Z) :
    in_range u64 me →
    {{{ is_protocol Peterson'protocol N self γ ∗ views γ [One "Idle" [me]] ∗ ⌜True⌝ }}}
      Peterson'lock #self #me
    {{{ RET #(); views γ [One "Held" [me]] ∗ ⌜True⌝ }}}.
  Proof. check_outline (Peterson'lock'certificate me). Qed.

  Definition Peterson'unlock'certificate (me : Z) : certificate :=
    Write 0 me (λ _, 0) (λ _, Hold [One "Idle" [me]] True (Return tt)).
  Lemma Peterson'unlock'proof N (self : loc) γ (me : Z) :
    in_range u64 me →
    {{{ is_protocol Peterson'protocol N self γ ∗ views γ [One "Held" [me]] ∗ ⌜True⌝ }}}
      Peterson'unlock #self #me
    {{{ RET #(); views γ [One "Idle" [me]] ∗ ⌜True⌝ }}}.
  Proof. check_outline (Peterson'unlock'certificate me). Qed.

  Lemma Peterson'Held'excludes : excludes Peterson'protocol (Pattern "Held" 1).
  Proof. check_exclusion. Qed.

  Lemma Peterson'lock'lock N (self : loc) γ δ R (me : Z) :
    in_range u64 me →
    {{{ is_lock Peterson'protocol (Pattern "Held" 1) N self γ δ R ∗
        views γ [One "Idle" [me]] ∗ ⌜True⌝ }}}
      Peterson'lock #self #me
    {{{ RET #(); locked δ [me] ∗ R }}}.
  Proof. check_acquire (Peterson'lock'certificate me). Qed.

  Lemma Peterson'unlock'lock N (self : loc) γ δ R (me : Z) :
    in_range u64 me →
    {{{ is_lock Peterson'protocol (Pattern "Held" 1) N self γ δ R ∗ locked δ [me] ∗ R ∗ ⌜True⌝ }}}
      Peterson'unlock #self #me
    {{{ RET #(); views γ [One "Idle" [me]] }}}.
  Proof. intro_premises. eapply lock_release. by apply Peterson'unlock'proof. Qed.
End proofs.
