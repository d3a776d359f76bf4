(** An [Arc] that threads share. Its references divide up what its content needs: the lifetimes of a
    structure, or the cells of plain data. Each drop may be the last.

    The steps expect a proof-mode goal [WP plug K e {{ Φ }}], and [lend_references] one of the form
    [R -∗ G]. *)
From iris.bi.lib Require Import fractional.
From hocap.support.logic Require Import arc.
From hocap.support.tactics Require Import context learn facts absorb provide routine position.
From hocap.support.tactics Require Import loop call life.

Section divided.
  Context {Σ : gFunctors}.
  Implicit Types (P : Qp → iProp Σ) (G : iProp Σ).

  (** All of [P], which can be split and joined. *)
  Definition divided P : iProp Σ := ⌜Fractional P⌝ ∗ P 1%Qp.

  Lemma nothing_divided G : (divided (λ _, True%I) -∗ G) ⊢ G.
  Proof. iIntros "HG". iApply "HG". iPureIntro. split; last done. apply _. Qed.

  Lemma divide_rule {A limited} {F : dfrac → A → iProp Σ} (HF : shareable limited F) x P G :
    F (DfracOwn 1) x ∗ (divided (λ q, F (DfracOwn q) x ∗ P q) -∗ G) ⊢ divided P -∗ G.
  Proof.
    iIntros "[Hx HG] [%HP HP]". iApply "HG". iFrame. iPureIntro.
    apply fractional_sep; last done. intros p q. apply (share_split _ _ HF).
  Qed.
End divided.

