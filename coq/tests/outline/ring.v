(** A circular buffer: a long array, remainders, boolean parameters and an optional result. *)
From hocap.support.outline Require Import prelude.
Local Open Scope Z_scope.

Definition Ring'fields : list layout := [Larray 100 Lcell; Lcell; Lcell].
Definition Ring'type : layout := Lstruct Ring'fields.
Definition Ring'at'slots : Z := field_offset Ring'fields 0.
Definition Ring'at'head : Z := field_offset Ring'fields 1.
Definition Ring'at'tail : Z := field_offset Ring'fields 2.

Definition Ring'next : val := λ: "at", checked u64 ("at" + #1) `rem` nonzero #100.
Definition Ring'new : val := λ: <>, (array_repeat #0 #100, #0, #0).
Definition Ring'push : val := λ: "self" "value",
  let: "at" := !("self" +ₗ #Ring'at'tail) in
  let: "room" := Ring'next "at" ≠ !("self" +ₗ #Ring'at'head) in
  if: ~ "room" then #false else
  ("self" +ₗ #Ring'at'slots +ₗ below #100 "at" * #(stride Lcell)) <- "value";;
  ("self" +ₗ #Ring'at'tail) <- Ring'next "at";;
  #true.
Definition Ring'pop : val := λ: "self",
  let: "at" := !("self" +ₗ #Ring'at'head) in
  let: "ready" := "at" ≠ !("self" +ₗ #Ring'at'tail) in
  if: ~ "ready" then NONE else
  let: "value" := !("self" +ₗ #Ring'at'slots +ₗ below #100 "at" * #(stride Lcell)) in
  ("self" +ₗ #Ring'at'head) <- Ring'next "at";;
  SOME "value".

Definition Ring'protocol : protocol := Protocol
  [Array (Integer u64) 100; Scalar (Integer u64); Scalar (Integer u64)]
  [Constraint [] (λ s, cell s 1 < 100 ∧ cell s 2 < 100);
   Constraint [Pattern "Writing" 2]
     (λ i room s, cell s 2 = i ∧ (¬ room = 1 ∨ (i + 1) `rem` 100 ≠ cell s 1));
   Constraint [Pattern "Reading" 2] (λ i ready s, cell s 1 = i ∧ (¬ ready = 1 ∨ i ≠ cell s 2));
   Constraint [Pattern "Seen" 2]
     (λ i value s, cell s 1 = i ∧ i ≠ cell s 2 ∧ element s 0 i = value);
   Constraint [Pattern "Producer" 0; Pattern "Producer" 0] (λ _, False);
   Constraint [Pattern "Producer" 0; Pattern "Writing" 2] (λ _ _ _, False);
   Constraint [Pattern "Writing" 2; Pattern "Writing" 2] (λ _ _ _ _ _, False);
   Constraint [Pattern "Consumer" 0; Pattern "Consumer" 0] (λ _, False);
   Constraint [Pattern "Consumer" 0; Pattern "Reading" 2] (λ _ _ _, False);
   Constraint [Pattern "Consumer" 0; Pattern "Seen" 2] (λ _ _ _, False);
   Constraint [Pattern "Reading" 2; Pattern "Reading" 2] (λ _ _ _ _ _, False);
   Constraint [Pattern "Reading" 2; Pattern "Seen" 2] (λ _ _ _ _ _, False);
   Constraint [Pattern "Seen" 2; Pattern "Seen" 2] (λ _ _ _ _ _, False)].

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.

  Lemma Ring'new'proof :
    {{{ ⌜True⌝ }}}
      Ring'new #()
    {{{ v, RET v; ⌜fits Ring'type v⌝ ∗ ∀ N l, stored Ring'type l (DfracOwn 1) v ={⊤}=∗
        ∃ γ, is_protocol Ring'protocol N l γ ∗ views γ [One "Producer" []; One "Consumer" []] }}}.
  Proof. check_constructor (Create [λ _, 0; λ _, 0; λ _, 0]). Qed.

  Definition Ring'push'certificate (value : Z) : certificate :=
    Read 2 0 (λ i, Hold [One "Writing" [i; 0]] True (
    Read 1 0 (λ head,
    let room := if bool_decide ((i + 1) `rem` 100 ≠ head) then 1 else 0 in
    Hold [One "Writing" [i; room]] True (
    Split ((i + 1) `rem` 100 = head) (Return false) (
    Write 0 i (λ _, value) (λ _, Hold [One "Writing" [i; room]] True (
    Write 2 0 (λ _, (i + 1) `rem` 100) (λ _, Hold [One "Producer" []] True (Return true))))))))).
  Lemma Ring'push'proof N (self : loc) γ (value : Z) :
    in_range u64 value →
    {{{ is_protocol Ring'protocol N self γ ∗ views γ [One "Producer" []] ∗ ⌜True⌝ }}}
      Ring'push #self #value
    {{{ (result : bool), RET #result; views γ [One "Producer" []] ∗ ⌜True⌝ }}}.
  Proof. check_outline (Ring'push'certificate value). Qed.

  Definition Ring'pop'certificate : certificate :=
    Read 1 0 (λ i, Hold [One "Reading" [i; 0]] True (
    Read 2 0 (λ tail, Hold [One "Reading" [i; Z.b2z (negb (i =? tail))]] True (
    Split (i = tail) (Return (@None Z)) (
    Read 0 i (λ value, Hold [One "Seen" [i; value]] True (
    Write 1 0 (λ _, (i + 1) `rem` 100) (λ _,
    Hold [One "Consumer" []] True (Return (Some value)))))))))).
  Lemma Ring'pop'proof N (self : loc) γ :
    {{{ is_protocol Ring'protocol N self γ ∗ views γ [One "Consumer" []] ∗ ⌜True⌝ }}}
      Ring'pop #self
    {{{ (result : option Z), RET option_val (λ x : Z, #x) result;
        views γ [One "Consumer" []] ∗ ⌜True⌝ }}}.
  Proof. check_outline Ring'pop'certificate. Qed.
End proofs.
