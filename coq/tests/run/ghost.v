(** [run] on invariants with tokens, ghost variables, disjunctions and inner structures. *)
From hocap.support.tactics Require Import prelude.
Local Open Scope Z_scope.

Record Lock'names := { Lock'ghost'held : gname }.
Record Level'names := { Level'ghost'level : gname; Level'ghost'lock : Lock'names }.

Definition lock_new : val := λ: <>, #false.
Definition acquire : val := λ: "self",
  (rec: "loop" <> := if: Snd (CmpXchg "self" #false #true) then #() else "loop" #()) #().
Definition release : val := λ: "self", "self" <- #false.
Definition level_new : val := λ: <>, (#0, lock_new #()).
Definition raise : val := λ: "self",
  acquire ("self" +ₗ #1);;
  let: "level" := !"self" in
  (if: "level" < #9 then "self" <- "level" + #1 else #());;
  release ("self" +ₗ #1).
Definition tally : val := λ: "self", FAA "self" #1;; #().

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.
  Notation half := (DfracOwn (1/2)).

  Definition Lock'shared (R : iProp Σ) (self : loc) γ : iProp Σ :=
    ∃ locked : bool, self ↦ #locked ∗ (⌜locked = true⌝ ∨ token (Lock'ghost'held γ) ∗ R).
  Definition Lock'valid R (N : namespace) self γ : iProp Σ :=
    inv (N .@ "shared") (Lock'shared R self γ).

  Definition Level'shared (self : loc) γ : iProp Σ :=
    ∃ n : Z, ghost_cell (Level'ghost'level γ) half n ∗ self ↦ #n ∗ ⌜0 ≤ n ≤ 9⌝.
  Definition Level'valid (N : namespace) (self : loc) γ : iProp Σ :=
    inv (N .@ "shared") (Level'shared self γ) ∗
    Lock'valid (∃ n : Z, ghost_cell (Level'ghost'level γ) half n) (N .@ "lock") (self +ₗ 1)
      (Level'ghost'lock γ).
  Local Hint Unfold Lock'shared Lock'valid Level'shared Level'valid : hocap_spec.

  Lemma creates_a_lock :
    {{{ True }}} lock_new #()
    {{{ v, RET v; ⌜fits Lcell v⌝ ∗
        ∀ R N l, stored Lcell l (DfracOwn 1) v -∗ R ={⊤}=∗ ∃ γ, Lock'valid R N l γ }}}.
  Proof. start. run. Qed.

  Lemma acquires : ∀ R N (self : loc) γ,
    {{{ Lock'valid R N self γ }}} acquire #self {{{ RET #(); token (Lock'ghost'held γ) ∗ R }}}.
  Proof. start. run. Qed.

  Lemma releases : ∀ R N (self : loc) γ,
    {{{ Lock'valid R N self γ ∗ token (Lock'ghost'held γ) ∗ R }}} release #self
    {{{ RET #(); True }}}.
  Proof. start. run. Qed.

  Lemma updates_a_ghost_variable : ∀ N (self : loc) γ,
    {{{ Level'valid N self γ }}} raise #self {{{ RET #(); True }}}.
  Proof. use acquires. use releases. start. run. Qed.

  Definition Pair'valid (N : namespace) (self : loc) γ : iProp Σ :=
    inv (N .@ "shared") (Level'shared self γ) ∗
    Lock'valid True (N .@ "lock") (self +ₗ 1) (Level'ghost'lock γ).
  Local Hint Unfold Pair'valid : hocap_spec.

  Lemma creates_around_another :
    {{{ True }}} level_new #()
    {{{ v, RET v; ∀ N l, stored (Lstruct [Lcell; Lcell]) l (DfracOwn 1) v ={⊤}=∗
        ∃ γ, Pair'valid N l γ ∗ ghost_cell (Level'ghost'level γ) half 0 }}}.
  Proof. use creates_a_lock. start. run. Qed.

  (** Predicates that only the user's lemmas say anything about. *)
  Context (total : Z → iProp Σ) (part : Z → iProp Σ).
  Definition Tally'shared (self : loc) : iProp Σ := ∃ n : Z, self ↦ #n ∗ total n.
  Local Hint Unfold Tally'shared : hocap_spec.

  Lemma uses_a_lemma : ∀ (self : loc) (k : Z),
    (∀ n m, total n ∗ part m ==∗ total (n + 1) ∗ part (m + 1)) →
    {{{ inv nroot (Tally'shared self) ∗ part k }}} tally #self {{{ RET #(); part (1 + k) }}}.
  Proof. start. run. Qed.
End proofs.
