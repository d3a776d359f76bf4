(** Protocols over atomics, as data, and what their constraints mean. *)
From hocap.support.lang Require Export prelude.
Local Open Scope Z_scope.

(** ** State *)
Inductive kind := Integer (t : int_type) | Unbounded | Boolean.
Inductive field := Scalar (k : kind) | Array (k : kind) (length : nat).

Definition field_kind (fl : field) : kind := match fl with Scalar k | Array k _ => k end.
Definition field_length (fl : field) : nat := match fl with Scalar _ => 1 | Array _ n => n end.

(** A boolean is 0 or 1. *)
Definition admits (k : kind) (n : Z) : Prop :=
  match k with Integer t => in_range t n | Unbounded => True | Boolean => 0 ≤ n ≤ 1 end.
Definition cell_val (k : kind) (n : Z) : val :=
  match k with Boolean => #(n =? 1) | _ => #n end.

(** The content of each field, by index. An index that is out of bounds has a
    content too, which is in no cell, so constraints need no bounds checks. *)
Definition snapshot : Type := nat → Z → Z.
Definition element (s : snapshot) (f : nat) (i : Z) : Z := s f i.
Definition cell (s : snapshot) (f : nat) : Z := s f 0.

Definition overwrite (fl : field) (s : snapshot) (f : nat) (i new : Z) : snapshot := λ g j,
  if Nat.eqb g f then
    match fl with Scalar _ => new | Array _ _ => if j =? i then new else s g j end
  else s g j.

(** ** Views *)
Notation atom := (string * list Z)%type (only parsing).

Inductive entry :=
  | One (name : string) (args : list Z)
  | Many (name : string) (args : list Z) (count : Z).
Notation holding := (list entry) (only parsing).

Definition entry_name (e : entry) : string := match e with One x _ | Many x _ _ => x end.
Definition entry_args (e : entry) : list Z := match e with One _ xs | Many _ xs _ => xs end.
Definition entry_count (e : entry) : Z := match e with One _ _ => 1 | Many _ _ n => n end.
Definition entry_atom (e : entry) : atom := (entry_name e, entry_args e).

