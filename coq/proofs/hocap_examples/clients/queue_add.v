(** A client of the HOCAP style. *)
From hocap.support.logic Require Import thread.
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_examples Require Import spec.clients_queue_add.
From hocap.proofs.hocap_examples Require Import ledger.

Local Notation queueN := (nroot .@ "queue").
Local Notation ledgerN := (nroot .@ "ledger").

Lemma exchange_spec `{!heapGS Σ, !hocapG Σ} X Q (enqueue dequeue : val)
    queue γ mine theirs (n : Z) :
  hocap_operation X (λ l : loc, enqueue #l #n) (Queue'enqueue'step #n) (λ _, #()) →
  hocap_operation X (λ l : loc, dequeue #l) Queue'dequeue'step (option_val id) →
  is_valid X queueN queue γ -∗ is_ledger ledgerN (state_name X γ) mine theirs -∗
  account mine 0 0 -∗
  WP clients'exchange Q dequeue enqueue #queue #n
    {{ v, ∃ m : Z, ⌜v = #m⌝ ∗ account mine 0 (n - m) }}.
Proof.
  iIntros (Henqueue Hdequeue) "#Hqueue #Hledger Haccount". steps.
  wp_apply (wp_hocap_operation _ _ _ _ _ _ _ _ Henqueue with "Hqueue"). iIntros (before) "Hstate".
  iMod (ledger_enqueue with "Hledger Haccount Hstate") as "[$ Haccount]"; first solve_ndisj.
  iIntros "!> !>". steps.
  wp_apply (wp_hocap_operation _ _ _ _ _ _ _ _ Hdequeue with "Hqueue"). iIntros (after) "Hstate".
  iMod (ledger_dequeue with "Hledger Haccount Hstate") as (m Hfront) "[$ Haccount]";
    first solve_ndisj.
  iIntros "!> !>". rewrite /= Hfront. steps. eauto.
Qed.

Lemma proof : clients'queue_add'contract.
Proof.
  intros Σ ?? Q dequeue drop enqueue new X Hdequeue Hdrop Henqueue Hnew a b Ha Hb.
  iIntros (Φ Hsum) "HΦ". step. steps. wp_apply (wp_create _ _ _ queueN Hnew with "[//]").
  iIntros (queue) "(%γ & #Hqueue & Hstate)".
  iMod (ledger_alloc ledgerN with "Hstate") as (γleft γright) "(#Hledger & Hleft & Hright)". steps.
  wp_apply (wp_scope_new with "[//]"). iIntros (γscope scope) "#Hscope". steps.
  wp_apply (wp_scope_spawn with "[$Hscope Hleft]").
  { wp_lam. wp_pures. wp_lam. wp_pures. iApply (exchange_spec with "Hqueue Hledger Hleft"); auto. }
  iIntros (left) "Hleft". steps. wp_apply (wp_scope_spawn with "[$Hscope Hright]").
  { wp_lam. wp_pures. wp_lam. wp_pures.
    iApply (exchange_spec with "Hqueue [] Hright"); [auto..|by iApply ledger_swap]. }
  iIntros (right) "Hright". steps.
  wp_apply (wp_thread_join with "Hleft"). iIntros (?) "(%x & -> & Hleft)". steps.
  wp_apply (wp_thread_join with "Hright"). iIntros (?) "(%y & -> & Hright)".
  iMod (ledger_balanced with "Hledger Hleft Hright") as %Hbalanced. steps.
  wp_apply (wp_scope_end [] with "[$Hscope //]"). iIntros "_". steps.
  wp_apply (Hdrop with "[//]"). iIntros "_". steps. provide.
Qed.
