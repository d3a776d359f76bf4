(** Numbered tickets, each of which is issued once. The layouts are those of the lock. *)
From iris.algebra Require Import auth gmultiset.
From hocap.support.logic Require Import prelude.

Section tickets.
  Context `{!hocapG Σ}.
  Let numbered (n : Z) : string * list Z := ("ticket", [n]).

  (** Only tickets below [next] are out, and none of them twice. *)
  Definition issued (_ _ : layout) (γ : gname) (next : Z) : iProp Σ :=
    ∃ out : gmultiset _, own γ (● out) ∗
      ⌜∀ n, multiplicity (numbered n) out ≤ if decide (n < next)%Z then 1 else 0⌝.
  Definition ticket (_ _ : layout) (γ : gname) (n : Z) : iProp Σ :=
    own γ (◯ ({[+ numbered n +]} : gmultiset _)).

  Context (T R : layout).

  Lemma none_issued : ⊢ |==> ∃ γ, issued T R γ 0.
  Proof.
    iMod (own_alloc (● (∅ : gmultiset (string * list Z)))) as (γ) "Hout"; first by apply auth_auth_valid.
    iExists γ, ∅. iIntros "{$Hout} !> !%" (n). rewrite multiplicity_empty. lia.
  Qed.

  Lemma issue γ next : issued T R γ next ==∗ issued T R γ (next + 1) ∗ ticket T R γ next.
  Proof.
    iIntros "(%out & Hout & %Honce)".
    iMod (own_update _ _ (● (out ⊎ {[+ numbered next +]}) ⋅ ◯ {[+ numbered next +]}) with "Hout")
      as "[Hout $]".
    { apply auth_update_alloc, gmultiset_local_update. by rewrite (right_id ∅ (⊎)). }
    iExists _. iIntros "{$Hout} !> !%" (n). specialize (Honce n).
    rewrite multiplicity_disj_union multiplicity_singleton'. unfold numbered in *.
    repeat case_decide; simplify_eq; first [lia|by assert (n = next) as -> by lia].
  Qed.

  Lemma ticket_exclusive γ next n : issued T R γ next -∗ ticket T R γ n -∗ ticket T R γ n -∗ False.
  Proof.
    iIntros "(%out & Hout & %Honce) Hone Hother". iCombine "Hone Hother" as "Hboth".
    iDestruct (own_valid_2 with "Hout Hboth") as %[Hin%gmultiset_included _]%auth_both_valid_discrete.
    specialize (Hin (numbered n)). specialize (Honce n).
    rewrite gmultiset_op multiplicity_disj_union multiplicity_singleton in Hin. case_decide; lia.
  Qed.
End tickets.
