(** As the other proof, with a share of the lifetime. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.access ArrayQueue.len.

Lemma proof : ArrayQueue'len'owned.
Proof.
  iIntros (Σ ?? T self N γ κ q Φ) "[Hlent Halive] HΦ".
  iMod (lent_queue with "Hlent Halive") as (c share) "(Hqueue & Hpledge & Hback)".
  iApply (wp_len with "Hqueue"). iIntros "!> %n (Hqueue & Hcap & _ & %)". iApply "HΦ".
  iDestruct ("Hback" with "Hqueue Hpledge") as "$". eauto.
Qed.
