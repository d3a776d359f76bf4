(** A reference counter: a symbolic number of views, and an assertion that cannot fail. *)
From hocap.support.outline Require Import prelude.
Local Open Scope Z_scope.

Definition RefCount'type : layout := Lstruct [Lcell; Lcell].
Definition RefCount'at'count : Z := field_offset [Lcell; Lcell] 0.
Definition RefCount'at'freed : Z := field_offset [Lcell; Lcell] 1.

Definition RefCount'new : val := λ: <>, (#1, #false).
Definition RefCount'retain : val := λ: "self" "more",
  FAA ("self" +ₗ #RefCount'at'count) "more";; #().
Definition RefCount'access : val := λ: "self",
  if: ~ !("self" +ₗ #RefCount'at'freed) then #() else panic #().
Definition RefCount'release : val := λ: "self",
  let: "before" := FAA ("self" +ₗ #RefCount'at'count) (- #1) in
  ghost "view" #();;
  (if: "before" = #1 then ("self" +ₗ #RefCount'at'freed) <- #true else #());;
  "before" = #1.

Definition RefCount'protocol : protocol := Protocol
  [Scalar Unbounded; Scalar Boolean]
  [Counted (Pattern "Ref" 0) (λ n s, n ≤ cell s 0 ∧ ¬ cell s 1 = 1);
   Constraint [Pattern "Last" 0] (λ s, cell s 0 = 0 ∧ ¬ cell s 1 = 1);
   Constraint [Pattern "Last" 0; Pattern "Last" 0] (λ _, False)].

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.

  Lemma RefCount'new'proof :
    {{{ ⌜True⌝ }}}
      RefCount'new #()
    {{{ v, RET v; ⌜fits RefCount'type v⌝ ∗ ∀ N l, stored RefCount'type l (DfracOwn 1) v ={⊤}=∗
        ∃ γ, is_protocol RefCount'protocol N l γ ∗ views γ [One "Ref" []] }}}.
  Proof. check_constructor (Create [λ _, 1; λ _, 0]). Qed.

  Definition RefCount'retain'certificate (more : Z) : certificate :=
    Write 0 0 (λ old, old + more) (λ _, Hold [One "Ref" []; Many "Ref" [] more] True (Return tt)).
  Lemma RefCount'retain'proof N (self : loc) γ (more : Z) :
    {{{ is_protocol RefCount'protocol N self γ ∗ views γ [One "Ref" []] ∗ ⌜0 ≤ more⌝ }}}
      RefCount'retain #self #more
    {{{ RET #(); views γ [Many "Ref" [] (more + 1)] ∗ ⌜True⌝ }}}.
  Proof. check_outline (RefCount'retain'certificate more). Qed.

  Definition RefCount'access'certificate : certificate :=
    Read 1 0 (λ freed, Hold [One "Ref" []] True (Split (freed = 1) Absurd (Return tt))).
  Lemma RefCount'access'proof N (self : loc) γ :
    {{{ is_protocol RefCount'protocol N self γ ∗ views γ [One "Ref" []] ∗ ⌜True⌝ }}}
      RefCount'access #self
    {{{ RET #(); views γ [One "Ref" []] ∗ ⌜True⌝ }}}.
  Proof. check_outline RefCount'access'certificate. Qed.

  Definition RefCount'release'certificate : certificate :=
    Write 0 0 (λ old, old - 1) (λ before,
    Split (before = 1)
      (Hold [One "Last" []] True (Write 1 0 (λ _, 1) (λ _, Hold [] True (Return true))))
      (Hold [] True (Return false))).
  Lemma RefCount'release'proof N (self : loc) γ :
    {{{ is_protocol RefCount'protocol N self γ ∗ views γ [One "Ref" []] ∗ ⌜True⌝ }}}
      RefCount'release #self
    {{{ (result : bool), RET #result; views γ [] ∗ ⌜True⌝ }}}.
  Proof. check_outline RefCount'release'certificate. Qed.
End proofs.
