(** Skeletons: labels, holes, and what depends on [Unfinished]. *)
From hocap.support.tactics Require Import prelude.
Local Open Scope Z_scope.

Definition helper : val := λ: "n", let: "m" := "n" in if: "m" < #0 then "m" else "m".
Local Hint Unfold helper : hocap_program.

Definition risky : val := λ: "a" "b",
  let: "sum" := checked u8 ("a" + "b") in
  let: "next" := λ: "x" "y", checked u8 ("x" * "y") in
  let: "n" := (rec: "loop" "i" :=
    if: helper "i" < #10 then let: "j" := checked u8 ("i" + "a") in "loop" "j" else "i") "sum" in
  match: if: "n" = #11 then NONE else SOME "n" with
    NONE => checked u8 ("b" - #1)
  | SOME "m" => "next" "m" "b"
  end.
Definition risky'plan : plan :=
  Plet (Ptail "let_sum") (Pblock "next" (Ptail "product")
    (Plet (Ploop "loop" "loop"
             (Pbranch "if" (Plet (Ptail "let_j") (Pjump "loop" "continue")) (Ptail "break")))
       (Pbranch "match" (Ptail "none") (Pjump "next" "some")))).
Definition risky'contract : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ) (a b : Z),
  in_range u8 a → in_range u8 b →
  {{{ True }}} risky #a #b {{{ (result : Z), RET #result; True }}}.
Local Hint Unfold risky'contract : hocap_spec.

Definition caller : val := λ: <>, risky #1 #2.
Definition caller'contract : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ),
  {{{ True }}} caller #() {{{ (result : Z), RET #result; True }}}.

(** Fails unless the goal's label is [label], which also shows that such a goal exists. *)
Local Ltac expect label := lazymatch goal with _ : statement label |- _ => idtac end.

Section skeletons.
  Context `{!Unfinished}.

  Lemma open : risky'contract.
  Proof.
    start. run risky'plan.
    1: expect "let_sum". all: hole "let_sum".
    all: work_on "let_j". 1: expect "let_j". all: holes. Unshelve.
    all: work_on "none". 1: expect "none". all: holes. Unshelve.
    1: expect "product". Fail all: hole "product" by lia. all: hole "product".
    Fail 1: idtac. all: hole "absent". all: holes.
  Qed.

  Lemma uses_open : caller'contract.
  Proof. use open. start. run (Ptail "call"). all: holes. Qed.

  Lemma finished : ∀ Σ `(!heapGS Σ, !hocapG Σ) (n : Z), {{{ True }}} helper #n {{{ RET #n; True }}}.
  Proof. start. run (Ptail "helper"). all: hole "helper". all: holes. Qed.

  Lemma by_hand : ∀ Σ `(!heapGS Σ, !hocapG Σ) (n : Z),
    {{{ ⌜0 ≤ n ≤ 3⌝ }}} (λ: "n", #();; checked u8 "n")%V #(2 ^ n) {{{ RET #(2 ^ n); True }}}.
  Proof.
    start. run_to "last" (Plet (Ptail "first") (Ptail "last")). expect "last". run.
    all: hole "last" by
      (assert (n = 0 ∨ n = 1 ∨ n = 2 ∨ n = 3) as [->|[->|[->| ->]]] by lia; by compute).
    all: holes.
  Qed.

  Lemma sealed (n : Z) (P : Prop) : n = n.
  Proof.
    Fail assert False by done. Fail assert False by lia. Fail assert False by tauto.
    Fail assert False by naive_solver. Fail assert False by firstorder.
    Fail assert False by contradiction. Fail assert False by eauto. Fail assert False by fact.
    intuition lia.
  Qed.
End skeletons.

Check @open : Unfinished → risky'contract.
Check @uses_open : Unfinished → caller'contract.
Check λ Σ : gFunctors, (@finished Σ, @by_hand Σ).
Check @sealed : ∀ n : Z, Prop → n = n.
