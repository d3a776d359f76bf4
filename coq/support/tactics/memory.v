(** Steps on owned memory. Each rule says what to find in the context, and what comes back. *)
From hocap.support.tactics Require Import context address learn facts reduce absorb provide.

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

Ltac plain_rule name e :=
  lazymatch e with
  | App (Val read) _ => rule (read_rule name _ _ _)
  | App (App (Val write) _) _ => rule (write_rule name _ _ _ _)
  | App (Val (load _)) _ => rule (load_rule name _ _ _ _)
  | App (App (Val (store _)) _) _ => rule (store_rule name _ _ _ _ _)
  | App (Val (free _)) _ => rule (free_rule _ _ _ _)
  end.

Ltac is_plain e :=
  idtac; lazymatch callee e with
  | read => idtac | write => idtac | load _ => idtac | store _ => idtac | free _ => idtac
  end.

Ltac atomic_lemma name e E Φ :=
  lazymatch e with
  | Load (Val (LitV (LitLoc ?l))) => constr:(atomic_load_rule name E Φ l)
  | Store (Val (LitV (LitLoc ?l))) (Val ?w) => constr:(atomic_store_rule name E Φ l w)
  | Xchg (Val (LitV (LitLoc ?l))) (Val ?w) => constr:(exchange_rule name E Φ l w)
  | FAA (Val (LitV (LitLoc ?l))) (Val (LitV (LitInt ?n))) => constr:(fetch_add_rule name E Φ l n)
  | CmpXchg (Val (LitV (LitLoc ?l))) (Val ?old) (Val ?new) =>
      constr:(compare_exchange_rule name E Φ l old new ltac:(solve_fact))
  end.

Ltac then_absorb := lazymatch goal with |- envs_entails _ _ => absorb | _ => idtac end.

Ltac plain_access K e facts :=
  is_plain e; bind_redex K e;
  align e ltac:(fun name => plain_rule name e); provide_with facts; then_absorb.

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

Ltac allocate K e facts :=
  let x := bound_name K in
  let name := eval vm_compute in ("H" +:+ x) in
  let introduce _ :=
    (lazymatch goal with
     | |- envs_entails ?Δ _ =>
         lazymatch Δ with context [Esnoc _ _ (▷ _)%I] => iNext | _ => rule (bi.later_intro _) end
     end;
     notypeclasses refine (tac_intro_forall _ _ _);
     let l := fresh "address" in intros l; call_it l x; absorb) in
  lazymatch e with
  | App (Val (reserve _)) _ => bind_redex K e; rule (reserve_rule name _ _ _); introduce ()
  | App (Val (alloc _)) _ =>
      bind_redex K e; rule (alloc_rule name _ _ _ _ _); [facts ()|introduce ()]
  end.
