(** The steps that need no decision: calls of the library, and accesses to owned memory.

    A step expects a proof-mode goal [WP plug K e {{ Φ }}], with [K] and the redex [e] as [focus]
    gives them. [facts] is as in provide.v. *)
From hocap.support.tactics Require Import context learn facts absorb provide.

(** ** Calls that need no resource, and what they reduce to *)
Local Open Scope Z_scope.

Lemma reduces_triple (φ : Prop) e v :
  (∀ Σ `(!heapGS Σ) s E, φ → {{{ True }}} e @ s; E {{{ RET v; True }}}) → reduces φ e (Val v).
Proof.
  iIntros (Hspec Hφ Σ ? s E Φ) "Hwp". iApply wp_fupd. iApply Hspec; [done..|].
  iIntros "!> _". by rewrite wp_value_fupd'.
Qed.

Lemma reduces_ghost name (v : val) : reduces True (ghost name v) #().
Proof. by apply (reduces_call _ BAnon BAnon). Qed.
Lemma reduces_within t (n : Z) : reduces True (within t #n) #(bool_decide (in_range t n)).
Proof. apply reduces_triple. intros. by apply wp_within. Qed.
Lemma reduces_checked t (n : Z) : reduces (in_range t n) (checked t #n) #n.
Proof. apply reduces_triple. intros. by apply wp_checked. Qed.
Lemma reduces_wrap t (n : Z) : reduces (0 < modulus t) (wrap t #n) #(wrapped t n).
Proof. apply reduces_triple. intros. by apply wp_wrap. Qed.
Lemma reduces_nonzero (n : Z) : reduces (n ≠ 0) (nonzero #n) #n.
Proof. apply reduces_triple. intros. by apply wp_nonzero. Qed.
Lemma reduces_below (limit n : Z) : reduces (0 ≤ n < limit) (below #limit #n) #n.
Proof. apply reduces_triple. intros. by apply wp_below. Qed.
Lemma reduces_ones_in (bits n : Z) : reduces True (count_ones_in #bits #n) #(ones_in bits n).
Proof. apply reduces_triple. intros. by apply wp_count_ones_in. Qed.
Lemma reduces_zeros_after (bits n : Z) : reduces True (count_zeros_after #bits #n) #(zeros_after bits n).
Proof. apply reduces_triple. intros. by apply wp_count_zeros_after. Qed.
Lemma reduces_width_of (bits n : Z) : reduces True (count_width_of #bits #n) #(width_of bits n).
Proof. apply reduces_triple. intros. by apply wp_count_width_of. Qed.
Lemma reduces_repeat {A} (f : A → val) x (n : Z) :
  reduces True (array_repeat (f x) #n) (array_val f (replicate (Z.to_nat n) x)).
Proof.
  replace (array_val f _) with (array_val id (replicate (Z.to_nat n) (f x))).
  - apply reduces_triple. intros. by apply wp_array_repeat.
  - induction (Z.to_nat n); by f_equal/=.
Qed.
Lemma reduces_maybe_uninit L : reduces True (maybe_uninit L #()) (uninitialized L).
Proof. apply reduces_triple. intros. by apply wp_maybe_uninit. Qed.
Lemma reduces_maybe_new L (v : val) : reduces (fits L v) (maybe_new L v) (initialized L v).
Proof. apply reduces_triple. intros. by apply wp_maybe_new. Qed.
Lemma reduces_assume_init L v : reduces (fits L v) (assume_init L (initialized L v)) v.
Proof. apply reduces_triple. intros. by apply wp_assume_init. Qed.

(** A proof of [reduces _ e _], or [tt] if the redex [e] has to wait for something. *)
Ltac reduction e :=
  lazymatch e with
  | App (Val (ghost ?name)) (Val ?v) => constr:(reduces_ghost name v)
  | App (Val (within ?t)) (Val (LitV (LitInt ?n))) => constr:(reduces_within t n)
  | App (Val (checked ?t)) (Val (LitV (LitInt ?n))) => constr:(reduces_checked t n)
  | App (Val (wrap ?t)) (Val (LitV (LitInt ?n))) => constr:(reduces_wrap t n)
  | App (Val nonzero) (Val (LitV (LitInt ?n))) => constr:(reduces_nonzero n)
  | App (App (Val below) (Val (LitV (LitInt ?limit)))) (Val (LitV (LitInt ?n))) =>
      constr:(reduces_below limit n)
  | App (App (Val count_ones_in) (Val (LitV (LitInt ?bits)))) (Val (LitV (LitInt ?n))) =>
      constr:(reduces_ones_in bits n)
  | App (App (Val count_zeros_after) (Val (LitV (LitInt ?bits)))) (Val (LitV (LitInt ?n))) =>
      constr:(reduces_zeros_after bits n)
  | App (App (Val count_width_of) (Val (LitV (LitInt ?bits)))) (Val (LitV (LitInt ?n))) =>
      constr:(reduces_width_of bits n)
  | App (App (Val array_repeat) (Val ?v)) (Val (LitV (LitInt ?n))) =>
      lazymatch v with
      | LitV (LitInt ?x) => constr:(reduces_repeat (λ z : Z, #z) x n)
      | LitV (LitBool ?x) => constr:(reduces_repeat (λ b : bool, #b) x n)
      | _ => constr:(reduces_repeat (λ w : val, w) v n)
      end
  | App (Val (maybe_uninit ?L)) (Val (LitV LitUnit)) => constr:(reduces_maybe_uninit L)
  | App (Val (maybe_new ?L)) (Val ?v) => constr:(reduces_maybe_new L v)
  | App (Val (assume_init ?L)) (Val (initialized _ ?v)) => constr:(reduces_assume_init L v)
  | App (Rec _ _ _) _ => pure_reduction e
  | App _ _ =>
      let f := callee e in
      lazymatch holds ltac:(fun _ => is_inlined f) with true => entering e | false => tt end
  | _ => pure_reduction e
  end
(* A function that is entered without a specification; it cannot call itself. *)
with is_inlined f :=
  lazymatch f with
  | RecV BAnon _ _ => idtac
  | no_drop => idtac
  | arc_count => idtac
  | arc_new _ => idtac
  | arc_free _ => idtac
  | _ => let c := head_of f in is_helper c; lazymatch eval hnf in f with RecV BAnon _ _ => idtac end
  end.
Local Close Scope Z_scope.

(** ** Owned memory
    Each rule says what to find in the context, and what comes back. *)
Section rules.
  Context `{!heapGS Σ} (name : string) (E : coPset) (Φ : val → iProp Σ).
  Implicit Types (l : loc) (v w : val).
  Notation whole := (DfracOwn 1).

  Lemma read_rule l :
    (∃ dq v, l ↦{dq} v ∗ ⌜fits Lcell v⌝ ∗ ▷ (named name (l ↦{dq} v) -∗ Φ v)) ⊢
    WP read #l @ E {{ Φ }}.
  Proof. iIntros "(%dq & %v & Hl & % & HΦ)". by iApply (wp_read with "Hl"). Qed.
  Lemma write_rule l w :
    uninit Lcell l ∗ ▷ (named name (l ↦ w) -∗ Φ #()) ⊢ WP write #l w @ E {{ Φ }}.
  Proof. iIntros "[Hl HΦ]". by iApply (wp_write_uninit with "Hl"). Qed.
  Lemma load_rule L l :
    (∃ dq v, stored L l dq v ∗ ▷ (⌜fits L v⌝ -∗ named name (stored L l dq v) -∗ Φ v)) ⊢
    WP load L #l @ E {{ Φ }}.
  Proof.
    iIntros "(%dq & %v & Hl & HΦ)". iDestruct (stored_fits with "Hl") as %?.
    iApply (wp_load_stored with "Hl"). iNext. by iApply "HΦ".
  Qed.
  Lemma store_rule L l v :
    uninit L l ∗ ⌜fits L v⌝ ∗ ▷ (named name (stored L l whole v) -∗ Φ #()) ⊢
    WP store L #l v @ E {{ Φ }}.
  Proof. iIntros "(Hl & % & HΦ)". by iApply (wp_store_stored with "Hl"). Qed.
  Lemma free_rule L l : uninit L l ∗ ▷ (True -∗ Φ #()) ⊢ WP free L #l @ E {{ Φ }}.
  Proof. iIntros "[Hl HΦ]". by iApply (wp_free_uninit with "Hl"). Qed.
  Lemma reserve_rule L : ▷ (∀ l, named name (uninit L l) -∗ Φ #l) ⊢ WP reserve L #() @ E {{ Φ }}.
  Proof. iIntros "HΦ". by iApply wp_reserve. Qed.
  Lemma alloc_rule L v :
    fits L v → ▷ (∀ l, named name (stored L l whole v) -∗ Φ #l) ⊢ WP alloc L v @ E {{ Φ }}.
  Proof. iIntros (Hv) "HΦ". by iApply wp_alloc_stored. Qed.

  (** The atomic rules start with a later, under which an invariant can be taken apart. *)
  Local Instance dfrac_inhabited : Inhabited dfrac := populate whole.
  Lemma atomic_load_rule l :
    ▷ (∃ dq v, l ↦{dq} v ∗ (named name (l ↦{dq} v) -∗ Φ v)) ⊢ WP !#l @ E {{ Φ }}.
  Proof. iIntros "(%dq & %v & Hl & HΦ)". by iApply (wp_load with "Hl"). Qed.
  Lemma atomic_store_rule l w :
    ▷ (∃ v, l ↦ v ∗ (named name (l ↦ w) -∗ Φ #())) ⊢ WP #l <- w @ E {{ Φ }}.
  Proof. iIntros "(%v & Hl & HΦ)". by iApply (wp_store with "Hl"). Qed.
  Lemma exchange_rule l w :
    ▷ (∃ v, l ↦ v ∗ (named name (l ↦ w) -∗ Φ v)) ⊢ WP Xchg #l w @ E {{ Φ }}.
  Proof. iIntros "(%v & Hl & HΦ)". by iApply (wp_xchg with "Hl"). Qed.
  Lemma fetch_add_rule l (n : Z) :
    ▷ (∃ old : Z, l ↦ #old ∗ (named name (l ↦ #(old + n)) -∗ Φ #old)) ⊢ WP FAA #l #n @ E {{ Φ }}.
  Proof. iIntros "(%old & Hl & HΦ)". by iApply (wp_faa with "Hl"). Qed.
  Lemma compare_exchange_rule l (old new : val) :
    val_is_unboxed old →
    ▷ (∃ v, l ↦ v ∗ ((⌜v = old⌝ -∗ named name (l ↦ new) -∗ Φ (old, #true)%V) ∧
                     (⌜v ≠ old⌝ -∗ named name (l ↦ v) -∗ Φ (v, #false)%V))) ⊢
    WP CmpXchg #l old new @ E {{ Φ }}.
  Proof.
    iIntros (Hold) "(%v & Hl & HΦ)". destruct (decide (v = old)) as [->|Hne].
    - iApply (wp_cmpxchg_suc with "Hl"); [done|by left|]. iNext. iDestruct "HΦ" as "[HΦ _]".
      by iApply "HΦ".
    - iApply (wp_cmpxchg_fail with "Hl"); [done|by right|]. iNext. iDestruct "HΦ" as "[_ HΦ]".
      by iApply "HΦ".
  Qed.
End rules.

Lemma address_rule `{!heapGS Σ} (e : loc → expr) E Φ l k :
  l = k → WP e k @ E {{ Φ }} ⊢ WP e l @ E {{ Φ }}.
Proof. by intros ->. Qed.

(** The address that [e] accesses. *)
Ltac accessed e :=
  lazymatch e with
  | App (Val _) (Val (LitV (LitLoc ?l))) => l
  | App ?f (Val _) => accessed f
  | Load (Val (LitV (LitLoc ?l))) => l
  | _ (Val (LitV (LitLoc ?l))) _ => l
  | CmpXchg (Val (LitV (LitLoc ?l))) _ _ => l
  end.
(** The access [e] as a function of its address. *)
Ltac accessing e :=
  lazymatch e with
  | App (App ?f (Val _)) ?v => constr:(λ l : loc, App (App f #l) v)
  | App ?f _ => constr:(λ l : loc, App f #l)
  | Load _ => constr:(λ l : loc, Load #l)
  | CmpXchg _ ?v ?w => constr:(λ l : loc, CmpXchg #l v w)
  | ?op _ ?v => constr:(λ l : loc, op (Val #l) v)
  end.

(** Writes the address in the goal as the context does, so that the hypothesis comes back as it
    was. Calls [k] with the name of that hypothesis. *)
Ltac align e k :=
  let l := accessed e in
  let found i Q := (let other := address_of Q in may_coincide l other) in
  tryif some_hypothesis found then
    some_hypothesis ltac:(fun i Q =>
      let other := address_of Q in
      let proof := same_address l other in
      tryif constr_eq l other then idtac
      else (let f := accessing e in rule (address_rule f _ _ l other proof));
      let name := name_of i in first [k name|fail 2])
  else k "".

(** Applies the rule for the plain access [e], which leaves its memory to be provided. *)
Ltac plain_rule name e :=
  lazymatch e with
  | App (Val read) _ => rule (read_rule name _ _ _)
  | App (App (Val write) _) _ => rule (write_rule name _ _ _ _)
  | App (Val (load _)) _ => rule (load_rule name _ _ _ _)
  | App (App (Val (store _)) _) _ => rule (store_rule name _ _ _ _ _)
  | App (Val (free _)) _ => rule (free_rule _ _ _ _)
  end.

(** Succeeds if [e] reads, writes or frees memory, and is not atomic. *)
Ltac is_plain e :=
  idtac; lazymatch callee e with
  | read => idtac | write => idtac | load _ => idtac | store _ => idtac | free _ => idtac
  end.

(** The rule for the atomic operation [e]. Its cell comes back as [name]. *)
Ltac atomic_lemma name e E Φ :=
  lazymatch e with
  | Load (Val (LitV (LitLoc ?l))) => constr:(atomic_load_rule name E Φ l)
  | Store (Val (LitV (LitLoc ?l))) (Val ?w) => constr:(atomic_store_rule name E Φ l w)
  | Xchg (Val (LitV (LitLoc ?l))) (Val ?w) => constr:(exchange_rule name E Φ l w)
  | FAA (Val (LitV (LitLoc ?l))) (Val (LitV (LitInt ?n))) => constr:(fetch_add_rule name E Φ l n)
  | CmpXchg (Val (LitV (LitLoc ?l))) (Val ?old) (Val ?new) =>
      constr:(compare_exchange_rule name E Φ l old new ltac:(solve_fact))
  end.

(** [absorb], on those goals that are in the proof mode. *)
Ltac then_absorb := lazymatch goal with |- envs_entails _ _ => absorb | _ => idtac end.

(** Takes a plain access, with memory from the context. *)
Ltac plain_access K e facts :=
  is_plain e; bind_redex K e;
  align e ltac:(fun name => plain_rule name e); provide_with facts; then_absorb.

(** Takes an atomic operation on a cell that is in the context, so that no invariant is opened. *)
Ltac owned_atomic K e :=
  bind_redex K e;
  align e ltac:(fun name =>
    lazymatch goal with
    | |- envs_entails _ (wp _ ?E ?e ?Φ) => let lemma := atomic_lemma name e E Φ in rule lemma
    end);
  absorb; provide_with ltac:(fun _ => strictly); absorb;
  lazymatch e with CmpXchg _ _ _ => try refute | _ => idtac end.

(** The name of the variable that the result of the redex is bound to. *)
Ltac bound_name K :=
  lazymatch K with
  | AppRCtx (Rec BAnon (BNamed ?x) _) :: _ => x
  | _ => constr:("l")
  end.

(** Takes an [alloc] or a [reserve], and names the address and its memory as the program does. *)
Ltac allocate K e facts :=
  let x := bound_name K in
  let name := eval vm_compute in ("H" +:+ x) in
  let introduce _ :=
    (strip_later; notypeclasses refine (tac_intro_forall _ _ _);
     let l := fresh "address" in intros l; call_it l x; absorb) in
  lazymatch e with
  | App (Val (reserve _)) _ => bind_redex K e; rule (reserve_rule name _ _ _); introduce ()
  | App (Val (alloc _)) _ =>
      bind_redex K e; rule (alloc_rule name _ _ _ _ _); [facts ()|introduce ()]
  end.
