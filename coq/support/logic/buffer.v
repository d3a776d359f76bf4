(** Specifications of the buffers behind slices, [Vec] and [VecDeque], in terms of lists. *)
From hocap.support Require Import pure.
From hocap.support.logic Require Export access.

(** The list [xs] at [l], each element encoded by [f]: an array of the list's length. *)
Notation listed L l dq f xs :=
  (stored (Larray (Z.of_nat (length xs)) L) l dq (array_val f xs)) (only parsing).

Lemma size_of_array (n : nat) L : size_of (Larray n L) = n * size_of L.
Proof. by rewrite /Larray Nat2Z.id size_of_repeat. Qed.
Lemma stride_array (n : nat) L : stride (Larray n L) = (n * stride L)%Z.
Proof. rewrite /stride size_of_array. lia. Qed.

Section buffer.
  Context `{!heapGS Σ} {A : Type} (L : layout) (f : A → val).
  Implicit Types (l : loc) (xs : list A).
  Notation whole := (DfracOwn 1).

  Lemma listed_nil l dq : ⊢ listed L l dq f (@nil A).
  Proof. by iApply stored_unit. Qed.
  Lemma listed_cons l dq x xs :
    listed L l dq f (x :: xs) ⊣⊢ stored L l dq (f x) ∗ listed L (l +ₗ stride L) dq f xs.
  Proof. rewrite /Larray !Nat2Z.id. apply stored_pair. Qed.
  Lemma listed_snoc l dq xs x :
    listed L l dq f (xs ++ [x]) ⊣⊢
    listed L l dq f xs ∗ stored L (l +ₗ length xs * stride L) dq (f x).
  Proof.
    revert l. induction xs as [|y xs IH]; intros l.
    - rewrite listed_cons Z.mul_0_l loc_add_0.
      iSplit; [iIntros "[$ _]"|iIntros "[_ $]"]; iApply listed_nil.
    - rewrite -app_comm_cons !listed_cons IH assoc loc_add_assoc.
      by replace (length (y :: xs) * stride L)%Z with (stride L + length xs * stride L)%Z
        by (simpl length; lia).
  Qed.

  Lemma wp_out_of_memory s E : {{{ True }}} out_of_memory #() @ s; E {{{ v, RET v; False }}}.
  Proof. iIntros (Φ) "_ _". iLöb as "IH". by enter. Qed.

  Local Lemma wp_move_cells s E from to vs :
    Forall (fits Lraw) vs →
    {{{ from ↦∗ vs ∗ uninit_cells (length vs) to }}} move_cells #from #to #(length vs) @ s; E
    {{{ RET #(); to ↦∗ vs }}}.
  Proof.
    intros Hvs. revert from to.
    induction Hvs as [|v vs Hv _ IH]; iIntros (from to Φ) "[Hfrom Hto] HΦ"; enter; pure_steps.
    { rewrite bool_decide_eq_true_2 //. pure_steps. iApply "HΦ". by iApply array_nil. }
    simpl length. rewrite bool_decide_eq_false_2; last lia. pure_steps.
    iDestruct (array_cons with "Hfrom") as "[Hv Hfrom]".
    iDestruct (uninit_cells_add 1 with "Hto") as "[Hw Hto]".
    by_spec (wp_read_raw with "Hv"); first done. iIntros "Hv".
    by_spec (wp_write_uninit with "Hw"). iIntros "Hw". pure_steps. wp_free. pure_steps.
    replace (S (length vs) - 1)%Z with (Z.of_nat (length vs)) by lia.
    iApply (IH with "[$Hfrom $Hto]"). iIntros "!> Hto". iApply "HΦ". iApply array_cons. iFrame.
  Qed.

  Lemma wp_move_stored s E M from to v (n : Z) :
    n = stride M →
    {{{ stored M from whole v ∗ uninit M to }}} move_cells #from #to #n @ s; E
    {{{ RET #(); stored M to whole v }}}.
  Proof.
    rewrite /stored /uninit /stride. iIntros (-> Φ) "[[%Hv Hfrom] Hto] HΦ".
    rewrite -(cells_length M v) //.
    iApply (wp_move_cells with "[$Hfrom $Hto]"); first by apply cells_not_busy.
    iIntros "!> Hto". iApply "HΦ". by iFrame.
  Qed.

  (** Room for [n] elements, as any layout [M] of that size. *)
  Lemma wp_buffer_reserve s E M (n : Z) :
    stride M = (n * stride L)%Z →
    {{{ True }}} buffer_reserve L #n @ s; E {{{ l, RET #l; uninit M l }}}.
  Proof.
    iIntros (HM Φ) "_ HΦ". enter. wp_pures. unfold stride in *.
    case_bool_decide; wp_pures; iApply (wp_allocate_cells with "[//] HΦ"); lia.
  Qed.

  Lemma wp_buffer_free s E l (n : nat) :
    {{{ uninit (Larray n L) l }}} buffer_free L #l #n @ s; E {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "Hl HΦ". enter. pure_steps. rewrite -stride_array.
    iApply (wp_free_cells with "Hl HΦ").
  Qed.

  Lemma wp_buffer_new s E :
    {{{ True }}} buffer_new L #() @ s; E {{{ l, RET #l; listed L l whole f (@nil A) }}}.
  Proof. iIntros (Φ) "_ HΦ". enter. pure_steps. iApply "HΦ". iApply listed_nil. Qed.

  Lemma wp_buffer_push_back s E l xs x :
    fits L (f x) →
    {{{ listed L l whole f xs }}} buffer_push_back L #l #(length xs) (f x) @ s; E
    {{{ k, RET #k; listed L k whole f (xs ++ [x]) }}}.
  Proof.
    iIntros (Hx Φ) "Hl HΦ". enter. pure_steps.
    by_spec (wp_buffer_reserve _ _ (Lpair (Larray (length xs) L) L) with "[//]").
    { rewrite /stride /= size_of_array. lia. }
    iIntros (k) "Hk". iDestruct (uninit_pair with "Hk") as "[Hk Hx]". rewrite stride_array.
    pure_steps. by_spec (wp_move_stored with "[$Hl $Hk]"); first by rewrite stride_array.
    iIntros "Hk". pure_steps. by_spec (wp_store_stored with "Hx"); first done. iIntros "Hx".
    pure_steps. iApply "HΦ". iApply listed_snoc. by iFrame.
  Qed.

  Lemma wp_buffer_push_front s E l xs x :
    fits L (f x) →
    {{{ listed L l whole f xs }}} buffer_push_front L #l #(length xs) (f x) @ s; E
    {{{ k, RET #k; listed L k whole f (x :: xs) }}}.
  Proof.
    iIntros (Hx Φ) "Hl HΦ". enter. pure_steps.
    by_spec (wp_buffer_reserve _ _ (Lpair L (Larray (length xs) L)) with "[//]").
    { rewrite /stride /= size_of_array. lia. }
    iIntros (k) "Hk". iDestruct (uninit_pair with "Hk") as "[Hx Hk]".
    pure_steps. by_spec (wp_move_stored with "[$Hl $Hk]"); first by rewrite stride_array.
    iIntros "Hk". pure_steps. by_spec (wp_store_stored with "Hx"); first done. iIntros "Hx".
    pure_steps. iApply "HΦ". iApply listed_cons. by iFrame.
  Qed.

  Lemma wp_buffer_pop_back s E l xs x :
    {{{ listed L l whole f (xs ++ [x]) }}} buffer_pop_back L #l #(length (xs ++ [x])) @ s; E
    {{{ RET f x; listed L l whole f xs }}}.
  Proof.
    iIntros (Φ) "Hl HΦ". iDestruct (listed_snoc with "Hl") as "[Hl Hx]". enter. pure_steps.
    replace (length (xs ++ [x]) - 1)%Z with (Z.of_nat (length xs)) by (rewrite length_app /=; lia).
    by_spec (wp_load_stored with "Hx"). iIntros "Hx". iDestruct (stored_uninit with "Hx") as "Hx".
    pure_steps. by_spec (wp_free_uninit with "Hx"). iIntros "_". pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_buffer_pop_front s E l (n : Z) x xs :
    {{{ listed L l whole f (x :: xs) }}} buffer_pop_front L #l #n @ s; E
    {{{ RET f x; listed L (l +ₗ stride L) whole f xs }}}.
  Proof.
    iIntros (Φ) "Hl HΦ". iDestruct (listed_cons with "Hl") as "[Hx Hl]". enter. pure_steps.
    by_spec (wp_load_stored with "Hx"). iIntros "Hx". iDestruct (stored_uninit with "Hx") as "Hx".
    pure_steps. by_spec (wp_free_uninit with "Hx"). iIntros "_". pure_steps. by iApply "HΦ".
  Qed.

  (** [drop] has to be a destructor only of the elements that there are. *)
  Lemma wp_buffer_each s E (drop : val) l xs :
    {{{ listed L l whole f xs ∗
        □ ∀ (i : nat) x k, ⌜xs !! i = Some x⌝ -∗ stored L k whole (f x) -∗
                           WP drop #k @ s; E {{ _, uninit L k }} }}}
      buffer_each L drop #l #(length xs) @ s; E
    {{{ RET #(); uninit (Larray (length xs) L) l }}}.
  Proof.
    revert l. induction xs as [|x xs IH]; iIntros (l Φ) "[Hl #Hdrop] HΦ"; enter; pure_steps.
    { rewrite bool_decide_eq_true_2 //. pure_steps. iApply "HΦ". iApply uninit_unit. }
    iDestruct (listed_cons with "Hl") as "[Hx Hl]".
    simpl length. rewrite bool_decide_eq_false_2; last lia. wp_if. wp_bind (drop _).
    iApply (wp_wand with "[Hx]"); first by iApply ("Hdrop" $! 0).
    iIntros (v) "Hx". pure_steps.
    replace (S (length xs) - 1)%Z with (Z.of_nat (length xs)) by lia.
    iApply (IH with "[$Hl]").
    { iIntros "!>" (i). iApply ("Hdrop" $! (S i)). }
    iIntros "!> Hl". iApply "HΦ". rewrite /Larray !Nat2Z.id. iApply uninit_pair. iFrame.
  Qed.
End buffer.
