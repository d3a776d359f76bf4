(** [run] on a stack of boxed nodes behind one mutex. *)
From hocap.support.tactics Require Import prelude.
Local Open Scope Z_scope.

Definition Node'type T := Lstruct [T; Lcell].
Definition Node'at'next T := field_offset [T; Lcell] 1.
Local Hint Unfold Node'type Node'at'next : hocap_layout.

Record Stack'names := { Stack'ghost'state : gname }.
Section spec.
  Context `{!heapGS Σ, !hocapG Σ}.
  Fixpoint Stack'list T (node : option loc) (items : list val) : iProp Σ :=
    match items with
    | [] => ⌜node = None⌝
    | item :: rest =>
        ∃ (l : loc) next, ⌜node = Some l⌝ ∗ stored T l (DfracOwn 1) item ∗
          (l +ₗ Node'at'next T) ↦ ptr_val next ∗ Stack'list T next rest
    end.
  Definition Stack'protects T (self : loc) γ : iProp Σ :=
    ∃ state top, state_auth (Stack'ghost'state γ) state ∗ (self +ₗ 1) ↦ ptr_val top ∗
      Stack'list T top state.
  Definition Stack'valid T (N : namespace) self γ : iProp Σ :=
    is_mutex (N .@ "top") self (Stack'protects T self γ).
  Definition Stack'structure T : structure Σ := Structure _ _ Stack'ghost'state (Stack'valid T) _.
End spec.

Definition push'step (value : val) (state : list val) := (value :: state, tt).
Definition pop'step (state : list val) :=
  let result := head state in let state := tail state in (state, result).
Definition is_empty'step (state : list val) := (state, bool_decide (state = [])).
Local Hint Unfold Stack'protects Stack'valid push'step pop'step is_empty'step : hocap_spec.

Definition new : val := λ: <>, (#false, null).
Definition push T : val := λ: "self" "value",
  let: "top" := mutex_lock "self" in
  let: "node" := alloc (Node'type T) ("value", read "top") in
  write "top" "node";;
  mutex_unlock "top".
Definition pop T : val := λ: "self",
  let: "top" := mutex_lock "self" in
  let: "node" := read "top" in
  if: "node" = null then mutex_unlock "top";; NONE else
  write "top" (read ("node" +ₗ #(Node'at'next T)));;
  mutex_unlock "top";;
  let: "value" := load T "node" in
  free (Node'type T) "node";; SOME "value".
Definition is_empty : val := λ: "self",
  let: "top" := mutex_lock "self" in
  let: "result" := read "top" = null in
  mutex_unlock "top";; "result".

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.

  Lemma constructor : ∀ T, hocap_creates (Stack'structure T) (Lmutex Lcell) (new #()) (@nil val).
  Proof. start. run. Qed.

  Lemma pushes : ∀ T value, fits T value →
    hocap_operation (Stack'structure T) (λ self, push T #self value) (push'step value) (λ _, #()).
  Proof. start. run. Qed.

  Lemma pops : ∀ T,
    hocap_operation (Stack'structure T) (λ self, pop T #self) pop'step (option_val id).
  Proof. start. run. Qed.

  Lemma observes : ∀ T,
    hocap_operation (Stack'structure T) (λ self, is_empty #self) is_empty'step (λ b : bool, #b).
  Proof. start. run. Qed.
End proofs.
