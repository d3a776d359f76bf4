(** A thread whose turn has come swaps its ticket for the key and the data. They are there, since
    the invariant would otherwise have a second ticket of that number. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.spin Require Import spec.TicketMutex.
From hocap.proofs.spin Require Import tickets.

Lemma proof : TicketMutex'lock'contract.
Proof.
  iIntros (Σ ?? T R relax Hrelax self guarded N γ Φ) "#Hinv HΦ". step. steps. wp_bind (FAA _ _).
  iInv "Hinv" as (mine serving) "(>Hnext & Hserving & >Hissued & Hrest)". wp_faa.
  iMod (issue with "Hissued") as "[Hissued Hticket]". iModIntro.
  iSplitR "Hticket HΦ"; first (iExists _, _; iFrame).
  steps. iLöb as "IH". step. steps. wp_bind (! _)%E. clear serving.
  iInv "Hinv" as (next serving) "(Hnext & >Hserving & >Hissued & Hturn & Hlock)". wp_load.
  destruct (decide (serving = mine)) as [->|Hwaiting].
  - iDestruct "Hlock" as "[[Hkey Hdata]|Hother]";
      last iDestruct (ticket_exclusive with "Hissued Hticket Hother") as %[].
    iModIntro. iSplitR "Hkey Hdata HΦ"; first (iExists _, _; iFrame).
    steps. iApply "HΦ". by iFrame.
  - iModIntro. iSplitR "Hticket HΦ"; first (iExists _, _; iFrame).
    steps. step_by (Hrelax with "[//]"). iIntros "_". steps. iApply ("IH" with "Hticket HΦ").
Qed.
