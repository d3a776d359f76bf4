(** [lia] for formulas with many disjunctions.

    Left to itself, [lia] visits every combination of disjuncts, and each
    disequality doubles their number. Here a propositional search proposes one
    combination at a time, and [lia] refutes it. The few literals that the
    refutation used then rule out every other combination that has them.

    [refute] is the entry. It expects a goal [¬ P], with every fact that matters inside [P]. *)
From iris.prelude Require Import prelude.

(** A literal refers to a table of facts, or to a table of pairs of integers. *)
Inductive literal := Decided (n : nat) (truth : bool) | Ordered (n : nat) (order : comparison).
Record tables := Tables { facts_table : list Prop; pairs_table : list (Z * Z) }.

Inductive formula :=
  | Fconstant (truth : bool)
  | Ffact (n : nat)
  | Fequal (n : nat)
  | Fnot (a : formula)
  | Fand (a b : formula)
  | For (a b : formula)
  | Fimplies (a b : formula).

(** ** The search *)
Notation clause := (list literal) (only parsing).

Definition distribute (xs ys : list clause) : list clause := x ← xs; y ← ys; [x ++ y].

(** The clauses of [f], or of its negation. *)
Fixpoint clauses_of (truth : bool) (f : formula) : list clause :=
  match f with
  | Fconstant b => if eqb b truth then [] else [[]]
  | Ffact n => [[Decided n truth]]
  | Fequal n => if truth then [[Ordered n Eq]] else [[Ordered n Lt; Ordered n Gt]]
  | Fnot a => clauses_of (negb truth) a
  | Fand a b => (if truth then app else distribute) (clauses_of truth a) (clauses_of truth b)
  | For a b => (if truth then distribute else app) (clauses_of truth a) (clauses_of truth b)
  | Fimplies a b =>
      (if truth then distribute else app) (clauses_of (negb truth) a) (clauses_of truth b)
  end.

Definition same_literal (l k : literal) : bool :=
  match l, k with
  | Decided n b, Decided m c => Nat.eqb n m && eqb b c
  | Ordered n Eq, Ordered m Eq | Ordered n Lt, Ordered m Lt | Ordered n Gt, Ordered m Gt =>
      Nat.eqb n m
  | _, _ => false
  end.
Definition opposed (l k : literal) : bool :=
  match l, k with
  | Decided n _, Decided m _ | Ordered n _, Ordered m _ => Nat.eqb n m && negb (same_literal l k)
  | _, _ => false
  end.
Definition among (ls : list literal) (l : literal) : bool := existsb (same_literal l) ls.

Definition first_those {A} (urgent : A → bool) (xs : list A) : list A :=
  List.filter urgent xs ++ List.filter (λ x, negb (urgent x)) xs.

(** A conflict is a set of literals that are not all true. *)
Inductive answer := Candidate (chosen : list literal) | Conflict (culprits : list literal).

Section search.
  Context (refuted : list (list literal)).

  Definition choose (l : literal) (chosen : list literal) (next : list literal → answer) : answer :=
    match find (opposed l) chosen with
    | Some k => Conflict [l; k]
    | None =>
        let completed ls := if among ls l then forallb (among (l :: chosen)) ls else false in
        match find completed refuted with
        | Some ls => Conflict ls
        | None => next (l :: chosen)
        end
    end.

  (** If a literal has no part in the conflict that follows it, its alternatives are skipped. *)
  Fixpoint try_each (c : clause) (attempt : literal → answer) (blamed : list literal) : answer :=
    match c with
    | [] => Conflict blamed
    | l :: c =>
        match attempt l with
        | Conflict ls =>
            if among ls l
            then try_each c attempt (List.filter (λ k, negb (among (l :: blamed) k)) ls ++ blamed)
            else Conflict ls
        | candidate => candidate
        end
    end.

  (** The clauses that [l] leaves open, and first those in which it leaves no choice. *)
  Definition agenda (l : literal) (chosen : list literal) (cs : list clause) : list clause :=
    let viable k := negb (existsb (opposed k) chosen) in
    let forced c := if existsb (opposed l) c then length (List.filter viable c) <=? 1 else false in
    first_those forced (List.filter (λ c, negb (among c l)) cs).

  Fixpoint search (fuel : nat) (cs : list clause) (chosen : list literal) : answer :=
    match fuel, cs with
    | S fuel, c :: cs =>
        try_each c (λ l, choose l chosen (λ chosen, search fuel (agenda l chosen cs) chosen)) []
    | _, _ => Candidate chosen
    end.

  Definition verdict (cs : list clause) : answer :=
    search (length cs) (first_those (λ c, length c <=? 1) cs) [].
End search.

