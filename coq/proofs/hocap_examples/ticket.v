(** The ticket lock's generated lock specification with its ghost names hidden, so that an
    annotation can say what a lock [guards]. *)
From hocap.support.logic Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.TicketLock.
Require Import hocap.generated.hocap_examples.derived.TicketLock.

Section ticket.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (lock : loc) (R : iProp Σ).

  Let is_ticket_lock := is_lock TicketLock'protocol (Pattern "Held" 0) (nroot .@ "ticket").

  Definition guards lock R : iProp Σ := ∃ γ δ, is_ticket_lock lock γ δ R.
  Definition holding lock R : iProp Σ := ∃ γ δ, is_ticket_lock lock γ δ R ∗ locked δ [].

  Global Instance guards_persistent lock R : Persistent (guards lock R).
  Proof. apply _. Qed.

  Lemma wp_new :
    {{{ True }}}
      TicketLock'new #()
    {{{ v, RET v; ⌜fits TicketLock'type v⌝ ∗
        ∀ R lock, stored TicketLock'type lock (DfracOwn 1) v ∗ R ={⊤}=∗ guards lock R }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_apply (TicketLock'new'lock'proof Σ _ _ with "[//]").
    iIntros (v) "[Hfits Hshare]". iApply "HΦ". iIntros "{$Hfits} %R %lock [Hlock HR]".
    iMod ("Hshare" with "Hlock HR") as (γ δ) "[Hlock _]". by iExists γ, δ.
  Qed.

  Lemma wp_lock lock R :
    {{{ guards lock R }}} TicketLock'lock #lock {{{ RET #(); holding lock R ∗ R }}}.
  Proof.
    iIntros (Φ) "(%γ & %δ & #Hlock) HΦ".
    wp_apply (TicketLock'lock'lock'proof Σ _ _ with "[$Hlock]"); first by rewrite views_nil.
    iIntros "[Hlocked HR]". iApply "HΦ". iFrame "HR". iExists γ, δ. by iFrame.
  Qed.

  Lemma wp_unlock lock R :
    {{{ holding lock R ∗ R }}} TicketLock'unlock #lock {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[(%γ & %δ & Hlock & Hlocked) HR] HΦ".
    wp_apply (TicketLock'unlock'lock'proof Σ _ _ with "[$Hlock $Hlocked $HR //]").
    iIntros "_". by iApply "HΦ".
  Qed.
End ticket.

Global Typeclasses Opaque guards holding.
