(** Proving pure facts: ranges, layouts, equalities of values, and arithmetic.

    [solve_fact] is the entry. It expects a goal in [Prop], outside the proof mode. *)
From hocap.support.tactics Require Import context reason learn lists.
From hocap.support.tactics Require Export arithmetic.
Local Open Scope Z_scope.

(** ** Witnesses *)

(** Succeeds if [f] is headed by a constructor, or by a function that encodes data as a value. *)
Ltac is_encoding f :=
  let c := head_of f in
  first [ is_constructor c | constr_eq c ptr_val | constr_eq c (@option_val)
        | constr_eq c (@sum_val) | constr_eq c (@array_val) | constr_eq c initialized ].

(** Instantiates the evars that [a = b] determines, and never fails. *)
Ltac guess a b :=
  tryif first [has_evar a|has_evar b] then
    tryif first [is_evar a|is_evar b] then try unify a b
    else first [decode a b|decode b a|is_encoding a; guess_arguments a b|idtac]
  else idtac
(* [guess] on each pair of arguments. It fails if the functions differ. *)
with guess_arguments a b :=
  lazymatch a with
  | ?f ?x => lazymatch b with ?g ?y => guess_arguments f g; guess x y end
  | _ => constr_eq a b
  end
(* If [a] encodes an evar, gives that the constructor that the value [v] shows. *)
with decode a v :=
  let inside x shape :=
    is_evar x; unify x shape;
    let a := eval cbn [ptr_val option_val sum_val array_val id fst snd] in a in guess a v in
  lazymatch a with
  | ptr_val ?p =>
      lazymatch v with
      | LitV _ => inside p open_constr:(@Some loc _)
      | InjLV _ => inside p (@None loc)
      end
  | @option_val ?A _ ?o =>
      lazymatch v with
      | InjRV _ => let x := unknown A in inside o (Some x)
      | InjLV _ => inside o (@None A)
      end
  | @sum_val ?A ?B _ _ ?s =>
      lazymatch v with
      | InjLV _ => let x := unknown A in inside s (@inl A B x)
      | InjRV _ => let y := unknown B in inside s (@inr A B y)
      end
  | @array_val ?A _ ?xs =>
      lazymatch v with
      | PairV _ _ => let x := unknown A in inside xs open_constr:(x :: _)
      | LitV _ => inside xs (@nil A)
      end
  end
(* A value of type [A] whose scalars are evars. *)
with unknown A :=
  lazymatch eval hnf in A with
  | unit => constr:(tt)
  | (?B * ?C)%type => let x := unknown B in let y := unknown C in constr:((x, y))
  | _ => let x := open_constr:(_ : A) in lazymatch x with ?x => eval cbv beta in x end
  end.

(** [guess] on each equation among the conjuncts of [φ]. *)
Ltac guess_from φ :=
  tryif has_evar φ then
    lazymatch φ with
    | ?ψ ∧ ?χ => guess_from ψ; guess_from χ
    | ?a = ?b => guess a b
    | _ => idtac
    end
  else idtac.

(** What follows the elements that show in the array [v]. *)
Ltac rest_of v := lazymatch v with PairV _ ?v => rest_of v | _ => v end.