(** ** Soundness *)
Section meaning.
  Context (t : tables).

  Definition fact_at (n : nat) : Prop := nth n (facts_table t) True.
  Definition pair_at (n : nat) : Z * Z := nth n (pairs_table t) (0, 0)%Z.

  Definition is_so (l : literal) : Prop :=
    match l with
    | Decided n true => fact_at n
    | Decided n false => ¬ fact_at n
    | Ordered n Eq => (pair_at n).1 = (pair_at n).2
    | Ordered n Lt => ((pair_at n).1 < (pair_at n).2)%Z
    | Ordered n Gt => ((pair_at n).2 < (pair_at n).1)%Z
    end.

  Fixpoint meaning (f : formula) : Prop :=
    match f with
    | Fconstant b => if b then True else False
    | Ffact n => fact_at n
    | Fequal n => (pair_at n).1 = (pair_at n).2
    | Fnot a => ¬ meaning a
    | Fand a b => meaning a ∧ meaning b
    | For a b => meaning a ∨ meaning b
    | Fimplies a b => meaning a → meaning b
    end.

  Fixpoint given_literals (ls : list literal) (G : Type) : Type :=
    match ls with [] => G | l :: ls => is_so l → given_literals ls G end.
  Fixpoint contradictory (ls : list literal) : Prop :=
    match ls with [] => False | l :: ls => is_so l → contradictory ls end.

  Local Notation all_hold := (Forall (Exists is_so)).
  Local Definition right_answer (a : answer) : Prop :=
    if a is Conflict ls then ¬ Forall is_so ls else True.

  Local Lemma facts_decided : ¬ ¬ ∀ n, fact_at n ∨ ¬ fact_at n.
  Proof.
    rewrite /fact_at. induction (facts_table t) as [|fact facts IH]; intros Hnot.
    - apply Hnot. by intros []; left.
    - assert (¬ ¬ (fact ∨ ¬ fact)) as Hfact by tauto.
      apply Hfact. intros ?. apply IH. intros Hfacts. apply Hnot. by intros []; simpl.
  Qed.

  Local Lemma distribute_sound xs ys : all_hold xs ∨ all_hold ys → all_hold (distribute xs ys).
  Proof.
    intros Hor. apply Forall_bind, Forall_forall. intros x Hx. apply Forall_bind, Forall_forall.
    intros y Hy. apply Forall_singleton, Exists_app. rewrite !Forall_forall in Hor. naive_solver.
  Qed.

  Local Lemma clauses_sound f :
    (∀ n, fact_at n ∨ ¬ fact_at n) →
    meaning f ∧ all_hold (clauses_of true f) ∨ ¬ meaning f ∧ all_hold (clauses_of false f).
  Proof.
    intros Hdecided. induction f as [b|n|n|a IH|a IHa b IHb|a IHa b IHb|a IHa b IHb]; simpl;
      rewrite ?Forall_singleton ?Exists_cons ?Forall_app /=.
    - destruct b; simpl; auto.
    - destruct (Hdecided n); tauto.
    - destruct (Z.lt_total (pair_at n).1 (pair_at n).2) as [|[|]]; [right|left|right];
        auto with lia.
    - tauto.
    - pose proof (distribute_sound (clauses_of false a) (clauses_of false b)). tauto.
    - pose proof (distribute_sound (clauses_of true a) (clauses_of true b)). tauto.
    - pose proof (distribute_sound (clauses_of false a) (clauses_of true b)). tauto.
  Qed.

  Local Lemma among_sound ls l : among ls l = true → Forall is_so ls → is_so l.
  Proof.
    intros (k & Hk & Hsame)%existsb_exists Hls. apply (proj1 (List.Forall_forall _ _) Hls) in Hk.
    destruct l as [n []|n []], k as [m []|m []]; simpl in Hsame;
      destruct (Nat.eqb_spec n m); by subst.
  Qed.

  Local Lemma opposed_sound l k : opposed l k = true → is_so l → ¬ is_so k.
  Proof.
    destruct l as [n []|n []], k as [m []|m []]; simpl;
      destruct (Nat.eqb_spec n m); subst; try done; (tauto || lia).
  Qed.

  Local Lemma try_each_sound c attempt blamed :
    (∀ l, right_answer (attempt l)) → (Forall is_so blamed → Exists is_so c) →
    right_answer (try_each c attempt blamed).
  Proof.
    intros Hattempt. revert blamed. induction c as [|l c IH]; intros blamed Hc; simpl.
    { by intros ?%Hc%Exists_nil. }
    specialize (Hattempt l) as Hl. destruct (attempt l) as [|ls]; [done|].
    destruct (among ls l); [|done]. apply IH. intros [Hothers Hblamed]%Forall_app.
    apply Hc in Hblamed as Hsome. apply Exists_cons in Hsome as [Htrue|]; [|done].
    destruct Hl. apply List.Forall_forall. intros k Hk.
    destruct (among (l :: blamed) k) eqn:Hamong; [by apply (among_sound _ _ Hamong); constructor|].
    apply (proj1 (List.Forall_forall _ _) Hothers), filter_In. split; [done|].
    by apply negb_true_iff.
  Qed.

  Local Lemma hold_filter keep cs : all_hold cs → all_hold (List.filter keep cs).
  Proof. apply incl_Forall, incl_filter. Qed.
  Local Lemma hold_first_those urgent cs : all_hold cs → all_hold (first_those urgent cs).
  Proof. intros Hcs. apply Forall_app. auto using hold_filter. Qed.

  Local Lemma search_right refuted fuel cs chosen :
    Forall contradictory refuted → all_hold cs → right_answer (search refuted fuel cs chosen).
  Proof.
    intros Hrefuted. revert cs chosen.
    induction fuel as [|fuel IH]; intros cs chosen [|c rest Hc Hrest]; try done.
    apply try_each_sound; [|done].
    intros l. rewrite /choose. destruct (find _ chosen) as [k|] eqn:Hk.
    { apply find_some in Hk as [_ Hk]. rewrite /= !Forall_cons_iff. intros (? & ? & _).
      by apply (opposed_sound l k). }
    destruct (find _ refuted) as [ls|] eqn:Hls; [|by apply IH, hold_first_those, hold_filter].
    apply find_some in Hls as [Hls _].
    apply (proj1 (List.Forall_forall _ _) Hrefuted) in Hls. intros Htrue.
    induction Htrue; simpl in Hls; auto.
  Qed.

  Theorem search_sound f refuted :
    Forall contradictory refuted → verdict refuted (clauses_of true f) = Conflict [] → ¬ meaning f.
  Proof.
    intros Hrefuted Hsearch Hf. apply facts_decided.
    intros [[_ Hcs]|[]]%(clauses_sound f); [|done].
    assert (right_answer (verdict refuted (clauses_of true f))) as Hright
      by by apply search_right, hold_first_those.
    rewrite Hsearch in Hright. by apply Hright.
  Qed.
