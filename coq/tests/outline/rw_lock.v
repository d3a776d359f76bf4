(** A reader-writer lock: a counted view, a loop variable, and arithmetic that wraps. *)
From hocap.support.outline Require Import prelude.
Local Open Scope Z_scope.

Definition RwLock'type : layout := Lstruct [Lcell].
Definition RwLock'new : val := λ: <>, #0.
Definition RwLock'read : val := λ: "self",
  let: "seen" := !"self" in
  (rec: "loop" "seen" :=
     if: "seen" < checked u32 (#4294967295 - #1) then
       let: "t" := cmpxchg_weak "self" "seen" (checked u32 ("seen" + #1)) in
       match: (if: Snd "t" then InjL (Fst "t") else InjR (Fst "t")) with
         InjL <> => #()
       | InjR "now" => "loop" "now"
       end
     else "loop" (!"self")) "seen".
Definition RwLock'read_unlock : val := λ: "self",
  fetch_modify "self" (λ: "old", wrap u32 ("old" - #1));; #().
Definition RwLock'write : val := λ: "self",
  (rec: "loop" <> := if: Snd (CmpXchg "self" #0 #4294967295) then #() else "loop" #()) #().
Definition RwLock'write_unlock : val := λ: "self", "self" <- #0.
Definition RwLock'downgrade : val := λ: "self", "self" <- #1.

Definition RwLock'protocol : protocol := Protocol
  [Scalar (Integer u32)]
  [Counted (Pattern "Reading" 0) (λ n s, n ≤ cell s 0 ∧ cell s 0 ≠ 4294967295);
   Constraint [Pattern "Writing" 0] (λ s, cell s 0 = 4294967295);
   Constraint [Pattern "Writing" 0; Pattern "Reading" 0] (λ _, False);
   Constraint [Pattern "Writing" 0; Pattern "Writing" 0] (λ _, False)].

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.

  Lemma RwLock'new'proof :
    {{{ ⌜True⌝ }}}
      RwLock'new #()
    {{{ v, RET v; ⌜fits RwLock'type v⌝ ∗ ∀ N l, stored RwLock'type l (DfracOwn 1) v ={⊤}=∗
        ∃ γ, is_protocol RwLock'protocol N l γ ∗ views γ [] }}}.
  Proof. check_constructor (Create [λ _, 0]). Qed.

  Definition RwLock'read'certificate : certificate :=
    Read 0 0 (λ first, Hold [] True (
    Loop (With first (λ seen, Head [ #seen] [] (in_range u32 seen) (
      Split (seen < 4294967295 - 1)
        (Compare 0 0
          (λ _, Hold [One "Reading" []] True (Return tt))
          (λ now, Hold [] True (Again 0 [now])))
        (Read 0 0 (λ now, Hold [] True (Again 0 [now])))))))).
  Lemma RwLock'read'proof N (self : loc) γ :
    {{{ is_protocol RwLock'protocol N self γ ∗ views γ [] ∗ ⌜True⌝ }}}
      RwLock'read #self
    {{{ RET #(); views γ [One "Reading" []] ∗ ⌜True⌝ }}}.
  Proof. check_outline RwLock'read'certificate. Qed.

  Definition RwLock'read_unlock'certificate : certificate :=
    Write 0 0 (λ old, wrapped u32 (old - 1)) (λ _, Hold [] True (Return tt)).
  Lemma RwLock'read_unlock'proof N (self : loc) γ :
    {{{ is_protocol RwLock'protocol N self γ ∗ views γ [One "Reading" []] ∗ ⌜True⌝ }}}
      RwLock'read_unlock #self
    {{{ RET #(); views γ [] ∗ ⌜True⌝ }}}.
  Proof. check_outline RwLock'read_unlock'certificate. Qed.

  Definition RwLock'write'certificate : certificate :=
    Loop (Head [ #()] [] True (
      Compare 0 0
        (λ _, Hold [One "Writing" []] True (Return tt))
        (λ _, Hold [] True (Again 0 [])))).
  Lemma RwLock'write'proof N (self : loc) γ :
    {{{ is_protocol RwLock'protocol N self γ ∗ views γ [] ∗ ⌜True⌝ }}}
      RwLock'write #self
    {{{ RET #(); views γ [One "Writing" []] ∗ ⌜True⌝ }}}.
  Proof. check_outline RwLock'write'certificate. Qed.

  Definition RwLock'write_unlock'certificate : certificate :=
    Write 0 0 (λ _, 0) (λ _, Hold [] True (Return tt)).
  Lemma RwLock'write_unlock'proof N (self : loc) γ :
    {{{ is_protocol RwLock'protocol N self γ ∗ views γ [One "Writing" []] ∗ ⌜True⌝ }}}
      RwLock'write_unlock #self
    {{{ RET #(); views γ [] ∗ ⌜True⌝ }}}.
  Proof. check_outline RwLock'write_unlock'certificate. Qed.

  Definition RwLock'downgrade'certificate : certificate :=
    Write 0 0 (λ _, 1) (λ _, Hold [One "Reading" []] True (Return tt)).
  Lemma RwLock'downgrade'proof N (self : loc) γ :
    {{{ is_protocol RwLock'protocol N self γ ∗ views γ [One "Writing" []] ∗ ⌜True⌝ }}}
      RwLock'downgrade #self
    {{{ RET #(); views γ [One "Reading" []] ∗ ⌜True⌝ }}}.
  Proof. check_outline RwLock'downgrade'certificate. Qed.
End proofs.
