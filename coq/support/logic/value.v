(** Rust values as HeapLang values, and the cells that they occupy. *)
From hocap.support Require Export compat.
From hocap.support.lang Require Export layout.

Definition ptr_val (p : option loc) : val :=
  match p with Some l => #l | None => null end.
Definition option_val {A} (f : A → val) (o : option A) : val :=
  match o with Some x => SOMEV (f x) | None => NONEV end.
Definition sum_val {A B} (f : A → val) (g : B → val) (s : A + B) : val :=
  match s with inl x => InjLV (f x) | inr y => InjRV (g y) end.
Fixpoint array_val {A} (f : A → val) (xs : list A) : val :=
  match xs with [] => #() | x :: xs => (f x, array_val f xs) end.

Global Arguments ptr_val !_ /.
Global Arguments option_val {_} _ !_ /.
Global Arguments sum_val {_ _} _ _ !_ /.

Global Instance ptr_val_inj : Inj (=) (=) ptr_val.
Proof. intros [l|] [k|] ?; by simplify_eq/=. Qed.
Global Instance option_val_inj {A} (f : A → val) :
  Inj (=) (=) f → Inj (=) (=) (option_val f).
Proof. intros ? [x|] [y|] ?; by simplify_eq/=. Qed.
Global Instance sum_val_inj {A B} (f : A → val) (g : B → val) :
  Inj (=) (=) f → Inj (=) (=) g → Inj (=) (=) (sum_val f g).
Proof. intros ?? [x|x] [y|y] ?; by simplify_eq/=. Qed.
Global Instance array_val_inj {A} (f : A → val) :
  Inj (=) (=) f → Inj (=) (=) (array_val f).
Proof. intros ? xs. induction xs; intros [|y ys] ?; simplify_eq/=; f_equal; auto. Qed.

Lemma ptr_val_unboxed p : val_is_unboxed (ptr_val p).
Proof. by destruct p. Qed.

(** [v] has the shape of [L], so storing and loading it gives it back. *)
Fixpoint fits (L : layout) (v : val) : Prop :=
  match L with
  | Lunit => v = #()
  | Lcell => v ≠ busy ∧ v ≠ undef
  | Lraw => v ≠ busy
  | Lany => True
  | Lpair a b => match v with PairV x y => fits a x ∧ fits b y | _ => False end
  | Lsum a b => match v with InjLV x => fits a x | InjRV y => fits b y | _ => False end
  end.
Global Arguments fits : simpl never.

Lemma fits_unit : fits Lunit #().
Proof. done. Qed.
Lemma fits_literal (x : base_lit) : fits Lcell (LitV x).
Proof. done. Qed.
Lemma fits_null : fits Lcell null.
Proof. done. Qed.
Lemma fits_ptr p : fits Lcell (ptr_val p).
Proof. by destruct p. Qed.
Lemma fits_raw v : v ≠ busy → fits Lraw v.
Proof. done. Qed.
Lemma fits_any v : fits Lany v.
Proof. done. Qed.
Lemma fits_pair a b x y : fits a x → fits b y → fits (Lpair a b) (x, y).
Proof. done. Qed.
Lemma fits_inl a b x : fits a x → fits (Lsum a b) (InjLV x).
Proof. done. Qed.
Lemma fits_inr a b y : fits b y → fits (Lsum a b) (InjRV y).
Proof. done. Qed.
Lemma fits_option {A} L (f : A → val) o :
  (∀ x, o = Some x → fits L (f x)) → fits (Lsum Lunit L) (option_val f o).
Proof. intros Hf. destruct o; [by apply Hf|done]. Qed.
Lemma fits_sum {A B} a b (f : A → val) (g : B → val) s :
  (∀ x, s = inl x → fits a (f x)) → (∀ y, s = inr y → fits b (g y)) →
  fits (Lsum a b) (sum_val f g s).
Proof. intros Hf Hg. destruct s; [by apply Hf|by apply Hg]. Qed.
Lemma fits_repeat {A} n L (f : A → val) xs :
  fits (Lrepeat n L) (array_val f xs) ↔ length xs = n ∧ Forall (λ x, fits L (f x)) xs.
Proof.
  revert xs. induction n as [|n IH]; intros [|x xs]; [by split|by split; [|intros []]..|].
  change (fits L (f x) ∧ fits (Lrepeat n L) (array_val f xs)
    ↔ S (length xs) = S n ∧ Forall (λ x, fits L (f x)) (x :: xs)).
  rewrite IH Forall_cons_iff Nat.succ_inj_wd. tauto.
Qed.

Lemma fits_pair_inv a b v : fits (Lpair a b) v → ∃ x y, v = (x, y)%V ∧ fits a x ∧ fits b y.
Proof. destruct v; try done. eauto. Qed.
Lemma fits_sum_inv a b v :
  fits (Lsum a b) v → (∃ x, v = InjLV x ∧ fits a x) ∨ (∃ y, v = InjRV y ∧ fits b y).