End meaning.

(** ** The tactic *)

(** Passes [next] the place of [x] in [table], which is extended if need be. *)
Ltac place_in table x next :=
  let rec find rest n :=
    lazymatch rest with
    | [] => let table := eval cbv [app] in (table ++ [x]) in next table n
    | x :: _ => next table n
    | _ :: ?rest => find rest constr:(S n)
    end in
  find table O.

(** Passes [next] the formula for [P], and the tables of atoms and of equated pairs, extended. *)
Ltac reify P facts pairs next :=
  let both node A B :=
    reify A facts pairs ltac:(fun a facts pairs =>
    reify B facts pairs ltac:(fun b => next constr:(node a b))) in
  lazymatch P with
  | True => next (Fconstant true) facts pairs
  | False => next (Fconstant false) facts pairs
  | ¬ ?A => reify A facts pairs ltac:(fun a => next (Fnot a))
  | ?A ∧ ?B => both Fand A B
  | ?A ∨ ?B => both For A B
  | ?A → ?B => both Fimplies A B
  | ?A ↔ ?B => both Fand (A → B) (B → A)
  | @eq Z ?x ?y => place_in pairs (x, y) ltac:(fun pairs n => next (Fequal n) facts pairs)
  | _ => place_in facts P ltac:(fun facts n => next (Ffact n) facts pairs)
  end.

(** [G] with its literals looked up in the tables, so that [lia] can read it. *)
Ltac spelled_out G :=
  eval cbv [given_literals contradictory is_so fact_at pair_at facts_table pairs_table nth fst snd]
  in G.

(** Introduces the literals [ls], and passes [next] the proof by [lia] and the literals that it
    uses. *)
Ltac refute_with ls next :=
  lazymatch ls with
  | [] => let proof := constr:(ltac:(lia) : False) in next proof (@nil literal)
  | ?l :: ?ls =>
      let H := fresh in
      intro H; refute_with ls ltac:(fun proof used =>
        lazymatch proof with context [H] => next proof (l :: used) | _ => next proof used end)
  end.

(** Those of the literals [ls] that [lia] uses to refute them. Fails if it cannot. *)
Ltac culprits t ls :=
  let rec body function := lazymatch function with fun _ => ?rest => body rest | ?b => b end in
  let type := spelled_out (given_literals t ls (list literal)) in
  let function := constr:(ltac:(refute_with ls ltac:(fun _ used => exact used)) : type) in
  body function.

(** Adds to [refuted] until no combination satisfies the clauses [cs], and then proves the goal. *)
Ltac refute_all t f cs refuted :=
  lazymatch eval vm_compute in (verdict refuted cs) with
  | Candidate ?chosen => let ls := culprits t chosen in refute_all t f cs (ls :: refuted)
  | Conflict _ =>
      refine (search_sound t f refuted _ _); [|vm_compute; reflexivity];
      repeat lazymatch goal with
      | |- Forall _ [] => simple apply List.Forall_nil
      | |- Forall _ (?ls :: _) =>
          let G := spelled_out (contradictory t ls) in
          simple apply List.Forall_cons; [change_no_check G; lia|]
      end
  end.

(** Proves [¬ P], for a formula [P] of linear arithmetic. *)
Ltac refute :=
  lazymatch goal with
  | |- ¬ ?P =>
      reify P (@nil Prop) (@nil (Z * Z)) ltac:(fun f facts pairs =>
        let cs := eval vm_compute in (clauses_of true f) in
        refute_all (Tables facts pairs) f cs (@nil (list literal)))
  end.
