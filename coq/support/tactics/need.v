(** The goal [need m Ps φ] and its rules: the assertions [Ps] are still to be found in the context,
    and the facts [φ] wait until that has determined the witnesses.

    There is no tactic to call here: find.v and provide.v apply the rules. *)
From hocap.support.tactics Require Import context absorb.

Section need.
  Context `{!heapGS Σ}.
  Implicit Types (P Q G : iProp Σ) (Ps : list (iProp Σ)) (φ ψ : Prop) (m : option coPset).

  (** With a mask, ghost state may be updated and invariants allocated on the way. *)
  Definition updating m P : iProp Σ := match m with Some E => |={E}=> P | None => P end.
  Definition need m Ps φ : iProp Σ := updating m (⌜φ⌝ ∗ [∗] Ps).

  Local Lemma updating_intro m P : P ⊢ updating m P.
  Proof. destruct m; simpl; auto. Qed.
  Local Lemma updating_wand m P Q : updating m P -∗ (P -∗ Q) -∗ updating m Q.
  Proof. destruct m; simpl; [iIntros ">HP HQ"|iIntros "HP HQ"]; by iApply "HQ". Qed.
  (** Reduces an entailment between two [need]s to one between what they ask for. *)
  Local Ltac by_wand := iIntros "Hneed"; iApply (updating_wand with "Hneed"); simpl.

  Lemma need_start m P : need m [P] True ⊢ updating m P.
  Proof. by_wand. iIntros "(_ & $ & _)". Qed.
  Lemma need_done m φ : φ → True ⊢ need m [] φ.
  Proof. iIntros (Hφ) "_". iApply updating_intro. simpl. by iSplit. Qed.
  Lemma need_last m G φ : φ → G ⊢ need m [G] φ.
  Proof. iIntros (Hφ) "HG". iApply updating_intro. simpl. by iFrame. Qed.

  Fixpoint bring (n : nat) Ps : list (iProp Σ) :=
    match n, Ps with
    | S n, P :: Ps => match bring n Ps with Q :: Qs => Q :: P :: Qs | [] => [P] end
    | _, _ => Ps
    end.
  Lemma need_bring n m Ps φ : need m (bring n Ps) φ ⊢ need m Ps φ.
  Proof.
    assert (bring n Ps ≡ₚ Ps) as Hsame; last (by_wand; rewrite Hsame; auto).
    revert Ps. induction n as [|n IH]; intros [|P Ps]; try done.
    simpl. rewrite -{2}(IH Ps). destruct (bring n Ps); [done|apply Permutation_swap].
  Qed.

  Lemma need_stronger P Q m Ps φ : (Q ⊢ P) → need m (Q :: Ps) φ ⊢ need m (P :: Ps) φ.
  Proof. intros HQ. by_wand. iIntros "($ & HQ & $)". by iApply HQ. Qed.
  Lemma need_equal P Q m Ps φ : P = Q → need m (Q :: Ps) φ ⊢ need m (P :: Ps) φ.
  Proof. by intros ->. Qed.
  Lemma need_update P Q E Ps φ :
    (Q ⊢ |={E}=> P) → need (Some E) (Q :: Ps) φ ⊢ need (Some E) (P :: Ps) φ.
  Proof. iIntros (HQ) ">($ & HQ & $)". by iApply HQ. Qed.
  Lemma need_sep P Q m Ps φ : need m (P :: Q :: Ps) φ ⊢ need m ((P ∗ Q)%I :: Ps) φ.
  Proof. by_wand. iIntros "($ & $ & $ & $)". Qed.
  Lemma need_pure ψ m Ps φ : need m Ps (φ ∧ ψ) ⊢ need m (⌜ψ⌝%I :: Ps) φ.
  Proof. by_wand. by iIntros "[[% %] $]". Qed.
  Lemma need_nothing P m Ps φ : (⊢ P) → need m Ps φ ⊢ need m (P :: Ps) φ.
  Proof. intros HP. by_wand. iIntros "[$ $]". iApply HP. Qed.
  Lemma need_exist {A} (x : A) (P : A → iProp Σ) m Ps φ :
    need m (P x :: Ps) φ ⊢ need m (bi_exist P :: Ps) φ.
  Proof. apply need_stronger, bi.exist_intro. Qed.
  Lemma need_either ψ `{!Decision ψ} P Q m Ps φ :
    (⌜ψ⌝ -∗ need m (P :: Ps) φ) ∧ (⌜¬ ψ⌝ -∗ need m (Q :: Ps) φ) ⊢ need m ((P ∨ Q)%I :: Ps) φ.
  Proof.
    iIntros "Hneed". destruct (decide ψ).
    - iApply need_stronger; first apply bi.or_intro_l. by iApply "Hneed".
    - iApply need_stronger; first apply bi.or_intro_r. by iApply "Hneed".
  Qed.

  Lemma need_exact P m Ps φ : P ∗ need m Ps φ ⊢ need m (P :: Ps) φ.
  Proof. iIntros "[HP Hneed]". iApply (updating_wand with "Hneed"). by iIntros "[$ $]". Qed.
  Lemma need_given ψ P Q m Ps φ : (ψ → P = Q) → Q ∗ need m Ps (φ ∧ ψ) ⊢ need m (P :: Ps) φ.
  Proof.
    iIntros (Hsame) "[HQ Hneed]". iApply (updating_wand with "Hneed").
    iIntros "[[% %] $]". rewrite Hsame //. by iFrame.
  Qed.
  Lemma need_by_wand P Q R m Ps φ : (R ∗ Q ⊢ P) → R ∗ need m (Q :: Ps) φ ⊢ need m (P :: Ps) φ.
  Proof.
    iIntros (HP) "[HR Hneed]". iApply (updating_wand with "Hneed").
    iIntros "($ & HQ & $)". iApply HP. iFrame.
  Qed.
  Lemma need_change P Q E Ps φ :
    (P ⊢ |==> Q) → P ∗ (Q -∗ need (Some E) Ps φ) ⊢ need (Some E) Ps φ.
  Proof. iIntros (HP) "[HP Hneed]". iMod (HP with "HP") as "HQ". by iApply "Hneed". Qed.

  Lemma need_after P Q E Ps φ :
    (P ⊢ |==> Q) → need (Some E) [P; Q -∗ need (Some E) Ps φ]%I True ⊢ need (Some E) Ps φ.
  Proof. iIntros (HP) ">(_ & HP & Hneed & _)". iApply (need_change P); first done. iFrame. Qed.

  Lemma need_value {A limited} {F : dfrac → A → iProp Σ} (HF : shareable limited F) dq x y m Ps φ :
    F dq y ∗ need m Ps (φ ∧ x = y) ⊢ need m (F dq x :: Ps) φ.
  Proof. apply need_given. by intros ->. Qed.
  Lemma need_part {A limited} {F : dfrac → A → iProp Σ} (HF : shareable limited F)
      p q rest x y m Ps φ :
    (q + rest)%Qp = p →
    F (DfracOwn p) y ∗ (F (DfracOwn rest) y -∗ need m Ps (φ ∧ x = y)) ⊢
    need m (F (DfracOwn q) x :: Ps) φ.
  Proof.
    intros <-. rewrite (share_split _ _ HF) -(need_value HF _ x y).
    iIntros "[[$ Hrest] Hneed]". by iApply "Hneed".
  Qed.

  Lemma make_or φ ψ : ⌜φ ∨ ψ⌝ ⊢@{iPropI Σ} ⌜φ⌝ ∨ ⌜ψ⌝.
  Proof. by rewrite bi.pure_or. Qed.
  Lemma emp_holds : ⊢@{iPropI Σ} emp.
  Proof. done. Qed.

  (** ** What memory can be made of *)
  Lemma make_pair a b l dq v :
    (∃ x y, ⌜v = (x, y)%V⌝ ∗ stored a l dq x ∗ stored b (l +ₗ stride a) dq y) ⊢
    stored (Lpair a b) l dq v.
  Proof. iIntros "(%x & %y & -> & Hl)". by rewrite stored_pair. Qed.
  Lemma make_variant (tag : bool) a b l dq v :
    (∃ x, ⌜v = if tag then InjRV x else InjLV x⌝ ∗ l ↦{dq} #tag ∗
          stored (if tag then b else a) (l +ₗ 1) dq x ∗
          padded (if tag then b else a) (if tag then a else b) l dq) ⊢
    stored (Lsum a b) l dq v.
  Proof. iIntros "(%x & -> & Hl)". destruct tag; by rewrite ?stored_inl ?stored_inr. Qed.
  Lemma make_initialized L l dq v :
    (∃ x, ⌜v = initialized L x⌝ ∗ stored L l dq x) ⊢ stored (Lmaybe L) l dq v.
  Proof.
    iIntros "(%x & -> & Hl)". iDestruct (stored_fits with "Hl") as %?.
    by rewrite stored_initialized.
  Qed.
  Lemma make_uninit L M l :
    size_of M = size_of L → (∃ v, stored M l (DfracOwn 1) v) ⊢ uninit L l.
  Proof. iIntros (Hsize) "[%v Hl]". rewrite -(uninit_resize M) //. by iApply stored_uninit. Qed.
  Lemma make_uninit_variant (tag : bool) a b l :
    l ↦ #tag ∗ uninit (if tag then b else a) (l +ₗ 1) ∗
    padded (if tag then b else a) (if tag then a else b) l (DfracOwn 1) ⊢
    uninit (Lsum a b) l.
  Proof.
    set (used := if tag then b else a). set (other := if tag then a else b).
    rewrite /uninit /padded.
    replace (size_of (Lsum a b)) with (1 + (size_of used + (size_of other - size_of used)))
      by (destruct tag; subst used other; simpl; lia).
    iIntros "(Htag & Hused & Hpad)". iApply uninit_cells_add. iSplitL "Htag".
    - iApply uninit_cells_1. iExists _. iFrame. iPureIntro. by apply fits_raw.
    - iApply uninit_cells_add. iFrame "Hused". iExists _. iFrame. iPureIntro.
      split; [apply length_replicate|by apply Forall_replicate, fits_raw].
  Qed.

  Lemma array_front (n rest : Z) L l dq x xs :
    (0 <? n)%Z && (rest =? n - 1)%Z = true →
    stored (Larray n L) l dq (x, xs) ⊣⊢
    stored L l dq x ∗ stored (Larray rest L) (l +ₗ stride L) dq xs.
  Proof.
    intros [?%Z.ltb_lt ?%Z.eqb_eq]%andb_prop. rewrite /Larray -stored_pair.
    by replace (Z.to_nat n) with (S (Z.to_nat rest)) by lia.
  Qed.

  Lemma make_resized (P : layout → iProp Σ) (n count : Z) L :
    P (Larray count L) ∗ ⌜n = count⌝ ⊢ P (Larray n L).
  Proof. by iIntros "[HP ->]". Qed.

  Lemma make_inv N E P : P ⊢ |={E}=> inv N P.
  Proof. iIntros "HP". by iApply inv_alloc. Qed.
  Lemma make_mutex N E (mutex : loc) R : mutex ↦ #false ∗ R ⊢ |={E}=> is_mutex N mutex R.
  Proof. iIntros "[Hflag HR]". by iApply (mutex_alloc with "Hflag"). Qed.
End need.

Global Typeclasses Opaque need.
Global Opaque need.
Global Arguments need : simpl never.

Section ghost.
  Context `{!hocapG Σ, Countable A}.

  Lemma ghost_overwrite γ (x y : A) :
    ghost_cell γ (DfracOwn 1) x ⊢ |==> ghost_cell γ (DfracOwn 1) y.
  Proof. iIntros "Hx". by iApply ghost_cell_update. Qed.

  (** A name can be allocated as a token before its use is known. *)
  Local Transparent token ghost_cell.
  Lemma token_ghost γ (x : A) : token γ ⊢ |==> ghost_cell γ (DfracOwn 1) x.
  Proof.
    iIntros "Hγ". rewrite /token /ghost_cell. iApply (own_update with "Hγ").
    by apply cmra_update_exclusive.
  Qed.
End ghost.
