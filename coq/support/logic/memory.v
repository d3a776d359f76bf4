(** Ownership of a value that is spread over cells. *)
From iris.bi.lib Require Import fractional.
From iris.heap_lang Require Export proofmode.
From hocap.support.logic Require Export value.

Section definitions.
  Context `{!heapGS Σ}.

  Definition stored (L : layout) (l : loc) (dq : dfrac) (v : val) : iProp Σ :=
    ⌜fits L v⌝ ∗ l ↦∗{dq} cells L v.

  (** [n] cells that may be overwritten. *)
  Definition uninit_cells (n : nat) (l : loc) : iProp Σ :=
    ∃ vs, ⌜length vs = n⌝ ∗ ⌜Forall (fits Lraw) vs⌝ ∗ l ↦∗ vs.
  Definition uninit (L : layout) (l : loc) : iProp Σ := uninit_cells (size_of L) l.

  (** The padding of a sum at [l] whose payload has the layout [used]. *)
  Definition padded (used other : layout) (l : loc) (dq : dfrac) : iProp Σ :=
    (l +ₗ 1 +ₗ stride used) ↦∗{dq} padding used other.

  Definition is_destructor (L : layout) (drop : val) : Prop :=
    ∀ (l : loc) v, {{{ stored L l (DfracOwn 1) v }}} drop #l {{{ RET #(); uninit L l }}}.
  Definition is_inert (drop : val) : Prop :=
    ∀ l : loc, {{{ True }}} drop #l {{{ RET #(); True }}}.
End definitions.

Section laws.
  Context `{!heapGS Σ}.
  Implicit Types (l : loc) (v w : val).

  Global Instance stored_timeless L l dq v : Timeless (stored L l dq v).
  Proof. apply _. Qed.
  Global Instance uninit_timeless L l : Timeless (uninit L l).
  Proof. apply _. Qed.
  Global Instance padded_timeless a b l dq : Timeless (padded a b l dq).
  Proof. apply _. Qed.
  Global Instance stored_persistent L l v : Persistent (stored L l DfracDiscarded v).
  Proof. rewrite /stored /array. apply _. Qed.
  Global Instance padded_persistent a b l : Persistent (padded a b l DfracDiscarded).
  Proof. rewrite /padded /array. apply _. Qed.
  Global Instance stored_fractional L l v : Fractional (λ q, stored L l (DfracOwn q) v).
  Proof.
    intros p q. rewrite /stored (fractional (Φ := λ q, l ↦∗{#q} cells L v)%I).
    iSplit; [iIntros "(#$ & $ & $)"|iIntros "[[$ $] [_ $]]"].
  Qed.
  Global Instance stored_as_fractional L l q v :
    AsFractional (stored L l (DfracOwn q) v) (λ q, stored L l (DfracOwn q) v) q.
  Proof. split; [done|apply _]. Qed.

  Lemma stored_fits L l dq v : stored L l dq v -∗ ⌜fits L v⌝.
  Proof. by iIntros "[$ _]". Qed.

  Lemma stored_persist L l dq v : stored L l dq v ==∗ stored L l DfracDiscarded v.
  Proof.
    iIntros "[$ Hl]". rewrite /array. iApply big_sepL_bupd. iApply (big_sepL_impl with "Hl").
    iIntros "!>" (i w _) "Hw". by iApply pointsto_persist.
  Qed.

  Lemma stored_agree L l dq1 dq2 v w : stored L l dq1 v -∗ stored L l dq2 w -∗ ⌜v = w⌝.
  Proof.
    iIntros "[%Hv Hv] [%Hw Hw]".
    iAssert ⌜cells L v = cells L w⌝%I as %Heq; last by eauto using cells_inj.
    assert (length (cells L v) = length (cells L w)) as Hlength by by rewrite !cells_length.
    revert Hlength. generalize (cells L v) (cells L w). intros vs ws Hlength.
    iInduction vs as [|x vs] "IH" forall (l ws Hlength); destruct ws as [|y ws]; try done.
    rewrite !array_cons. iDestruct "Hv" as "[Hx Hv]". iDestruct "Hw" as "[Hy Hw]".
    iDestruct (pointsto_agree with "Hx Hy") as %->.
    iDestruct ("IH" with "[%] Hv Hw") as %->; [by simplify_eq/=|done].
  Qed.

  (** ** Splitting and joining *)
  Lemma stored_unit l dq v : stored Lunit l dq v ⊣⊢ ⌜v = #()⌝.
  Proof. by rewrite /stored array_nil right_id. Qed.
  Lemma stored_cell l dq v : stored Lcell l dq v ⊣⊢ ⌜fits Lcell v⌝ ∗ l ↦{dq} v.
  Proof. by apply bi.sep_proper, array_singleton. Qed.
  Lemma stored_raw l dq v : stored Lraw l dq v ⊣⊢ ⌜fits Lraw v⌝ ∗ l ↦{dq} v.
  Proof. by apply bi.sep_proper, array_singleton. Qed.
  Lemma stored_any l dq v : stored Lany l dq v ⊣⊢ l ↦{dq} InjRV v.
  Proof. rewrite /stored array_singleton. iSplit; [iIntros "[_ $]"|by iIntros "$"]. Qed.

  Lemma stored_pair a b l dq v w :
    stored (Lpair a b) l dq (v, w) ⊣⊢ stored a l dq v ∗ stored b (l +ₗ stride a) dq w.
  Proof.
    etrans; first by apply bi.sep_proper, array_app. iSplit.
    - iIntros "([%Hv %Hw] & Hv & Hw)". rewrite cells_length //. by iFrame.
    - iIntros "[[%Hv Hv] [%Hw Hw]]". rewrite cells_length //. by iFrame.
  Qed.

  Local Lemma tagged_cells used other l dq (tag : bool) v :
    ⌜fits used v⌝ ∗ l ↦∗{dq} (#tag :: cells used v ++ padding used other) ⊣⊢
    l ↦{dq} #tag ∗ stored used (l +ₗ 1) dq v ∗ padded used other l dq.
  Proof.
    etrans; first by apply bi.sep_proper, array_cons. iSplit.
    - iIntros "(%Hv & $ & Hl)". iDestruct (array_app with "Hl") as "[$ Hpad]".
      rewrite cells_length //. by iFrame.
    - iIntros "($ & [%Hv Hl] & Hpad)". iSplitR; first done. iApply array_app.
      rewrite cells_length //. iFrame.
  Qed.
  Lemma stored_inl a b l dq v :
    stored (Lsum a b) l dq (InjLV v) ⊣⊢
    l ↦{dq} #false ∗ stored a (l +ₗ 1) dq v ∗ padded a b l dq.
  Proof. exact (tagged_cells a b l dq false v). Qed.
  Lemma stored_inr a b l dq v :
    stored (Lsum a b) l dq (InjRV v) ⊣⊢
    l ↦{dq} #true ∗ stored b (l +ₗ 1) dq v ∗ padded b a l dq.
  Proof. exact (tagged_cells b a l dq true v). Qed.

  (** Borrows one element of an array. *)
  Lemma stored_element {A} n L l dq (f : A → val) xs (i : nat) x :
    xs !! i = Some x →
    stored (Lrepeat n L) l dq (array_val f xs) -∗
    stored L (l +ₗ i * stride L) dq (f x) ∗
    ∀ y, stored L (l +ₗ i * stride L) dq (f y) -∗
         stored (Lrepeat n L) l dq (array_val f (<[i := y]> xs)).
  Proof.
    iIntros (Hi) "Hl". iInduction xs as [|z xs] "IH" forall (n l i Hi); first done.
    destruct n as [|n]; first by iDestruct (stored_fits with "Hl") as %?.
    iDestruct (stored_pair with "Hl") as "[Hz Hl]". destruct i as [|i]; simplify_eq/=.
    - rewrite Z.mul_0_l loc_add_0. iIntros "{$Hz}" (y) "Hy". iApply stored_pair. iFrame.
    - iDestruct ("IH" with "[//] Hl") as "[Hx Hback]". rewrite loc_add_assoc.
      replace (stride L + i * stride L)%Z with (S i * stride L)%Z by lia.
      iIntros "{$Hx}" (y) "Hy". iApply stored_pair. iFrame "Hz". by iApply "Hback".
  Qed.

  (** ** Cells whose content does not matter *)
  Lemma uninit_cells_add n m l :
    uninit_cells (n + m) l ⊣⊢ uninit_cells n l ∗ uninit_cells m (l +ₗ n).
  Proof.
    iSplit.
    - iIntros "(%vs & %Hlength & %Hvs & Hl)". rewrite -(take_drop n vs) array_app.
      rewrite length_take Nat.min_l; last lia.
      iDestruct "Hl" as "[Hn Hm]". iSplitL "Hn".
      + iExists (take n vs). iFrame. iPureIntro.
        rewrite length_take. auto using Forall_take with lia.
      + iExists (drop n vs). iFrame. iPureIntro.
        rewrite length_drop. auto using Forall_drop with lia.
    - iIntros "[(%vs & <- & %Hvs & Hn) (%ws & <- & %Hws & Hm)]". iExists (vs ++ ws).
      iSplitR; first by rewrite length_app. iSplitR; first by iPureIntro; apply Forall_app.
      iApply array_app. iFrame.
  Qed.

  Lemma uninit_cells_0 l : ⊢ uninit_cells 0 l.
  Proof. iExists []. repeat iSplit; [done..|]. by iApply array_nil. Qed.
  Lemma uninit_cells_1 l : uninit_cells 1 l ⊣⊢ ∃ v, ⌜fits Lraw v⌝ ∗ l ↦ v.
  Proof.
    iSplit.
    - iIntros "(%vs & %Hlength & %Hvs & Hl)". destruct Hvs as [|v [|]]; try done.
      iExists v. iSplitR; first done. iApply (array_singleton with "Hl").
    - iIntros "(%v & %Hv & Hl)". iExists [v]. do 2 (iSplitR; first (iPureIntro; auto)).
      iApply (array_singleton with "Hl").
  Qed.

  Lemma uninit_unit l : ⊢ uninit Lunit l.
  Proof. apply uninit_cells_0. Qed.
  Lemma uninit_cell l : uninit Lcell l ⊣⊢ ∃ v, ⌜fits Lraw v⌝ ∗ l ↦ v.
  Proof. apply uninit_cells_1. Qed.
  Lemma uninit_pair a b l : uninit (Lpair a b) l ⊣⊢ uninit a l ∗ uninit b (l +ₗ stride a).
  Proof. apply uninit_cells_add. Qed.
  Lemma uninit_resize a b l : size_of a = size_of b → uninit a l ⊣⊢ uninit b l.
  Proof. by rewrite /uninit => ->. Qed.

  Lemma stored_uninit L l v : stored L l (DfracOwn 1) v -∗ uninit L l.
  Proof.
    iIntros "[%Hv Hl]". iExists (cells L v). iFrame. auto using cells_length, cells_not_busy.
  Qed.

  (** ** MaybeUninit *)
  Lemma stored_initialized L l dq v :
    fits L v → stored (Lmaybe L) l dq (initialized L v) ⊣⊢ stored L l dq v.
  Proof.
    intros Hv. rewrite /stored cells_initialized //.
    iSplit; iIntros "[_ $]"; auto using fits_initialized.
  Qed.
  Lemma uninit_maybe L l : uninit (Lmaybe L) l ⊣⊢ uninit L l.
  Proof. apply uninit_resize, size_of_maybe. Qed.
  Lemma uninit_stored_maybe L l : uninit L l ⊣⊢ ∃ v, stored (Lmaybe L) l (DfracOwn 1) v.
  Proof.
    iSplit.
    - iIntros "(%vs & %Hlength & %Hvs & Hl)". iExists (array_val id vs).
      rewrite /stored /Lmaybe -Hlength cells_raw fits_repeat. by iFrame.
    - iIntros "[%v Hl]". iApply uninit_maybe. by iApply stored_uninit.
  Qed.
End laws.

Global Typeclasses Opaque stored uninit padded.
Global Arguments stored : simpl never.
Global Arguments uninit : simpl never.
Global Arguments padded : simpl never.