(** A copy that the tactics can unfold without touching a program's own booleans. *)
Definition same_name : string → string → bool := Eval compute in String.eqb.

Lemma same_name_spec x y : reflect (x = y) (same_name x y).
Proof. exact (String.eqb_spec x y). Qed.

Fixpoint when_equal (xs ys : list Z) (n : Z) : Z :=
  match xs, ys with
  | [], [] => n
  | x :: xs, y :: ys => if x =? y then when_equal xs ys n else 0
  | _, _ => 0
  end.

(** How many copies of an atom a view has. On symbolic arguments this evaluates
    to a term of linear arithmetic. *)
Fixpoint total (p : holding) (a : atom) : Z :=
  match p with
  | [] => 0
  | e :: p =>
      if same_name (entry_name e) a.1
      then when_equal (entry_args e) a.2 (entry_count e) + total p a
      else total p a
  end.

Definition copies (a : atom) (n : Z) (b : atom) : Z := if decide (a = b) then n else 0.
Definition nonnegative (p : holding) : Prop := Forall (λ e, 0 ≤ entry_count e) p.

Lemma when_equal_spec xs ys n : when_equal xs ys n = if decide (xs = ys) then n else 0.
Proof.
  revert ys. induction xs as [|x xs IH]; intros [|y ys]; try done.
  cbn [when_equal]. rewrite IH. destruct (Z.eqb_spec x y); repeat case_decide; congruence.
Qed.

Lemma total_cons e p a : total (e :: p) a = copies (entry_atom e) (entry_count e) a + total p a.
Proof.
  destruct a as [name args]. cbn [total fst snd]. rewrite when_equal_spec /copies /entry_atom.
  destruct (same_name_spec (entry_name e) name); repeat case_decide; by simplify_eq.
Qed.
Lemma total_nil a : total [] a = 0.
Proof. done. Qed.
Global Arguments total : simpl never.

Lemma total_app p q a : total (p ++ q) a = total p a + total q a.
Proof. induction p as [|e p IH]; [done|]. rewrite /= !total_cons. lia. Qed.

Lemma total_nonnegative p a : nonnegative p → 0 ≤ total p a.
Proof. induction 1; [done|]. rewrite total_cons /copies. case_decide; lia. Qed.

Lemma count_le_total p : nonnegative p → Forall (λ e, entry_count e ≤ total p (entry_atom e)) p.
Proof.
  induction 1 as [|e p He Hp IH]; constructor.
  - rewrite total_cons /copies decide_True //. pose proof (total_nonnegative p (entry_atom e) Hp).
    lia.
  - apply (Forall_impl _ _ _ IH). intros e' ?. rewrite total_cons /copies. case_decide; lia.
Qed.

(** ** Constraints *)
Record pattern := Pattern { pattern_name : string; pattern_arity : nat }.

Fixpoint arities (pats : list pattern) : nat :=
  match pats with [] => 0 | pat :: pats => pattern_arity pat + arities pats end.

Fixpoint curried (n : nat) (A : Type) : Type :=
  match n with O => A | S n => Z → curried n A end.
Fixpoint applied {A} (n : nat) : curried n A → list Z → A :=
  match n with O => λ a _, a | S n => λ f xs, applied n (f (hd 0 xs)) (tl xs) end.

(** A body binds the parameters of its atoms in order, then the count if it has
    one, and then the state. *)
Inductive constraint :=
  | Constraint (pats : list pattern) (body : curried (arities pats) (snapshot → Prop))
  | Counted (pat : pattern) (body : curried (pattern_arity pat) (Z → snapshot → Prop)).

Record protocol := Protocol { protocol_fields : list field; constraints : list constraint }.

Definition field_at (P : protocol) (f : nat) : field :=
  nth f (protocol_fields P) (Array Unbounded 0).
Definition typed (P : protocol) (s : snapshot) : Prop :=
  ∀ f i, admits (field_kind (field_at P f)) (s f i).

(** [body] holds of the arguments of any atoms in the multiset [M] that fit [pats]. *)
Fixpoint all_matches (pats : list pattern) (M : atom → Z) (body : list Z → Prop) : Prop :=
  match pats with
  | [] => body []
  | pat :: pats => ∀ xs, length xs = pattern_arity pat → 1 ≤ M (pattern_name pat, xs) →
      all_matches pats (λ a, M a - copies (pattern_name pat, xs) 1 a) (λ ys, body (xs ++ ys))
  end.

Definition satisfied (M : atom → Z) (s : snapshot) (c : constraint) : Prop :=
  match c with
  | Constraint pats body => all_matches pats M (λ xs, applied _ body xs s)
  | Counted pat body => ∀ xs n,
      length xs = pattern_arity pat → 1 ≤ n ≤ M (pattern_name pat, xs) → applied _ body xs n s
  end.

(** The state [s] is one that the views [M] of all threads together allow. *)
Definition holds (P : protocol) (M : atom → Z) (s : snapshot) : Prop :=
  Forall (satisfied M s) (constraints P).

Lemma all_matches_fewer pats M M' body :
  (∀ a, M' a ≤ M a) → all_matches pats M body → all_matches pats M' body.
Proof.
  revert M M' body. induction pats as [|pat pats IH]; intros M M' body Hle Hall; [done|].
  intros xs Hxs Hin. eapply IH, Hall; [|done|by etrans].
  intros a. simpl. specialize (Hle a). lia.
Qed.

Lemma holds_fewer P M M' s : (∀ a, M' a ≤ M a) → holds P M s → holds P M' s.
Proof.
  intros Hle Hholds. apply (Forall_impl _ _ _ Hholds). intros [pats body|pat body].
  - by apply all_matches_fewer.
  - intros Hbody xs n Hxs Hn. apply Hbody; [done|]. specialize (Hle (pattern_name pat, xs)). lia.
Qed.

Lemma typed_overwrite P s f i new :
  typed P s → admits (field_kind (field_at P f)) new →
  typed P (overwrite (field_at P f) s f i new).
Proof.
  intros Hs Hnew g j. rewrite /overwrite. destruct (Nat.eqb_spec g f) as [->|]; [|done].
  specialize (Hs f j). destruct (field_at P f); [done|]. by destruct (j =? i).
Qed.
