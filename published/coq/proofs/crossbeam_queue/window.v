(** How the slots of one lap are reached, and how they change when an end moves. *)
From hocap.support.logic Require Import prelude.
From hocap.proofs.crossbeam_queue Require Export ring.
Local Open Scope Z_scope.

Section window.
  Context `{!heapGS Σ, !hocapG Σ} {T : layout} {life : gname}.
  Context {c : shape} (Hc : geometry (cap c) (lap c)).
  Implicit Types (n first : Z) (items : list val).
  Local Notation window := (window T life c).
  Local Notation slot_for := (slot_for T life c).
  Local Notation seen := (seen T c).
  Local Set Default Proof Using "Hc".

  Local Lemma window_change n first items :
    first ≤ n < first + cap c →
    window first items -∗
    slot_for n (items !! Z.to_nat (n - first)) ∗
    ∀ items', ⌜∀ k, k ≠ Z.to_nat (n - first) → items' !! k = items !! k⌝ -∗
              slot_for n (items' !! Z.to_nat (n - first)) -∗ window first items'.
  Proof.
    iIntros (Hn) "Hall". iDestruct (each_take n with "Hall") as "(Hlow & $ & Hhigh)"; first done.
    iIntros (items' Hsame) "Hslot". iApply (each_take n); first done. iFrame "Hslot".
    iSplitL "Hlow"; (iApply each_mono; last done); intros m ?; rewrite /= Hsame //; lia.
  Qed.

  (** The slot of any position. It is on that lap or a later one, unless the position is ahead. *)
  Lemma window_slot n first items :
    window first items -∗
    ∃ goal content, ⌜n < first + cap c → word_of c n ≤ goal⌝ ∗
      slot T life (place_of T c n) goal content ∗
      (slot T life (place_of T c n) goal content -∗ window first items).
  Proof.
    destruct (same_slot Hc first n) as (m & Hm & <- & Hlater). iIntros "Hall".
    iDestruct (window_change m with "Hall") as "[Hslot Hback]"; first done.
    iExists _, _. iFrame "Hslot". iSplit; last by iApply "Hback".
    iPureIntro. pose proof (word_order Hc n m). destruct (items !! _); simpl; lia.
  Qed.

  Lemma window_push v first items :
    length items < cap c →
    window first items -∗
    slot_for (first + length items) None ∗
    (slot_for (first + length items) (Some v) -∗ window first (items ++ [v])).
  Proof.
    iIntros (?) "Hall".
    iDestruct (window_change (first + length items) with "Hall") as "[Hslot Hback]"; first lia.
    replace (Z.to_nat _) with (length items) by lia. rewrite lookup_ge_None_2 //.
    iIntros "{$Hslot} Hslot". iApply "Hback"; last by rewrite list_lookup_middle.
    iIntros "!%" (k ?). destruct (decide (k < length items)%nat); first by apply lookup_app_l.
    rewrite !lookup_ge_None_2 // ?length_app /=; lia.
  Qed.

  (** The first slot becomes the last. *)
  Local Lemma window_turn first items :
    window first items -∗
    slot_for first (items !! O) ∗
    ∀ items', ⌜∀ k : nat, k < cap c - 1 → items' !! k = items !! S k⌝ -∗
              slot_for (first + cap c) (items' !! Z.to_nat (cap c - 1)) -∗
              window (first + 1) items'.
  Proof.
    pose proof (geometry_bounds Hc). iIntros "Hall".
    iDestruct (each_first with "Hall") as "[Hslot Hrest]"; first lia. rewrite Z.sub_diag.
    iIntros "{$Hslot} %items' %Hsame Hslot". iApply (each_take (first + cap c)); first lia.
    iSplitL "Hrest"; last iSplitL.
    - iApply each_mono; last done. intros m ?. rewrite /= Hsame; last lia.
      by replace (S _) with (Z.to_nat (m - first)) by lia.
    - by replace (first + cap c - (first + 1)) with (cap c - 1) by lia.
    - iApply each_none. lia.
  Qed.

  (** The first value leaves. Its slot is left empty, or in a full queue gets a new last value. *)
  Lemma window_pop new first v items :
    length (v :: items) ≤ cap c → (is_Some new → cap c = length (v :: items)) →
    window first (v :: items) -∗
    slot_for first (Some v) ∗
    (slot T life (place_of T c first) (goal_of c (first + cap c) new) new -∗
     window (first + 1) (items ++ option_list new)).
  Proof.
    simpl length. iIntros (? Hfull) "Hall". iDestruct (window_turn with "Hall") as "[$ Hback]".
    rewrite -(proj1 (next_lap Hc first)). iIntros "Hslot". destruct new as [w|]; simpl option_list.
    - specialize (Hfull ltac:(done)). iApply "Hback".
      + iIntros "!%" (k ?). apply (lookup_app_l items). lia.
      + rewrite list_lookup_middle //. lia.
    - rewrite app_nil_r. iApply "Hback"; first done. rewrite lookup_ge_None_2 //. lia.
  Qed.

  (** ** What a stamp that was seen says of the values *)

  Lemma seen_filled first items :
    window first items -∗ seen first (word_of c first + 1) -∗ ⌜items ≠ []⌝.
  Proof.
    iIntros "Hall Hseen" (->). iDestruct (window_turn with "Hall") as "[Hslot _]".
    iDestruct (slot_bound with "Hslot Hseen") as %Hle. simpl in Hle. lia.
  Qed.

  Lemma seen_emptied first items n :
    window first items -∗ seen n (word_of c n) -∗ ⌜(n ≠ first + cap c)%Z⌝.
  Proof.
    iIntros "Hall Hseen" (->). iDestruct (window_turn with "Hall") as "[Hslot _]".
    rewrite /ring.seen. destruct (next_lap Hc first) as [-> ->]. pose proof (geometry_bounds Hc).
    iDestruct (slot_bound with "Hslot Hseen") as %Hle. destruct (items !! O); simpl in Hle; lia.
  Qed.

  (** ** When no operation is under way *)

  Lemma settled_ready first items n :
    n < first + cap c → window first items -∗ alive life 1 -∗ seen n (word_of c n).
  Proof.
    iIntros (?) "Hall Halive".
    iDestruct (window_slot n with "Hall") as (goal content ?) "[Hslot _]".
    iApply reached_weaken; last iApply (slot_settled with "Hslot Halive"). auto.
  Qed.

  Lemma window_settled first items : window first items -∗ alive life 1 -∗ settled T c first items.
  Proof.
    iIntros "Hall Halive" (n ?). iDestruct (window_change n with "Hall") as "[Hslot _]"; first done.
    iApply (slot_settled with "Hslot Halive").
  Qed.
End window.

Global Typeclasses Opaque window.
