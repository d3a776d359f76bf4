(** The ghost state of [Fractional]: a total, and fractions that remember what they added to it. *)
From iris.algebra Require Import frac_auth numbers.
From hocap.support.logic Require Import prelude.
Local Existing Instance hocap_contributionsG.
Local Open Scope Z_scope.

Section tally.
  Context `{!hocapG Σ}.

  Definition total γ (count : Z) : iProp Σ := ⌜0 ≤ count⌝ ∗ own γ (●F (Z.to_nat count)).
  Definition part γ (above below n : Z) : iProp Σ :=
    ⌜0 ≤ n⌝ ∗ own γ (◯F{pos_to_Qp (Z.to_pos above) / pos_to_Qp (Z.to_pos below)} (Z.to_nat n)).

  Lemma total_alloc : ⊢ |==> ∃ γ, total γ 0 ∗ part γ 1 1 0.
  Proof.
    iMod (own_alloc (●F O ⋅ ◯F O)) as (γ) "[Htotal Hpart]"; first by apply frac_auth_valid.
    iExists γ. rewrite /part Qp.div_diag. by iFrame.
  Qed.

  Lemma part_whole k γ n : part γ 1 1 n ⊣⊢ part γ k k n.
  Proof. by rewrite /part !Qp.div_diag. Qed.

  Lemma part_add a b m n γ below :
    0 < a → 0 < b → 0 ≤ m → 0 ≤ n →
    part γ (a + b) below (m + n) ⊣⊢ part γ a below m ∗ part γ b below n.
  Proof.
    intros. rewrite /part Z2Pos.inj_add // Z2Nat.inj_add // -pos_to_Qp_add Qp.div_add_distr.
    rewrite -nat_op frac_auth_frag_op own_op !bi.pure_True ?left_id //. lia.
  Qed.

  Lemma part_le γ count above below n :
    total γ count -∗ part γ above below n -∗ ⌜n ≤ count ∧ (above ≠ below ∨ count = n)⌝.
  Proof.
    iIntros "[%Hcount Htotal] [%Hn Hpart]".
    iDestruct (own_valid_2 with "Htotal Hpart") as %Hvalid. iPureIntro.
    destruct (decide (above = below)) as [->|Hpartial].
    - rewrite Qp.div_diag in Hvalid. apply frac_auth_agree_L in Hvalid. lia.
    - apply frac_auth_included_total, nat_included in Hvalid. lia.
  Qed.

  Lemma part_increment γ count above below n :
    total γ count ∗ part γ above below n ==∗ total γ (count + 1) ∗ part γ above below (n + 1).
  Proof.
    iIntros "[[%Hcount Htotal] [%Hn Hpart]]". rewrite /total /part !bi.pure_True; [|lia..].
    rewrite !left_id -own_op. iApply (own_update_2 with "Htotal Hpart").
    apply frac_auth_update, nat_local_update. lia.
  Qed.
End tally.
