(** As the other proof, with a share of the lifetime. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.access ArrayQueue.is_full.

Lemma proof : ArrayQueue'is_full'owned.
Proof.
  iIntros (Σ ?? T self N γ κ q Φ) "[Hlent Halive] HΦ".
  iMod (lent_queue with "Hlent Halive") as (c share) "(Hqueue & Hpledge & Hback)".
  iApply (wp_is_full with "Hqueue"). iIntros "!> %answer Hqueue". iApply "HΦ".
  by iDestruct ("Hback" with "Hqueue Hpledge") as "$".
Qed.
