(** The ghost state of [Monotone]: a number that only grows, and its lower bounds. *)
From iris.algebra Require Import mono_nat.
From hocap.support.logic Require Import prelude.
Local Existing Instance hocap_boundG.
Local Open Scope Z_scope.

Section monotone.
  Context `{!hocapG Σ}.

  Definition total γ (count : Z) : iProp Σ := ⌜0 ≤ count⌝ ∗ own γ (●MN (Z.to_nat count)).
  Definition bound γ (n : Z) : iProp Σ := own γ (◯MN (Z.to_nat n)).

  Lemma total_alloc : ⊢ |==> ∃ γ, total γ 0 ∗ bound γ 0.
  Proof.
    iMod (own_alloc (●MN 0 ⋅ ◯MN 0)) as (γ) "[Htotal Hbound]"; first by apply mono_nat_both_valid.
    iExists γ. by iFrame.
  Qed.

  Lemma bound_le γ count n : total γ count -∗ bound γ n -∗ ⌜n ≤ count⌝.
  Proof.
    iIntros "[%Hcount Htotal] Hbound".
    iDestruct (own_valid_2 with "Htotal Hbound") as %Hle%mono_nat_both_valid. iPureIntro. lia.
  Qed.

  Lemma bound_increment γ count n :
    total γ count ∗ bound γ n ==∗ total γ (count + 1) ∗ bound γ (n + 1).
  Proof.
    iIntros "[Htotal Hbound]". iDestruct (bound_le with "Htotal Hbound") as %Hle.
    iDestruct "Htotal" as "[%Hcount Htotal]".
    iMod (own_update _ _ (●MN (Z.to_nat (count + 1))) with "Htotal") as "Htotal".
    { apply mono_nat_update. lia. }
    rewrite mono_nat_auth_lb_op. iDestruct "Htotal" as "[$ Hnew]". iSplitR; first auto with lia.
    iApply (own_mono with "Hnew"). apply mono_nat_lb_mono. lia.
  Qed.
End monotone.
