(** Each atomic operation as one change to one cell. *)
From hocap.support.outline Require Export reduction.
Local Open Scope Z_scope.

Global Instance admits_decision k n : Decision (admits k n).
Proof. destruct k; apply _. Defined.

Lemma cell_val_inj k n m : admits k n → admits k m → cell_val k n = cell_val k m → n = m.
Proof. destruct k; simpl; intros ?? [=]; lia. Qed.
Lemma cell_val_unboxed k n : val_is_unboxed (cell_val k n).
Proof. by destruct k. Qed.

(** Relates the old content, what is written if anything is, and the result. *)
Notation outcome := (Z → option Z → val → Prop) (only parsing).

(** With [R] a thread can reach the cell, and then either leave it alone and
    keep [R], or bring about the outcome and get the postcondition. *)
Definition instant `{!heapGS Σ} E k (l : loc) (o : outcome) (R : iProp Σ) Φ : iProp Σ :=
  □ (R ={⊤,E}=∗ ∃ old, ⌜admits k old⌝ ∗ l ↦ cell_val k old ∗
      ((l ↦ cell_val k old ={E,⊤}=∗ R) ∧
       ∀ written v, ⌜o old written v⌝ -∗ l ↦ cell_val k (default old written) ={E,⊤}=∗ Φ v)).

Definition performs (k : kind) (l : loc) (e : expr) (o : outcome) : Prop :=
  ∀ Σ (heap : heapGS Σ) E (R : iProp Σ) Φ, ⊢ instant E k l o R Φ -∗ R -∗ WP e {{ Φ }}.

Lemma performs_load k (l : loc) :
  performs k l (! #l) (λ old written v, written = None ∧ v = cell_val k old).
Proof.
  iIntros (Σ ? E R Φ) "#Hinstant HR". iMod ("Hinstant" with "HR") as (old _) "(Hl & _ & Hcommit)".
  wp_load. by iApply ("Hcommit" $! None).
Qed.

(** ** Operations that always write *)
Definition writes (k : kind) (l : loc) (e : expr) (new : Z → Z) (result : Z → val) : Prop :=
  performs k l e (λ old written v, written = Some (new old) ∧ v = result old).

Section writes.
  Context (k : kind) (l : loc) (new : Z → Z).

  Lemma writes_store (v : val) :
    (∀ old, admits k old → v = cell_val k (new old)) → writes k l (#l <- v) new (λ _, #()).
  Proof.
    iIntros (Hv Σ ? E R Φ) "#Hinstant HR".
    iMod ("Hinstant" with "HR") as (old Hold) "(Hl & _ & Hcommit)".
    wp_store. rewrite (Hv old) //. by iApply ("Hcommit" $! (Some _)).
  Qed.

  Lemma writes_swap (v : val) :
    (∀ old, admits k old → v = cell_val k (new old)) → writes k l (Xchg #l v) new (cell_val k).
  Proof.
    iIntros (Hv Σ ? E R Φ) "#Hinstant HR".
    iMod ("Hinstant" with "HR") as (old Hold) "(Hl & _ & Hcommit)".
    wp_xchg. rewrite (Hv old) //. by iApply ("Hcommit" $! (Some _)).
  Qed.

  Lemma writes_add (n : Z) :
    k ≠ Boolean → (∀ old, admits k old → old + n = new old) →
    writes k l (FAA #l #n) new (cell_val k).
  Proof.
    iIntros (Hk Hn Σ ? E R Φ) "#Hinstant HR".
    iMod ("Hinstant" with "HR") as (old Hold) "(Hl & _ & Hcommit)".
    assert (cell_val k = λ n, #n) as -> by by destruct k.
    wp_faa. rewrite Hn //. by iApply ("Hcommit" $! (Some _)).
  Qed.

  Lemma writes_modify (f : val) :
    (∀ old, admits k old → reaches (eq (Val (cell_val k (new old)))) [] (f (cell_val k old))) →
    writes k l (fetch_modify #l f) new (cell_val k).
  Proof.
    iIntros (Hf Σ ? E R Φ) "#Hinstant HR".
    set (content (x : dsig (admits k)) := cell_val k (`x)).
    assert (Inj (=) (=) content).
    { intros x y Hequal. apply dsig_eq, (cell_val_inj k); [apply proj2_dsig..|done]. }
    iApply (wp_fetch_modify content (λ x, cell_val k (new (`x))) E R l f Φ with "HR").
    - intros x. apply cell_val_unboxed.
    - intros x. destruct (Hf _ (proj2_dsig x)) as (? & <- & Hwp). iApply Hwp. by iApply wp_value.
    - iIntros "!> HR". iMod ("Hinstant" with "HR") as (old Hold) "[Hl Hclose]".
      iModIntro. iExists (dexist old Hold). iFrame "Hl". iModIntro. iSplit.
      + iDestruct "Hclose" as "[$ _]".
      + iDestruct "Hclose" as "[_ Hcommit]". by iApply ("Hcommit" $! (Some _)).
  Qed.
End writes.

(** ** Compare and exchange *)

(** [failure] is what a failure says about the old content. *)
Definition compares k l (e : expr) (expected new : Z) (failure : Z → Prop) : Prop :=
  performs k l e (λ old written v,
    old = expected ∧ written = Some new ∧ v = (cell_val k old, #true)%V ∨
    failure old ∧ written = None ∧ v = (cell_val k old, #false)%V).

Section compares.
  Context (k : kind) (l : loc) (expected new : Z) (v w : val).
  Hypothesis Hexpected : admits k expected.
  Hypothesis Hv : v = cell_val k expected.
  Hypothesis Hw : w = cell_val k new.

  Local Lemma compares_with (failure : Z → Prop) :
    (∀ old, old ≠ expected → failure old) → compares k l (CmpXchg #l v w) expected new failure.
  Proof.
    rewrite Hv Hw. iIntros (Hfailure Σ ? E R Φ) "#Hinstant HR".
    iMod ("Hinstant" with "HR") as (old Hold) "(Hl & _ & Hcommit)".
    wp_cmpxchg as Hequal|Hdifferent; [left; apply cell_val_unboxed| |].
    - apply cell_val_inj in Hequal; [|done..].
      iApply ("Hcommit" $! (Some _) with "[%] Hl"). by left.
    - iApply ("Hcommit" $! None with "[%] Hl"). right. split; [|done]. apply Hfailure. congruence.
  Qed.

  Lemma compares_strong : compares k l (CmpXchg #l v w) expected new (λ old, old ≠ expected).
  Proof. by apply compares_with. Qed.

  Lemma compares_weak : compares k l (cmpxchg_weak #l v w) expected new (λ _, True).
  Proof.
    iIntros (Σ ? E R Φ) "#Hinstant HR". iApply wp_cmpxchg_weak. iModIntro. iSplit.
    - by iApply (compares_with (λ _, True) with "Hinstant HR").
    - iMod ("Hinstant" with "HR") as (old _) "(Hl & _ & Hcommit)".
      wp_load. iApply ("Hcommit" $! None with "[%] Hl"). by right.
  Qed.
End compares.
