(** Decides the conditions of an outline.

    [lia] does the work. What it does not know, it is told first: each read of
    the state, conditional, division and boolean gets a name and a definition.

    [check_conditions] expects a condition of conditions.v. [arithmetic] and the [from_] tactics
    expect a proposition about integers and booleans, with the path's facts in the context. *)
From hocap.support.outline Require Export certificate search.
Local Open Scope Z_scope.

Definition is_read (s : snapshot) (f : nat) (i x : Z) : Prop := x = s f i.

Lemma name_read P s f i k :
  typed P s → k = field_kind (field_at P f) → admits k (s f i) ∧ is_read s f i (s f i).
Proof. by intros ? ->. Qed.
Lemma same_read s f i j x y : is_read s f i x → is_read s f j y → i = j → x = y.
Proof. by intros -> -> ->. Qed.

Lemma name_choice (b : bool) (x y : Z) :
  b = true ∧ (if b then x else y) = x ∨ b = false ∧ (if b then x else y) = y.
Proof. destruct b; auto. Qed.
Lemma name_decided c (decision : Decision c) (x y : Z) :
  c ∧ (if bool_decide c then x else y) = x ∨ ¬ c ∧ (if bool_decide c then x else y) = y.
Proof. case_bool_decide; auto. Qed.

(** [lia] reasons about comparisons, but not about boolean variables. *)
Lemma name_boolean (G : bool → Prop) b : (∀ z, G (0 <? z)) → G b.
Proof. intros HG. destruct b; [apply (HG 1)|apply (HG 0)]. Qed.
Lemma name_decision c (decision : Decision c) (G : bool → Prop) :
  (∀ z, (0 < z ↔ c) → G (0 <? z)) → G (bool_decide c).
Proof. intros HG. case_bool_decide; [apply (HG 1)|apply (HG 0)]; by split. Qed.

(** A divisor, and the least and greatest remainder that it leaves. *)
Definition floor_bounds (d : Z) : option (Z * Z * Z) :=
  if d =? 0 then None else Some (d, Z.min 0 (d + 1), Z.max 0 (d - 1)).

Lemma name_floor n d d' low high :
  floor_bounds d = Some (d', low, high) → n = d' * n `div` d + n `mod` d ∧ low ≤ n `mod` d ≤ high.
Proof.
  rewrite /floor_bounds. destruct (Z.eqb_spec d 0) as [|Hd]; intros [= <- <- <-] || done.
  pose proof (Z.div_mod n d Hd). pose proof (Z.mod_bound_or n d Hd). lia.
Qed.
Lemma name_truncation n d d' low high :
  floor_bounds d = Some (d', low, high) →
  n = d' * n `quot` d + n `rem` d ∧
  (0 ≤ n ∧ 0 ≤ n `rem` d ≤ high - low ∨ n < 0 ∧ low - high ≤ n `rem` d ≤ 0).
Proof.
  rewrite /floor_bounds. destruct (Z.eqb_spec d 0) as [|Hd]; intros [= <- <- <-] || done.
  pose proof (Z.quot_rem' n d). pose proof (Z.rem_bound_abs n d Hd).
  pose proof (Z.rem_nonneg n d Hd). pose proof (Z.rem_nonpos n d Hd). lia.
Qed.

Ltac no_variables t := assert_fails (idtac; match t with context [?x] => is_var x end).

(** The kind of the field number [f] of the protocol [P], computed. *)
Ltac kind_of_field P f := eval hnf in (field_kind (field_at P f)).

(** Evaluates the conditions in [G], which are about the protocol [P]. *)
Ltac evaluated P G :=
  eval cbv [P protocol_fields constraints field_at overwrite snapshot_of element cell
    preserves initially establishes condition ways known counts instances counted_instances
    picks matching leftover if_present assuming conjunction for_all total when_equal same_name
    applied arities pattern_name pattern_arity entry_name entry_args entry_count entry_atom
    app map flat_map nth hd tl length fst snd Nat.eqb Nat.add] in G.

(** [use] has to remove the fact from the context. *)
Ltac for_each_fact use :=
  repeat match goal with
  | H : ?T |- _ =>
      lazymatch T with
      | Z => fail
      | snapshot => fail
      | typed _ _ => fail
      | recorded _ _ _ => fail
      | _ => lazymatch type of T with Prop => use H end
      end
  end.

Lemma compare_indices (G : bool → bool → Prop) x y :
  (x = y → G true true) → (x ≠ y → G false false) → G (x =? y) (y =? x).
Proof. rewrite (Z.eqb_sym y). destruct (Z.eqb_spec x y); auto. Qed.

(** The same few comparisons of arguments and indices choose between many terms, so
    these are decided at once, and an equal variable is replaced. *)
Ltac split_on_equalities :=
  repeat lazymatch goal with
  | |- context [if ?x =? ?y then _ else _] =>
      pattern (x =? y), (y =? x); refine (compare_indices _ x y _ _); cbv beta iota;
      [ try first [is_var x; intros ->|is_var y; intros <-]
      | try (constr_eq x y; intros []; reflexivity) ]
  end.

(** Replaces each read of a typed state by a variable, with the range of its field as a premise. *)
Ltac name_reads :=
  repeat lazymatch goal with
  | Htyped : typed ?P ?s |- _ =>
      repeat lazymatch goal with
      | |- context [s ?f ?i] =>
          let k := kind_of_field P f in
          generalize (name_read P s f i k Htyped eq_refl); generalize (s f i); intro
      end;
      clear Htyped
  end.

(** Replaces the quotient and the remainder of [n] by a constant [d] by variables that [lemma]
    relates. *)
Ltac name_division lemma quotient remainder n d :=
  no_variables d;
  let bounds := eval vm_compute in (floor_bounds d) in
  lazymatch bounds with
  | Some (?d', ?low, ?high) =>
      generalize (lemma n d d' low high eq_refl);
      generalize (quotient n d) (remainder n d); intros ? ?
  end.

(** Replaces each term that [lia] does not know by a variable, with its definition as a premise. *)
Ltac name_terms :=
  cbv [admits in_range wrapped modulus int_min int_max u8 u16 u32 u64 u128 i8 i16 i32 i64 i128
    Z.b2z xorb];
  repeat match goal with
  | |- context [if ?b then ?x else ?y] =>
      lazymatch type of x with
      | Z =>
          lazymatch b with
          | @bool_decide ?c ?decision => generalize (name_decided c decision x y)
          | _ => generalize (name_choice b x y)
          end;
          generalize (if b then x else y); intro
      | _ => case_eq b; cbv iota
      end
  | |- context [Z.max ?x ?y] => generalize (Z.max_spec x y); generalize (Z.max x y); intro
  | |- context [Z.min ?x ?y] => generalize (Z.min_spec x y); generalize (Z.min x y); intro
  | |- context [Z.abs ?x] => generalize (Z.abs_spec x); generalize (Z.abs x); intro
  | |- context [?n `mod` ?d] => name_division name_floor Z.div Z.modulo n d
  | |- context [?n `div` ?d] => name_division name_floor Z.div Z.modulo n d
  | |- context [?n `rem` ?d] => name_division name_truncation Z.quot Z.rem n d
  | |- context [?n `quot` ?d] => name_division name_truncation Z.quot Z.rem n d
  | |- context [@bool_decide ?c ?decision] =>
      pattern (@bool_decide c decision); refine (name_decision c decision _ _); intro
  | b : bool |- _ =>
      lazymatch goal with |- context [b] => pattern b; refine (name_boolean _ b _); intro end
  end.

(** Splits conjunctions, and drops repeated facts. *)
Ltac intro_facts :=
  repeat lazymatch goal with
  | |- _ ∧ _ → _ => refine (and_ind _)
  | |- True → _ => intros _
  | |- ?fact → _ => lazymatch goal with _ : fact |- _ => intros _ | _ => intro end
  end.

(** Reads of one array at equal indices are equal. *)
Ltac relate_reads :=
  repeat lazymatch goal with
  | Hx : is_read ?s ?f ?i ?x |- _ =>
      revert Hx;
      repeat lazymatch goal with
      | Hy : is_read s f ?j ?y |- _ =>
          intro Hx; pose proof (same_read s f i j x y Hx Hy); revert Hy; revert Hx
      end;
      intros _; repeat lazymatch goal with |- is_read _ _ _ _ → _ => intro end
  end.

(** What is left of [budget] after one is taken for each case split in [P]. *)
Ltac spend truth P budget :=
  let less b := lazymatch b with S ?b => b end in
  let two p A q B b := let b := spend p A b in spend q B b in
  lazymatch truth with
  | true =>
      lazymatch P with
      | ¬ ?A => spend false A budget
      | ?A ∧ ?B => two true A true B budget
      | ?A ∨ ?B => let b := less budget in two true A true B b
      | ?A → ?B => let b := less budget in two false A true B b
      | ?A ↔ ?B => two true (A → B) true (B → A) budget
      | @eq bool _ _ => less budget
      | _ => budget
      end
  | false =>
      lazymatch P with
      | ¬ ?A => spend true A budget
      | ?A ∧ ?B => let b := less budget in two false A false B b
      | ?A ∨ ?B => two false A false B budget
      | ?A → ?B => two true A false B budget
      | ?A ↔ ?B => spend true P budget
      | _ = _ => less budget
      | _ => budget
      end
  end.

(** Up to this many splits, [lia] alone is faster than the search. *)
Ltac few_cases :=
  assert_succeeds (
    for_each_fact ltac:(fun H => revert H);
    lazymatch goal with |- ?G => let _ := spend false G 7%nat in idtac end).

Lemma both_premises (A B : Prop) : ¬ (A ∧ B) → A → ¬ B.
Proof. tauto. Qed.

(** Gathers the facts and the negated goal into one formula, for the search to refute. *)
Ltac by_refutation :=
  refine (dec_stable _);
  for_each_fact ltac:(fun H => revert H; simple apply both_premises);
  refute.

(** Proves the goal from the facts in the context that are not [recorded]. *)
Ltac from_path :=
  for_each_fact ltac:(fun H => revert H); split_on_equalities;
  name_reads; name_terms; intro_facts; relate_reads;
  tryif few_cases then lia else by_refutation.

(** Turns what each [recorded] view says of its state into a premise of the goal. *)
Ltac unfold_recorded :=
  repeat lazymatch goal with
  | H : recorded ?P ?p ?s |- _ =>
      let facts := evaluated P (conjunction (known P p s)) in
      generalize (H : facts); clear H
  end.

(** Proves the goal from all the facts, which is slower than [from_path]. *)
Ltac from_everything := unfold_recorded; from_path.

(** Proves the goal in the cheapest way that works, or fails with a message that shows it. *)
Ltac arithmetic :=
  tryif first [exact I|assumption|from_path|from_everything] then idtac
  else lazymatch goal with |- ?G => fail "cannot prove" G end.

(** Proves an evaluated condition. Most are among their own assumptions. *)
Ltac each_case :=
  lazymatch goal with
  | |- True => exact I
  | |- False → _ => exact (False_ind _)
  | |- ∀ _, _ => intro; each_case
  | |- _ ∧ _ => tryif assumption then idtac else (split; each_case)
  | |- _ => arithmetic
  end.

(** Evaluates the goal, a condition on the protocol [P], and proves each of its cases. *)
Ltac check_conditions P :=
  lazymatch goal with |- ?G => let G := evaluated P G in change_no_check G end; each_case.
