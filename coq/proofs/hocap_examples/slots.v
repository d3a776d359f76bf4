(** The slots of a ring buffer. No annotation can say what a [MaybeUninit] holds. *)
From hocap.support.logic Require Export prelude range.
Local Open Scope Z_scope.

(** The item that belongs in the slot [i] of [N], if the first one is in the slot [head]. *)
Definition item (N i head : Z) (items : list val) : option val :=
  items !! Z.to_nat (if decide (head ≤ i) then i - head else N - head + i).

Definition slot `{!heapGS Σ} T N (place : option loc) i head items : iProp Σ :=
  if place isn't Some l then False else
  if item N i head items is Some value then stored T l (DfracOwn 1) value else uninit T l.
Global Arguments slot : simpl never.

(** Takes back the slot [i], and restates the others. *)
Lemma give_back `{!heapGS Σ} i T N place head head' items items' (lent lent' : Z → Prop) :
  0 ≤ i < N →
  (∀ j, 0 ≤ j < N → j ≠ i → (lent j → lent' j) ∧ item N j head items = item N j head' items') →
  each 0 N (λ j, ⌜0 ≤ j < N⌝ ∗ slot T N (place j) j head items ∨ ⌜lent j⌝) -∗
  slot T N (place i) i head' items' -∗
  each 0 N (λ j, ⌜0 ≤ j < N⌝ ∗ slot T N (place j) j head' items' ∨ ⌜lent' j⌝).
Proof.
  intros Hi Hothers. rewrite !(each_take i 0 N) //. iIntros "(Hbefore & _ & Hafter) Hslot".
  iSplitL "Hbefore"; [|iSplitL "Hslot"; first by auto]; iStopProof; apply each_mono.
  all: intros j ?; rewrite /slot; destruct (Hothers j) as [? ->]; [lia..|iIntros "[$|%]"; auto].
Qed.

(** Opens the invariant. [index] and [ghost] each name an end's half and the invariant's. *)
Ltac open_queue items index ghost :=
  iInv "Hvalid" as ([? items]) "(>Hstate & Hunclaimed & (% & % & % & % & Hrest) & >%)";
  iDestruct "Hrest" as "(>Hhead & >Hreading & >Htail & >Hwriting & Hslots & >%)";
  iDestruct (pointsto_agree with index) as %[= <-];
  iDestruct (ghost_cell_agree with ghost) as %<-; simpl in *.
