(** Steps towards a fact about lists: their ends, their elements and their members.

    The tactics expect a pure goal. Each takes one step that loses nothing, or fails, and
    [solve_fact] takes them when it has nothing else to split. Lengths are in arithmetic.v. *)
From hocap.support.tactics Require Import context learn.

Section laws.
  Context {A : Type}.
  Implicit Types (xs ys : list A) (x : A) (i : nat).

  Lemma last_cases xs : xs = [] ∨ ∃ front x, xs = front ++ [x].
  Proof. destruct xs using rev_ind; eauto. Qed.

  Lemma front_cons x xs :
    removelast (x :: xs) = if bool_decide (length xs = 0) then [] else x :: removelast xs.
  Proof. by destruct xs. Qed.
  Lemma front_app xs ys :
    removelast (xs ++ ys) =
    if bool_decide (length ys = 0) then removelast xs else xs ++ removelast ys.
  Proof. destruct ys; [by rewrite app_nil_r|by rewrite removelast_app]. Qed.
  Lemma head_append xs ys :
    head (xs ++ ys) = match head xs with Some x => Some x | None => head ys end.
  Proof. by destruct xs. Qed.
  Lemma tail_append xs ys :
    tail (xs ++ ys) = if bool_decide (length xs = 0) then tail ys else tail xs ++ ys.
  Proof. by destruct xs. Qed.

  Lemma at_cons x xs i : (x :: xs) !! i = if bool_decide (i = 0) then Some x else xs !! (i - 1).
  Proof. destruct i; [done|]. by rewrite /= Nat.sub_0_r. Qed.
  Lemma at_app xs ys i :
    (xs ++ ys) !! i = if bool_decide (i < length xs) then xs !! i else ys !! (i - length xs).
  Proof. case_bool_decide; [by apply lookup_app_l|apply lookup_app_r; lia]. Qed.
  Lemma at_tail xs i : tail xs !! i = xs !! S i.
  Proof. by destruct xs. Qed.
  Lemma at_front xs i :
    removelast xs !! i = if bool_decide (S i < length xs) then xs !! i else None.
  Proof.
    destruct (last_cases xs) as [->|(ys & y & ->)]; first done.
    rewrite removelast_last length_app at_app. simpl length.
    repeat case_bool_decide; try done; try lia. apply lookup_ge_None_2. lia.
  Qed.
  Lemma at_equal xs i j a b : xs !! i = a → xs !! j = b → i = j → a = b.
  Proof. congruence. Qed.

  Lemma member_at xs i x : xs !! i = Some x → x ∈ xs.
  Proof. revert i. induction xs; intros [|i] ?; simplify_eq/=; constructor; eauto. Qed.
  Lemma Forall_front (P : A → Prop) xs : Forall P xs → Forall P (removelast xs).
  Proof.
    destruct (last_cases xs) as [->|(ys & y & ->)]; first done.
    rewrite removelast_last Forall_app. tauto.
  Qed.
End laws.

(** Splits the variable [xs] into the empty list and one with a last element. *)
Ltac cases_at_end xs :=
  let H := fresh in destruct (last_cases xs) as [H|H]; revert H; learn.

(** Moves one operation in [φ], which is part of the goal, a level into the list that it is applied
    to. If that is a variable, it splits on the end that is asked for. *)
Ltac list_step φ :=
  lazymatch φ with
  | context [@nil ?A !! ?i] => change (@nil A !! i) with (@None A)
  | context [last (@nil ?A)] => change (last (@nil A)) with (@None A)
  | context [removelast (@nil ?A)] => change (removelast (@nil A)) with (@nil A)
  | context [last [?x]] => change (last [x]) with (Some x)
  | context [removelast [?x]] => let A := type of x in change (removelast [x]) with (@nil A)
  | context [last (?xs ++ [?x])] => rewrite -> (last_snoc x xs)
  | context [removelast (?xs ++ [?x])] => rewrite -> (removelast_last xs x)
  | context [last (?x :: ?xs)] => rewrite -> (last_cons x xs)
  | context [last (?xs ++ ?ys)] => rewrite -> (last_app xs ys)
  | context [removelast (?x :: ?xs)] => rewrite -> (front_cons x xs)
  | context [removelast (?xs ++ ?ys)] => rewrite -> (front_app xs ys)
  | context [head (?xs ++ ?ys)] => rewrite -> (head_append xs ys)
  | context [tail (?xs ++ ?ys)] => rewrite -> (tail_append xs ys)
  | context [(?x :: ?xs) !! ?i] => rewrite -> (at_cons x xs i)
  | context [(?xs ++ ?ys) !! ?i] => rewrite -> (at_app xs ys i)
  | context [tail ?xs !! ?i] => rewrite -> (at_tail xs i)
  | context [removelast ?xs !! ?i] => rewrite -> (at_front xs i)
  | _ =>
      match φ with
      | context [removelast ?xs] => is_var xs; cases_at_end xs
      | context [last ?xs] => tryif is_var xs then cases_at_end xs else rewrite -> (last_lookup xs)
      | context [head ?xs] => rewrite -> (head_lookup xs)
      | _ ∈ _ ++ _ => apply elem_of_app
      | _ ∈ _ :: _ => apply elem_of_cons
      | context [?x ∈ ?xs ++ ?ys] => rewrite (elem_of_app xs ys x)
      | context [?x ∈ ?y :: ?ys] => rewrite (elem_of_cons ys x y)
      | context [?x ∈ []] => rewrite (elem_of_nil x)
      end
  end; tidy.

(** Takes apart the hypothesis [H : φ], if it speaks of all of a list that is made of others. *)
Ltac list_fact H φ :=
  lazymatch φ with
  | Forall _ (_ ++ _) => revert H; weaken (proj1 (Forall_app _ _ _)); learn
  | _ ++ [_] = _ ++ [_] => revert H; weaken (app_inj_tail _ _ _ _); learn
  | ?xs ++ _ = ?xs ++ _ => revert H; weaken (app_inv_head _ _ _); learn
  | ?xs ++ _ = _ :: ?ys => is_var xs; lazymatch ys with context [xs] => fail | _ => cases xs end
  end.

(** Makes every lookup a hypothesis. Then merges two whose indices [prove] shows to be equal, or
    else applies a [Forall] to one. *)
Ltac compare_lookups prove :=
  match goal with
  | |- context [@lookup nat _ (list _) ?instance ?i ?xs] => cases (lookup (Lookup := instance) i xs)
  | Ha : ?xs !! ?i = ?a, Hb : ?xs !! ?j = ?b |- _ =>
      let same := constr:(at_equal xs i j a b Ha Hb) in
      let H := fresh in assert (i = j) as H by prove ();
      generalize (same H); clear H Ha; learn
  | Hx : ?xs !! _ = Some ?x, Hall : Forall ?P ?xs |- _ =>
      lazymatch goal with _ : mention (P, x) |- _ => fail | _ => idtac end;
      assert (mention (P, x)) by exact I;
      generalize (Forall_lookup_1 _ _ _ _ Hall Hx); tidy; learn
  end.
