(** Adding a pure fact to the context in its simplest form, and case analysis.

    [learn] and its helpers expect a goal [φ → G], where [G] may be a proof-mode goal. The others
    take any goal. *)
From hocap.support.tactics Require Import context.
Local Open Scope Z_scope.

(** Computes the encodings and projections whose argument is a constructor. *)
Ltac tidy :=
  cbn [fst snd id ptr_val option_val sum_val array_val from_option option_list option_rect
       negb andb orb head tail app big_opL needs gives].

(** [φ] with the ranges of the integer types spelled out. *)
Ltac unfold_integer_types φ :=
  eval cbv [in_range wrapped modulus int_min int_max int_bits
            u8 u16 u32 u64 u128 i8 i16 i32 i64 i128] in φ.

(** Succeeds if [t] is a constructor, applied or not. *)
Ltac is_constructed t := let c := head_of t in is_constructor c.
Ltac is_number t := idtac; lazymatch type of t with Z => idtac | nat => idtac end.

Lemma weaken_premise (φ ψ G : Prop) : (φ → ψ) → (ψ → G) → φ → G.
Proof. auto. Qed.
(** With [lemma : φ → ψ], turns the goal [φ → G] into [ψ → G]. *)
Tactic Notation "weaken" uconstr(lemma) := refine (weaken_premise _ _ _ lemma _).

Lemma differ_inside {A B} (f : A → B) x y : f x ≠ f y → x ≠ y.
Proof. congruence. Qed.
Lemma ptr_null p : ptr_val p = null → p = None.
Proof. by destruct p. Qed.
Lemma ptr_not_null p : ptr_val p ≠ null → p ≠ None.
Proof. by destruct p. Qed.
Lemma ptr_loc p (l : loc) : ptr_val p = #l → p = Some l.
Proof. destruct p; naive_solver. Qed.

Lemma lookup_after_insert {A} (xs : list A) (i j : nat) y :
  <[i := y]> xs !! j = if bool_decide (i = j ∧ i < length xs)%nat then Some y else xs !! j.
Proof.
  revert i j. induction xs as [|x xs IH]; intros [|i] [|j]; simpl; rewrite ?IH;
    repeat case_bool_decide; done || lia.
Qed.
Lemma insert_same {A} (xs ys : list A) (i : nat) x :
  xs !! i = Some x → ys = <[i := x]> xs → ys = xs.
Proof. intros Hx ->. by apply list_insert_id. Qed.
Lemma implication_cases (φ ψ : Prop) : Decision φ → (φ → ψ) → φ ∧ ψ ∨ ¬ φ.
Proof. intros [|]; auto. Qed.

(** Computes the lookups and updates of a literal list at the index [i], if that is literal. *)
Ltac compute_index i :=
  is_closed i; let n := eval vm_compute in (Z.to_nat i) in
  change (Z.to_nat i) with n; cbn [lookup list_lookup insert list_insert].

(** Case analysis on a variable, whose name passes to what it holds. *)
Ltac destruct_variable x :=
  let T := type of x in
  lazymatch eval hnf in T with
  | option _ => first [destruct x as [x|]|destruct x]
  | (_ + _)%type => first [destruct x as [x|x]|destruct x]
  | list _ => first [destruct x as [|? x]|destruct x]
  | (_ * _)%type => let a := fresh x in let b := fresh x in destruct x as [a b]
  | _ => destruct x
  end.

(** Whichever of the variables [x] and [y] was introduced later. *)
Ltac newer x y :=
  match goal with z : _ |- _ => lazymatch z with x => x | y => y end end.

(** [learn] consumes the premise of a goal [φ → G]. It leaves no goal if [φ] is plainly
    absurd, and never more than one. *)
