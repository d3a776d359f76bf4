(** A node of the CLH lock hands a resource over once, from the thread that queued it to that
    thread's successor. The successor gets the node too, and queues it with a new handover. *)
From hocap.support.logic Require Import prelude.

Section handover.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (node : loc) (R : iProp Σ).

  (** Each side leaves its token here when it has acted, so it cannot act again. *)
  Definition handover_inv (given taken : gname) node R : iProp Σ :=
    node ↦ #true ∨ token given ∗ (node ↦ #false ∗ R ∨ token taken).
  Definition is_handover (given taken : gname) node R : iProp Σ :=
    inv (nroot .@ "handover") (handover_inv given taken node R).

  Definition owes node R : iProp Σ :=
    ∃ given taken, is_handover given taken node R ∗ token given.
  Definition awaits node R : iProp Σ :=
    ∃ given taken, is_handover given taken node R ∗ token taken.

  Lemma handover_begin R node : node ↦ #true ={⊤}=∗ owes node R ∗ awaits node R.
  Proof.
    iIntros "Hnode".
    iMod token_alloc as (given) "Hgiven". iMod token_alloc as (taken) "Htaken".
    iAssert (|={⊤}=> is_handover given taken node R)%I with "[Hnode]" as ">#Hinv".
    { iApply inv_alloc. by iLeft. }
    iSplitL "Hgiven"; iExists given, taken; auto.
  Qed.

  (** The first node of a queue has no thread behind it. *)
  Lemma handover_ready R node : node ↦ #false -∗ R ={⊤}=∗ awaits node R.
  Proof.
    iIntros "Hnode HR".
    iMod token_alloc as (given) "Hgiven". iMod token_alloc as (taken) "Htaken".
    iExists given, taken. iFrame "Htaken".
    iApply inv_alloc. iRight. iFrame "Hgiven". iLeft. iFrame.
  Qed.

  Lemma wp_give R node : {{{ owes node R ∗ R }}} #node <- #false {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[(%given & %taken & #Hinv & Hgiven) HR] HΦ".
    iInv "Hinv" as "[>Hnode|[>Hagain _]]".
    - wp_store. iSplitR "HΦ"; last by iApply "HΦ". iRight. iFrame "Hgiven". iLeft. by iFrame.
    - iDestruct (token_exclusive with "Hgiven Hagain") as %[].
  Qed.

  Lemma wp_poll R node :
    {{{ awaits node R }}}
      !#node
    {{{ (up : bool), RET #up; if up then awaits node R else node ↦ #false ∗ R }}}.
  Proof.
    iIntros (Φ) "(%given & %taken & #Hinv & Htaken) HΦ".
    iInv "Hinv" as "[>Hnode|[Hgiven [[>Hnode HR]|>Hagain]]]".
    - wp_load. iSplitL "Hnode"; first by iLeft. iApply "HΦ". iExists given, taken. auto.
    - wp_load. iSplitL "Hgiven Htaken"; first (iRight; by iFrame).
      iApply "HΦ". by iFrame.
    - iDestruct (token_exclusive with "Htaken Hagain") as %[].
  Qed.
End handover.

Global Typeclasses Opaque owes awaits.
