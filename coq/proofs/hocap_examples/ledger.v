(** Two threads account for a queue of numbers between them: each knows how many
    more it has put in than taken out, and what those add up to. *)
From hocap.support.logic Require Import prelude.
From hocap.generated.hocap_queues Require Import spec.Queue.

Definition total : list Z → Z := foldr Z.add 0%Z.

Lemma total_snoc numbers n : total (numbers ++ [n]) = (total numbers + n)%Z.
Proof. induction numbers; simpl; lia. Qed.

Section ledger.
  Context `{!heapGS Σ, !hocapG Σ} (N : namespace) (γ : gname).
  Implicit Types (mine theirs : gname) (Φ : val → iProp Σ).

  Definition account mine (count : nat) (sum : Z) : iProp Σ :=
    ghost_cell mine (DfracOwn (1/2)) (count, sum).

  Definition ledger_inv mine theirs : iProp Σ :=
    ∃ (numbers : list Z) count sum count' sum',
      state_frag γ ((λ n : Z, #n) <$> numbers) ∗ account mine count sum ∗
      account theirs count' sum' ∗
      ⌜length numbers = (count + count')%nat ∧ total numbers = (sum + sum')%Z⌝.
  Definition is_ledger mine theirs : iProp Σ := inv N (ledger_inv mine theirs).

  Lemma ledger_alloc :
    state_frag γ (@nil val) ={⊤}=∗
    ∃ mine theirs, is_ledger mine theirs ∗ account mine 0 0 ∗ account theirs 0 0.
  Proof.
    iIntros "Hfrag". iMod (ghost_cell_alloc (0, 0%Z)) as (mine) "[Hmine Hmine']".
    iMod (ghost_cell_alloc (0, 0%Z)) as (theirs) "[Htheirs Htheirs']".
    iExists mine, theirs. iFrame "Hmine Htheirs". iApply inv_alloc.
    iExists [], 0, 0%Z, 0, 0%Z. by iFrame.
  Qed.

  Lemma ledger_swap mine theirs : is_ledger mine theirs -∗ is_ledger theirs mine.
  Proof.
    iIntros "Hledger". iApply (inv_iff with "Hledger"). iIntros "!> !>".
    iSplit; iIntros "(%numbers & %c & %s & %c' & %s' & Hfrag & Hfirst & Hsecond & %)";
      iExists numbers, c', s', c, s; iFrame; iPureIntro; lia.
  Qed.

  Lemma ledger_enqueue E mine theirs count sum (n : Z) xs :
    ↑N ⊆ E → is_ledger mine theirs -∗ account mine count sum -∗ state_auth γ xs ={E}=∗
    state_auth γ (xs ++ [ #n]) ∗ account mine (S count) (sum + n).
  Proof.
    iIntros (HE) "#Hledger Hmine Hauth".
    iInv "Hledger" as ">(%numbers & %c & %s & %c' & %s' & Hfrag & Hcopy & Htheirs & %Htotals)".
    iDestruct (state_agree with "Hauth Hfrag") as %->.
    iDestruct (ghost_cell_agree with "Hcopy Hmine") as %[= -> ->].
    iMod (state_update with "Hauth Hfrag") as "[$ Hfrag]".
    iMod (ghost_cell_update_halves (S count, (sum + n)%Z) with "Hmine Hcopy") as "[Hmine Hcopy]".
    iSplitR "Hmine"; last by iFrame.
    iExists (numbers ++ [n]), _, _, _, _. rewrite fmap_app. iFrame.
    iPureIntro. rewrite length_app total_snoc /=. lia.
  Qed.

  (** A thread that has put a number in finds one, whatever the other has done. *)
  Lemma ledger_dequeue E mine theirs count sum xs :
    ↑N ⊆ E → is_ledger mine theirs -∗ account mine (S count) sum -∗ state_auth γ xs ={E}=∗
    ∃ n : Z, ⌜head xs = Some #n⌝ ∗ state_auth γ (tail xs) ∗ account mine count (sum - n).
  Proof.
    iIntros (HE) "#Hledger Hmine Hauth".
    iInv "Hledger" as ">(%numbers & %c & %s & %c' & %s' & Hfrag & Hcopy & Htheirs & %Htotals)".
    iDestruct (state_agree with "Hauth Hfrag") as %->.
    iDestruct (ghost_cell_agree with "Hcopy Hmine") as %[= -> ->].
    destruct numbers as [|n numbers]; simpl in Htotals; first lia.
    iMod (state_update with "Hauth Hfrag") as "[Hauth Hfrag]".
    iMod (ghost_cell_update_halves (count, sum - n)%Z with "Hmine Hcopy") as "[Hmine Hcopy]".
    iSplitR "Hauth Hmine"; last (iExists n; by iFrame).
    iExists numbers, _, _, _, _. iFrame. iPureIntro. lia.
  Qed.

  Lemma ledger_balanced mine theirs sum sum' :
    is_ledger mine theirs -∗ account mine 0 sum -∗ account theirs 0 sum' ={⊤}=∗
    ⌜(sum + sum' = 0)%Z⌝.
  Proof.
    iIntros "#Hledger Hmine Htheirs".
    iInv "Hledger" as ">(%numbers & %c & %s & %c' & %s' & Hfrag & Hcopy & Hcopy' & %Htotals)".
    iDestruct (ghost_cell_agree with "Hcopy Hmine") as %[= -> ->].
    iDestruct (ghost_cell_agree with "Hcopy' Htheirs") as %[= -> ->].
    iSplitL; first (iExists _, _, _, _, _; by iFrame).
    destruct Htotals as [->%nil_length_inv Hsum]. by iPureIntro.
  Qed.
End ledger.
