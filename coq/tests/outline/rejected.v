(** Wrong programs, protocols and certificates, each beside a variant that checks. *)
From hocap.support.outline Require Import prelude.
Local Open Scope Z_scope.

Definition gate : protocol := Protocol
  [Scalar (Integer u8); Array Boolean 2]
  [Constraint [Pattern "Held" 0] (λ s, cell s 0 = 1);
   Constraint [Pattern "Held" 0; Pattern "Held" 0] (λ _, False)].
Definition gate_type : layout := Lpair Lcell (Larray 2 Lcell).
Notation held := [One "Held" []].

Definition new : val := λ: "state", ("state", array_repeat #false #2).
Definition set : val := λ: "self" "n", "self" <- "n".
Definition add : val := λ: "self" "n", checked u8 (!"self" + "n");; #().
Definition raise : val := λ: "self" "i", ("self" +ₗ #1 +ₗ "i") <- #true.
Definition try_once : val := λ: "self",
  let: "t" := cmpxchg_weak "self" #0 #1 in
  if: Snd "t" then #() else if: Fst "t" = #0 then panic #() else #().
Definition try_strongly : val := λ: "self",
  let: "t" := CmpXchg "self" #0 #1 in
  if: Snd "t" then #() else if: Fst "t" = #0 then panic #() else #().
Definition spin : val := λ: "self",
  (rec: "loop" "n" := if: "n" = #0 then #() else "loop" ("n" + #1)) #1.

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ} (N : namespace) (self : loc) (γ : gname).

  Definition method (p : holding) (e : expr) (q : holding) : Prop :=
    {{{ is_protocol gate N self γ ∗ views γ p ∗ ⌜True⌝ }}} e {{{ RET #(); views γ q ∗ ⌜True⌝ }}}.
  Definition creation (e : expr) (q : holding) : Prop :=
    {{{ ⌜True⌝ }}}
      e
    {{{ v, RET v; ⌜fits gate_type v⌝ ∗ ∀ N l, stored gate_type l (DfracOwn 1) v ={⊤}=∗
        ∃ γ, is_protocol gate N l γ ∗ views γ q }}}.

  Ltac check t := unfold method, creation; first [check_outline t|check_constructor t].
  Ltac accepts G t := assert G as _ by check t.
  Ltac rejects G t := assert_fails (accepts G t).

  Definition storing (f : nat) (i n : Z) (q : holding) : certificate :=
    Write f i (λ _, n) (λ _, Hold q True (Return tt)).

  Lemma steps_keep_every_constraint : True.
  Proof.
    accepts (method held (set #self #0) []) (storing 0 0 0 []).
    (* It breaks its own view, another thread's view, and the range of the cell. *)
    rejects (method held (set #self #0) held) (storing 0 0 0 held).
    rejects (method [] (set #self #0) []) (storing 0 0 0 []).
    rejects (method held (set #self #256) []) (storing 0 0 256 []).
    (* Someone else may be in already. *)
    accepts (method [] (set #self #1) []) (storing 0 0 1 []).
    rejects (method [] (set #self #1) held) (storing 0 0 1 held).
    done.
  Qed.

  Lemma certificates_follow_the_program : True.
  Proof.
    accepts (method [] (raise #self #1) []) (storing 1 1 1 []).
    rejects (method [] (raise #self #1) []) (storing 1 0 1 []).
    rejects (method [] (raise #self #1) []) (storing 1 1 0 []).
    rejects (method [] (raise #self #1) []) (storing 0 0 1 []).
    rejects (method [] (raise #self #1) []) (Return tt).
    rejects (method [] (raise #self #1) []) Absurd.
    rejects (method [] (raise #self #1) []) (Write 1 1 (λ _, 1) (λ _, Return tt)).
    rejects (method [] (raise #self #2) []) (storing 1 2 1 []).
    done.
  Qed.

  Lemma overflow_is_excluded_by_views : True.
  Proof.
    accepts (method held (add #self #254) []) (Read 0 0 (λ _, Hold [] True (Return tt))).
    rejects (method held (add #self #255) []) (Read 0 0 (λ _, Hold [] True (Return tt))).
    rejects (method [] (add #self #1) []) (Read 0 0 (λ _, Hold [] True (Return tt))).
    done.
  Qed.

  Definition trying : certificate :=
    Compare 0 0 (λ _, Hold held True (Return tt)) (λ _, Hold [] True (Return tt)).

  Lemma a_weak_compare_may_fail_for_no_reason : True.
  Proof.
    accepts (method [] (try_strongly #self) []) trying.
    rejects (method [] (try_once #self) []) trying.
    done.
  Qed.

  Definition spinning (facts : Z → Prop) : certificate :=
    Loop (With 1 (λ n, Head [ #n] [] (facts n) (Again 0 [n + 1]))).

  Lemma loop_facts_are_inductive : True.
  Proof.
    accepts (method [] (spin #self) held) (spinning (λ n, 0 < n)).
    rejects (method [] (spin #self) held) (spinning (λ n, n = 1)).
    rejects (method [] (spin #self) held) (spinning (λ n, 1 < n)).
    rejects (method [] (spin #self) held) (spinning (λ _, True)).
    done.
  Qed.

  Lemma constructors_establish_the_constraints : True.
  Proof.
    accepts (creation (new #1) held) (Create [λ _, 1; λ _, 0]).
    rejects (creation (new #0) held) (Create [λ _, 0; λ _, 0]).
    rejects (creation (new #0) held) (Create [λ _, 1; λ _, 0]).
    rejects (creation (new #1) [Many "Held" [] 2]) (Create [λ _, 1; λ _, 0]).
    rejects (creation (new #1) [Many "Held" [] (-1)]) (Create [λ _, 1; λ _, 0]).
    done.
  Qed.

  Lemma only_an_exclusive_view_is_a_lock : excludes gate (Pattern "Held" 0).
  Proof.
    assert_fails (assert (excludes gate (Pattern "Other" 0)) by check_exclusion). check_exclusion.
  Qed.
End proofs.