Section rules.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (P : Qp → iProp Σ) (R G : iProp Σ) (Φ : val → iProp Σ).

  (** Keeping the fact beside [P] spares each step a search. *)
  Definition is_counted γ (arc : loc) P : iProp Σ :=
    ⌜Fractional P⌝ ∗ is_arc (nroot .@ "hocap" .@ "arc") γ arc P.

  Global Instance is_counted_persistent γ arc P : Persistent (is_counted γ arc P).
  Proof. apply _. Qed.

  Lemma count_rule (arc : loc) P e Φ :
    (arc +ₗ -1) ↦ #1 ∗
    (∀ references share,
       is_counted references arc P -∗ arc_reference references share -∗ P share -∗ WP e {{ Φ }}) ⊢
    divided P -∗ WP e {{ Φ }}.
  Proof.
    iIntros "[Hcount Hwp] [%HP HP]". iApply fupd_wp.
    iMod (arc_alloc P with "Hcount HP") as (γ q) "(Harc & Hreference & HP)".
    iApply ("Hwp" with "[$Harc //] Hreference HP").
  Qed.

  Lemma clone_rule γ arc P Φ :
    is_counted γ arc P ∗
    (∃ q, arc_reference γ q ∗
       ▷ ∀ (old : Z) share, arc_reference γ q -∗ arc_reference γ share -∗ P share -∗ Φ #old) ⊢
    WP FAA #(arc +ₗ -1) #1 {{ Φ }}.
  Proof.
    iIntros "([%HP Harc] & %q & Hreference & HΦ)". iApply (wp_arc_clone P with "[$]").
    iIntros "!> %old %share (Hold & Hnew & HP)". iApply ("HΦ" with "Hold Hnew HP").
  Qed.

  Lemma drop_rule γ arc P Φ :
    is_counted γ arc P ∗
    (∃ q, arc_reference γ q ∗ P q ∗
       ▷ (((arc +ₗ -1) ↦ #0 -∗ P 1%Qp -∗ Φ #1) ∧ ∀ others : Z, ⌜others ≠ 1%Z⌝ -∗ Φ #others)) ⊢
    WP FAA #(arc +ₗ -1) #(-1) {{ Φ }}.
  Proof.
    iIntros "([%HP Harc] & %q & Hreference & HP & HΦ)". iApply (wp_arc_drop P with "[$]").
    iIntros "!> %old". case_decide as Hold.
    - iIntros "[Hcount HP]". rewrite Hold bi.and_elim_l. iApply ("HΦ" with "Hcount HP").
    - iIntros "_". rewrite bi.and_elim_r. by iApply "HΦ".
  Qed.

  (** If the last drop leaves the frame [R] as it was, what follows is proved only once. *)
  Lemma drop_aside_rule γ arc P q K (last : expr) R Φ :
    is_counted γ arc P ∗
    (R -∗ (arc +ₗ -1) ↦ #0 -∗ P 1%Qp -∗ WP last {{ v, ⌜v = #()⌝ ∗ R }}) ∗
    (R -∗ WP plug K #() {{ Φ }}) ⊢
    R -∗ (arc_reference γ q ∗ P q) ∗ True -∗
    WP plug K (if: FAA #(arc +ₗ -1) #(-1) = #1 then last else #()) {{ Φ }}.
  Proof.
    iIntros "(Harc & Hlast & Hrest) HR [[Hreference HP] _]". rewrite !plug_fill. iApply wp_bind.
    iApply (wp_wand _ _ _ (λ v, ⌜v = #()⌝ ∗ R)%I with "[-Hrest]"); last first.
    { iIntros (v) "[-> HR]". by iApply "Hrest". }
    wp_bind (FAA _ _). iApply drop_rule. iFrame "Harc". iExists q. iFrame "Hreference HP".
    iNext. iSplit.
    - iIntros "Hcount HP". wp_pures. iApply ("Hlast" with "HR Hcount HP").
    - iIntros (others Hothers). wp_pures. rewrite bool_decide_eq_false_2; last congruence.
      wp_pures. by iFrame.
  Qed.

  Lemma lend_reference_rule γ P R G :
    (∃ q, arc_reference γ q ∗ P q ∗ ((arc_reference γ q ∗ P q) ∗ R -∗ G)) ⊢ R -∗ G.
  Proof. iIntros "(%q & Hreference & HP & HG) HR". iApply "HG". iFrame. Qed.
End rules.
Global Typeclasses Opaque is_counted.

(** Succeeds if the hypothesis [P] is memory of the value at [arc], or one of its lifetimes. *)
Local Ltac belongs_to arc P :=
  lazymatch P with
  | ((arc +ₗ -1) ↦ _)%I => fail
  | alive ?κ _ =>
      some_persistent ltac:(fun _ Q =>
        let life := life_of Q in constr_eq life κ; lazymatch Q with context [arc] => idtac end)
  | _ => let l := address_of P in let base := base_of l in constr_eq base arc
  end.

(** Adds one reference, with its part of [P], to the premise of the goal. *)
Local Ltac take_reference γ P :=
  rule (lend_reference_rule γ P _ _); cbv beta; provide_with ltac:(fun _ => strictly).

(** Takes an [arc_new], and makes its first reference. *)
Ltac new_counted K e :=
  call_with (@wp_arc_new) K e ltac:(fun _ => strictly); absorb; share_locals;
  some_spatial ltac:(fun i Q =>
    lazymatch Q with
    | ((?arc +ₗ -1) ↦ LitV (LitInt 1))%I =>
        rule (nothing_divided _);
        repeat some_spatial ltac:(fun j P =>
          belongs_to arc P; as_share P ltac:(fun HF _ x => consume j (divide_rule HF x _ _)));
        consume i (count_rule arc _ _ _); cbv beta; absorb
    end).

(** Takes a whole drop of a shared [Arc] whose [FAA] is [e], and leaves one goal for the case that
    it is the last and one for what follows. The first gets the credit. *)
Ltac drop_aside K e :=
  lazymatch constr:((K, e)) with
  | (BinOpLCtx EqOp (LitV (LitInt 1)) :: IfCtx ?last (Val (LitV LitUnit)) :: ?K,
     FAA (Val (LitV (LitLoc (?arc +ₗ -1)))) (Val (LitV (LitInt (-1))))) =>
      some_persistent ltac:(fun i Q =>
        lazymatch Q with
        | is_counted ?γ arc ?P =>
            rule (nothing_lent _); take_reference γ P; rule (nothing_lent _);
            repeat some_spatial ltac:(fun j R =>
              lazymatch R with lc _ => fail | _ => reopen j; rule (loop_collect _ _ _) end);
            consume i (drop_aside_rule γ arc P _ K last _ _)
        end)
  end;
  cbv beta iota delta [plug fill_item]; iSplitL; [leave_plan|]; absorb.

(** Takes the change of the count of a shared [Arc] that the [FAA] [e] is. *)
Ltac change_count K e :=
  lazymatch e with
  | FAA (Val (LitV (LitLoc (?arc +ₗ -1)))) (Val (LitV (LitInt ?delta))) =>
      some_persistent ltac:(fun i Q =>
        lazymatch Q with
        | is_counted ?γ arc ?P =>
            bind_redex K e;
            lazymatch delta with
            | 1%Z => consume i (clone_rule γ arc P _)
            | (-1)%Z => consume i (drop_rule γ arc P _)
            end
        end)
  end;
  cbv beta; provide_with ltac:(fun _ => strictly); absorb.

(** Gives the thread [body] a reference to each [Arc] in [Γ] that it mentions. *)
Ltac lend_references body Γ :=
  lazymatch Γ with
  | Enil => idtac
  | Esnoc ?Γ _ ?Q =>
      try lazymatch Q with
      | is_counted ?γ ?arc ?P =>
          lazymatch body with context [arc] => take_reference γ P end
      end;
      lend_references body Γ
  end.
