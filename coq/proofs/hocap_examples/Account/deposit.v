(* The proof of `Account::deposit` (contract). *)
From hocap.support.tactics Require Import prelude.
Require Import hocap.generated.hocap_examples.spec.Account.
Require Import hocap.generated.hocap_examples.plan.Account.
Require Import hocap.proofs.hocap_examples.ticket.

Lemma proof : Account'deposit'contract.
Proof.
  start. iDestruct "Hpre" as "[#Hlock Hmine]". steps.
  wp_apply (wp_lock with "Hlock"). iIntros "(Hholding & %x & %y & Hfirst & Hsecond & Hrest)".
  use (wp_unlock (Σ := Σ)).
  destruct is_first; simpl.
  - iDestruct (ghost_cell_agree with "Hfirst Hmine") as %->.
    iMod (ghost_cell_update_halves amount with "Hfirst Hmine") as "Hpaid". run.
  - iDestruct (ghost_cell_agree with "Hsecond Hmine") as %->.
    iMod (ghost_cell_update_halves amount with "Hsecond Hmine") as "Hpaid". run.
Qed.
