(** Why [run] sets a path aside, the limits, and the trace. *)
From hocap.support.tactics Require Import prelude.
From hocap.support.tactics Require routine arithmetic.
Local Open Scope Z_scope.

Definition unspecified : val := rec: "again" "n" := "again" "n".

Tactic Notation "expect" open_constr(expected) :=
  lazymatch goal with _ : stopped ?found |- _ => unify found expected end.

Section reasons.
  Context `{!heapGS Σ, !hocapG Σ}.

  Goal ∀ n : Z, ⊢ WP checked u8 #n {{ _, True }}.
  Proof. intros. iStartProof. run. expect (No_step _). Abort.

  Goal ⊢ WP panic #() {{ _, True }}.
  Proof. iStartProof. run. expect (No_step _). Abort.

  Goal ⊢ WP unspecified #0 {{ _, True }}.
  Proof. iStartProof. run. expect (Step_does_not_apply "call" _). Abort.

  Goal ∀ l : loc, ⊢ WP write #l #1 {{ _, True }}.
  Proof. intros. iStartProof. run. expect (Step_does_not_apply "access" _). Abort.

  Goal ∀ l : loc, ⊢ WP ! #l {{ _, True }}.
  Proof. intros. iStartProof. run. expect (Step_does_not_apply "atomic" _). Abort.

  Goal ∀ l : loc, l ↦□ #0 -∗ WP write #l #1 {{ _, True }}.
  Proof. iIntros (l) "Hl". run. expect (Step_failed "access" _). Abort.

  (** A path that goes on gets a new reason in place of the old one. *)
  Goal ∀ l : loc, ⊢ WP #();; read #l {{ _, True }}.
  Proof.
    intros. iStartProof. run_to "last" (Plet (Ptail "first") (Ptail "last")).
    expect Asked_to_stop.
    run. expect (Step_does_not_apply "access" _). Fail Check why0.
  Abort.

  Goal ∀ a b c d e f g h : bool,
    let fork (x : bool) rest := (if: #x then rest else rest)%E in
    ⊢ WP foldr fork (Val #()) [a; b; c; d; e; f; g; h] {{ _, True }}.
  Proof.
    intros. cbv [fork foldr]. clear fork. iStartProof. run.
    expect (Limit_reached "more than 128 paths are open at once").
  Abort.

  (** Each load splits a path in six. *)
  Goal ∀ N (l : loc) (P : iProp Σ),
    inv N (l ↦ #0 ∨ l ↦ #1 ∨ l ↦ #2 ∨ l ↦ #3 ∨ l ↦ #4 ∨ l ↦ #5) ⊢ WP !#l;; !#l {{ _, P }}.
  Proof.
    intros. iIntros "#Hinv". run.
    all: expect (Limit_reached "more than 32 paths are in an invariant with many cases").
  Abort.

  (** A step that changes nothing uses up the path's steps. *)
  Ltac routine.plain_access K e facts ::= idtac.
  Goal ∀ l : loc, ⊢ WP read #l {{ _, True }}.
  Proof.
    intros. iStartProof. run. expect (Limit_reached "the path has taken 2000 steps").
  Abort.

  (** The trace is collected in the goal here, in place of being printed. *)
  Inductive traced (label text : string) : Set := Traced.
  Ltac print_trace label text ::= pose proof (Traced label text).
  Goal ⊢ WP #();; panic #() {{ _, True }}.
  Proof. iStartProof. run. Fail lazymatch goal with _ : traced _ _ |- _ => idtac end. Abort.

  Ltac trace_run ::= constr:(true).
  Goal ⊢ WP #();; panic #() {{ _, True }}.
  Proof.
    iStartProof. run (Plet (Ptail "first") (Ptail "last")).
    lazymatch goal with _ : traced "first" "pure", _ : traced "last" "panic" |- _ => idtac end.
  Abort.
End reasons.

(** Only the clock makes [nia] report a limit. Here a report closes the goal, so that it shows. *)
Ltac fail_at_limit why ::= assumption.
Goal ∀ a : Z, 0 ≤ a * a.
Proof. intros. arithmetic.timed_nia. Qed.
Goal ∀ P : Prop, P → id P.
Proof.
  intros. Fail arithmetic.timed_nia.
  Ltac nia_clock tac ::= timeout 1 (try (do 100000 do 100000 idtac)).
  arithmetic.timed_nia.
Qed.
