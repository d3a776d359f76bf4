(** Arithmetic. [lia] does the work, once it has been told what it cannot see for itself of bitwise
    operations, lengths and products.

    It expects a pure goal, with its facts in the Coq context. [linear] and [nonlinear] prove the
    goal or fail; an [explain_] or [bound_] tactic only adds facts and names terms. *)
From hocap.support.tactics Require Import context reason.
Local Open Scope Z_scope.

(** Runs [tac] on the goal and then on the type of each hypothesis, until it succeeds. *)
Ltac in_sight tac := match goal with |- ?φ => tac φ | _ : ?φ |- _ => tac φ end.
(** Replaces the term [t] everywhere by a new variable. *)
Ltac forget t := let n := fresh in set (n := t) in *; clearbody n.

(** ** Bits *)

Lemma land_bounds a b : 0 ≤ b → 0 ≤ Z.land a b ≤ b.
Proof.
  intros Hb. split; [apply Z.land_nonneg; auto|].
  apply Z.ldiff_le; [done|]. apply Z.bits_inj'. intros i _.
  rewrite Z.ldiff_spec Z.land_spec Z.bits_0. by destruct (Z.testbit a i), (Z.testbit b i).
Qed.

Lemma land_mask a bits mask : 0 ≤ bits → mask = Z.ones bits → Z.land a mask = a `mod` (mask + 1).
Proof. intros ? ->. rewrite Z.land_ones // Z.ones_equiv. f_equal. lia. Qed.

(** The bits from the [k]th up are all sign bits, in the operands and so in the result. *)
Lemma bitwise_bounds op (k limit a b : Z) :
  op = Z.land ∨ op = Z.lor ∨ op = Z.lxor → 0 ≤ k → limit = 2 ^ k →
  - limit ≤ a < limit ∧ - limit ≤ b < limit →
  - limit ≤ op a b < limit ∧ (0 ≤ a → 0 ≤ b → 0 ≤ op a b).
Proof.
  intros Hop Hk -> [Ha Hb]. pose proof (Z.pow_pos_nonneg 2 k eq_refl Hk) as Hlimit.
  assert (∀ n, - 2 ^ k ≤ n < 2 ^ k ↔ Z.shiftr n k = 0 ∨ Z.shiftr n k = -1) as Hsign.
  { intros n. rewrite Z.shiftr_div_pow2 //.
    pose proof (Z.div_mod n (2 ^ k)). pose proof (Z.mod_pos_bound n _ Hlimit). nia. }
  apply Hsign in Ha, Hb. rewrite Hsign.
  destruct Hop as [->|[->| ->]];
    rewrite ?Z.shiftr_land ?Z.shiftr_lor ?Z.shiftr_lxor ?Z.land_nonneg ?Z.lor_nonneg ?Z.lxor_nonneg;
    (split; [destruct Ha as [->| ->], Hb as [->| ->]; auto|lia]).
Qed.

(** Bounds [op a b] by the narrowest integer width that holds both operands, if there is one. *)
Ltac bound_bitwise op a b :=
  let bounded :=
    (idtac; lazymatch goal with
            | |- context [Z.modulo] => Z.to_euclidean_division_equations; lia
            | |- _ => lia
            end) in
  let attempt k :=
    (let limit := eval vm_compute in (2 ^ k) in
     pose proof (bitwise_bounds op k limit a b ltac:(auto) ltac:(done) eq_refl ltac:(bounded))) in
  try first [ attempt 7 | attempt 8 | attempt 15 | attempt 16 | attempt 31 | attempt 32
            | attempt 63 | attempt 64 | attempt 127 | attempt 128 ].

Lemma shift_left_bounds k limit a n :
  limit = 2 ^ k → 0 ≤ a ∧ 0 ≤ n ≤ k → a ≤ Z.shiftl a n ≤ a * limit.
Proof.
  intros -> [Ha Hn]. rewrite Z.shiftl_mul_pow2; last lia.
  pose proof (Z.pow_pos_nonneg 2 n). pose proof (Z.pow_le_mono_r 2 n k). nia.
Qed.

Lemma shift_right_bounds a n : 0 ≤ a → 0 ≤ n → 0 ≤ Z.shiftr a n ≤ a.
Proof.
  intros Ha Hn. rewrite Z.shiftr_div_pow2 //. pose proof (Z.pow_pos_nonneg 2 n eq_refl Hn).
  split; [by apply Z.div_pos|apply Z.div_le_upper_bound; nia].
