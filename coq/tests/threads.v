(** Small programs over the models of locks, threads, [Arc] and prophecies. *)
From hocap.support.logic Require Import prelude arc thread adequacy local_mutex.

Definition add_locked : val := λ: "mutex" "n",
  let: "guard" := mutex_lock "mutex" in
  "guard" <- !"guard" + "n";;
  mutex_unlock "guard".

(** The first thread is joined, and the second is left to the scope. *)
Definition add_in_scope : val := λ: <>,
  let: "mutex" := AllocN #2 #false in
  "mutex" +ₗ #1 <- #0;;
  let: "scope" := scope_new #() in
  let: "first" := scope_spawn "scope" (λ: <>, add_locked "mutex" #2) in
  scope_spawn "scope" (λ: <>, add_locked "mutex" #3);;
  thread_join "first";;
  scope_end "scope";;
  !(mutex_lock "mutex").

Definition spawn_and_join : val := λ: "cell",
  thread_join (thread_spawn (λ: <>, "cell" <- #1;; #2)) + #40.

Definition try_increment : val := λ: "mutex",
  match: mutex_try_lock "mutex" with
    NONE => #()
  | SOME "guard" => "guard" <- !"guard" + #2;; mutex_unlock "guard"
  end.

Definition lend_mutex : val := λ: "mutex",
  let: "handle" := thread_spawn (λ: <>,
    let: "guard" := mutex_lock "mutex" in "guard" <- #1;; mutex_unlock "guard") in
  thread_join "handle";;
  Free "mutex";; Free ("mutex" +ₗ #1).

Definition arc_release : val := λ: "arc",
  if: FAA (arc_count "arc") #(-1) = #1 then arc_free Lcell "arc" else #().
Definition share_arc : val := λ: <>,
  let: "arc" := arc_new Lcell #7 in
  FAA (arc_count "arc") #1;;
  thread_spawn (λ: <>, arc_release "arc");;
  let: "value" := load Lcell "arc" in
  arc_release "arc";; "value".

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (mutex arc : loc).
  Local Notation half γ n := (ghost_cell γ (DfracOwn (1/2)) (n : Z)).

  Lemma add_locked_spec mutex γ (R : iProp Σ) (n : Z) :
    (R ⊣⊢ ∃ mine others : Z, (mutex +ₗ 1) ↦ #(mine + others) ∗ half γ.1 mine ∗ half γ.2 others) →
    is_mutex nroot mutex R -∗ half γ.1 0 -∗ WP add_locked #mutex #n {{ _, half γ.1 n }}.
  Proof.
    iIntros (HR) "#Hmutex Hmine". wp_lam. wp_smart_apply (wp_mutex_lock with "Hmutex").
    rewrite {2}HR. iIntros "(%mine & %others & Hsum & Hmine' & Hothers)".
    iDestruct (ghost_cell_agree with "Hmine' Hmine") as %->.
    iMod (ghost_cell_update_halves n with "Hmine Hmine'") as "[Hmine Hmine']".
    wp_load. wp_store. wp_apply (wp_mutex_unlock with "[- Hmine $Hmutex]"); last by auto.
    rewrite {2}HR. iExists n, others. rewrite Z.add_0_l (Z.add_comm n). iFrame.
  Qed.

  Lemma add_in_scope_spec : {{{ True }}} add_in_scope #() {{{ v, RET v; ⌜v = #5⌝ }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. wp_alloc mutex as "Hcells"; first done.
    rewrite /= array_cons array_singleton. iDestruct "Hcells" as "[Hflag Hsum]". wp_store.
    iMod (ghost_cell_alloc 0%Z) as (γa) "[Ha Ha']". iMod (ghost_cell_alloc 0%Z) as (γb) "[Hb Hb']".
    iMod (mutex_alloc nroot _ _ (∃ a b : Z, (mutex +ₗ 1) ↦ #(a + b) ∗ half γa a ∗ half γb b)
      with "Hflag [Hsum Ha' Hb']") as "#Hmutex"; first (iExists 0%Z, 0%Z; iFrame).
    wp_apply (wp_scope_new with "[//]"). iIntros (γ scope) "#Hscope".
    wp_smart_apply (wp_scope_spawn (λ _, half γa 2) with "[$Hscope Ha]").
    { wp_lam. by iApply (add_locked_spec _ (γa, γb) with "Hmutex Ha"). }
    iIntros (first) "Hfirst".
    wp_smart_apply (wp_scope_spawn (λ _, half γb 3) with "[$Hscope Hb]").
    { wp_lam. iApply (add_locked_spec _ (γb, γa) with "Hmutex Hb").
      iSplit; iIntros "(%x & %y & ? & ? & ?)"; iExists y, x; rewrite Z.add_comm; iFrame. }
    iIntros (second) "Hsecond". wp_smart_apply (wp_thread_join with "Hfirst"). iIntros (?) "Ha".
    wp_smart_apply (wp_scope_end [(second, _)] with "[$Hscope $Hsecond //]").
    iIntros "[[% Hb] _]". wp_smart_apply (wp_mutex_lock with "Hmutex").
    iIntros "(%a & %b & Hsum & Ha' & Hb')".
    iDestruct (ghost_cell_agree with "Ha' Ha") as %->.
    iDestruct (ghost_cell_agree with "Hb' Hb") as %->.
    wp_load. by iApply "HΦ".
  Qed.

  Lemma spawn_and_join_spec (cell : loc) :
    {{{ cell ↦ #0 }}} spawn_and_join #cell {{{ RET #42; cell ↦ #1 }}}.
  Proof.
    iIntros (Φ) "Hcell HΦ". wp_lam.
    wp_smart_apply (wp_thread_spawn (λ v, ⌜v = #2⌝ ∗ cell ↦ #1)%I with "[Hcell]").
    { wp_store. by iFrame. }
    iIntros (handle) "Hhandle". wp_apply (wp_thread_join with "Hhandle").
    iIntros (v) "[-> Hcell]". wp_pures. by iApply "HΦ".
  Qed.

  Lemma try_increment_keeps_even mutex :
    is_mutex nroot mutex (∃ n : Z, (mutex +ₗ 1) ↦ #(2 * n)) -∗
    WP try_increment #mutex {{ _, True }}.
  Proof.
    iIntros "#Hmutex". wp_lam. wp_apply (wp_mutex_try_lock with "Hmutex").
    iIntros ([|]) "Hdata"; wp_pures; last done. iDestruct "Hdata" as (n) "Hdata".
    wp_load. wp_store. wp_apply (wp_mutex_unlock with "[$Hmutex Hdata]"); last done.
    iExists (n + 1)%Z. by rewrite Z.mul_add_distr_l.
  Qed.

  Lemma lend_mutex_spec mutex :
    {{{ mutex ↦ #false ∗ (mutex +ₗ 1) ↦ #0 }}} lend_mutex #mutex {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[Hflag Hdata] HΦ". wp_lam.
    iMod (local_mutex_alloc nroot _ _ (∃ v, (mutex +ₗ 1) ↦ v) with "Hflag [Hdata]")
      as (γ) "[#Hmutex [Hlent Hkept]]"; first by iExists _.
    wp_smart_apply (wp_thread_spawn (λ _, cinv_own γ.1 (1/2)) with "[Hlent]").
    { wp_smart_apply (wp_local_mutex_lock with "[$Hmutex $Hlent]"). iIntros "[Hguard [%v Hdata]]".
      wp_store. wp_apply (wp_local_mutex_unlock with "[$Hmutex $Hguard Hdata]"); eauto. }
    iIntros (handle) "Hhandle". wp_smart_apply (wp_thread_join with "Hhandle").
    iIntros (result) "Hlent". iCombine "Hlent Hkept" as "Hall".
    iMod (local_mutex_cancel with "Hmutex Hall") as "[Hflag >[%v Hdata]]"; first done.
    wp_free. wp_free. by iApply "HΦ".
  Qed.

  Lemma arc_release_spec γ arc q v :
    is_arc nroot γ arc (λ q, stored Lcell arc (DfracOwn q) v) -∗
    arc_reference γ q -∗ stored Lcell arc (DfracOwn q) v -∗ WP arc_release #arc {{ _, True }}.
  Proof.
    iIntros "#Harc Hreference Hdata". wp_lam. wp_apply (wp_arc_count with "[//]"). iIntros "_".
    wp_apply (wp_arc_drop with "[$Harc $Hreference $Hdata]"). iIntros (old) "Hlast". wp_pures.
    destruct (decide _) as [->|]; last (rewrite bool_decide_false; [by wp_pures|congruence]).
    iDestruct "Hlast" as "[Hcount Hdata]". iDestruct (stored_uninit with "Hdata") as "Hdata".
    by wp_smart_apply (wp_arc_free with "[$Hcount $Hdata]").
  Qed.

  Lemma share_arc_spec : {{{ True }}} share_arc #() {{{ RET #7; True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. wp_apply (wp_arc_new with "[//]"); first done.
    iIntros (arc) "[Hcount Hdata]".
    iMod (arc_alloc (λ q, stored Lcell arc (DfracOwn q) #7) nroot with "Hcount Hdata")
      as (γ q) "(#Harc & Hmine & Hdata)".
    wp_smart_apply (wp_arc_count with "[//]"). iIntros "_".
    wp_apply (wp_arc_clone with "[$Harc $Hmine]"). iIntros (old q') "(Hmine & Hclone & Hdata')".
    wp_smart_apply (wp_thread_spawn (λ _, True%I) with "[Hclone Hdata']").
    { wp_lam. iApply (arc_release_spec with "Harc Hclone Hdata'"). }
    iIntros (handle) "_". wp_smart_apply (wp_load_stored with "Hdata"). iIntros "Hdata". wp_pures.
    iPoseProof (arc_release_spec with "Harc Hmine Hdata") as "Hrelease".
    wp_apply (wp_wand with "Hrelease").
    iIntros (?) "_". wp_pures. by iApply "HΦ".
  Qed.

  (** The ghost variable is set before the choice is made. *)
  Lemma prophecy_foretells_choice :
    {{{ True }}}
      let: "p" := prophecy_new #() in prophecy_resolve "p" (either #())
    {{{ γ (v : val), RET v; ghost_cell γ DfracDiscarded v }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_apply (wp_prophecy_new with "[//]"). iIntros (p future) "Hp".
    iMod (ghost_cell_alloc future) as (γ) "Hcell".
    iMod (ghost_cell_persist with "Hcell") as "Hcell".
    wp_smart_apply (wp_either with "[//]"). iIntros (b) "_".
    wp_apply (wp_prophecy_resolve with "Hp"). iIntros (->). by iApply "HΦ".
  Qed.
End proofs.

Theorem add_in_scope_returns_five : always_returns (add_in_scope #()) (λ v, v = #5).
Proof. apply contract_adequacy. intros. apply add_in_scope_spec. Qed.
