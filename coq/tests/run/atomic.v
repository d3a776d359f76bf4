(** [run] on a structure that is one atomic. *)
From hocap.support.tactics Require Import prelude.
Local Open Scope Z_scope.

Record Counter'names := { Counter'ghost'state : gname }.
Section spec.
  Context `{!heapGS Σ, !hocapG Σ}.
  Definition Counter'shared (self : loc) γ : iProp Σ :=
    ∃ state : Z, state_auth (Counter'ghost'state γ) state ∗ ⌜in_range u64 state⌝ ∗ self ↦ #state.
  Definition Counter'valid (N : namespace) self γ : iProp Σ :=
    inv (N .@ "shared") (Counter'shared self γ).
  Definition Counter'structure : structure Σ := Structure _ _ Counter'ghost'state Counter'valid _.
End spec.

Definition add'step (n state : Z) := (wrapped u64 (state + n), state).
Definition get'step (state : Z) := (state, state).
Definition take'step (state : Z) :=
  if bool_decide (state = 0) then (state, false) else (state - 1, true).
Local Hint Unfold Counter'shared Counter'valid add'step get'step take'step : hocap_spec.

Definition new : val := λ: <>, #0.
Definition get : val := λ: "self", !"self".
Definition add : val := λ: "self" "n", fetch_modify "self" (λ: "old", wrap u64 ("old" + "n")).
Definition add_by_exchange : val := λ: "self" "n",
  (rec: "loop" <> :=
     let: "seen" := !"self" in
     if: Snd (CmpXchg "self" "seen" (wrap u64 ("seen" + "n"))) then "seen" else "loop" #()) #().
Definition take : val := λ: "self",
  let: "seen" := !"self" in
  (rec: "loop" "seen" :=
     if: "seen" = #0 then #false else
     let: "t" := cmpxchg_weak "self" "seen" (checked u64 ("seen" - #1)) in
     if: Snd "t" then #true else "loop" (Fst "t")) "seen".
Definition get_then_spin : val := λ: "self",
  ghost "linearize" #true;; let: "seen" := !"self" in !"self";; "seen".
Definition add_one : val := λ: "self", add "self" #1.
Definition add_unless_zero : val := λ: "self" "n", if: "n" = #0 then #() else add "self" "n";; #().
Definition client : val := λ: <>,
  let: "counter" := alloc Lcell (new #()) in add "counter" #2;; get "counter".

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.
  Notation integer := (λ n : Z, #n).

  Lemma constructor : hocap_creates Counter'structure Lcell (new #()) 0.
  Proof. start. run. Qed.

  Lemma only_step : hocap_operation Counter'structure (λ self, get #self) get'step integer.
  Proof. start. run. Qed.

  Lemma fetch_add : ∀ n : Z,
    hocap_operation Counter'structure (λ self, add #self #n) (add'step n) integer.
  Proof. start. run. Qed.

  Lemma strong_exchange : ∀ n : Z,
    hocap_operation Counter'structure (λ self, add_by_exchange #self #n) (add'step n) integer.
  Proof. start. run. Qed.

  Lemma weak_exchange_with_early_exit :
    hocap_operation Counter'structure (λ self, take #self) take'step (λ b : bool, #b).
  Proof. start. run. Qed.

  Lemma marked_step :
    hocap_operation Counter'structure (λ self, get_then_spin #self) get'step integer.
  Proof. start. run. Qed.

  Lemma operation_by_another :
    hocap_operation Counter'structure (λ self, add_one #self) (add'step 1) integer.
  Proof. use fetch_add. start. run. Qed.

  Lemma return_without_a_step : ∀ n : Z,
    hocap_operation Counter'structure (λ self, add_unless_zero #self #n)
      (λ state, (wrapped u64 (state + n), tt)) (λ _, #()).
  Proof. use fetch_add. start. run. Qed.

  Lemma sequential_client : {{{ True }}} client #() {{{ RET #2; True }}}.
  Proof. use constructor. use fetch_add. use only_step. start. run. Qed.
End proofs.