Proof. destruct v; try done; eauto. Qed.
Lemma fits_repeat_inv n L v : fits (Lrepeat n L) v → ∃ xs, v = array_val id xs.
Proof.
  revert v. induction n as [|n IH]; intros v.
  - intros ->. by exists [].
  - intros (x & y & -> & _ & [xs ->]%IH)%fits_pair_inv. by exists (x :: xs).
Qed.

Lemma size_of_repeat n L : size_of (Lrepeat n L) = n * size_of L.
Proof. induction n as [|n IH]; [done|]. simpl. by rewrite -IH. Qed.
Lemma size_of_maybe L : size_of (Lmaybe L) = size_of L.
Proof. rewrite size_of_repeat /=. lia. Qed.
Lemma stride_maybe L : stride (Lmaybe L) = stride L.
Proof. by rewrite /stride size_of_maybe. Qed.

(** The cells after a payload of layout [used], in a sum whose other side is [other]. *)
Definition padding (used other : layout) : list val :=
  replicate (size_of other - size_of used) undef.

Fixpoint cells (L : layout) (v : val) : list val :=
  match L with
  | Lunit => []
  | Lcell | Lraw => [v]
  | Lany => [InjRV v]
  | Lpair a b => match v with PairV x y => cells a x ++ cells b y | _ => [] end
  | Lsum a b =>
      match v with
      | InjLV x => #false :: cells a x ++ padding a b
      | InjRV y => #true :: cells b y ++ padding b a
      | _ => []
      end
  end.

Lemma cells_length L v : fits L v → length (cells L v) = size_of L.
Proof.
  revert v. induction L as [| | | |a IHa b IHb|a IHa b IHb]; intros v; try done.
  - intros (x & y & -> & Hx & Hy)%fits_pair_inv. by rewrite /= length_app IHa // IHb.
  - intros [(x & -> & Hx)|(y & -> & Hy)]%fits_sum_inv;
      rewrite /= length_app length_replicate ?IHa ?IHb //; lia.
Qed.

Lemma cells_not_busy L v : fits L v → Forall (fits Lraw) (cells L v).
Proof.
  revert v. induction L as [| | | |a IHa b IHb|a IHa b IHb]; intros v; simpl.
  - constructor.
  - intros [? _]. by rewrite Forall_singleton.
  - by rewrite Forall_singleton.
  - intros _. by apply Forall_singleton, fits_raw.
  - intros (x & y & -> & Hx & Hy)%fits_pair_inv. apply Forall_app; auto.
  - intros [(x & -> & Hx)|(y & -> & Hy)]%fits_sum_inv; (constructor; [by apply fits_raw|]);
      apply Forall_app; split; auto; by apply Forall_replicate, fits_raw.
Qed.

Lemma cells_inj L v w : fits L v → fits L w → cells L v = cells L w → v = w.
Proof.
  revert v w. induction L as [| | | |a IHa b IHb|a IHa b IHb]; intros v w;
    try (cbv [fits]; naive_solver).
  - intros (x & y & -> & Hx & Hy)%fits_pair_inv (x' & y' & -> & Hx' & Hy')%fits_pair_inv.
    intros [??]%app_inj_1; [f_equal; auto|by rewrite !cells_length].
  - intros [(x & -> & Hx)|(x & -> & Hx)]%fits_sum_inv
      [(y & -> & Hy)|(y & -> & Hy)]%fits_sum_inv [= Heq];
      apply app_inv_tail in Heq; f_equal; auto.
Qed.

(** The values of a [MaybeUninit]: one that holds [v], and one that holds nothing. *)
Definition initialized (L : layout) (v : val) : val := array_val id (cells L v).
Definition uninitialized (L : layout) : val := array_val id (replicate (size_of L) undef).
Global Arguments initialized : simpl never.
Global Arguments uninitialized : simpl never.

Lemma cells_raw vs : cells (Lrepeat (length vs) Lraw) (array_val id vs) = vs.
Proof. induction vs as [|v vs IH]; [done|]. simpl. f_equal. exact IH. Qed.
Lemma cells_initialized L v : fits L v → cells (Lmaybe L) (initialized L v) = cells L v.
Proof. intros Hv. by rewrite /Lmaybe -(cells_length L v) // cells_raw. Qed.
Lemma fits_initialized L v : fits L v → fits (Lmaybe L) (initialized L v).
Proof. intros Hv. apply fits_repeat. split; [by apply cells_length|by apply cells_not_busy]. Qed.
Lemma fits_uninitialized L : fits (Lmaybe L) (uninitialized L).
Proof. apply fits_repeat. split; [apply length_replicate|by apply Forall_replicate, fits_raw]. Qed.
Lemma initialized_inj L v w : fits L v → fits L w → initialized L v = initialized L w → v = w.
Proof. intros Hv Hw Heq%(inj (array_val id)). by apply (cells_inj L). Qed.
