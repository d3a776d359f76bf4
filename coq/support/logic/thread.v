(** Threads and scopes. What a thread's body establishes comes back through
    [join], or at the end of its scope if nobody joined it. *)
From iris.algebra Require Import auth numbers.
From hocap.support Require Import compat.
From hocap.support.logic Require Export ghost.
Local Existing Instance hocap_countG.

Section thread.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (handle scope : loc) (body : val) (Ψ : val → iProp Σ).

  Let handleN := nroot .@ "hocap" .@ "handle".
  Let scopeN := nroot .@ "hocap" .@ "scope".

  (** [Running] is kept here until the thread has its result. The thread finds
      the cell empty because it owns the other half. *)
  Definition handle_inv (γ : gname) (Running : iProp Σ) handle Ψ : iProp Σ :=
    handle ↦{#1/2} NONEV ∗ Running ∨ ∃ v, handle ↦□ SOMEV v ∗ (Ψ v ∨ token γ).

  Definition is_handle (Running : iProp Σ) handle Ψ : iProp Σ :=
    ∃ γ, token γ ∗ inv handleN (handle_inv γ Running handle Ψ).

  Local Lemma handle_alloc Running `{!Timeless Running} handle Ψ :
    handle ↦ NONEV -∗ Running ={⊤}=∗
    is_handle Running handle Ψ ∗ ∀ v, Ψ v -∗ WP #handle <- SOMEV v {{ _, Running }}.
  Proof.
    iIntros "[Hshared Hmine] Hrunning". iMod token_alloc as (γ) "Htoken".
    iMod (inv_alloc handleN _ (handle_inv γ Running handle Ψ) with "[Hshared Hrunning]")
      as "#Hinv"; first (iLeft; iFrame).
    iModIntro. iSplitL "Htoken"; first (iExists γ; by iFrame).
    iIntros (v) "HΨ". iInv "Hinv" as "[>[Hshared Hrunning] | (%w & >Hfull & _)]".
    - iCombine "Hshared Hmine" as "Hcell". wp_store.
      iMod (pointsto_persist with "Hcell") as "Hcell".
      iIntros "!> {$Hrunning} !>". iRight. iExists v. iFrame.
    - by iDestruct (pointsto_agree with "Hfull Hmine") as %?.
  Qed.

  Lemma wp_thread_spawn Ψ body :
    {{{ WP body #() {{ Ψ }} }}}
      thread_spawn body
    {{{ handle, RET #handle; is_handle True handle Ψ }}}.
  Proof.
    iIntros (Φ) "Hbody HΦ". wp_lam. wp_alloc handle as "Hcell".
    iMod (handle_alloc True _ Ψ with "Hcell [//]") as "[Hhandle Hfinish]".
    wp_smart_apply (wp_fork with "[Hbody Hfinish]").
    - iNext. wp_apply (wp_wand with "Hbody"). iIntros (v) "HΨ". wp_pures. by iApply "Hfinish".
    - wp_pures. by iApply "HΦ".
  Qed.

  Lemma wp_thread_join Running handle Ψ :
    {{{ is_handle Running handle Ψ }}} thread_join #handle {{{ v, RET v; Ψ v }}}.
  Proof.
    iIntros (Φ) "(%γ & Htoken & #Hinv) HΦ". iLöb as "IH". wp_rec. wp_bind (! _)%E.
    iInv "Hinv" as "[[>Hcell Hrunning] | (%v & >Hcell & [HΨ | >Htaken])]".
    - wp_load. iModIntro. iSplitL "Hcell Hrunning"; first (iLeft; iFrame).
      wp_pures. iApply ("IH" with "Htoken HΦ").
    - wp_load. iModIntro. iSplitL "Hcell Htoken"; first (iRight; iExists v; iFrame).
      wp_pures. by iApply "HΦ".
    - iDestruct (token_exclusive with "Htoken Htaken") as %[].
  Qed.

  (** Each thread that the scope counts has one of these. *)
  Definition running (γ : gname) : iProp Σ := own γ (◯ 1).
  Definition is_scope (γ : gname) scope : iProp Σ :=
    inv scopeN (∃ count : nat, scope ↦ #count ∗ own γ (● count)).

  Global Instance is_scope_persistent γ scope : Persistent (is_scope γ scope).
  Proof. apply _. Qed.

  Local Lemma running_counted γ count : own γ (● count) -∗ running γ -∗ ⌜0 < count⌝.
  Proof.
    iIntros "Hcount Hrunning".
    by iDestruct (own_valid_2 with "Hcount Hrunning")
      as %[?%nat_included _]%auth_both_valid_discrete.
  Qed.

  Lemma wp_scope_new : {{{ True }}} scope_new #() {{{ γ scope, RET #scope; is_scope γ scope }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. wp_alloc scope as "Hscope".
    iMod (own_alloc (● 0)) as (γ) "Hcount"; first by apply auth_auth_valid.
    iApply ("HΦ" $! γ with "[> -]"). iApply inv_alloc. iExists 0. iFrame.
  Qed.

  Local Lemma wp_scope_enter γ scope :
    {{{ is_scope γ scope }}} FAA #scope #1 {{{ v, RET v; running γ }}}.
  Proof.
    iIntros (Φ) "#Hinv HΦ". iInv "Hinv" as (count) ">[Hscope Hcount]". wp_faa.
    iMod (own_update _ _ (● (count + 1) ⋅ ◯ 1) with "Hcount") as "[Hcount Hrunning]".
    { apply auth_update_alloc, nat_local_update. by rewrite Nat.add_0_r. }
    iModIntro. iSplitL "Hscope Hcount"; last by iApply "HΦ".
    iExists (count + 1). rewrite Nat2Z.inj_add. iFrame.
  Qed.

  Local Lemma wp_scope_leave γ scope :
    is_scope γ scope -∗ running γ -∗ WP FAA #scope #(-1) {{ _, True }}.
  Proof.
    iIntros "#Hinv Hrunning". iInv "Hinv" as (count) ">[Hscope Hcount]". wp_faa.
    iDestruct (running_counted with "Hcount Hrunning") as %Hpositive.
    iMod (own_update_2 _ _ _ (● (count - 1)) with "Hcount Hrunning") as "Hcount".
    { apply auth_update_dealloc, nat_local_update. change ε with 0. lia. }
    iModIntro. iSplitL; last done. iExists (count - 1).
    replace (Z.of_nat (count - 1)) with (count + -1)%Z by lia. iFrame.
  Qed.

  Lemma wp_scope_spawn Ψ γ scope body :
    {{{ is_scope γ scope ∗ WP body #() {{ Ψ }} }}}
      scope_spawn #scope body
    {{{ handle, RET #handle; is_handle (running γ) handle Ψ }}}.
  Proof.
    iIntros (Φ) "[#Hscope Hbody] HΦ". wp_lam. wp_alloc handle as "Hcell".
    wp_smart_apply (wp_scope_enter with "Hscope"). iIntros (old) "Hrunning".
    iMod (handle_alloc (running γ) _ Ψ with "Hcell Hrunning") as "[Hhandle Hfinish]".
    wp_smart_apply (wp_fork with "[Hbody Hfinish]").
    - iNext. wp_apply (wp_wand with "Hbody"). iIntros (v) "HΨ". wp_pures.
      wp_apply (wp_wand with "(Hfinish HΨ)"). iIntros (?) "Hrunning". wp_pures.
      iApply (wp_scope_leave with "Hscope Hrunning").
    - wp_pures. by iApply "HΦ".
  Qed.

  Local Lemma handle_finished γ handle Ψ :
    own γ (● 0) -∗ is_handle (running γ) handle Ψ ={⊤ ∖ ↑scopeN}=∗ own γ (● 0) ∗ ▷ ∃ v, Ψ v.
  Proof.
    iIntros "Hcount (%γtoken & Htoken & #Hinv)".
    iInv "Hinv" as "[>[_ Hrunning] | (%v & Hcell & [HΨ | >Htaken])]".
    - iDestruct (running_counted with "Hcount Hrunning") as %?. lia.
    - iModIntro. iSplitL "Hcell Htoken"; first (iRight; iExists v; iFrame).
      iIntros "!> {$Hcount}". by iExists v.
    - iDestruct (token_exclusive with "Htoken Htaken") as %[].
  Qed.

  (** [unjoined] lists the handles that are left, with their postconditions. *)
  Lemma wp_scope_end (unjoined : list (loc * (val → iProp Σ))) γ scope :
    {{{ is_scope γ scope ∗ [∗ list] thread ∈ unjoined, is_handle (running γ) thread.1 thread.2 }}}
      scope_end #scope
    {{{ RET #(); [∗ list] thread ∈ unjoined, ∃ v, thread.2 v }}}.
  Proof.
    iIntros (Φ) "[#Hinv Hhandles] HΦ". iLöb as "IH". wp_rec. wp_bind (! _)%E.
    iInv "Hinv" as ([|count]) ">[Hscope Hcount]"; wp_load.
    - iAssert (|={⊤ ∖ ↑scopeN}=> own γ (● 0) ∗ ▷ [∗ list] thread ∈ unjoined, ∃ v, thread.2 v)%I
        with "[Hcount Hhandles]" as ">[Hcount Hresults]".
      { iClear "IH". iInduction unjoined as [|thread rest] "IH"; simpl; first by iFrame.
        iDestruct "Hhandles" as "[Hhandle Hhandles]".
        iMod (handle_finished with "Hcount Hhandle") as "[Hcount $]".
        iApply ("IH" with "Hcount Hhandles"). }
      iModIntro. iSplitL "Hscope Hcount"; first (iExists 0; iFrame).
      wp_pures. by iApply "HΦ".
    - iModIntro. iSplitL "Hscope Hcount"; first (iExists _; iFrame).
      wp_pures. iApply ("IH" with "Hhandles HΦ").
  Qed.
End thread.

Global Typeclasses Opaque is_handle is_scope.
