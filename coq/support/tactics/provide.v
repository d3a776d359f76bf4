(** Proving an assertion from the context: finding witnesses, joining fields, splitting fractions,
    updating ghost variables and choosing disjuncts. What is not used stays for the rest of the goal. *)
From hocap.support.tactics Require Import context address learn facts reduce share absorb need.

(** ** Order
    Whatever fixes witnesses comes first, and whatever needs a choice last. *)

(** What follows the assertions, and so receives all the resources that are left. *)
Ltac is_continuation G :=
  lazymatch G with
  | wp _ _ _ _ => constr:(true)
  | bi_forall _ => constr:(true)
  | (_ -∗ _)%I => constr:(true)
  | (_ ∧ _)%I => constr:(true)
  | fupd _ _ _ => constr:(true)
  | (▷ ?G)%I => is_continuation G
  | _ => constr:(false)
  end.

Ltac by_evars t known unknown :=
  lazymatch holds ltac:(fun _ => has_evar t) with true => unknown | false => known end.

Ltac can_overwrite γ :=
  some_spatial ltac:(fun _ Q =>
    lazymatch Q with ghost_cell ?δ (DfracOwn 1) _ => unify γ δ | token ?δ => unify γ δ end).

Ltac rank P :=
  let placed l := (let base := base_of l in by_evars base 0%nat 6%nat) in
  lazymatch P with
  | (_ ∗ _)%I => constr:(0)
  | bi_exist _ => constr:(0)
  | bi_pure _ => constr:(0)
  | named _ _ => constr:(0)
  | (?l ↦{_} _)%I => placed l | stored _ ?l _ _ => placed l | uninit _ ?l => placed l
  | state_auth _ _ => constr:(0)
  | ghost_cell ?γ _ ?x =>
      lazymatch holds ltac:(fun _ => can_overwrite γ) with
      | true => by_evars x 1%nat 5%nat
      | false => constr:(1)
      end
  | inv _ _ => constr:(1)
  | is_mutex _ _ _ => constr:(1)
  | match ?c with _ => _ end => by_evars c 2%nat 7%nat
  | (_ ∨ _)%I => constr:(4)
  | _ =>
      lazymatch is_continuation P with
      | true => constr:(8)
      | false =>
          let c := head_of P in
          lazymatch holds ltac:(fun _ => is_spec_definition c) with
          | true => constr:(0)
          | false => by_evars P 1%nat 3%nat
          end
      end
  end.

(** The rank and the index of the assertion to treat next. *)
Ltac best Ps :=
  lazymatch Ps with
  | [?P] => let r := rank P in constr:((r, 0))
  | ?P :: ?Ps =>
      lazymatch rank P with
      | 0 => constr:((0, 0))
      | ?r =>
          lazymatch best Ps with
          | (?other, ?n) =>
              lazymatch eval compute in (Nat.leb r other) with
              | true => constr:((r, 0))
              | false => constr:((other, S n))
              end
          end
      end
  end.

(** ** Single assertions *)

Ltac need_instead P :=
  lazymatch goal with |- envs_entails _ (need ?m (_ :: ?Ps) ?φ) => restate (need m (P :: Ps) φ) end.
Ltac need_from lemma :=
  lazymatch type of lemma with
  | _ ⊢ _ => rule (need_stronger _ _ _ _ _ lemma)
  | _ ⊣⊢ _ => rule (need_stronger _ _ _ _ _ (bi.equiv_entails_1_2 _ _ lemma))
  end.
Ltac need_moved proof :=
  lazymatch proof with eq_refl => idtac | f_equal _ eq_refl => idtac
  | _ => rule (need_equal _ _ _ _ _ proof) end.

(** Whether a later assertion borrows the same place, as when a call gets one reference twice. *)
Ltac is_lent_again :=
  lazymatch goal with
  | |- envs_entails _ (need _ (?P :: ?Ps) _) =>
      let l := address_of P in
      let is_another dq :=
        (is_evar dq; lazymatch P with _ _ ?own _ => assert_fails (constr_eq dq own) end) in
      match Ps with
      | context [(l ↦{?dq} _)%I] => is_another dq
      | context [stored _ l ?dq _] => is_another dq
      end
  end.