Ltac learn :=
  lazymatch goal with
  | |- True → _ => intros _
  | |- False → _ => intros []
  | |- _ ≤ _ ≤ _ → _ => record
  | |- _ ∧ _ → _ =>
      let H1 := fresh in let H2 := fresh in intros [H1 H2]; revert H1 H2; learn; learn
  | |- ex (λ x, _) → _ =>
      let x := fresh x in let H := fresh in intros [x H]; revert H; learn
  | |- in_range ?t ?n → ?G =>
      let bounds := unfold_integer_types (in_range t 0) in
      lazymatch bounds with
      | ?low ≤ _ ≤ ?high => change (low ≤ n ≤ high → G); learn
      end
  | |- fits ?L ?v → _ => let L := layout_form L in learn_fits L v
  | |- Is_true _ → _ => weaken (Is_true_eq_true _); learn
  | |- ?a = ?a → _ => intros _
  | |- (_ :: _) !! Z.to_nat ?i = _ → _ => first [compute_index i; learn|record]
  | Hx : ?xs !! ?i = Some ?x |- _ = <[?i := ?x]> ?xs → _ => weaken (insert_same xs _ i x Hx); learn
  | |- _ = <[Z.to_nat ?i := _]> (_ :: _) → _ => first [compute_index i; learn|learn_as_equal]
  | Hx : ?xs !! ?i = Some ?x |- ?xs !! ?i = Some _ → _ => weaken (eq_trans (eq_sym Hx)); learn
  | |- replicate _ _ !! _ = Some _ → _ => weaken (lookup_replicate_1 _ _ _ _); learn
  | |- _ = _ → _ => learn_as_equal
  | |- ?a ≠ ?b → _ => learn_different a b
  | |- ¬ (?a = ?b) → _ => learn_different a b
  | |- ¬ (_ ≠ _) → _ => first [weaken (dec_stable (P := _ = _)); learn|record]
  | |- ?φ → ?G =>
      let c := head_of φ in
      tryif (is_spec_definition c; let φ := unfold_head φ in
             lazymatch φ with ∀ _, _ => fail | _ => change (φ → G) end)
      then learn else record
  end
(* Adds the premise as it is, unless the context has it already. *)
with record :=
  match goal with
  (* The specifications of two functions with the same code are convertible, and both needed. *)
  | H : ?φ |- ?φ → _ =>
      let known := type of H in
      lazymatch goal with |- ?new → _ => tryif is_const new then constr_eq known new else idtac end;
      intros _
  | |- _ => let H := fresh "Hfact" in intros H
  end
