(** A ghost number that never goes down, so that what a thread has read stays a lower bound. *)
From iris.base_logic.lib Require Import mono_nat.
From hocap.support.logic Require Import prelude.
Local Open Scope Z_scope.

Section counter.
  Context `{!hocapG Σ}.
  Local Instance bounds : mono_natG Σ := MonoNatG Σ hocap_boundG.

  Definition counter (γ : gname) (q : Qp) (n : Z) : iProp Σ :=
    ⌜0 ≤ n⌝ ∗ mono_nat_auth_own γ q (Z.to_nat n).
  Definition reached (γ : gname) (n : Z) : iProp Σ := mono_nat_lb_own γ (Z.to_nat n).

  Global Instance counter_timeless γ q n : Timeless (counter γ q n) := _.
  Global Instance reached_timeless γ n : Timeless (reached γ n) := _.
  Global Instance reached_persistent γ n : Persistent (reached γ n) := _.

  Lemma counter_alloc n : 0 ≤ n → ⊢ |==> ∃ γ, counter γ 1 n.
  Proof. intros. iMod (mono_nat_own_alloc (Z.to_nat n)) as (γ) "[? _]". iExists γ. by iFrame. Qed.

  Lemma counter_halves γ n : counter γ 1 n ⊣⊢ counter γ (1/2) n ∗ counter γ (1/2) n.
  Proof. iSplit; [by iIntros "[% [$ $]]"|iIntros "[[$ H1] [_ H2]]"; by iSplitL "H1"]. Qed.

  Lemma counter_agree γ p q n m : counter γ p n -∗ counter γ q m -∗ ⌜(p + q ≤ 1)%Qp ∧ n = m⌝.
  Proof.
    iIntros "[% Hn] [% Hm]". iDestruct (mono_nat_auth_own_agree with "Hn Hm") as %[??].
    iPureIntro. split; [done|lia].
  Qed.

  Lemma counter_reached γ q n : counter γ q n -∗ reached γ n.
  Proof. iIntros "[_ Hn]". by iApply mono_nat_lb_own_get. Qed.

  Lemma reached_le γ q n m : counter γ q n -∗ reached γ m -∗ ⌜m ≤ n⌝.
  Proof.
    iIntros "[% Hn] Hm". iDestruct (mono_nat_lb_own_valid with "Hn Hm") as %[_ ?]. iPureIntro. lia.
  Qed.

  Lemma reached_weaken γ n m : m ≤ n → reached γ n -∗ reached γ m.
  Proof. intros. iApply mono_nat_lb_own_le. lia. Qed.

  Lemma counter_raise m γ n : n ≤ m → counter γ 1 n ==∗ counter γ 1 m.
  Proof.
    iIntros (?) "[% Hn]". iMod (mono_nat_own_update (Z.to_nat m) with "Hn") as "[$ _]"; first lia.
    iPureIntro. lia.
  Qed.
End counter.

Global Typeclasses Opaque counter reached.
Global Opaque counter reached.
