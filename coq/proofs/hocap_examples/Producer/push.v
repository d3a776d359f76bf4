(** It takes effect when it finds the queue full, or else when it moves the tail. *)
From hocap.support.tactics Require Import prelude.
From hocap.generated.hocap_examples Require Import spec.Producer.
From hocap.proofs.hocap_examples Require Import slots spsc_mod.next.

Lemma proof : Producer'push'hocap.
Proof.
  start. iDestruct "Hpre" as "(Hhandle & (%tail & Hindex & %) & Hmine)". steps.
  step_by next.proof; [done..|]. iIntros (after ?). steps. wp_bind (! _)%E.
  open_queue seen "Hindex Htail" "Hmine Hwriting". wp_load. destruct (decide (after = head_)).
  { iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
    rewrite /Producer'push'step /= bool_decide_true /=; last fact. provide. run. }
  iMod (ghost_cell_update_halves true with "Hmine Hwriting") as "[Hmine Hwriting]".
  iDestruct (each_take tail with "Hslots") as "(? & [[_ Hslot]|%] & ?)"; [fact| |exfalso; fact].
  iEval (unfold slot) in "Hslot". rewrite /item lookup_ge_None_2 /=; last (case_decide; fact).
  provide. steps. wp_bind (_ <- _)%E. clear dependent head_. clear first.
  open_queue items "Hindex Htail" "Hmine Hwriting". iCombine "Hindex Htail" as "Htail". wp_store.
  iMod (ghost_cell_update_halves false with "Hmine Hwriting") as "[Hmine Hwriting]".
  iAssert (Spsc'ghost'slots T N_ self γ head_ after (items ++ [value]) false first)
    with "[Hslots Hslot]" as "Hslots".
  { iApply (give_back tail with "Hslots"); rewrite /slot /item; first fact.
    - intros j ??. split; first tauto. rewrite lookup_app. case Hj: (items !! _) => [?|] //.
      apply lookup_ge_None in Hj. rewrite lookup_ge_None_2 //=. case_decide; fact.
    - rewrite list_lookup_middle //. case_decide; fact. }
  iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj.
  rewrite /Producer'push'step /= bool_decide_false /=; last fact. provide. run.
Qed.