Qed.

(** Bounds [a ≪ n] by the narrowest integer width that [n] is below, if there is one. *)
Ltac bound_shift a n :=
  let attempt k :=
    (let limit := eval vm_compute in (2 ^ k) in
     pose proof (shift_left_bounds k limit a n eq_refl ltac:(lia))) in
  try first [attempt 7|attempt 15|attempt 31|attempt 63|attempt 127].

(** If [mask] is a literal of low bits, adds that [Z.land a mask] is a remainder. *)
Ltac explain_mask a mask :=
  try (is_closed mask;
       let bits := eval vm_compute in (Z.log2 (mask + 1)) in
       pose proof (land_mask a bits mask ltac:(done) eq_refl)).

(** Succeeds if [t] has no binary bitwise operation, shift or count of bits in it. *)
Ltac is_innermost t :=
  idtac; lazymatch t with
  | context [Z.land] => fail | context [Z.lor] => fail | context [Z.lxor] => fail
  | context [Z.shiftl] => fail | context [Z.shiftr] => fail
  | context [ones_in] => fail | context [zeros_after] => fail | context [width_of] => fail
  | _ => idtac
  end.

(** Replaces each operation on bits, from the inside out, by a variable and what is known of it. *)
Ltac explain_bits :=
  repeat in_sight ltac:(fun φ =>
    match φ with
    | context [Z.lnot ?a] =>
        assert (Z.lnot a = - a - 1) by (unfold Z.lnot; lia); forget (Z.lnot a)
    | context [Z.shiftl ?a ?n] =>
        is_closed n; let power := eval vm_compute in (2 ^ n) in
        assert (Z.shiftl a n = a * power) by (by apply (Z.shiftl_mul_pow2 a n));
        forget (Z.shiftl a n)
    | context [Z.shiftr ?a ?n] =>
        is_closed n; let power := eval vm_compute in (2 ^ n) in
        assert (Z.shiftr a n = a `div` power) by (by apply (Z.shiftr_div_pow2 a n));
        forget (Z.shiftr a n)
    | context [ones_in ?bits ?a] =>
        pose proof (ones_in_bounds bits a ltac:(done)); forget (ones_in bits a)
    | context [width_of ?bits ?a] =>
        pose proof (width_of_bounds bits a eq_refl); forget (width_of bits a)
    | context [zeros_after ?bits ?a] =>
        let limit := eval vm_compute in (2 ^ bits) in
        pose proof (zeros_after_bounds bits limit a ltac:(done) eq_refl);
        forget (zeros_after bits a)
    | context [Z.shiftl ?a ?n] => is_innermost (a, n); bound_shift a n; forget (Z.shiftl a n)
    | context [Z.shiftr ?a ?n] =>
        is_innermost (a, n); pose proof (shift_right_bounds a n); forget (Z.shiftr a n)
    | context [Z.land ?a ?b] =>
        is_innermost (a, b); bound_bitwise Z.land a b; explain_mask a b;
        pose proof (land_bounds a b);
        let H := fresh in pose proof (land_bounds b a) as H; rewrite (Z.land_comm b a) in H;
        forget (Z.land a b)
    | context [Z.lor ?a ?b] => is_innermost (a, b); bound_bitwise Z.lor a b; forget (Z.lor a b)
    | context [Z.lxor ?a ?b] => is_innermost (a, b); bound_bitwise Z.lxor a b; forget (Z.lxor a b)
    end).

(** ** Words that pack several numbers
    Such a word is a sum of multiples of powers of two. Its parts are read off that sum, since [lia]
    can take minutes to find them by division. *)

Lemma shiftr_packed n k base high low :
  0 ≤ k → base = 2 ^ k → n = high * base + low ∧ 0 ≤ low < base → Z.shiftr n k = high.
Proof. intros ? -> [-> ?]. rewrite Z.shiftr_div_pow2 // Z.div_add_l ?Z.div_small; lia. Qed.

Lemma land_packed n k mask high low :
  0 ≤ k → mask = Z.ones k → n = high * (mask + 1) + low → Z.land n mask = Z.land low mask.
Proof.
  intros Hk Hmask ->. rewrite !(land_mask _ k mask) // Z.add_comm. apply Z_mod_plus_full.
Qed.

