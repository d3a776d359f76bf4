(** The two ends of the two-lock queue's list. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_queues Require Import spec.TwoLockQueue.

Section list.
  Context `{!heapGS Σ, !hocapG Σ} (T : layout) (self : loc) (γ : TwoLockQueue'names).
  Local Notation list_from := (TwoLockQueue'ghost'list T self γ).
  Local Notation is_last node :=
    (ghost_cell (TwoLockQueue'ghost'last γ) (DfracOwn (1/2)) (Some node)).

  Global Instance list_timeless node items : Timeless (list_from node items).
  Proof. revert node. induction items; apply _. Qed.

  (** Lends the last node's link to the holder of the tail lock. *)
  Lemma list_append first items (last node : loc) value :
    list_from first items -∗ is_last last -∗
    (node +ₗ Link'at'next T) ↦ null -∗ stored T (node +ₗ Link'at'value T) (DfracOwn 1) value ==∗
    is_last node ∗ (last +ₗ Link'at'next T) ↦ null ∗
    ((last +ₗ Link'at'next T) ↦ #node -∗ list_from first (items ++ [value])).
  Proof.
    iIntros "Hlist Hlast Hnext Hvalue". iInduction items as [|item rest] "IH" forall (first); simpl.
    - iDestruct "Hlist" as "[(%l & -> & Hlink) Hlast']".
      iDestruct (ghost_cell_agree with "Hlast' Hlast") as %[= ->].
      iMod (ghost_cell_update_halves with "Hlast Hlast'") as "[$ Hlast]".
      iIntros "{$Hlink} !> Hlink". iExists (Some node). provide.
    - iDestruct "Hlist" as (next) "(Hlink & Hitem & Hrest)".
      iMod ("IH" with "Hrest Hlast Hnext Hvalue") as "($ & $ & Hrest)".
      iIntros "!> Hlinked". iExists next. iFrame "Hlink Hitem". by iApply "Hrest".
  Qed.
End list.