(** The function and the list that the array [v] is the encoding of. *)
Ltac as_list v k :=
  let attempt A f :=
    (let xs := open_constr:(_ : list A) in
     guess (array_val f xs) v; assert_fails (has_evar xs); k f xs) in
  let rest := rest_of v in
  lazymatch constr:((v, rest)) with
  | (array_val ?f ?xs, _) => k f xs
  | (_, @array_val ?A ?f _) => attempt A f
  | (PairV (LitV (LitInt _)) _, _) => attempt Z (λ n : Z, #n)
  | (PairV (LitV (LitBool _)) _, _) => attempt bool (λ b : bool, #b)
  | (PairV _ _, _) => attempt val (λ w : val, w)
  | (LitV LitUnit, _) => k (λ w : val, w) (@nil val)
  end.

(** ** The solver *)

Lemma unit_unique (a b : unit) : a = b.
Proof. by destruct a, b. Qed.

(** Reduces the goal [fits L v] by one level of the layout [L]. *)
Ltac fits_step L v :=
  lazymatch L with
  | Lunit => change (v = #())
  | Lany => exact I
  | Lcell =>
      lazymatch v with
      | LitV ?x => exact (fits_literal x)
      | InjLV (LitV LitUnit) => exact fits_null
      | ptr_val ?p => exact (fits_ptr p)
      end
  | Lraw => first [apply fits_raw; discriminate|refine (proj1 (_ : fits Lcell v))]
  | Lpair ?a ?b => lazymatch v with PairV ?x ?y => refine (fits_pair a b x y _ _) end
  | Lsum ?a ?b =>
      lazymatch v with
      | InjLV ?x => refine (fits_inl a b x _)
      | InjRV ?y => refine (fits_inr a b y _)
      | option_val _ ?o => cases o
      | sum_val _ _ ?s => cases s
      end
  | Lmaybe ?L =>
      lazymatch v with
      | initialized _ ?w => refine (fits_initialized L w _)
      | uninitialized _ => exact (fits_uninitialized L)
      end
  | Larray ?n ?L => let n := eval vm_compute in (Z.to_nat n) in fits_step (Lrepeat n L) v
  | Lrepeat ?n ?L =>
      lazymatch v with
      | array_val ?f ?xs =>
          refine (proj2 (fits_repeat n L f xs) (conj _ (Forall_true _ _ _)))
      | PairV ?x ?y => lazymatch n with S ?n => refine (fits_pair L (Lrepeat n L) x y _ _) end
      | _ => reflexivity
      end
  end.

(** Reduces the goal [a = b] to the arguments of a common encoding, or proves it of addresses. *)
Ltac equal_step a b :=
  lazymatch type of a with
  | loc => solve_address
  | _ =>
      assert_fails (is_number a); is_encoding a;
      let f := head_of a in let g := head_of b in constr_eq f g;
      lazymatch goal with
      | |- ?f _ = ?f _ => apply (f_equal f)
      | |- ?f _ _ = ?f _ _ => apply (f_equal2 f)
      end
  end.

(** One step that loses nothing. *)
Ltac simplify_fact :=
  lazymatch goal with
  | |- True => exact I
  | |- _ ∧ _ => split
  | |- _ ↔ _ => split
  | |- ?a = ?a => reflexivity
  | |- @eq unit ?a ?b => exact (unit_unique a b)
  | |- fits ?L ?v => first [eassumption|let L := layout_form L in fits_step L v]
  | |- val_is_unboxed (ptr_val ?p) => exact (ptr_val_unboxed p)
  | |- val_is_unboxed _ => exact I
  | Hx : ?xs !! ?i = Some _ |- context [?xs !! ?i] => rewrite Hx; tidy
  | |- context [<[_ := _]> _ !! _] => rewrite lookup_after_insert
  | |- ?a = ?b => equal_step a b
  | |- Forall _ (_ ++ _) => apply Forall_app_2
  | |- Forall _ (_ :: _) => apply Forall_cons_2; tidy
  | |- Forall _ [] => apply Forall_nil_2
  | |- ?φ → _ => lazymatch type of φ with Prop => learn | _ => intros ? end
  | |- ∀ _, _ => intros ?
  end.

(** Splits on one thing that keeps [φ] from computing, such as the subject of a [match]. *)
Ltac split_inside φ :=
  match φ with
  | context [match ?c with _ => _ end] => cases c
  | context [@bool_decide ?ψ ?decision] => cases (@bool_decide ψ decision)
  | context [option_val _ ?o] => cases o
  | context [sum_val _ _ ?s] => cases s
  | context [from_option _ _ ?o] => cases o
  | context [_ <$> ?o] => is_var o; lazymatch type of o with option _ => cases o; simpl fmap end
  | context [(_ :: _) !! Z.to_nat ?i] => compute_index i
  | context [head ?s] => is_var s; cases s
  | context [tail ?s] => is_var s; cases s
  | context [?a <=? ?b] => cases (a <=? b)
  | context [?a <? ?b] => cases (a <? b)
  | context [?a =? ?b] => cases (a =? b)
  | context [?b] => is_var b; lazymatch type of b with bool => cases b end
  end.

(** A proposition that is not the specification of a function. *)
Ltac is_fact φ :=
  lazymatch type of φ with Prop => idtac end;
  lazymatch φ with context [@App] => fail | _ => idtac end.

(** The indices that are looked up or bounded anywhere in the goal or the context, after [known]. *)
Ltac indices known :=
  let add i := lazymatch known with context [i :: _] => fail | _ => indices (i :: known) end in
  match goal with
  | |- context [_ !! Z.to_nat ?i] => add i
  | _ : context [_ !! Z.to_nat ?i] |- _ => add i
  | _ : _ ≤ ?i, _ : ?i < _ |- _ => add i
  | |- _ => known
  end.

(** Replaces each fact about a range of indices by what it says of those that are in sight. *)
Ltac use_ranges :=
  let rec each_of H all :=
    lazymatch all with [] => clear H | ?i :: ?all => generalize (H i); learn; each_of H all end in
  let with_range k := lazymatch goal with H : ∀ i : Z, _ ≤ i ∧ i < _ → _ |- _ => k H end in
  with_range ltac:(fun _ => idtac);
  let all := indices (@nil Z) in repeat with_range ltac:(fun H => each_of H all).

(** Makes one case split in the goal, or else takes one hypothesis apart. *)
Ltac split_fact :=
  match goal with
  | |- _ => use_ranges
  | |- ?φ => split_inside φ
  | Hx : ?xs !! ?i = Some _, H : context [match ?xs !! ?i with _ => _ end] |- _ =>
      revert H; rewrite Hx; tidy; learn
  | H : _ ∨ _ |- _ => destruct H as [H|H]; revert H; learn
  | H : context [<[_ := _]> _ !! _] |- _ => revert H; rewrite lookup_after_insert; learn
  | H : (_ :: _) !! _ = Some _ |- _ => apply lookup_cons_Some in H
  | H : Forall _ (_ :: _) |- _ => apply Forall_cons_1 in H; revert H; tidy; learn
  | H : [] !! _ = Some _ |- _ => by rewrite lookup_nil in H
  | H : ?φ |- _ => is_fact φ; revert H; split_inside φ; learn
  | H : ?φ → ?ψ |- _ =>
      is_fact φ; is_fact ψ;
      let decision := constr:(_ : Decision φ) in apply (implication_cases φ ψ decision) in H
  | |- ?φ => list_step φ
  | H : ?φ |- _ => is_fact φ; first [list_fact H φ|revert H; list_step φ; learn]
  | |- _ => compare_lookups ltac:(fun _ => linear)
  end.

(** Simplifies, then tries the decision procedures, then splits and starts again. [fuel] bounds the
    depth of the splits. *)
Ltac search_proof fuel :=
  tryif simplify_fact then search_proof fuel else
  first
    [ assumption
    | lazymatch goal with
      | |- ¬ _ => unfold not at 1; search_proof fuel
      | |- @ex ?A _ =>
          let x := unknown A in exists x; tidy;
          lazymatch goal with |- ?φ => guess_from φ end; search_proof fuel
      | |- @eq Z _ _ => first [linear|congruence]
      | |- _ = _ => first [reflexivity|congruence|linear]
      | |- False => first [linear|congruence]
      | |- _ ## _ => solve_ndisj
      | |- _ ⊆ _ => solve_ndisj
      | |- _ => linear
      end
    | let fuel := eval compute in (N.pred fuel) in
      lazymatch fuel with
      | 0%N => fail_at_limit "`fact` went 1000 case splits deep"
      | _ => tryif once split_fact then search_proof fuel else last_resort fuel
      end ]
(* With nothing left to split: choices that may lose a proof, and nonlinear arithmetic. *)
with last_resort fuel :=
  lazymatch goal with
  | |- _ ∨ _ => first [left; search_proof fuel|right; search_proof fuel|nonlinear]
  | |- is_Some _ => by eexists
  | |- ?xs = [] => first [apply length_zero_iff_nil; linear|refute]
  | |- LitV LitUnit = array_val _ _ => symmetry; search_proof fuel
  | |- array_val ?f _ = LitV LitUnit => apply (f_equal (array_val f) (y := [])); search_proof fuel
  | |- Forall _ (tail _) => apply Forall_tail; search_proof fuel
  | |- Forall _ (removelast _) => apply Forall_front; search_proof fuel
  | |- _ ∈ _ => first [eapply member_at; eassumption|refute|solve [eauto 2]|nonlinear]
  | |- Forall _ _ =>
      first [apply Forall_insert|apply Forall_replicate|constructor]; search_proof fuel
  | |- ?a = ?b =>
      first [ assert_fails (is_number a);
              first [progress rewrite ?app_nil_r -?app_assoc; tidy|progress f_equal];
              search_proof fuel
            | refute
            | lazymatch type of a with Z => nonlinear end
            | lazymatch goal with |- ?f _ _ = ?f _ _ => apply (f_equal2 f); search_proof fuel end ]
  | |- _ => first [refute|solve [eauto 2]|nonlinear]
  end.

(** Proves a pure goal or fails. *)
Ltac solve_fact :=
  lazymatch goal with
  | |- True => exact I
  | |- _ => once (solve [first [assumption|autounfold with hocap_spec; tidy; search_proof 1000%N]])
  end.

(** Leaves the conjuncts that [solve_fact] cannot prove. *)
Ltac solve_some_facts :=
  lazymatch goal with
  | |- (_ ≤ _ ≤ _) => try solve_fact
  | |- _ ∧ _ => split; solve_some_facts
  | |- _ => first [solve_fact|tidy; repeat lazymatch goal with |- ?a = ?b => equal_step a b end]
  end.