Lemma land_small n k mask : 0 ≤ k → mask = Z.ones k → 0 ≤ n ≤ mask → Z.land n mask = n.
Proof. intros. rewrite (land_mask _ k) // Z.mod_small; lia. Qed.

Lemma wrapped_packed t n base high low :
  base = modulus t → n = high * base + low → wrapped t n = wrapped t low.
Proof.
  intros -> ->. unfold wrapped. rewrite -(Z_mod_plus_full (low - _) high). do 2 f_equal. lia.
Qed.

Lemma lor_packed a b k base high :
  0 ≤ k → base = 2 ^ k → a = high * base ∧ 0 ≤ b < base → Z.lor a b = a + b.
Proof.
  intros Hk -> [-> Hb]. assert (Z.land (high * 2 ^ k) b = 0) as Hdisjoint.
  { rewrite -(land_small b k (Z.ones k)) //; last (rewrite Z.ones_equiv; lia).
    by rewrite (Z.land_comm b) Z.land_assoc Z.land_ones // Z_mod_mult. }
  by rewrite Z.add_nocarry_lxor // Z.lxor_lor.
Qed.

Lemma has_parts n base : 0 < base → ∃ high low, n = high * base + low ∧ 0 ≤ low < base.
Proof.
  intros ?. exists (n `div` base), (n `mod` base). pose proof (Z.div_mod n base).
  pose proof (Z.mod_pos_bound n base). lia.
Qed.

(** The term [a + b], without a summand that is [0]. *)
Ltac plus a b :=
  lazymatch constr:((a, b)) with (0, _) => b | (_, 0) => a | _ => constr:(a + b) end.

(** [(high, low)] with [n = high * base + low], where [low] has the summands of [n] that are not
    plainly multiples of [base]. *)
Ltac parts n base :=
  match n with
  | ?a + ?b =>
      let x := parts a base in let y := parts b base in
      lazymatch constr:((x, y)) with
      | ((?ha, ?la), (?hb, ?lb)) => let h := plus ha hb in let l := plus la lb in constr:((h, l))
      end
  | ?a * Zpos ?factor =>
      lazymatch holds ltac:(fun _ => is_closed factor) with
      | true =>
          lazymatch eval vm_compute in (Z.div_eucl (Zpos factor) base) with
          | (1, 0) => constr:((a, 0))
          | (?quotient, 0) => constr:((a * quotient, 0))
          end
      end
  | _ => constr:((0, n))
  end.

(** With [H : t = _], puts the right side wherever [t] is. *)
Ltac replace_with t H := forget t; rewrite -> H in *; clear H.
(** [replace_with], for an equation that is given as a proof term. *)
Ltac replace_term t proof := let H := fresh in pose proof proof as H; replace_with t H.

(** A word that nothing is known of gets a variable for each part. *)
Ltac name_parts word base :=
  is_var word;
  let high := fresh in let low := fresh in let H := fresh in
  destruct (has_parts word base eq_refl) as (high & low & H & ?); replace_with word H.

(** If [a] is a multiple of a power of two that [b] is below, calls [k] with [Z.lor a b = a + b]. *)
Ltac join_parts a b k :=
  match a with
  | context [_ * Zpos ?factor] =>
      is_closed factor;
      let bits := eval vm_compute in (Z.log2 (Zpos factor)) in
      lazymatch parts a (Zpos factor) with
      | (?high, 0) => k (lor_packed a b bits (Zpos factor) high ltac:(done) eq_refl ltac:(lia))
      end
  end.

(** Keeps what is known of [wrapped t n] under a name, so that what is around it is a plain sum. *)
Ltac name_wrapped t n low high :=
  pose proof (wrapped_in_range t n eq_refl : low ≤ wrapped t n ≤ high);
  pose proof (eq_refl : wrapped t n = (n - int_min t) `mod` modulus t + int_min t);
  forget (wrapped t n).

(** Removes [wrapped t n]: drops multiples of the modulus, or shows that [n] fits, or splits or
    names it. *)
Ltac unwrap t n :=
  let base := eval vm_compute in (modulus t) in
  lazymatch parts n base with
  | (0, _) =>
      let low := eval vm_compute in (int_min t) in
      let high := eval vm_compute in (int_max t) in
      first [ replace_term (wrapped t n) (wrapped_small t n (ltac:(lia) : low ≤ n ≤ high))
            | lazymatch low with 0 => name_parts n base end
            | name_wrapped t n low high ]
  | (?high, ?low) =>
      replace_term (wrapped t n) (wrapped_packed t n base high low eq_refl ltac:(lia))
  end.

(** Succeeds if [n] has no operation on bits and no cast left for [unpack_term] to treat first. *)
Ltac is_plain_sum n := is_innermost n; lazymatch n with context [wrapped] => fail | _ => idtac end.

(** Rewrites one shift, cast, mask or [Z.lor] in [φ] as arithmetic on the parts of a word. *)
Ltac unpack_term φ :=
  match φ with
  | context [Z.shiftl ?a ?n] =>
      is_closed n; let power := eval vm_compute in (2 ^ n) in
      replace_term (Z.shiftl a n) (Z.shiftl_mul_pow2 a n ltac:(done) : _ = a * power)
  | context [wrapped ?t ?n] => is_plain_sum n; unwrap t n
  | context [Z.shiftr ?n ?k] =>
      is_plain_sum n; is_closed k; let base := eval vm_compute in (2 ^ k) in
      lazymatch parts n base with
      | (?high, ?low) =>
          first [ replace_term (Z.shiftr n k)
                    (shiftr_packed n k base high low ltac:(done) eq_refl ltac:(lia))
                | name_parts low base ]
      end
  | context [Z.land ?n ?mask] =>
      is_plain_sum n; is_closed mask;
      let base := eval vm_compute in (mask + 1) in
      let k := eval vm_compute in (Z.log2 base) in
      let is_mask := constr:(eq_refl : mask = Z.ones k) in
      lazymatch parts n base with
      | (0, _) =>
          first [ replace_term (Z.land n mask) (land_small n k mask ltac:(done) is_mask ltac:(lia))
                | name_parts n base ]
      | (?high, ?low) =>
          replace_term (Z.land n mask)
            (land_packed n k mask high low ltac:(done) is_mask ltac:(lia))
      end
  | context [Z.lor ?a ?b] =>
      is_plain_sum (a, b);
      first [ join_parts a b ltac:(fun proof => replace_term (Z.lor a b) proof)
            | join_parts b a ltac:(fun proof =>
                replace_term (Z.lor a b) (eq_trans (Z.lor_comm a b) proof)) ]
  end.

(** Does so for as long as it can, but only if there is a shift in sight. *)
Ltac unpack_words :=
  try (in_sight ltac:(fun φ =>
         lazymatch φ with context [Z.shiftl] => idtac | context [Z.shiftr] => idtac end);
       repeat in_sight unpack_term).

(** ** Linear arithmetic *)

(** Spells out the integer types everywhere, if any is mentioned. *)
Ltac unfold_ranges :=
  try (in_sight ltac:(fun φ =>
         lazymatch φ with
         | context [in_range] => idtac | context [wrapped] => idtac
         | context [int_min] => idtac | context [int_max] => idtac | context [modulus] => idtac
         end);
       cbv [in_range wrapped modulus int_min int_max int_bits
            u8 u16 u32 u64 u128 i8 i16 i32 i64 i128] in * ).

Lemma length_tail {A} (xs : list A) : length (tail xs) = pred (length xs).
Proof. by destruct xs. Qed.
Lemma length_front {A} (xs : list A) : length (removelast xs) = pred (length xs).
Proof. induction xs as [|x [|y xs] IH]; simpl in *; auto. Qed.

(** Turns facts about lists into facts about lengths, and gives those in terms of their parts. *)
Ltac explain_lists :=
  repeat match goal with
  | H : @eq (option _) _ _ |- _ =>
      first [ apply lookup_lt_Some in H | apply lookup_ge_None_1 in H
            | rewrite -> head_lookup in H | rewrite -> last_lookup in H ]
  | H : @eq (list _) _ _ |- _ => apply (f_equal length) in H
  | H : @elem_of _ (list _) _ _ _ |- _ => apply elem_of_not_nil in H
  | H : ?xs ≠ [] |- _ => apply (not_iff_compat (length_zero_iff_nil xs)) in H
  end;
  repeat in_sight ltac:(fun φ =>
    let name xs := forget (length xs) in
    match φ with
    | context [length (?xs ++ ?ys)] => pose proof (length_app xs ys); name (xs ++ ys)
    | context [length (<[?i := ?x]> ?xs)] => pose proof (length_insert xs i x); name (<[i := x]> xs)
    | context [length (replicate ?n ?x)] => pose proof (length_replicate n x); name (replicate n x)
    | context [length (tail ?xs)] => pose proof (length_tail xs); name (tail xs)
    | context [length (removelast ?xs)] => pose proof (length_front xs); name (removelast xs)
    | context [length (_ :: _)] => progress cbn [length] in *
    | context [length []] => progress cbn [length] in *
    end).

(** Tries [lia], and again once bits and divisions are explained. *)
Ltac linear :=
  unpack_words; unfold_ranges; explain_lists;
  first [lia|progress (explain_bits; Z.to_euclidean_division_equations); lia].

(** Closes any goal if the facts in the context are plainly contradictory. *)
Ltac refute := exfalso; first [linear|congruence].

(** ** Products *)

Lemma product_signs a b :
  (0 ≤ a → 0 ≤ b → 0 ≤ a * b) ∧ (0 ≤ a → 1 ≤ b → a ≤ a * b) ∧ (1 ≤ a → 0 ≤ b → b ≤ a * b).
Proof. nia. Qed.
Lemma product_bounds a b A B : - A ≤ a ≤ A → - B ≤ b ≤ B → - (A * B) ≤ a * b ≤ A * B.
Proof. nia. Qed.

Fixpoint insert_sorted (n : Z) (ns : list Z) : list Z :=
  match ns with
  | [] => [n]
  | m :: rest => match n ?= m with Lt => n :: ns | Eq => ns | Gt => m :: insert_sorted n rest end
  end.

(** The literals that something in the context is compared with, in ascending order. *)
Ltac literals known :=
  let add p :=
    lazymatch holds ltac:(fun _ => is_closed p) with
    | true =>
        lazymatch eval vm_compute in (insert_sorted (Zpos p) known) with
        | known => fail
        | ?more => literals more
        end
    end in
  match goal with
  | _ : context [_ ≤ Zpos ?p] |- _ => add p
  | _ : context [_ < Zpos ?p] |- _ => add p
  | _ : context [Zneg ?p] |- _ => add p
  | |- _ => known
  end.

(** A proof of [- A ≤ a ≤ A], for the first [A] of the candidates that has one. *)
Ltac least_bound a candidates :=
  match candidates with
  | ?A :: _ => constr:(ltac:(lia) : - A ≤ a ≤ A)
  | _ :: ?rest => least_bound a rest
  end.

(** Succeeds if neither factor is a constant. *)
Ltac is_product a b := assert_fails (is_closed a); assert_fails (is_closed b).

(** Adds the sign of each product, and a bound on it if both factors have one. *)
Ltac explain_products :=
  let candidates := literals (@nil Z) in
  repeat in_sight ltac:(fun φ =>
    match φ with
    | context [?a * ?b] =>
        is_product a b;
        lazymatch goal with _ : mention (a, b) |- _ => fail | _ => idtac end;
        assert (mention (a, b)) by exact I;
        try (let A := least_bound a candidates in let B := least_bound b candidates in
             pose proof (product_bounds a b _ _ A B));
        pose proof (product_signs a b)
    end).

(** A counter that has reached its limit is that limit. *)
Ltac merge_equals :=
  repeat match goal with
  | _ : ¬ ?x < ?y |- _ => is_var x; assert (x = y) by lia; subst x
  | _ : ?x ≤ ?y |- _ => is_var x; is_var y; assert (x = y) by lia; subst x
  end.

(** Coq has no limit on the work of [nia], which may not end even on a small goal. Under [try] only
    the clock can fail, and that tells the limit from a goal that [nia] gives up. *)
Ltac timed_nia :=
  tryif nia_clock ltac:(fun _ => try nia) then fail
  else fail_at_limit "`nia` ran out of time, which depends on the machine and its load".

(** For a goal with a product of variables or a division by one. [nia] comes last, so that as few
    proofs as possible depend on its clock. *)
Ltac nonlinear :=
  in_sight ltac:(fun φ =>
    match φ with
    | context [?a * ?b] => is_product a b
    | context [_ `quot` ?b] => assert_fails (is_closed b)
    | context [_ `rem` ?b] => assert_fails (is_closed b)
    end);
  unfold_ranges; merge_equals; Z.to_euclidean_division_equations;
  first [explain_products; lia|timed_nia].
