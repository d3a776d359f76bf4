(** It takes effect when it finds the queue empty, or else when it moves the head. *)
From hocap.support.tactics Require Import prelude.
From hocap.generated.hocap_examples Require Import spec.Consumer.
From hocap.proofs.hocap_examples Require Import slots spsc_mod.next.

Lemma proof : Consumer'pop'hocap.
Proof.
  start. iDestruct "Hpre" as "(Hhandle & (%head & Hindex & %) & Hmine)". steps. wp_bind (! _)%E.
  open_queue seen "Hindex Hhead" "Hmine Hreading". wp_load. destruct seen as [|value rest].
  { iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj. simpl. provide. run. }
  iMod (ghost_cell_update_halves (Some value) with "Hmine Hreading") as "[Hmine Hreading]".
  iDestruct (each_take head with "Hslots") as "(? & [[_ Hslot]|%] & ?)"; [fact| |exfalso; fact].
  iEval (unfold slot) in "Hslot". rewrite /item decide_True // Z.sub_diag Z2Nat.inj_0 /=.
  provide. steps. step_by next.proof; [done..|]. iIntros (after ?). steps. wp_bind (_ <- _)%E.
  clear dependent tail_. clear busy_. open_queue items "Hindex Hhead" "Hmine Hreading".
  iCombine "Hindex Hhead" as "Hhead". wp_store. destruct items as [|? items]; [exfalso; fact|].
  iMod (ghost_cell_update_halves None with "Hmine Hreading") as "[Hmine Hreading]".
  iAssert (Spsc'ghost'slots T N_ self γ after tail_ items busy_ None) with "[Hslots Hslot]" as "?".
  { iApply (give_back head with "Hslots"); rewrite /slot /item; first fact.
    - intros j ??. split; first tauto.
      rewrite lookup_cons_ne_0; [f_equal|]; repeat case_decide; fact.
    - rewrite lookup_ge_None_2 /=; [provide|case_decide; fact]. }
  iMod (commit_now with "Hcommit Hstate") as "[Hstate HΦ]"; first solve_ndisj. simpl. provide. run.
Qed.
