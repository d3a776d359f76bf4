(** Threads that share the abstract state of a structure. Each gets a share of the turns, and the
    orders in which they may have been taken are gone through once all the shares are back.

    [begin_turns] and [gather_turns] expect a proof-mode goal [WP e {{ Φ }}], [lend_turns] one of
    the form [R -∗ WP e {{ Φ }}], and [take_turn] a goal [shifting]. *)
From hocap.support.logic Require Export history.
From hocap.support.tactics Require Import context learn facts absorb call.

Section rules.
  Context `{!heapGS Σ, !hocapG Σ, Countable A} (γ δ : gname).
  Implicit Types (G : iProp Σ) (taken : list (turn A)).

  Lemma begin_rule (s : A) e Φ :
    state_frag γ s ∗
    (∀ history, is_history γ history s -∗ named "Hturns" (turns (S := A) history 1 []) -∗
                WP e {{ Φ }}) ⊢
    WP e {{ Φ }}.
  Proof.
    iIntros "[Hfrag Hwp]". iApply fupd_wp.
    iMod (history_alloc with "Hfrag") as (history) "[Hhistory Hturns]".
    by iApply ("Hwp" with "Hhistory Hturns").
  Qed.

  Lemma lend_rule q half taken (R : iProp Σ) G :
    (half + half)%Qp = q →
    turns δ q taken ∗ (turns δ half taken -∗ turns (S := A) δ half [] ∗ R -∗ G) ⊢ R -∗ G.
  Proof.
    iIntros (<-) "[Hturns HG] HR".
    iDestruct (turns_app δ half half [] with "Hturns") as "[? Hkept]".
    iApply ("HG" with "Hkept"). iFrame.
  Qed.

  Lemma join_rule p q sum left right G :
    (p + q)%Qp = sum →
    turns δ p left ∗ (turns (S := A) δ sum (left ++ right) -∗ G) ⊢ turns δ q right -∗ G.
  Proof. iIntros (<-) "[Hleft HG] Hright". iApply "HG". iApply turns_app. iFrame. Qed.

  Lemma end_rule (initial : A) taken e Φ :
    is_history γ δ initial ∗
    (∀ state : A, ⌜explains 0 initial taken state⌝ -∗ state_frag γ state -∗ WP e {{ Φ }}) ⊢
    turns δ 1 taken -∗ WP e {{ Φ }}.
  Proof.
    iIntros "[Hhistory Hwp] Hturns". iApply fupd_wp.
    iMod (history_end with "Hhistory Hturns") as (s) "[Hfrag %]". by iApply "Hwp".
  Qed.

  Lemma turn_rule {R} (initial : A) q taken (s : A) E (result : A * R) (G : R → iProp Σ) :
    ↑historyN ⊆ E →
    is_history γ δ initial ∗
    (∀ time, ⌜all_before time taken⌝ -∗
             named "Hturns" (turns δ q ((time, s, result.1) :: taken)) -∗ G result.2) ⊢
    turns δ q taken -∗ state_auth γ s -∗ shifting E γ result G.
  Proof.
    iIntros (HE) "[Hhistory HG] Hturns Hauth". rewrite /shifting.
    iMod (history_turn with "Hhistory Hturns") as (now s') "(%Hnow & Hfrag & Hclose)"; first done.
    iDestruct (state_agree with "Hauth Hfrag") as %<-.
    iMod (state_update result.1 with "Hauth Hfrag") as "[$ Hfrag]".
    iMod ("Hclose" with "Hfrag") as "Hturns". by iApply "HG".
  Qed.
End rules.

(** Succeeds if [body] mentions the address of the structure whose state is called [γ]. *)
Local Ltac reaches body γ :=
  some_persistent ltac:(fun _ P =>
    lazymatch P with
    | ?is_valid ?names =>
        is_var names; lazymatch γ with context [names] => shares_address body is_valid end
    end).

(** Trades the view of each state that the thread [body] can reach for all the turns on it. *)
Ltac begin_turns body :=
  repeat some_spatial ltac:(fun i P =>
    lazymatch P with
    | state_frag ?γ ?s => reaches body γ; consume i (begin_rule γ s _ _); absorb
    end).

(** Gives the thread [body] half of the turns on each of the histories in [Γ] that it can reach. *)
Ltac lend_turns body Γ :=
  lazymatch Γ with
  | Enil => idtac
  | Esnoc ?Γ _ ?P =>
      try lazymatch P with
      | is_history ?γ ?δ _ =>
          reaches body γ;
          some_spatial ltac:(fun i Q =>
            lazymatch Q with
            | turns δ ?q ?taken =>
                let half := literal_fraction (Qp_to_Qc (q / 2)%Qp) in
                consume i (lend_rule δ q half taken _ _ _); [by_computation|keep "Hturns"]
            end)
      end;
      lend_turns body Γ
  end.

(** Lets the callee take effect in a turn of this thread. *)
Ltac take_turn E γ result G :=
  some_persistent ltac:(fun i P =>
    lazymatch P with
    | is_history γ ?δ ?initial =>
        some_spatial ltac:(fun j Q => lazymatch Q with state_auth γ ?s => revert_spatial j;
        some_spatial ltac:(fun k R => lazymatch R with turns δ ?q ?taken => revert_spatial k;
          consume i (turn_rule γ δ initial q taken s E result G _)
        end) end)
    end);
  [solve_ndisj|cbn [all_before]; tidy; absorb].

(** Consumes a premise [explains ..], and leaves a goal for each order that the facts allow. *)
Local Ltac each_order :=
  lazymatch goal with
  | |- explains _ _ [] _ → _ => weaken (explains_nil _ _ _); learn
  | |- explains _ _ _ _ → _ =>
      weaken (explains_cons _ _ _ _ _); cbn [one_is_first app fst snd]; each_order
  | |- False → _ => intros []
  | |- _ ∨ _ → _ => let H := fresh in intros [H|H]; revert H; each_order
  | |- _ ∧ _ → _ =>
      let H1 := fresh in let H2 := fresh in
      intros [H1 H2]; revert H1 H2; learn; first [refute|each_order]
  end.

(** Joins two shares of the same turns. *)
Local Ltac join_turns :=
  some_spatial ltac:(fun i P =>
    lazymatch P with
    | turns ?δ ?q ?right =>
        revert_spatial i;
        some_spatial ltac:(fun j Q =>
          lazymatch Q with
          | turns δ ?p ?left =>
              let sum := fraction_sum p q in
              consume j (join_rule δ p q sum left right _ _); [by_computation|tidy; keep "Hturns"]
          end)
    end).

(** Trades all the turns on a state for the view of it. *)
Local Ltac end_turns :=
  some_persistent ltac:(fun i P =>
    lazymatch P with
    | is_history ?γ ?δ ?initial =>
        some_spatial ltac:(fun j Q =>
          lazymatch Q with
          | turns δ 1 ?taken => revert_spatial j; consume i (end_rule γ δ initial taken _ _)
          end)
    end);
  let state := fresh "state" in introduce_as state;
  notypeclasses refine (tac_intro_pure _ _ _ _); each_order; absorb.

(** Puts together the shares that threads have given back. *)
Ltac gather_turns := repeat join_turns; repeat end_turns.