(** Takes the fraction [q] with the value [x] out of the hypothesis [i]. *)
Ltac take_share i HF p y q x :=
  let name := name_of i in
  first
    [ is_evar q; is_lent_again;
      lazymatch p with DfracOwn ?a => is_closed a; unify q (DfracOwn (a / 2)) end;
      take_share i HF p y q x
    | first [constr_eq p q|is_evar q; unify q p|lazymatch q with DfracOwn ?r => is_evar r; unify q p end];
      guess x y; consume i (need_value HF p x y _ _ _)
    | lazymatch constr:((p, q)) with
      | (DfracOwn ?a, DfracOwn ?b) =>
          is_closed a; is_closed b; guess x y;
          let rest := fraction_difference a b in
          consume i (need_part HF a b rest x y _ _ _ _); [by_computation|keep name]
      | (_, DfracDiscarded) =>
          consume i (need_change _ _ _ _ _ (share_persist _ _ HF p y)); keep name
      end ].

Ltac find_share P :=
  some_hypothesis ltac:(fun i Q => same_place P Q ltac:(fun moved =>
    as_share Q ltac:(fun HF p y => as_share P ltac:(fun _ q x =>
      need_moved moved; take_share i HF p y q x)))).

Ltac find_ghost P γ x :=
  first
    [ some_spatial ltac:(fun i Q =>
        lazymatch Q with
        | ghost_cell ?δ (DfracOwn 1) ?y =>
            unify γ δ; guess x y; assert_fails (constr_eq x y);
            consume i (need_change _ _ _ _ _ (ghost_overwrite δ y x));
            let name := name_of i in keep name
        | token ?δ => unify γ δ; consume i (need_change _ _ _ _ _ (token_ghost γ x)); keep ""
        end)
    | find_share P ].

(** The tag of the sum at [l], if it is in the context as a cell. *)
Ltac with_tag l k :=
  some_hypothesis ltac:(fun _ Q =>
    lazymatch Q with (?other ↦{_} LitV (LitBool ?tag))%I => may_coincide l other; k tag end).

Ltac build_stored L l dq v :=
  lazymatch layout_form L with
  | Lunit => need_from (stored_unit l dq v)
  | Lcell => need_from (stored_cell l dq v)
  | Lraw => need_from (stored_raw l dq v)
  | Lpair ?a ?b =>
      lazymatch v with
      | PairV ?x ?y => need_from (stored_pair a b l dq x y)
      | _ => need_from (make_pair a b l dq v)
      end
  | Lsum ?a ?b => with_tag l ltac:(fun tag => need_from (make_variant tag a b l dq v); cbv iota)
  | Lmaybe ?T => need_from (make_initialized T l dq v)
  end.

Ltac find_uninit P L l :=
  first
    [ some_spatial ltac:(fun i Q => same_place P Q ltac:(fun moved =>
        need_moved moved; consume i (need_exact _ _ _ _)))
    | some_spatial ltac:(fun _ Q =>
        lazymatch Q with
        | stored ?M ?other (DfracOwn 1) _ =>
            may_coincide l other;
            first [ unify M L; need_from (make_uninit L L l eq_refl)
                  | unify M (Lmaybe L); need_from (make_uninit L (Lmaybe L) l (size_of_maybe L)) ]
        end)
    | lazymatch layout_form L with
      | Lunit => rule (need_nothing _ _ _ _ (uninit_unit l))
      | Lcell => need_from (uninit_cell l)
      | Lraw => need_from (uninit_cell l)
      | Lpair ?a ?b => need_from (uninit_pair a b l)
      | Lmaybe ?T => need_from (uninit_maybe T l)
      | Lsum ?a ?b => with_tag l ltac:(fun tag => need_from (make_uninit_variant tag a b l); cbv iota)
      end ].

