(** The three specifications of a queue in Mathias Pedersen's slides "Verification of the
    Blocking and Non-Blocking Michael-Scott Queue Algorithms" (Aarhus, 2024), each proved from
    the generated statements of its style. One thing differs: the front of the queue is the
    head of the list here, and its last element there. *)
From hocap.support.logic Require Import prelude.
From hocap.generated.hocap_queues.spec Require Import TwoLockQueue LockFreeQueue CcFreeQueue.
From hocap.proofs.hocap_queues.TwoLockQueue Require new enqueue dequeue.
From hocap.proofs.hocap_queues.LockFreeQueue Require new enqueue dequeue.
From hocap.proofs.hocap_queues.CcFreeQueue Require new enqueue dequeue.

Section specifications.
  Context `{!heapGS Σ, !hocapG Σ} (initialize enqueue dequeue : val).
  Implicit Types (q v w : val) (xs : list val).

  Definition sequential_queue : Prop :=
    ∃ (names : Type) (is_queue : val → list val → names → iProp Σ),
      {{{ True }}} initialize #() {{{ q, RET q; ∃ G, is_queue q [] G }}} ∧
      (∀ q v xs G, {{{ is_queue q xs G }}} enqueue q v {{{ w, RET w; is_queue q (xs ++ [v]) G }}}) ∧
      (∀ q xs G,
        {{{ is_queue q xs G }}}
          dequeue q
        {{{ w, RET w; (⌜xs = []⌝ ∗ ⌜w = NONEV⌝ ∗ is_queue q xs G) ∨
                      (∃ v xs', ⌜xs = v :: xs'⌝ ∗ ⌜w = SOMEV v⌝ ∗ is_queue q xs' G) }}}).

  Definition concurrent_queue : Prop :=
    ∃ (names : Type) (is_queue : (val → iProp Σ) → val → names → iProp Σ), ∀ Ψ,
      (∀ q G, Persistent (is_queue Ψ q G)) ∧
      {{{ True }}} initialize #() {{{ q, RET q; ∃ G, is_queue Ψ q G }}} ∧
      (∀ q v G, {{{ is_queue Ψ q G ∗ Ψ v }}} enqueue q v {{{ w, RET w; True }}}) ∧
      (∀ q G,
        {{{ is_queue Ψ q G }}} dequeue q {{{ w, RET w; ⌜w = NONEV⌝ ∨ ∃ v, ⌜w = SOMEV v⌝ ∗ Ψ v }}}).

  Definition hocap_queue (N : namespace) : Prop :=
    ∃ (names : Type) (abstract : names → gname) (is_queue : val → names → iProp Σ),
      (∀ q G, Persistent (is_queue q G)) ∧
      {{{ True }}}
        initialize #()
      {{{ q, RET q; ∃ G, is_queue q G ∗ state_frag (abstract G) (@nil val) }}} ∧
      (∀ q v G (P Q : iProp Σ),
        □ (∀ xs, state_auth (abstract G) xs ∗ P ={⊤ ∖ ↑N}=∗
                 ▷ (state_auth (abstract G) (xs ++ [v]) ∗ Q)) -∗
        {{{ is_queue q G ∗ P }}} enqueue q v {{{ w, RET w; Q }}}) ∧
      (∀ q G (P : iProp Σ) (Q : val → iProp Σ),
        □ (∀ xs, state_auth (abstract G) xs ∗ P ={⊤ ∖ ↑N}=∗
                 ▷ ((⌜xs = []⌝ ∗ state_auth (abstract G) xs ∗ Q NONEV) ∨
                    (∃ v xs', ⌜xs = v :: xs'⌝ ∗ state_auth (abstract G) xs' ∗ Q (SOMEV v)))) -∗
        {{{ is_queue q G ∗ P }}} dequeue q {{{ w, RET w; Q w }}}).
End specifications.

(** A Rust constructor returns the queue itself, and the slides' one its address. *)
Definition boxed (L : layout) (new : val) : val := λ: <>, alloc L (new #()).

Section derivations.
  Context `{!heapGS Σ, !hocapG Σ} (X : structure Σ) (L : layout) (new enqueue dequeue : val).
  Implicit Types (v : val) (l : loc).

  Lemma sequential_queue_intro :
    sequential_creates (exclusive X) L (new #()) (@nil val) →
    (∀ v, sequential_operation (exclusive X) (λ l, enqueue #l v)
            (Queue'enqueue'step v) (λ _, #())) →
    sequential_operation (exclusive X) (λ l, dequeue #l) Queue'dequeue'step (option_val id) →
    sequential_queue (boxed L new) enqueue dequeue.
  Proof.
    intros Hnew Henqueue Hdequeue.
    exists (names X), (λ q xs G, ∃ l : loc, ⌜q = #l⌝ ∗ exclusive X nroot l G xs)%I. split_and!.
    - iIntros (Φ) "_ HΦ". wp_lam. wp_apply (wp_create _ _ _ nroot Hnew with "[//]").
      iIntros (l) "[%G Hqueue]". iApply "HΦ". iExists G, l. by iFrame.
    - iIntros (q v xs G Φ) "(%l & -> & Hqueue) HΦ". wp_apply (Henqueue with "Hqueue").
      iIntros "Hqueue". iApply "HΦ". iExists l. by iFrame.
    - iIntros (q xs G Φ) "(%l & -> & Hqueue) HΦ". wp_apply (Hdequeue with "Hqueue").
      iIntros "Hqueue". iApply "HΦ".
      destruct xs as [|v xs']; [iLeft|iRight; iExists v, xs'];
        do 2 (iSplitR; first done); iExists l; by iFrame.
  Qed.

  Lemma concurrent_queue_intro :
    concurrent_creates (container X) L (new #()) (@nil val) →
    (∀ v, concurrent_operation (container X) (λ l, enqueue #l v) [v] (λ _ : (), []) (λ _, #())) →
    concurrent_operation (container X) (λ l, dequeue #l) [] option_list (option_val id) →
    concurrent_queue (boxed L new) enqueue dequeue.
  Proof.
    intros Hnew Henqueue Hdequeue.
    exists (names X), (λ Ψ q G, ∃ l : loc, ⌜q = #l⌝ ∗ container X Ψ nroot l G)%I.
    intros Ψ. split_and!; first apply _.
    - iIntros (Φ) "_ HΦ". wp_lam. iApply wp_fupd.
      wp_apply (wp_create _ _ _ nroot (Hnew Ψ) with "[//]").
      iIntros (l) "Hshare". iMod ("Hshare" with "[//]") as (G) "#Hqueue".
      iApply "HΦ". iExists G, l. by iFrame "Hqueue".
    - iIntros (q v G Φ) "[(%l & -> & Hqueue) Hv] HΦ".
      wp_apply (Henqueue with "[$Hqueue $Hv //]"). iIntros (_) "_". by iApply "HΦ".
    - iIntros (q G Φ) "(%l & -> & Hqueue) HΦ". wp_apply (Hdequeue with "[$Hqueue //]").
      iIntros ([v|]) "Hv"; iApply "HΦ"; last by iLeft. iDestruct "Hv" as "[Hv _]". eauto.
  Qed.

  Lemma hocap_queue_intro N :
    hocap_creates X L (new #()) (@nil val) →
    (∀ v, hocap_operation X (λ l, enqueue #l v) (Queue'enqueue'step v) (λ _, #())) →
    hocap_operation X (λ l, dequeue #l) Queue'dequeue'step (option_val id) →
    hocap_queue (boxed L new) enqueue dequeue N.
  Proof.
    intros Hnew Henqueue Hdequeue.
    exists (names X), (state_name X), (λ q G, ∃ l : loc, ⌜q = #l⌝ ∗ is_valid X N l G)%I.
    split_and!; first apply _.
    - iIntros (Φ) "_ HΦ". wp_lam. wp_apply (wp_create _ _ _ N Hnew with "[//]").
      iIntros (l) "(%G & Hqueue & Hstate)". iApply "HΦ". iExists G. iFrame "Hstate". eauto.
    - iIntros (q v G P Q) "#Hshift !> %Φ [(%l & -> & Hqueue) HP] HΦ".
      wp_apply (Henqueue v N l G P (λ _, Q) with "Hshift [$Hqueue $HP]"). iIntros (_). iApply "HΦ".
    - iIntros (q G P Q) "#Hshift !> %Φ [(%l & -> & Hqueue) HP] HΦ".
      wp_apply (Hdequeue N l G P (Q ∘ option_val id) with "[] [$Hqueue $HP]").
      + iIntros "!> %xs Hbefore". iMod ("Hshift" with "Hbefore") as "Hafter". iIntros "!> !>".
        iDestruct "Hafter" as "[[-> $]|(%v & %xs' & -> & $)]".
      + iIntros (result). iApply "HΦ".
  Qed.
End derivations.

(** ** The three queues
    With the layout [Lany], an element is any value at all. *)
Definition meets_the_slides `{!heapGS Σ, !hocapG Σ} L (new enqueue dequeue : val) : Prop :=
  sequential_queue (boxed L new) enqueue dequeue ∧
  concurrent_queue (boxed L new) enqueue dequeue ∧
  ∀ N, hocap_queue (boxed L new) enqueue dequeue N.

(** [derive_style] is how the generated files get each style from the HOCAP statements. *)
Lemma all_styles `{!heapGS Σ, !hocapG Σ} (X : structure Σ) L (new enqueue dequeue : val) :
  hocap_creates X L (new #()) Queue'new'state →
  (∀ v, fits Lany v →
        hocap_operation X (λ l : loc, enqueue #l v) (Queue'enqueue'step v) (λ _, #())) →
  hocap_operation X (λ l : loc, dequeue #l) Queue'dequeue'step (option_val id) →
  meets_the_slides L new enqueue dequeue.
Proof.
  intros Hnew Henqueue Hdequeue. pose proof (λ v, Henqueue v I) as Hany. split_and!.
  - apply (sequential_queue_intro X); [derive_style Hnew|derive_style Hany|derive_style Hdequeue].
  - apply (concurrent_queue_intro X); [derive_style Hnew|derive_style Hany|derive_style Hdequeue].
  - intros N. by apply (hocap_queue_intro X).
Qed.

Section queues.
  Context `{!heapGS Σ, !hocapG Σ}.

  Theorem two_lock_meets_the_slides :
    meets_the_slides (TwoLockQueue'type Lany)
      (TwoLockQueue'new Lany) (TwoLockQueue'enqueue Lany) (TwoLockQueue'dequeue Lany).
  Proof.
    apply (all_styles (TwoLockQueue'structure Lany)).
    - apply TwoLockQueue.new.proof.
    - apply TwoLockQueue.enqueue.proof.
    - apply TwoLockQueue.dequeue.proof.
  Qed.

  Theorem lock_free_meets_the_slides :
    meets_the_slides (LockFreeQueue'type Lany)
      (LockFreeQueue'new Lany) (LockFreeQueue'enqueue Lany) (LockFreeQueue'dequeue Lany).
  Proof.
    apply (all_styles (LockFreeQueue'structure Lany)).
    - apply LockFreeQueue.new.proof.
    - apply LockFreeQueue.enqueue.proof.
    - apply LockFreeQueue.dequeue.proof.
  Qed.

  Theorem cc_free_meets_the_slides :
    meets_the_slides (CcFreeQueue'type Lany)
      (CcFreeQueue'new Lany) (CcFreeQueue'enqueue Lany) (CcFreeQueue'dequeue Lany).
  Proof.
    apply (all_styles (CcFreeQueue'structure Lany)).
    - apply CcFreeQueue.new.proof.
    - apply CcFreeQueue.enqueue.proof.
    - apply CcFreeQueue.dequeue.proof.
  Qed.
End queues.
