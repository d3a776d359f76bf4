(** The ticket lock: unbounded integers, a view with a parameter, and a loop. *)
From hocap.support.outline Require Import prelude.
Local Open Scope Z_scope.

Definition TicketLock'type : layout := Lstruct [Lcell; Lcell].
Definition TicketLock'at'next : Z := field_offset [Lcell; Lcell] 0.
Definition TicketLock'at'serving : Z := field_offset [Lcell; Lcell] 1.

Definition TicketLock'new : val := λ: <>, (#0, #0).
Definition TicketLock'lock : val := λ: "self",
  let: "mine" := FAA ("self" +ₗ #TicketLock'at'next) #1 in
  (rec: "loop" <> :=
     ghost "view" #();;
     let: "now" := !("self" +ₗ #TicketLock'at'serving) in
     ghost "view" #();;
     if: "now" = "mine" then #() else "loop" #()) #().
Definition TicketLock'unlock : val := λ: "self",
  FAA ("self" +ₗ #TicketLock'at'serving) #1;; #().

Definition TicketLock'protocol : protocol := Protocol
  [Scalar Unbounded; Scalar Unbounded]
  [Constraint [] (λ s, cell s 1 ≤ cell s 0);
   Constraint [Pattern "Ticket" 1] (λ t s, t < cell s 0);
   Constraint [Pattern "Held" 0] (λ s, cell s 1 ≠ cell s 0);
   Constraint [Pattern "Ticket" 1; Pattern "Ticket" 1] (λ a b _, a ≠ b);
   Constraint [Pattern "Held" 0; Pattern "Ticket" 1] (λ t s, cell s 1 ≠ t);
   Constraint [Pattern "Held" 0; Pattern "Held" 0] (λ _, False)].

Definition TicketLock'new'outline : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ),
  {{{ ⌜True⌝ }}}
    TicketLock'new #()
  {{{ v, RET v; ⌜fits TicketLock'type v⌝ ∗ ∀ N l, stored TicketLock'type l (DfracOwn 1) v ={⊤}=∗
      ∃ γ, is_protocol TicketLock'protocol N l γ ∗ views γ [] }}}.
Lemma TicketLock'new'proof : TicketLock'new'outline.
Proof. intros Σ ? ?. check_constructor (Create [λ _, 0; λ _, 0]). Qed.

Definition TicketLock'lock'outline : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ) N (self : loc) γ,
  {{{ is_protocol TicketLock'protocol N self γ ∗ views γ [] ∗ ⌜True⌝ }}}
    TicketLock'lock #self
  {{{ RET #(); views γ [One "Held" []] ∗ ⌜True⌝ }}}.
Definition TicketLock'lock'certificate : certificate :=
  Write 0 0 (λ old, old + 1) (λ mine,
  Hold [One "Ticket" [mine]] True (
  Loop (Head [ #()] [One "Ticket" [mine]] True (
    Read 1 0 (λ now,
    Split (now = mine)
      (Hold [One "Held" []] True (Return tt))
      (Hold [One "Ticket" [mine]] True (Again 0 []))))))).
Lemma TicketLock'lock'proof : TicketLock'lock'outline.
Proof. intros Σ ? ? N self γ. check_outline TicketLock'lock'certificate. Qed.

Definition TicketLock'unlock'outline : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ) N (self : loc) γ,
  {{{ is_protocol TicketLock'protocol N self γ ∗ views γ [One "Held" []] ∗ ⌜True⌝ }}}
    TicketLock'unlock #self
  {{{ RET #(); views γ [] ∗ ⌜True⌝ }}}.
Definition TicketLock'unlock'certificate : certificate :=
  Write 1 0 (λ old, old + 1) (λ _, Hold [] True (Return tt)).
Lemma TicketLock'unlock'proof : TicketLock'unlock'outline.
Proof. intros Σ ? ? N self γ. check_outline TicketLock'unlock'certificate. Qed.

(** ** As a lock *)
Lemma TicketLock'Held'excludes : excludes TicketLock'protocol (Pattern "Held" 0).
Proof. check_exclusion. Qed.

Definition TicketLock'new'lock : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ),
  {{{ ⌜True⌝ }}}
    TicketLock'new #()
  {{{ v, RET v; ⌜fits TicketLock'type v⌝ ∗
      ∀ R N l, stored TicketLock'type l (DfracOwn 1) v -∗ R ={⊤}=∗
      ∃ γ δ, is_lock TicketLock'protocol (Pattern "Held" 0) N l γ δ R ∗ views γ [] }}}.
Lemma TicketLock'new'lock'proof : TicketLock'new'lock.
Proof.
  intros Σ ? ?. apply lock_create; [exact TicketLock'Held'excludes|].
  by apply TicketLock'new'proof.
Qed.

Definition TicketLock'lock'lock : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ) N (self : loc) γ δ R,
  {{{ is_lock TicketLock'protocol (Pattern "Held" 0) N self γ δ R ∗ views γ [] ∗ ⌜True⌝ }}}
    TicketLock'lock #self
  {{{ RET #(); locked δ [] ∗ R }}}.
Lemma TicketLock'lock'lock'proof : TicketLock'lock'lock.
Proof. intros Σ ? ? N self γ δ R. check_acquire TicketLock'lock'certificate. Qed.

Definition TicketLock'unlock'lock : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ) N (self : loc) γ δ R,
  {{{ is_lock TicketLock'protocol (Pattern "Held" 0) N self γ δ R ∗ locked δ [] ∗ R ∗ ⌜True⌝ }}}
    TicketLock'unlock #self
  {{{ RET #(); views γ [] }}}.
Lemma TicketLock'unlock'lock'proof : TicketLock'unlock'lock.
Proof. intros Σ ? ? N self γ δ R. eapply lock_release. by apply TicketLock'unlock'proof. Qed.

(** A client that the lock keeps from racing on a plain cell. *)
Definition bump : val := λ: "lock" "count",
  TicketLock'lock "lock";; "count" <- !"count" + #2;; TicketLock'unlock "lock".

Lemma bump_spec `{!heapGS Σ, !hocapG Σ} N (lock count : loc) γ δ :
  {{{ is_lock TicketLock'protocol (Pattern "Held" 0) N lock γ δ (∃ n : Z, count ↦ #(2 * n)) }}}
    bump #lock #count
  {{{ RET #(); True }}}.
Proof.
  iIntros (Φ) "#Hlock HΦ". wp_lam.
  wp_smart_apply (TicketLock'lock'lock'proof with "[$Hlock]"); first by rewrite views_nil.
  iIntros "[Hlocked [%n Hcount]]". wp_load. wp_store.
  wp_apply (TicketLock'unlock'lock'proof with "[$Hlock $Hlocked Hcount]").
  - iSplit; [|done]. iExists (n + 1). by rewrite Z.mul_add_distr_l.
  - iIntros "_". by iApply "HΦ".
Qed.
