(** Arrays. One element at a time is taken out of an array, and put back when the array or another
    of its elements is wanted.

    The tactics expect a proof-mode goal, and fail if they find no array to work on. *)
From hocap.support.tactics Require Import context learn facts absorb provide routine.

Section rules.
  Context `{!heapGS Σ} {A : Type} (n : Z) (L : layout) (l : loc) (dq : dfrac) (f : A → val).
  Notation array xs := (stored (Larray n L) l dq (array_val f xs)).
  Notation element i x := (stored L (l +ₗ i * stride L) dq (f x)).

  (** The array [xs] without its element [i]. *)
  Definition array_except (xs : list A) (i : Z) : iProp Σ :=
    ∀ y, element i y -∗ array (<[Z.to_nat i := y]> xs).

  Lemma take_element name xs (i : Z) v :
    v = array_val f xs → (0 ≤ i < n)%Z →
    stored (Larray n L) l dq v ⊢
    ∃ x, ⌜xs !! Z.to_nat i = Some x⌝ ∗ element i x ∗ named name (array_except xs i).
  Proof.
    iIntros (-> Hi) "Hl". iDestruct (stored_fits with "Hl") as %[Hlength _]%fits_repeat.
    destruct (lookup_lt_is_Some_2 xs (Z.to_nat i)) as [x Hx]; first lia.
    iDestruct (stored_element with "Hl") as "Hl"; first done.
    rewrite Z2Nat.id; last lia. iExists x. by iSplit.
  Qed.

  Lemma return_element name xs i (G : iProp Σ) :
    array_except xs i ∗
    (∃ y, element i y ∗ ∀ ys, ⌜ys = <[Z.to_nat i := y]> xs⌝ -∗ named name (array ys) -∗ G) ⊢ G.
  Proof. iIntros "(Hrest & %y & Hy & HG)". iApply ("HG" with "[//]"). by iApply "Hrest". Qed.
End rules.
Global Typeclasses Opaque array_except.

(** Calls [k] with each guess at the index of the element of the array at [start] that holds [l]. *)
Ltac some_index start L l k :=
  first
    [ match l with context [_ +ₗ ?i * _] => k i end
    | lazymatch l with _ +ₗ ?i => assert_fails (is_closed i); k i end
    | let from := offset_of start in let to := offset_of l in
      let i := constr:(((to - from) / stride L)%Z) in
      is_closed i; let i := eval vm_compute in i in k i ].

(** What [Forall] says of the array holds of the element that was taken out. *)
Ltac learn_element :=
  lazymatch goal with
  | Hx : ?xs !! _ = Some _ |- _ =>
      try match goal with
      | _ : Forall ?P _ |- _ =>
          let Hall := constr:(ltac:(solve_fact) : Forall P xs) in
          generalize (Forall_lookup_1 _ _ _ _ Hall Hx); tidy; learn
      end
  | |- _ => idtac
  end.

(** Takes the element that holds [l] out of its array. Its index must be provably in bounds. *)
Ltac take_out l :=
  let base := base_of l in
  some_hypothesis ltac:(fun j P =>
    lazymatch P with
    | stored ?M ?start ?dq ?v =>
        let other := base_of start in constr_eq base other;
        lazymatch layout_form M with
        | Larray ?n ?L =>
            as_list v ltac:(fun f xs => some_index start L l ltac:(fun i =>
              let name := name_of j in
              let inside := constr:(ltac:(solve_fact) : (0 ≤ i < n)%Z) in
              reopen j; absorb_as "" (take_element n L start dq f name xs i v eq_refl inside);
              absorb; learn_element))
        end
    end).

(** Succeeds if [l] provably lies in an element that has been taken out. *)
Ltac is_taken l :=
  some_spatial ltac:(fun _ P =>
    lazymatch P with
    | array_except _ ?L ?start _ _ _ ?i =>
        let base := base_of l in let other := base_of start in constr_eq base other;
        let from := offset_of start in let to := offset_of l in
        assert_succeeds (
          assert (0 ≤ to - from - i * stride L < stride L)%Z by (unfold_offsets; lia))
    end).

(** Splits on whether the variable [x] is the first element of the literal list that it is from. *)
Ltac which_element x :=
  lazymatch goal with
  | Hx : (_ :: _) !! _ = Some x |- _ =>
      let H := fresh in destruct (proj1 (lookup_cons_Some _ _ _ _) Hx) as [H|H]; revert H; learn
  end.

(** Returns one element that was taken out to its array, with the value that it has now. *)
Ltac put_back :=
  some_spatial ltac:(fun j P =>
    lazymatch P with
    | array_except ?n ?L ?l ?dq ?f ?xs ?i =>
        let name := name_of j in
        consume j (return_element n L l dq f name xs i _);
        provide_with ltac:(fun _ => strictly); absorb
    end).

(** ** An array that is a value *)

Lemma select_rule `{!heapGS Σ} {A} K (f : A → val) xs (n : nat) (i : Z) Φ :
  Z.to_nat i = n → n < length xs →
  (∀ x, ⌜xs !! Z.to_nat i = Some x⌝ -∗ WP plug K (Val (f x)) {{ Φ }}) ⊢
  WP plug (replicate n SndCtx ++ FstCtx :: K) (Val (array_val f xs)) {{ Φ }}.
Proof.
  intros ->. revert xs. induction n as [|n IH]; intros [|x xs] Hlength; simpl in Hlength; try lia.
  - etrans; last exact (reduces_inside K _ _ _ (reduces_fst (f x) (array_val f xs)) I _ _ _ _ _).
    iIntros "Hwp !>". by iApply "Hwp".
  - etrans; first (apply (IH xs); lia). etrans; first apply bi.later_intro.
    exact (reduces_inside _ _ _ _ (reduces_snd (f x) (array_val f xs)) I _ _ _ _ _).
Qed.

(** Takes all the projections that lead to one element in a single step. *)
Ltac select_element K e :=
  let rec go K n f xs :=
    lazymatch K with
    | SndCtx :: ?K => go K (S n) f xs
    | FstCtx :: ?K =>
        let i := eval vm_compute in (Z.of_nat n) in
        let inside := constr:(ltac:(solve_fact) : n < length xs) in
        rule (select_rule K f xs n i _ eq_refl inside);
        cbv beta iota delta [plug fill_item]; absorb; learn_element
    end in
  lazymatch e with
  | Fst (Val (array_val ?f ?xs)) => go (FstCtx :: K) 0 f xs
  | Snd (Val (array_val ?f ?xs)) => go K 1 f xs
  end.
