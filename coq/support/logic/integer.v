(** Specifications of the checks and conversions on fixed-width integers. *)
From iris.heap_lang Require Export proofmode.
From hocap.support Require Import pure.
From hocap.support.lang Require Export prelude.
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

Local Lemma fold_bits_bounds f (bits : Z) n :
  (∀ n rest, 0 ≤ rest → 0 ≤ f n rest ≤ 1 + rest) → 0 ≤ bits →
  0 ≤ fold_bits f (Z.to_nat bits) n ≤ bits.
Proof.
  intros Hf Hbits. rewrite -{3}(Z2Nat.id bits) //. revert n.
  induction (Z.to_nat bits) as [|count IH]; intros n; simpl; first lia.
  specialize (IH (Z.shiftr n 1)). specialize (Hf n _ (proj1 IH)). lia.
Qed.

Local Lemma lowest_bit n : Z.land n 1 = n `mod` 2.
Proof. by apply (Z.land_ones n 1). Qed.

Lemma ones_in_bounds bits n : 0 ≤ bits → 0 ≤ ones_in bits n ≤ bits.
Proof.
  apply fold_bits_bounds. intros m rest. rewrite lowest_bit. pose proof (Z.mod_pos_bound m 2). lia.
Qed.

Lemma width_of_bounds bits n :
  0 < bits → 0 ≤ width_of bits n ≤ bits ∧ (n ≠ 0 → 0 < width_of bits n).
Proof.
  intros Hbits. set (f n rest := if bool_decide (n = 0) then 0 else 1 + rest).
  assert (∀ n rest, 0 ≤ rest → 0 ≤ f n rest ≤ 1 + rest) as Hf.
  { intros. unfold f. case_bool_decide; lia. }
  split; first (apply fold_bits_bounds; [exact Hf|lia]). intros Hn. unfold width_of.
  replace (Z.to_nat bits) with (S (Z.to_nat (bits - 1))) by lia. simpl.
  rewrite bool_decide_eq_false_2 //. pose proof (fold_bits_bounds f (bits - 1) (Z.shiftr n 1) Hf).
  unfold f in *. lia.
Qed.

Lemma zeros_after_bounds bits limit n :
  0 ≤ bits → limit = 2 ^ bits →
  0 ≤ zeros_after bits n ≤ bits ∧ (- limit < n < limit → n ≠ 0 → zeros_after bits n < bits).
Proof.
  intros Hbits ->. split; first (apply fold_bits_bounds; [intros; case_bool_decide; lia|done]).
  unfold zeros_after. rewrite -{1 2 4}(Z2Nat.id bits) //. revert n.
  induction (Z.to_nat bits) as [|count IH]; intros n; first (simpl; lia).
  rewrite Nat2Z.inj_succ Z.pow_succ_r; last lia. cbn [fold_bits]. rewrite lowest_bit.
  specialize (IH (Z.shiftr n 1)). rewrite Z.shiftr_div_pow2 // Z.pow_1_r in IH |- *.
  pose proof (Z.div_mod n 2). pose proof (Z.mod_pos_bound n 2). case_bool_decide; lia.
Qed.

Section integer.
  Context `{!heapGS Σ}.
  Implicit Types n : Z.

  Lemma wp_within s E t n :
    {{{ True }}} within t #n @ s; E {{{ RET #(bool_decide (in_range t n)); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". enter. pure_steps.
    destruct (decide (int_min t ≤ n)) as [Hmin|Hmin].
    - rewrite (bool_decide_eq_true_2 _ Hmin). pure_steps.
      rewrite (bool_decide_ext (in_range t n) (n ≤ int_max t)); last (unfold in_range; lia).
      by iApply "HΦ".
    - rewrite !bool_decide_eq_false_2; [|unfold in_range; lia..]. pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_checked s E t n : in_range t n → {{{ True }}} checked t #n @ s; E {{{ RET #n; True }}}.
  Proof.
    iIntros (Hn Φ) "_ HΦ". enter. by_spec (wp_within with "[//]"). iIntros "_".
    rewrite bool_decide_eq_true_2 //. pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_wrap s E t n :
    0 < modulus t → {{{ True }}} wrap t #n @ s; E {{{ RET #(wrapped t n); True }}}.
  Proof.
    iIntros (Ht Φ) "_ HΦ". enter. pure_steps. rewrite /wrapped mod_by_rem //.
    case_bool_decide; pure_steps; by iApply "HΦ".
  Qed.

  Lemma wp_nonzero s E n : n ≠ 0 → {{{ True }}} nonzero #n @ s; E {{{ RET #n; True }}}.
  Proof.
    iIntros (Hn Φ) "_ HΦ". enter. pure_steps.
    rewrite bool_decide_eq_false_2 //. pure_steps. by iApply "HΦ".
  Qed.

  Lemma wp_below s E (limit : Z) n :
    0 ≤ n < limit → {{{ True }}} below #limit #n @ s; E {{{ RET #n; True }}}.
  Proof.
    iIntros ([Hlow Hhigh] Φ) "_ HΦ". enter. pure_steps.
    rewrite bool_decide_eq_true_2 //. pure_steps.
    rewrite bool_decide_eq_true_2 //. pure_steps. by iApply "HΦ".
  Qed.

  Local Lemma wp_scan_bits s E (f : val) (g : Z → Z → Z) (bits : Z) n :
    (∀ n rest : Z, {{{ True }}} f #n #rest @ s; E {{{ RET #(g n rest); True }}}) →
    {{{ True }}} scan_bits f #bits #n @ s; E {{{ RET #(fold_bits g (Z.to_nat bits) n); True }}}.
  Proof.
    intros Hf. remember (Z.to_nat bits) as count eqn:Hcount. revert bits n Hcount.
    induction count as [|count IH]; iIntros (bits n Hcount Φ) "_ HΦ"; enter; pure_steps.
    - rewrite bool_decide_eq_true_2; last lia. pure_steps. by iApply "HΦ".
    - rewrite bool_decide_eq_false_2; last lia. pure_steps.
      by_spec (IH with "[//]"); first lia. iIntros "_". by iApply Hf.
  Qed.

  Lemma wp_count_ones_in s E (bits : Z) n :
    {{{ True }}} count_ones_in #bits #n @ s; E {{{ RET #(ones_in bits n); True }}}.
  Proof. apply wp_scan_bits. iIntros (m rest Φ) "_ HΦ". pure_steps. by iApply "HΦ". Qed.

  Lemma wp_count_zeros_after s E (bits : Z) n :
    {{{ True }}} count_zeros_after #bits #n @ s; E {{{ RET #(zeros_after bits n); True }}}.
  Proof.
    apply wp_scan_bits. iIntros (m rest Φ) "_ HΦ". pure_steps.
    case_bool_decide; pure_steps; by iApply "HΦ".
  Qed.

  Lemma wp_count_width_of s E (bits : Z) n :
    {{{ True }}} count_width_of #bits #n @ s; E {{{ RET #(width_of bits n); True }}}.
  Proof.
    apply wp_scan_bits. iIntros (m rest Φ) "_ HΦ". pure_steps.
    case_bool_decide; pure_steps; by iApply "HΦ".
  Qed.
End integer.

Global Arguments ones_in : simpl never.
Global Arguments zeros_after : simpl never.
Global Arguments width_of : simpl never.