(** Takes apart a struct that the context has whole, if [l] may lie in it. *)
Ltac split_around l :=
  let base := base_of l in
  some_hypothesis ltac:(fun i Q =>
    let other := address_of Q in let other := base_of other in constr_eq base other;
    lazymatch Q with
    | stored ?L _ _ ?v =>
        lazymatch layout_form L with
        | Lcell => assert_fails (is_awaited v)
        | Lpair _ _ => lazymatch v with PairV _ _ => idtac end
        | Lsum _ _ => is_constructed v
        | Lmaybe ?T => lazymatch v with initialized _ ?w => assert_succeeds (assert (fits T w) by solve_fact) end
        end
    | uninit ?L _ => lazymatch layout_form L with Lpair _ _ => idtac | Lmaybe _ => idtac end
    | (?k ↦{DfracOwn _} _)%I =>
        some_spatial ltac:(fun j R =>
          assert_fails (constr_eq i j);
          lazymatch R with (?k' ↦{DfracOwn _} _)%I => may_coincide k k' end)
    end;
    reopen i; absorb).

(** Matches the arguments of two uses of one predicate. Data may differ, for the solver to see to. *)
Ltac match_arguments P Q :=
  lazymatch P with
  | Q => idtac
  | ?f ?a =>
      lazymatch Q with
      | ?g ?b =>
          match_arguments f g;
          let A := type of a in
          tryif constr_eq a b then idtac else
          lazymatch eval hnf in A with
          | loc => tryif has_evar a then unify a b else may_coincide a b
          | Z => guess a b | bool => guess a b | val => guess a b | list _ => guess a b
          | option _ => guess a b | (_ * _)%type => guess a b | (_ + _)%type => guess a b
          | _ => unify a b
          end
      end
  end.

Ltac same_arguments P Q :=
  lazymatch P with
  | Q => idtac
  | ?f ?a =>
      lazymatch Q with
      | ?g ?b =>
          same_arguments f g;
          lazymatch type of a with Z => constr_eq a b | loc => constr_eq a b | _ => unify a b end
      end
  end.

Ltac find_predicate P :=
  let c := head_of P in
  let similar Q := (let d := head_of Q in constr_eq c d; match_arguments P Q) in
  first
    [ some_hypothesis ltac:(fun i Q => similar Q; same_arguments P Q; consume i (need_exact P _ _ _))
    | some_hypothesis ltac:(fun i Q =>
        similar Q;
        let same := constr:(ltac:(solve_fact) : P = Q) in
        need_moved same; consume i (need_exact Q _ _ _)) ].

(** For the last argument of [P], which is its value, the hypothesis decides. *)
Ltac find_valued f x :=
  some_hypothesis ltac:(fun i Q =>
    lazymatch Q with
    | ?g ?y =>
        match_arguments f g; guess x y;
        consume i (need_given (x = y) (f x) Q _ _ _ (f_equal f (x := x) (y := y)))
    end).

Section backwards.
  Context {Σ : gFunctors}.
  Implicit Types P Q R : iProp Σ.

  Lemma backwards_forall {A} (x : A) (R : A → iProp Σ) P Q : (R x ∗ Q ⊢ P) → bi_forall R ∗ Q ⊢ P.
  Proof. by rewrite (bi.forall_elim x). Qed.
  Lemma backwards_wand R1 R2 P Q : (R2 ∗ Q ⊢ P) → (R1 -∗ R2) ∗ (Q ∗ R1) ⊢ P.
  Proof. iIntros (HP) "(HR & HQ & H1)". iApply HP. iFrame. by iApply "HR". Qed.
  Lemma backwards_premise (φ : Prop) R P Q : (R ∗ Q ⊢ P) → (∀ _ : φ, R) ∗ (Q ∗ ⌜φ⌝) ⊢ P.
  Proof. iIntros (HP) "(HR & HQ & %Hφ)". iApply HP. iFrame. iApply ("HR" $! Hφ). Qed.
  Lemma backwards_fact (φ : Prop) R P Q : (R ∗ Q ⊢ P) → (⌜φ⌝ → R) ∗ (Q ∗ ⌜φ⌝) ⊢ P.
  Proof. iIntros (HP) "(HR & HQ & %)". iApply HP. iFrame. by iApply "HR". Qed.
  Lemma backwards_persistent R P Q : (R ∗ Q ⊢ P) → □ R ∗ Q ⊢ P.
  Proof. by rewrite bi.intuitionistically_elim. Qed.
  Lemma backwards_value {A} (Φ : A → iProp Σ) v w : Φ w ∗ ⌜w = v⌝ ⊢ Φ v.
  Proof. by iIntros "[HΦ <-]". Qed.
End backwards.

(** Solves [R ∗ ?Q ⊢ P], where [R] concludes in the call or the postcondition that [P] is. *)
Ltac backwards :=
  lazymatch goal with
  | |- @bi_forall _ ?A ?R ∗ _ ⊢ _ =>
      lazymatch type of A with
      | Prop => notypeclasses refine (backwards_premise A _ _ _ _)
      | _ => let x := unknown A in notypeclasses refine (backwards_forall x R _ _ _); cbv beta
      end; backwards
  | |- (_ -∗ _) ∗ _ ⊢ _ => notypeclasses refine (backwards_wand _ _ _ _ _); backwards
  | |- (⌜_⌝ → _) ∗ _ ⊢ _ => notypeclasses refine (backwards_fact _ _ _ _ _); backwards
  | |- □ _ ∗ _ ⊢ _ => notypeclasses refine (backwards_persistent _ _ _ _); backwards
  | |- wp _ ?E' ?e' ?Φ' ∗ _ ⊢ wp _ ?E ?e ?Φ =>
      let f := callee e in let f' := callee e' in
      unify f' f; unify E' E; unify Φ' Φ; guess e' e;
      exact (backwards_value (λ call : expr, WP call @ E {{ Φ }})%I e e')
  | |- ?Φ ?w ∗ _ ⊢ ?Φ ?v => exact (backwards_value Φ v w)
  end.

Ltac find_postcondition Φ :=
  some_spatial ltac:(fun i R =>
    lazymatch R with context [Φ] => idtac end;
    consume i (need_by_wand _ _ R _ _ _ _); [backwards|tidy]).

Ltac allocating N lemma Q :=
  assert_fails (has_evar N);
  lazymatch goal with
  | |- envs_entails _ (need (Some ?E) _ _) => rule (need_update _ _ E _ _ (lemma E Q))
  end.

Ltac find_assertion P :=
  let c := head_of P in
  lazymatch P with
  | (?l ↦{_} _)%I => first [find_share P|split_around l]
  | padded _ _ _ _ => find_share P
  | stored ?L ?l ?dq ?v => first [find_share P|build_stored L l dq v|split_around l]
  | uninit ?L ?l => first [find_uninit P L l|split_around l]
  | ghost_cell ?γ _ ?x => find_ghost P γ x
  | state_auth _ _ => lazymatch P with ?f ?s => find_valued f s end
  | state_frag _ _ => lazymatch P with ?f ?s => find_valued f s end
  | inv ?N ?Q => first [find_predicate P|allocating N (make_inv N) Q]
  | is_mutex ?N ?mutex ?R => first [find_predicate P|allocating N (λ E, make_mutex N E mutex) R]
  | _ =>
      first
        [ find_predicate P
        | is_var c; lazymatch P with ?Φ _ => find_postcondition Φ end
        | lazymatch P with is_valid _ _ _ _ => progress open_structures end
        | is_recursive P; let Q := unroll P in need_instead Q
        | assert_fails (is_recursive P); is_spec_definition c;
          let Q := unfold_head P in need_instead Q
        | progress tidy
        | is_emp P; rule (need_nothing _ _ _ _ emp_holds) ]
  end.

(** ** The search
    [facts] is run on the pure facts at the end, and says how much doubt is tolerated. *)

Ltac default_witnesses :=
  repeat match goal with
  | |- context [?x] =>
      is_evar x; let A := type of x in
      let value := constr:(inhabitant : A) in let value := eval compute in value in unify x value
  end.

(** A generic callee assumes specifications of the code that it is given. They fix its structures. *)
Ltac known_specifications :=
  lazymatch goal with
  | |- context [@App] =>
      lazymatch goal with
      | |- _ ∧ _ => split; known_specifications
      | |- _ = _ => idtac
      | |- _ =>
          try (intros; match goal with H : _ |- _ => solve [eapply H; first [exact _|solve_fact]] end)
      end
  | |- _ => idtac
  end.

Ltac strictly := known_specifications; default_witnesses; solve_fact.
Ltac leniently :=
  known_specifications;
  lazymatch goal with |- ?φ => tryif has_evar φ then strictly else solve_some_facts end.
Ltac plausibly :=
  lazymatch goal with
  | |- ?φ => assert_fails (assert_fails (has_evar φ); assert (¬ φ) by solve_fact)
  end.

Ltac leading_fact P :=
  lazymatch P with (?Q ∗ _)%I => leading_fact Q | (⌜?φ⌝)%I => φ end.

Ltac gather facts :=
  lazymatch goal with
  | |- envs_entails _ (need ?m [] ?φ) =>
      notypeclasses refine (tac_closed _ _ (need_done m φ _)); facts ()
  | |- envs_entails _ (need ?m ?Ps ?φ) =>
      lazymatch best Ps with
      | (_, 0) => idtac
      | (_, ?n) =>
          let Qs := eval cbv [bring] in (bring n Ps) in
          notypeclasses refine (tac_rule _ (need m Qs φ) _ (need_bring n m Ps φ) _)
      end;
      lazymatch goal with |- envs_entails _ (need _ (?P :: ?Ps) _) => gather_one facts P Ps end
  end
with gather_one facts P Ps :=
  lazymatch P with
  | (_ ∗ _)%I => rule (need_sep _ _ _ _ _); gather facts
  | (⌜?ψ⌝)%I => guess_from ψ; rule (need_pure _ _ _ _); gather facts
  | @bi_exist _ ?A ?Q =>
      let x := unknown A in rule (need_exist x Q _ _ _);
      lazymatch x with pair _ _ => tidy | _ => idtac end; gather facts
  | named _ ?Q =>
      first [ some_hypothesis ltac:(fun i R => constr_eq Q R; consume i (need_exact Q _ _ _))
            | need_instead Q ];
      gather facts
  | (□ ?Q)%I =>
      rule (need_stronger P Q _ _ _ (@bi.intuitionistic _ Q _ _));
        [solve [typeclasses eauto]..|gather facts]
  | (⌜?φ⌝ ∨ ⌜?ψ⌝)%I => rule (need_stronger _ _ _ _ _ (make_or φ ψ)); gather facts
  | (?Q ∨ ?R)%I => choose facts Q R
  | match ?c with _ => _ end =>
      tryif is_evar c then try_constructors c facts
      else first [progress tidy|cases c; try refute]; gather facts
  | _ =>
      lazymatch is_continuation P with
      | false =>
          lazymatch P with (▷ ?Q)%I => need_from (bi.later_intro Q) | _ => find_assertion P end;
          gather facts
      | true =>
          lazymatch Ps with
          | [] => rule (need_last _ P _ _); [facts ()|]
          | _ => some_hypothesis ltac:(fun i Q => unify P Q; consume i (need_exact P _ _ _));
                 gather facts
          end
      end
  end
with try_constructors c facts :=
  let attempt value := (unify c value; tidy; gather ltac:(fun _ => strictly)) in
  first [ attempt true | attempt false | attempt open_constr:(Some _) | attempt open_constr:(None)
        | attempt open_constr:(inl _) | attempt open_constr:(inr _) ]
(* A disjunct is chosen if it can be proved, or if the other one cannot be right. *)
with choose facts Q R :=
  let left facts := (need_from (bi.or_intro_l Q R); gather facts) in
  let right facts := (need_from (bi.or_intro_r Q R); gather facts) in
  let certain := fun _ => strictly in
  let possible := fun _ => plausibly in
  first
    [ left certain
    | right certain
    | let ψ := leading_fact Q in
      assert_fails (has_evar ψ);
      let decision := constr:(_ : Decision ψ) in
      rule (@need_either _ _ ψ decision Q R _ _ _); absorb; first [refute|gather certain]
    | assert_fails (right possible); left facts
    | assert_fails (left possible); right facts ].

(** A predicate that a client has to choose has no default. *)
Ltac default_goal :=
  lazymatch goal with
  | |- ?A =>
      lazymatch type of A with
      | Prop => idtac
      | _ => lazymatch eval hnf in A with uPred _ => fail | ∀ _, _ => fail | _ => exact inhabitant end
      end
  end.

(** Proves the assertions at the front of the goal, and leaves what follows them. Witnesses that
    nothing determines get a default, so that no evar remains. *)
Ltac provide_with facts :=
  unshelve (
    lazymatch goal with
    | |- envs_entails _ (|={?E}=> ?P) => rule (need_start (Some E) P)
    | |- envs_entails _ ?P => rule (need_start None P)
    end; gather facts);
  default_goal.
