(** A spin lock: a boolean cell, a weak compare-exchange, and a conditional result. *)
From hocap.support.outline Require Import prelude.
Local Open Scope Z_scope.

Definition SpinLock'type : layout := Lstruct [Lcell].
Definition SpinLock'new : val := λ: <>, #false.
Definition SpinLock'lock : val := λ: "self",
  (rec: "loop" <> :=
     let: "t" := cmpxchg_weak "self" #false #true in
     if: Snd "t" then #() else "loop" #()) #().
Definition SpinLock'try_lock : val := λ: "self", ~ Xchg "self" #true.
Definition SpinLock'unlock : val := λ: "self", "self" <- #false.

Definition SpinLock'protocol : protocol := Protocol
  [Scalar Boolean]
  [Constraint [Pattern "Held" 0] (λ s, cell s 0 = 1);
   Constraint [Pattern "Held" 0; Pattern "Held" 0] (λ _, False)].

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.

  Lemma SpinLock'new'proof :
    {{{ ⌜True⌝ }}}
      SpinLock'new #()
    {{{ v, RET v; ⌜fits SpinLock'type v⌝ ∗ ∀ N l, stored SpinLock'type l (DfracOwn 1) v ={⊤}=∗
        ∃ γ, is_protocol SpinLock'protocol N l γ ∗ views γ [] }}}.
  Proof. check_constructor (Create [λ _, 0]). Qed.

  Definition SpinLock'lock'certificate : certificate :=
    Loop (Head [ #()] [] True (
      Compare 0 0
        (λ _, Hold [One "Held" []] True (Return tt))
        (λ _, Hold [] True (Again 0 [])))).
  Lemma SpinLock'lock'proof N (self : loc) γ :
    {{{ is_protocol SpinLock'protocol N self γ ∗ views γ [] ∗ ⌜True⌝ }}}
      SpinLock'lock #self
    {{{ RET #(); views γ [One "Held" []] ∗ ⌜True⌝ }}}.
  Proof. check_outline SpinLock'lock'certificate. Qed.

  Definition SpinLock'try_lock'certificate : certificate :=
    Write 0 0 (λ _, 1) (λ old,
    Split (old = 1)
      (Hold [] True (Return false))
      (Hold [One "Held" []] True (Return (bool_decide (¬ old = 1))))).
  Lemma SpinLock'try_lock'proof N (self : loc) γ :
    {{{ is_protocol SpinLock'protocol N self γ ∗ views γ [] ∗ ⌜True⌝ }}}
      SpinLock'try_lock #self
    {{{ (result : bool), RET #result; views γ (if result then [One "Held" []] else []) ∗ ⌜True⌝ }}}.
  Proof. check_outline SpinLock'try_lock'certificate. Qed.

  Definition SpinLock'unlock'certificate : certificate :=
    Write 0 0 (λ _, 0) (λ _, Hold [] True (Return tt)).
  Lemma SpinLock'unlock'proof N (self : loc) γ :
    {{{ is_protocol SpinLock'protocol N self γ ∗ views γ [One "Held" []] ∗ ⌜True⌝ }}}
      SpinLock'unlock #self
    {{{ RET #(); views γ [] ∗ ⌜True⌝ }}}.
  Proof. check_outline SpinLock'unlock'certificate. Qed.
End proofs.
