(** The tactics that check a certificate against a program. *)
From hocap.support.outline Require Export arithmetic.
Local Open Scope Z_scope.

(** A path that cannot be taken need not agree with the certificate. *)
Ltac impossible reason := first [exfalso; from_everything|fail 1 reason].

(** ** Values and addresses *)
Ltac same_values :=
  cbv [cell_val option_val sum_val fst snd];
  lazymatch goal with
  | |- ?v = ?v => reflexivity
  | |- LitV (LitInt _) = LitV (LitInt _) => apply (f_equal (λ n : Z, #n)); arithmetic
  | |- LitV (LitBool _) = LitV (LitBool _) =>
      first [reflexivity|apply (f_equal (λ b : bool, #b)); arithmetic]
  | |- PairV _ _ = PairV _ _ => refine (f_equal2 PairV _ _); same_values
  | |- InjLV _ = InjLV _ => refine (f_equal InjLV _); same_values
  | |- InjRV _ = InjRV _ => refine (f_equal InjRV _); same_values
  | |- _ :: _ = _ :: _ => refine (f_equal2 cons _ _); same_values
  | |- ?v = ?w => first [exfalso; from_everything|fail 1 "the program has" v "in place of" w]
  end.

Ltac content_of v :=
  lazymatch v with
  | LitV (LitInt ?n) => n
  | LitV (LitBool true) => constr:(1)
  | LitV (LitBool false) => constr:(0)
  | LitV (LitBool ?b) => constr:(Z.b2z b)
  end.

Lemma offset_further (self l : loc) i j : l = self +ₗ (j - i) → l +ₗ i = self +ₗ j.
Proof. intros ->. rewrite loc_add_assoc. f_equal. lia. Qed.
Lemma offset_none (self : loc) j : j = 0 → self = self +ₗ j.
Proof. intros ->. by rewrite loc_add_0. Qed.

(** Replaces the offsets and sizes that a sum mentions by their values. *)
Ltac with_literals z :=
  lazymatch z with
  | ?a + ?b => let a := with_literals a in let b := with_literals b in constr:(a + b)
  | ?a - ?b => let a := with_literals a in let b := with_literals b in constr:(a - b)
  | ?a * ?b => let a := with_literals a in let b := with_literals b in constr:(a * b)
  | _ => match goal with _ => let _ := match goal with _ => no_variables z end in
                              eval vm_compute in z
                       | _ => z end
  end.

Ltac same_address :=
  unfold address; repeat simple apply offset_further;
  first [simple apply offset_none|fail 1 "the operation is not on a field of self"];
  lazymatch goal with |- ?z = 0 => let z := with_literals z in change_no_check (z = 0) end;
  first [lia|arithmetic].

Ltac within_bounds :=
  lazymatch goal with
  | |- in_bounds ?P ?f ?i =>
      let length := eval vm_compute in (Z.of_nat (field_length (field_at P f))) in
      change_no_check (0 ≤ i < length)
  end;
  first [exact (conj (Z.le_refl 0) eq_refl)|arithmetic].

(** ** Views *)

(** Splits cases until the view has no conditionals, then runs [next]. *)
Ltac split_view q otherwise again :=
  lazymatch q with
  | if ?b then _ else _ => case_eq b; intro; first [exfalso; from_path|again ()]
  | ?p ++ ?q => split_view p ltac:(fun _ => split_view q otherwise again) again
  | _ :: ?q => split_view q otherwise again
  | _ => otherwise ()
  end.

Ltac with_plain_view find next :=
  cbv beta iota zeta delta [fst snd];
  let q := find () in split_view q next ltac:(fun _ => with_plain_view find next).

Ltac check_trade :=
  with_plain_view ltac:(fun _ => lazymatch goal with |- may_trade _ _ _ ?q _ => q end)
    ltac:(fun _ =>
      lazymatch goal with
      | |- may_trade _ ?p ?s ?p ?s => simple apply may_trade_same
      | |- may_trade ?P _ _ _ _ => simple apply preserves_sound; check_conditions P
      end).

Ltac check_shift := intros ? ?; check_trade.

Ltac with_held_view next :=
  with_plain_view ltac:(fun _ => lazymatch goal with |- reaches (safe _ _ _ _ ?p) _ _ => p end) next.

(** ** Pure steps *)
Ltac machine t :=
  eval cbv [run step operand yield fill_item unrolled bind_var replace_var binds same_name unary binary
    on_integers on_booleans cell_val option_val sum_val array_val repeat id fst snd] in t.

Definition fuel : nat := 1000.

Ltac run_machine :=
  lazymatch goal with
  | |- reaches ?Q ?K ?e =>
      let stop := machine (run 1000 K e) in
      lazymatch stop with
      | (?K', ?e') => refine (reaches_run fuel K' e' Q K e _ _); [exact_no_check (eq_refl stop)|]
      | _ => fail "cannot evaluate" e
      end
  end.

(** Most conditions follow from the path alone, so that is tried first on both sides. *)
Ltac take_branch b :=
  lazymatch b with
  | true => simple apply reaches_then; [reflexivity|]
  | false => simple apply reaches_else; [reflexivity|]
  | _ =>
      first
        [ simple apply reaches_then; [from_path|]
        | simple apply reaches_else; [from_path|]
        | simple apply reaches_then; [from_everything|]
        | simple apply reaches_else; [from_everything|]
        | simple apply reaches_both; intro ]
  end.

(** Runs the program up to an atomic operation, a loop or its end, and there runs [next]. *)
Ltac advance next :=
  run_machine;
  lazymatch goal with
  | |- reaches _ _ (If (Val (LitV (LitBool ?b))) _ _) => take_branch b; advance next
  | |- reaches _ ?K (App (Val ?f) (Val ?v)) =>
      lazymatch f with
      | ghost _ => simple apply reaches_ghost; advance next
      | checked _ => simple apply reaches_checked; [arithmetic|advance next]
      | wrap _ => simple apply reaches_wrap; [reflexivity|advance next]
      | nonzero => simple apply reaches_nonzero; [arithmetic|advance next]
      | below => simple apply reaches_below; [arithmetic|advance next]
      | array_repeat =>
          lazymatch K with
          | AppLCtx (LitV (LitInt ?n)) :: _ =>
              let count := eval vm_compute in (Z.to_nat n) in
              simple apply (reaches_array_repeat _ _ count); [reflexivity|advance next]
          end
      | panic => impossible "the program may panic"
      | fetch_modify => next ()
      | cmpxchg_weak => next ()
      | _ =>
          lazymatch eval hnf in f with
          | RecV BAnon ?x ?body => refine (reaches_call f BAnon x body v _ K eq_refl _); advance next
          | _ => next ()
          end
      end
  | |- reaches _ [] (Val _) => next ()
  | |- reaches _ ?K ?e =>
      lazymatch machine (step K e) with None => next () | _ => advance next end
  end.

(** ** Atomic operations *)
Lemma unstack Q K e a b : reaches Q K (App (App e (Val a)) (Val b)) →
  reaches Q (AppLCtx a :: AppLCtx b :: K) e.
Proof. done. Qed.
Lemma unstack_one Q K e a : reaches Q K (App e (Val a)) → reaches Q (AppLCtx a :: K) e.
Proof. done. Qed.

(** Gives a library operation its arguments back, and passes its address to [next]. *)
Ltac operation next :=
  lazymatch goal with
  | |- reaches _ _ (App (Val fetch_modify) (Val (LitV (LitLoc ?l)))) =>
      simple apply unstack_one; next l
  | |- reaches _ _ (App (Val cmpxchg_weak) (Val (LitV (LitLoc ?l)))) =>
      do 2 simple apply unstack_one; next l
  | |- reaches _ _ (Store (Val (LitV (LitLoc ?l))) _) => next l
  | |- reaches _ _ (Xchg (Val (LitV (LitLoc ?l))) _) => next l
  | |- reaches _ _ (FAA (Val (LitV (LitLoc ?l))) _) => next l
  | |- reaches _ _ (CmpXchg (Val (LitV (LitLoc ?l))) _ _) => next l
  | |- _ => impossible "the program does not change an atomic here"
  end.

Ltac closure_result :=
  lazymatch goal with
  | |- reaches _ [] (Val _) => refine (reaches_now _ [] _ (f_equal Val _)); same_values
  | |- _ => impossible "the update of an atomic is not pure"
  end.

Ltac check_write e k l new next :=
  lazymatch e with
  | Store _ (Val ?v) => next constr:(writes_store k l new v) ltac:(fun _ => same_values)
  | Xchg _ (Val ?v) => next constr:(writes_swap k l new v) ltac:(fun _ => same_values)
  | FAA _ (Val (LitV (LitInt ?n))) =>
      next constr:(writes_add k l new n ltac:(discriminate))
        ltac:(fun _ => first [reflexivity|arithmetic])
  | App (App (Val fetch_modify) _) (Val ?f) =>
      next constr:(writes_modify k l new f) ltac:(fun _ => advance ltac:(fun _ => closure_result))
  | _ => impossible "the program does not write here"
  end.

Ltac check_compare e k l next :=
  let with_lemma lemma v w :=
    let expected := content_of v in
    let new := content_of w in
    next constr:(lemma k l expected new v w) in
  lazymatch e with
  | CmpXchg _ (Val ?v) (Val ?w) => with_lemma compares_strong v w
  | App (App (App (Val cmpxchg_weak) _) (Val ?v)) (Val ?w) => with_lemma compares_weak v w
  | _ => impossible "the program does not compare and exchange here"
  end.

(** Introduces the state before an operation, and gives [follow] the rest of the certificate. *)
Ltac in_new_state f i rest before follow :=
  let s := fresh "s" in
  intros s ? ?; cbv beta; before (); let t := eval cbv beta in (rest (s f i)) in follow t.

(** ** Loops *)
Ltac head_part part h := eval cbv [head_at hd tl] in (λ xs, head_at part h xs).

Ltac loop_parts :=
  cbv [loop_name loop_parameter loop_body loop_exit loop_variables loop_arguments loop_view
    loop_facts loop_stack loop_entry for_all map app hd tl].

(** The values that the frames on top of [K] pass, one for each element of [shape]. *)
Ltac passed shape K :=
  lazymatch shape with
  | [] => constr:(@nil val)
  | _ :: ?shape =>
      lazymatch K with AppLCtx ?v :: ?K => let rest := passed shape K in constr:(v :: rest) end
  end.

Ltac check_again depth xs :=
  lazymatch goal with
  | |- reaches (safe _ _ _ ?loops _) ?K (App (Val ?f) (Val ?v)) =>
      lazymatch eval hnf in (nth_error loops depth) with
      | Some ?L =>
          let shape := eval cbv [loop_arguments hd tl] in (tl (loop_arguments L xs)) in
          first
            [ let rest := passed shape K in
              refine (rule_again _ _ _ loops _ K depth L xs (v :: rest) (App (Val f) (Val v))
                eq_refl eq_refl eq_refl _ _ _)
            | impossible "the program does not continue this loop here" ];
          loop_parts;
          lazymatch goal with
          | |- @eq (list val) _ _ => same_values
          | |- shifts _ _ _ => check_shift
          | |- _ => each_case
          end
      end
  | |- _ => impossible "the program does not continue a loop here"
  end.

Ltac intro_variables h follow :=
  lazymatch h with
  | With _ ?rest =>
      let x := fresh "x" in
      intro x; let h := eval cbv beta in (rest x) in intro_variables h follow
  | Head _ _ _ ?body => intro; follow body
  end.

Ltac check_loop h follow :=
  lazymatch goal with
  | |- reaches _ ?K (App (Val ?f) _) =>
      lazymatch eval hnf in f with
      | RecV (BNamed ?name) ?x ?body =>
          let start := eval cbv [first_values] in (first_values h) in
          let count := eval cbv [length] in (length start) in
          let arguments := head_part (λ (a : list val) (_ : holding) (_ : Prop) (_ : certificate), a) h in
          let view := head_part (λ (_ : list val) (q : holding) (_ : Prop) (_ : certificate), q) h in
          let facts := head_part (λ (_ : list val) (_ : holding) (c : Prop) (_ : certificate), c) h in
          let exit := eval cbv [length skipn hd tl] in (drop (length (tl (arguments start))) K) in
          refine (rule_loop _ _ _ _ _ _
            (Build_loop (BNamed name) x body exit count arguments view facts) _ _ _);
          [ loop_parts; intro_variables h follow | check_again O start ]
      | _ => impossible "the program does not start a loop here"
      end
  | |- _ => impossible "the program does not start a loop here"
  end.

(** ** Constructors *)
Ltac check_fits :=
  lazymatch goal with
  | |- fits ?L ?v => let L := eval vm_compute in L in change_no_check (fits L v)
  end;
  repeat first [simple apply fits_pair|simple apply fits_literal|simple apply fits_unit].

Ltac check_contents :=
  first
    [ reflexivity
    | lazymatch goal with
      | |- cells ?L ?v = contents ?fields ?s =>
          let L := eval vm_compute in L in
          let fields := eval vm_compute in fields in
          change_no_check (cells L v = contents fields s)
      end;
      cbv [cells contents field_contents field_kind field_length snapshot_of nth seq map app
        Z.of_nat Pos.of_succ_nat Pos.succ];
      same_values ].

Ltac check_create initial :=
  lazymatch goal with
  | |- reaches (starts ?P _ _) [] (Val _) =>
      refine (rule_create (snapshot_of initial) _ _ _ _ _ _ _ _);
      [ check_fits; fail "the value does not have the layout of the type"
      | check_contents
      | cbv [P protocol_fields all_admitted field_kind snapshot_of nth]; each_case
      | with_plain_view ltac:(fun _ => lazymatch goal with |- initially _ ?q _ => q end)
          ltac:(fun _ => check_conditions P) ]
  | |- _ => impossible "the constructor does not end here"
  end.

(** ** The walk *)
Ltac observe follow t := with_held_view ltac:(fun _ => simple apply rule_observe; intros ? ? ?; follow t).

Ltac follow t :=
  lazymatch t with
  | @Split ?c ?decision ?yes ?no =>
      refine (match decision with left _ => _ | right _ => _ end);
      [ tryif (exfalso; from_path) then idtac else follow yes
      | tryif (exfalso; from_path) then idtac else follow no ]
  | Absurd => impossible "the path is possible"
  | Hold ?q ?facts ?rest =>
      lazymatch goal with
      | |- stepped _ _ _ _ _ _ _ _ _ =>
          refine (rule_hold _ _ _ _ _ _ q facts _ _ _ _ _ _); [each_case|check_trade|]
      | |- _ => refine (rule_shift _ _ _ _ _ _ q facts _ _ _ _); [each_case|check_shift|]
      end;
      with_held_view ltac:(fun _ => follow rest)
  | _ =>
      lazymatch goal with
      | |- stepped _ _ _ _ _ _ _ _ _ => impossible "no view follows the operation"
      | |- _ => advance ltac:(fun _ => arrive t)
      end
  end
with arrive t :=
  lazymatch t with
  | Create ?initial => check_create initial
  | _ => lazymatch goal with |- reaches (safe ?P _ _ _ _) _ _ => arrive_in P t end
  end
with arrive_in P t :=
  lazymatch t with
  | Read ?f ?i ?rest =>
      lazymatch goal with
      | |- reaches _ _ (Load (Val (LitV (LitLoc ?l)))) =>
          let k := kind_of_field P f in
          refine (rule_read P _ _ _ _ _ f i k l eq_refl _ _ _);
          [within_bounds|same_address|in_new_state f i rest ltac:(fun _ => idtac) follow]
      | |- _ => impossible "the program does not read here"
      end
  | Write ?f ?i ?new ?rest =>
      let k := kind_of_field P f in
      operation ltac:(fun l =>
        lazymatch goal with |- reaches _ _ ?e =>
          check_write e k l new ltac:(fun lemma premise =>
            refine (rule_write P _ _ _ _ _ f i k l e new _ eq_refl _ _ (lemma _) _);
            [ within_bounds | same_address | intros ? ?; cbv beta; premise ()
            | in_new_state f i rest ltac:(fun _ => split; [arithmetic|]) follow ])
        end)
  | Compare ?f ?i ?success ?failure =>
      let k := kind_of_field P f in
      operation ltac:(fun l =>
        lazymatch goal with |- reaches _ _ ?e =>
          check_compare e k l ltac:(fun lemma =>
            refine (rule_compare P _ _ _ _ _ f i k l e _ _ _ eq_refl _ _ (lemma _ _ _) _ _ _);
            [ within_bounds | same_address | arithmetic | same_values | same_values | arithmetic
            | in_new_state f i success ltac:(fun _ => intro) follow
            | in_new_state f i failure ltac:(fun _ => intro) follow ])
        end)
  | Loop ?h => check_loop h ltac:(fun body => observe follow body)
  | Again ?depth ?xs => check_again depth xs
  | Return ?result =>
      lazymatch goal with
      | |- reaches _ [] (Val _) =>
          refine (rule_return result _ _ _ _ _ _ _ _ _ _ _);
          [same_values|cbv beta iota zeta delta [fst snd]; each_case|check_shift]
      | |- _ => impossible "the program does not end here"
      end
  end.

(** Takes compound parameters apart, in the goal and in the certificate alike. *)
Definition guided (t : certificate) (G : Prop) : Prop := G.

Ltac with_certificate t next :=
  let t := eval hnf in t in
  lazymatch goal with |- ?G => change (guided t G) end;
  repeat match goal with
  | x : ?T |- _ =>
      lazymatch T with
      | option _ => destruct x | (_ + _)%type => destruct x
      | (_ * _)%type => destruct x | unit => destruct x
      end
  end;
  cbv beta iota zeta delta [fst snd from_option] in *;
  lazymatch goal with |- guided ?t ?G => change G; next t end.

Ltac intro_premises :=
  repeat lazymatch goal with |- ?premise → _ => lazymatch type of premise with Prop => intro end end.

Ltac check_outline t :=
  intro_premises;
  first [simple apply outline_sound_unit|simple apply outline_sound];
  [reflexivity|intro; with_certificate t ltac:(fun t => observe follow t)].

Ltac check_constructor t :=
  intro_premises; simple apply constructor_sound; [reflexivity|intro; with_certificate t follow].
