(* The proof of `Account::new` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Account.
Require Import hocap.generated.hocap_examples.plan.Account.
Require Import hocap.proofs.hocap_examples.ticket.

Lemma proof : Account'new'contract.
Proof.
  start. use (wp_new (Σ := Σ)). run Account'new'plan.
  iMod (ghost_cell_alloc 0%Z) as (first) "[Hfirst Hfirst_payer]".
  iMod (ghost_cell_alloc 0%Z) as (second) "[Hsecond Hsecond_payer]".
  pose (γ := Build_Account'names first first second).
  iExists γ. iFrame "Hfirst_payer Hsecond_payer".
  iMod ("H" $! (Account'ghost'ledger l' γ) (l' +ₗ Account'at'lock) with "[> -]") as "#Hlock".
  - provide.
  - done.
Qed.
