(** [run] on threads that share nothing. *)
From hocap.support.tactics Require Import prelude.
Local Open Scope Z_scope.

Definition larger : val := λ: "a" "b",
  let: "handle" := thread_spawn (λ: <>, if: "a" < "b" then "b" else "a") in
  thread_join "handle".

(** The first thread is joined, and the second is left to the scope. *)
Definition fill : val := λ: "left" "right",
  let: "scope" := scope_new #() in
  let: "first" := scope_spawn "scope" (λ: <>, write "left" #1;; #7) in
  scope_spawn "scope" (λ: <>, write "right" (checked u8 (read "right" + #1)));;
  let: "result" := thread_join "first" in
  scope_end "scope";; "result".

Definition delegate : val := λ: "work", thread_join (thread_spawn (λ: <>, "work" #())).

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.

  Lemma result_of_each_path : ∀ a b : Z,
    {{{ True }}} larger #a #b {{{ (result : Z), RET #result; ⌜result = a `max` b⌝ }}}.
  Proof. start. run. Qed.

  Lemma borrowed_memory : ∀ (a b : loc) (m n : Z),
    {{{ a ↦ #m ∗ b ↦ #n ∗ ⌜0 ≤ n < 255⌝ }}} fill #a #b {{{ RET #7; a ↦ #1 ∗ b ↦ #(n + 1) }}}.
  Proof. start. run. Qed.

  Lemma lent_token : ∀ (work : val) γ,
    {{{ token γ }}} work #() {{{ RET #(); token γ }}} →
    {{{ token γ }}} delegate work {{{ RET #(); token γ }}}.
  Proof. start. run. lend ["Hpre"]. run. Qed.
End proofs.