(* Takes the premise [fits L v] apart, as far as the constructors of [v] show. *)
with learn_fits L v :=
  lazymatch L with
  | Lunit => lazymatch goal with |- _ → ?G => change (v = #() → G); learn end
  | Lany => intros _
  | Lcell =>
      lazymatch v with
      | LitV _ => intros _ | InjLV (LitV LitUnit) => intros _ | ptr_val _ => intros _ | _ => record
      end
  | Lpair ?a ?b =>
      lazymatch v with
      | PairV ?x ?y =>
          lazymatch goal with |- _ → ?G => change (fits a x ∧ fits b y → G); learn end
      | _ => record
      end
  | Lsum ?a ?b =>
      lazymatch v with
      | InjLV ?x => lazymatch goal with |- _ → ?G => change (fits a x → G); learn end
      | InjRV ?y => lazymatch goal with |- _ → ?G => change (fits b y → G); learn end
      | _ => record
      end
  | _ => record
  end
with learn_as_equal := lazymatch goal with |- ?a = ?b → _ => learn_equal a b end
(* The premise [a = b]: substitutes a variable, compares constructors or decodes a test. *)
with learn_equal a b :=
  first
    [ is_var a; is_var b; let x := newer a b in eliminate x
    | is_var a; eliminate a
    | is_var b; eliminate b
    | lazymatch goal with
      | |- _ = Some _ → ?G =>
          let c := head_of a in is_spec_definition c;
          let a := unfold_head a in change (a = b → G); learn
      end
    | is_constructed a; is_constructed b; assert_fails (is_number a);
      let H := fresh in intros H;
      first [discriminate H|lazymatch goal with |- ?G => injection H; clear H; learn_until G end]
    | lazymatch goal with
      | |- bool_decide _ = true → _ => weaken (bool_decide_eq_true_1 _)
      | |- bool_decide _ = false → _ => weaken (bool_decide_eq_false_1 _)
      | |- negb _ = true → _ => weaken (proj1 (negb_true_iff _))
      | |- negb _ = false → _ => weaken (proj1 (negb_false_iff _))
      | |- andb _ _ = true → _ => weaken (andb_prop _ _)
      | |- orb _ _ = false → _ => weaken (orb_false_elim _ _)
      | |- (_ =? _) = true → _ => weaken (proj1 (Z.eqb_eq _ _))
      | |- (_ =? _) = false → _ => weaken (proj1 (Z.eqb_neq _ _))
      | |- (_ <=? _) = true → _ => weaken (proj1 (Z.leb_le _ _))
      | |- (_ <=? _) = false → _ => weaken (proj1 (Z.leb_gt _ _))
      | |- (_ <? _) = true → _ => weaken (proj1 (Z.ltb_lt _ _))
      | |- (_ <? _) = false → _ => weaken (proj1 (Z.ltb_ge _ _))
      | |- ptr_val _ = InjLV _ → _ => weaken (ptr_null _)
      | |- ptr_val _ = LitV _ → _ => weaken (ptr_loc _ _)
      | |- ptr_val _ = ptr_val _ → _ => weaken (ptr_val_inj _ _)
      | |- option_val ?f ?x = option_val ?f ?y → _ => weaken (inj (option_val f) x y)
      | |- sum_val ?f ?g ?x = sum_val ?f ?g ?y → _ => weaken (inj (sum_val f g) x y)
      | |- array_val ?f ?x = array_val ?f ?y → _ => weaken (inj (array_val f) x y)
      | |- _ => is_constructed a; assert_fails (is_constructed b); weaken (@eq_sym _ _ _)
      end; learn
    | record ]
(* [injection] leaves an unknown number of premises, and each may rewrite [G]: count them first. *)
with learn_until G :=
  let rec count φ :=
    lazymatch φ with G => constr:(O) | _ → ?rest => let n := count rest in constr:(S n) end in
  let rec go n := lazymatch n with O => idtac | S ?n => learn; go n end in
  lazymatch goal with |- ?φ => let n := count φ in go n end
(* The premise [a ≠ b]: strips a common constructor, or finds the one case that is left. *)
with learn_different a b :=
  lazymatch goal with
  | |- ¬ (?a = ?a) → _ => let H := fresh in intros H; destruct (H eq_refl)
  | |- ¬ (?f ?x = ?f ?y) → _ =>
      tryif first [is_constructed f; assert_fails (is_number a)|constr_eq f ptr_val]
      then (weaken (differ_inside f x y); learn) else record
  | |- ¬ (ptr_val _ = InjLV _) → _ => weaken (ptr_not_null _); learn
  | |- ¬ (_ = None) → _ => first [is_var a; exclude a|record]
  | |- ¬ (_ = true) → _ => weaken (not_true_is_false _); learn
  | |- ¬ (_ = false) → _ => weaken (not_false_is_true _); learn
  | |- _ => record
  end
(* The premise [x ≠ None]: replaces [x] by [Some x]. *)
with exclude x :=
  weaken (proj1 (not_eq_None_Some x));
  let y := fresh x in let H := fresh in
  intros [y H]; revert H; learn; try rename y into x
(* Substitutes [x] by the equation that is the premise. *)
with eliminate x :=
  let H := fresh in
  intros H;
  lazymatch type of x with
  | Z => subst x
  | loc => subst x
  | _ => relearning x H ltac:(fun _ => subst x)
  end
(* Runs [tac], which replaces [x], and then simplifies the facts that spoke of [x]. *)
with relearning x except tac :=
  tryif (idtac; match goal with
    | H : context [x] |- _ =>
        assert_fails (constr_eq H except);
        let φ := type of H in lazymatch type of φ with Prop => revert H end
    end)
  then (relearning x except tac; learn)
  else (tac (); tidy).

(** Splits on the value of [c], or on what that value waits for. *)
Ltac cases c :=
  tryif is_var c then relearning c I ltac:(fun _ => destruct_variable c) else
  lazymatch c with
  | negb ?b => cases b
  | andb ?b _ => cases b
  | orb ?b _ => cases b
  | fst ?p => cases p
  | snd ?p => cases p
  | head ?s => cases s
  | context [match ?d with _ => _ end] => cases d
  | _ =>
      assert_fails (is_constructed c);
      first [ lazymatch goal with H : c = Some _ |- context [c] => rewrite -> H; tidy end
            | let H := fresh in destruct c eqn:H; revert H; tidy; learn ]
  end.

(** Replaces a variable that is a tuple by its components. *)
Ltac split_tuple x :=
  let T := type of x in
  lazymatch eval hnf in T with
  | unit => destruct x
  | (_ * _)%type =>
      let a := fresh x in let b := fresh a "'" in
      destruct x as [a b]; split_tuple a; split_tuple b; tidy
  | _ => idtac
  end.
