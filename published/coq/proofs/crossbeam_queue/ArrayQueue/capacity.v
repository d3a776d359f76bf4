(** The capacity never changes, so any instant will do. *)
From hocap.proofs.crossbeam_queue Require Import ArrayQueue.code.

Lemma capacity_performs `{!heapGS Σ, !hocapG Σ} T :
  performs T (λ self, ArrayQueue'capacity T #self) ArrayQueue'capacity'step (λ n : Z, #n).
Proof.
  begin_operation. know_fields Hc. iApply fupd_wp.
  iMod (queue_open with "Hqueue") as (items) "[[Hstate Hcontents] Hclose]".
  iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
  iMod ("Hclose" with "[$Hstate $Hcontents]") as "Hqueue". iModIntro. steps. by iFrame.
Qed.

Lemma proof : ArrayQueue'capacity'hocap.
Proof. intros Σ ?? T. apply performs_hocap, capacity_performs. Qed.
