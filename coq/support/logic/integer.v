(** Specifications of the checks and conversions on fixed-width integers. *)
From iris.heap_lang Require Export proofmode.
From hocap.support.lang Require Export integer.
Local Open Scope Z_scope.

Global Instance in_range_decision t n : Decision (in_range t n).
Proof. unfold in_range. apply _. Defined.

Lemma wrapped_in_range t n : 0 < modulus t → in_range t (wrapped t n).
Proof.
  intros Ht. pose proof (Z.mod_pos_bound (n - int_min t) _ Ht).
  unfold in_range, wrapped, modulus in *. lia.
Qed.

Lemma wrapped_small t n : in_range t n → wrapped t n = n.
Proof. unfold in_range, wrapped, modulus. intros Hn. rewrite Z.mod_small; lia. Qed.

Local Lemma mod_by_rem n m :
  0 < m → n `mod` m = if bool_decide (n `rem` m < 0) then n `rem` m + m else n `rem` m.
Proof.
  intros Hm. pose proof (Z.quot_rem' n m). pose proof (Z.rem_bound_abs n m).
  symmetry. case_bool_decide.
  - apply (Z.mod_unique _ _ (n `quot` m - 1)); lia.
  - apply (Z.mod_unique _ _ (n `quot` m)); lia.
Qed.

Section integer.
  Context `{!heapGS Σ}.
  Implicit Types n : Z.

  Lemma wp_within s E t n :
    {{{ True }}} within t #n @ s; E {{{ RET #(bool_decide (in_range t n)); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. wp_pures.
    destruct (decide (int_min t ≤ n)) as [Hmin|Hmin].
    - rewrite (bool_decide_eq_true_2 _ Hmin). wp_pures.
      rewrite (bool_decide_ext (in_range t n) (n ≤ int_max t)); last (unfold in_range; lia).
      by iApply "HΦ".
    - rewrite !bool_decide_eq_false_2; [|unfold in_range; lia..]. wp_pures. by iApply "HΦ".
  Qed.

  Lemma wp_checked s E t n : in_range t n → {{{ True }}} checked t #n @ s; E {{{ RET #n; True }}}.
  Proof.
    iIntros (Hn Φ) "_ HΦ". wp_lam. wp_apply (wp_within with "[//]"). iIntros "_".
    rewrite bool_decide_eq_true_2 //. wp_pures. by iApply "HΦ".
  Qed.

  Lemma wp_wrap s E t n :
    0 < modulus t → {{{ True }}} wrap t #n @ s; E {{{ RET #(wrapped t n); True }}}.
  Proof.
    iIntros (Ht Φ) "_ HΦ". wp_lam. wp_pures. rewrite /wrapped mod_by_rem //.
    case_bool_decide; wp_pures; by iApply "HΦ".
  Qed.

  Lemma wp_nonzero s E n : n ≠ 0 → {{{ True }}} nonzero #n @ s; E {{{ RET #n; True }}}.
  Proof.
    iIntros (Hn Φ) "_ HΦ". wp_lam. wp_pures.
    rewrite bool_decide_eq_false_2; last congruence. wp_pures. by iApply "HΦ".
  Qed.

  Lemma wp_below s E (limit : Z) n :
    0 ≤ n < limit → {{{ True }}} below #limit #n @ s; E {{{ RET #n; True }}}.
  Proof.
    iIntros ([Hlow Hhigh] Φ) "_ HΦ". wp_lam. wp_pures.
    rewrite bool_decide_eq_true_2 //. wp_pures.
    rewrite bool_decide_eq_true_2 //. wp_pures. by iApply "HΦ".
  Qed.
End integer.
