(** [queue_add] on each queue, in terms of HeapLang's operational semantics alone: no thread
    gets stuck, so nothing panics or touches freed memory, and the result is the sum.
    The queues' destructors are trusted, so the program leaves them out. *)
From hocap.support.logic Require Import prelude adequacy.
From hocap.generated.hocap_queues.spec Require Import TwoLockQueue LockFreeQueue CcFreeQueue.
From hocap.generated.hocap_examples Require Import spec.clients_queue_add.
From hocap.proofs.hocap_queues.TwoLockQueue Require new enqueue dequeue.
From hocap.proofs.hocap_queues.LockFreeQueue Require new enqueue dequeue.
From hocap.proofs.hocap_queues.CcFreeQueue Require new enqueue dequeue.
From hocap.proofs.hocap_examples.clients Require queue_add.

Definition adds_up (queue : layout) (new enqueue dequeue : val) : Prop :=
  ∀ a b : Z, in_range i64 a → in_range i64 b → in_range i64 (a + b) →
  ∀ σ threads σ',
    rtc erased_step ([clients'queue_add queue dequeue no_drop enqueue new #a #b], σ) (threads, σ') →
    (∀ e, e ∈ threads → is_Some (to_val e) ∨ reducible e σ') ∧
    (∀ v others, threads = of_val v :: others → v = #(a + b)).

Lemma adds_up_intro (X : ∀ Σ `(!heapGS Σ, !hocapG Σ), structure Σ) L (new enqueue dequeue : val) :
  (∀ Σ `(!heapGS Σ, !hocapG Σ), hocap_creates (X Σ _ _) L (new #()) Queue'new'state) →
  (∀ Σ `(!heapGS Σ, !hocapG Σ) v, fits Lcell v →
     hocap_operation (X Σ _ _) (λ l : loc, enqueue #l v) (Queue'enqueue'step v) (λ _, #())) →
  (∀ Σ `(!heapGS Σ, !hocapG Σ),
     hocap_operation (X Σ _ _) (λ l : loc, dequeue #l) Queue'dequeue'step (option_val id)) →
  adds_up L new enqueue dequeue.
Proof.
  intros Hnew Henqueue Hdequeue a b Ha Hb Hsum. apply contract_adequacy. iIntros (Σ ?? Φ) "_ HΦ".
  assert (is_inert no_drop) as Hdrop by (iIntros (l Ψ) "_ HΨ"; wp_lam; by iApply "HΨ").
  iApply (queue_add.proof Σ _ _ _ _ _ _ _ (X Σ _ _) (Hdequeue Σ _ _) Hdrop
            (λ n _, Henqueue Σ _ _ #n (fits_literal _)) (Hnew Σ _ _) a b Ha Hb); first done.
  iIntros "!>" (result [_ ->]). by iApply "HΦ".
Qed.

Theorem two_lock_adds_up :
  adds_up (TwoLockQueue'type Lcell)
    (TwoLockQueue'new Lcell) (TwoLockQueue'enqueue Lcell) (TwoLockQueue'dequeue Lcell).
Proof.
  apply (adds_up_intro (λ Σ _ _, TwoLockQueue'structure Lcell)); intros Σ ??.
  - apply TwoLockQueue.new.proof.
  - apply TwoLockQueue.enqueue.proof.
  - apply TwoLockQueue.dequeue.proof.
Qed.

Theorem lock_free_adds_up :
  adds_up (LockFreeQueue'type Lcell)
    (LockFreeQueue'new Lcell) (LockFreeQueue'enqueue Lcell) (LockFreeQueue'dequeue Lcell).
Proof.
  apply (adds_up_intro (λ Σ _ _, LockFreeQueue'structure Lcell)); intros Σ ??.
  - apply LockFreeQueue.new.proof.
  - apply LockFreeQueue.enqueue.proof.
  - apply LockFreeQueue.dequeue.proof.
Qed.

Theorem cc_free_adds_up :
  adds_up (CcFreeQueue'type Lcell)
    (CcFreeQueue'new Lcell) (CcFreeQueue'enqueue Lcell) (CcFreeQueue'dequeue Lcell).
Proof.
  apply (adds_up_intro (λ Σ _ _, CcFreeQueue'structure Lcell)); intros Σ ??.
  - apply CcFreeQueue.new.proof.
  - apply CcFreeQueue.enqueue.proof.
  - apply CcFreeQueue.dequeue.proof.
Qed.
