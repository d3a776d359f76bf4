(** The defining-views rule: finitely many conditions, without quantifiers over
    views, that make a change of view safe whatever the other threads hold.
    On a given protocol and given views, everything here evaluates to formulas
    of linear arithmetic. *)
From hocap.support.outline Require Export protocol.
Local Open Scope Z_scope.

Fixpoint assuming (facts : list Prop) (G : Prop) : Prop :=
  match facts with [] => G | fact :: facts => fact → assuming facts G end.
Fixpoint conjunction (facts : list Prop) : Prop :=
  match facts with [] => True | fact :: facts => fact ∧ conjunction facts end.
Fixpoint for_all (n : nat) (G : list Z → Prop) : Prop :=
  match n with O => G [] | S n => ∀ x, for_all n (λ xs, G (x :: xs)) end.

Lemma assuming_spec facts G : assuming facts G ↔ (conjunction facts → G).
Proof. induction facts; simpl; tauto. Qed.
Lemma conjunction_app xs ys : conjunction (xs ++ ys) ↔ conjunction xs ∧ conjunction ys.
Proof. induction xs; simpl; tauto. Qed.
Lemma conjunction_map {A} (f : A → Prop) xs : conjunction (map f xs) ↔ Forall f xs.
Proof. induction xs; simpl; rewrite ?Forall_nil ?Forall_cons_iff; tauto. Qed.
Lemma conjunction_flat_map {A} (f : A → list Prop) xs :
  conjunction (flat_map f xs) ↔ Forall (λ x, conjunction (f x)) xs.
Proof. induction xs; simpl; rewrite ?Forall_nil ?Forall_cons_iff ?conjunction_app; tauto. Qed.
Lemma for_all_elim n G xs : for_all n G → length xs = n → G xs.
Proof.
  intros HG <-. revert G HG. induction xs as [|x xs IH]; intros G HG; [done|].
  exact (IH _ (HG x)).
Qed.

(** ** Taking one atom out of a view *)
Definition matching (pat : pattern) (e : entry) : bool :=
  if same_name (entry_name e) (pattern_name pat)
  then Nat.eqb (length (entry_args e)) (pattern_arity pat) else false.

Definition leftover (e : entry) (p : holding) : holding :=
  match e with One _ _ => p | Many name args n => Many name args (n - 1) :: p end.
Definition if_present (e : entry) (G : Prop) : Prop :=
  match e with One _ _ => G | Many _ _ n => 1 ≤ n → G end.

(** Each entry that fits [pat], with what is left when one copy of it is gone. *)
Fixpoint picks (pat : pattern) (p : holding) : list (entry * holding) :=
  match p with
  | [] => []
  | e :: p =>
      let others := map (λ pick, (pick.1, e :: pick.2)) (picks pat p) in
      if matching pat e then (e, leftover e p) :: others else others
  end.

Definition splits (p : holding) (a : atom) (rest : holding) : Prop :=
  nonnegative rest ∧ ∀ b, total rest b = total p b - copies a 1 b.

Lemma matching_spec pat e :
  matching pat e = true ↔
  entry_name e = pattern_name pat ∧ length (entry_args e) = pattern_arity pat.
Proof.
  rewrite /matching -Nat.eqb_eq.
  destruct (same_name_spec (entry_name e) (pattern_name pat)); naive_solver.
Qed.

Lemma if_present_spec e G : if_present e G ↔ (1 ≤ entry_count e → G).
Proof. pose proof (Z.le_refl 1). destruct e; simpl; tauto. Qed.

Lemma splits_here e p :
  nonnegative p → 1 ≤ entry_count e → splits (e :: p) (entry_atom e) (leftover e p).
Proof.
  intros Hp He. split.
  - destruct e; [done|]. constructor; [simpl in *; lia|done].
  - intros b. destruct e; rewrite /= !total_cons /copies /entry_atom /=; case_decide; lia.
Qed.
Lemma splits_further e p a rest :
  0 ≤ entry_count e → splits p a rest → splits (e :: p) a (e :: rest).
Proof.
  intros He [Hrest Htotal]. split; [by constructor|]. intros b. rewrite !total_cons Htotal. lia.
Qed.

Lemma picks_sound pat p :
  nonnegative p →
  Forall (λ pick, matching pat pick.1 = true ∧
    (1 ≤ entry_count pick.1 → splits p (entry_atom pick.1) pick.2)) (picks pat p).
Proof.
  induction 1 as [|e p He Hp IH]; [constructor|]. simpl.
  destruct (matching pat e) eqn:Hmatch; [constructor; [by simpl; auto using splits_here|]|];
    apply Forall_fmap, (Forall_impl _ _ _ IH); naive_solver eauto using splits_further.
Qed.

Lemma picks_complete pat p xs :
  nonnegative p → length xs = pattern_arity pat → 1 ≤ total p (pattern_name pat, xs) →
  ∃ e rest, In (e, rest) (picks pat p) ∧ entry_args e = xs ∧ 1 ≤ entry_count e ∧
    splits p (pattern_name pat, xs) rest.
Proof.
  intros Hp Hxs. induction Hp as [|e p He Hp IH]; [rewrite total_nil; lia|].
  rewrite total_cons /=. intros Htotal.
  destruct (decide (1 ≤ total p (pattern_name pat, xs))) as [Hin|Hout].
  - destruct (IH Hin) as (e' & rest & Hpick & ? & ? & ?). exists e', (e :: rest).
    split; [|by auto using splits_further].
    apply (in_map (λ pick, (pick.1, e :: pick.2))) in Hpick.
    destruct (matching pat e); by try right.
  - rewrite /copies in Htotal. case_decide as Hatom; [|lia].
    exists e, (leftover e p). rewrite -Hatom. injection Hatom as Hname <-.
    rewrite (proj2 (matching_spec pat e)) //.
    split_and!; [by left|done|lia|apply splits_here; [done|lia]].
Qed.

(** ** What a view says about the state *)
Fixpoint instances (pats : list pattern) (p : holding) (body : list Z → Prop) : list Prop :=
  match pats with
  | [] => [body []]
  | pat :: pats =>
      flat_map (λ pick, map (if_present pick.1)
        (instances pats pick.2 (λ ys, body (entry_args pick.1 ++ ys)))) (picks pat p)
  end.

(** A counted constraint is used at two counts: an entry's own, and all copies of its atom. *)
Definition counted_instances (pat : pattern) (p : holding) (body : list Z → Z → Prop) :=
  flat_map (λ e,
    if matching pat e then
      [if_present e (body (entry_args e) (entry_count e));
       1 ≤ total p (entry_atom e) → body (entry_args e) (total p (entry_atom e))]
    else []) p.

Definition counts (p : holding) : list Prop :=
  flat_map (λ e, match e with One _ _ => [] | Many _ _ n => [0 ≤ n] end) p.

Definition known (P : protocol) (p : holding) (s : snapshot) : list Prop :=
  counts p ++ flat_map (λ c,
    match c with
    | Constraint pats body => instances pats p (λ xs, applied _ body xs s)
    | Counted pat body => counted_instances pat p (λ xs n, applied _ body xs n s)
    end) (constraints P).

Lemma counts_spec p : conjunction (counts p) ↔ nonnegative p.
Proof. rewrite conjunction_flat_map. apply Forall_iff. intros []; simpl; intuition lia. Qed.

Lemma instances_sound pats p body :
  nonnegative p → all_matches pats (total p) body → conjunction (instances pats p body).
Proof.
  revert p body. induction pats as [|pat pats IH]; intros p body Hp Hall; [done|].
  apply conjunction_flat_map, (Forall_impl _ _ _ (picks_sound pat p Hp)).
  intros [e rest] [[Hname Harity]%matching_spec Hsplits]; simpl in *.
  assert (∀ facts, (1 ≤ entry_count e → conjunction facts) →
    conjunction (map (if_present e) facts)) as Hguard.
  { induction facts; simpl; rewrite ?if_present_spec; tauto. }
  apply Hguard. intros [Hrest Htotal]%Hsplits. apply IH; [done|].
  specialize (Hall _ Harity). rewrite -Hname in Hall. eapply all_matches_fewer, Hall.
  - intros a. by rewrite Htotal.
  - pose proof (total_nonnegative rest (entry_atom e) Hrest) as Hleft.
    rewrite Htotal /copies decide_True // /entry_atom in Hleft. lia.
Qed.

Lemma known_sound P p s : nonnegative p → holds P (total p) s → conjunction (known P p s).
Proof.
  intros Hp Hholds. apply conjunction_app. split; [by apply counts_spec|].
  apply conjunction_flat_map, (Forall_impl _ _ _ Hholds). intros [pats body|pat body] Hbody.
  - by apply instances_sound.
  - apply conjunction_flat_map, (Forall_impl _ _ _ (count_le_total p Hp)). intros e He.
    destruct (matching pat e) eqn:Hmatch; [|done]. apply matching_spec in Hmatch as [Hname ?].
    rewrite /= -Hname in Hbody. rewrite /= if_present_spec.
    split_and!; [..|done]; intros ?; by apply Hbody.
Qed.

(** ** What has to be shown of a new view *)

(** Each way to take the atoms of [pats] from [q] or from other threads. [goal]
    gets the atoms that came from others, and all the arguments. *)
Fixpoint ways (pats : list pattern) (q : holding) (goal : holding → list Z → Prop) : Prop :=
  match pats with
  | [] => goal [] []
  | pat :: pats =>
      conjunction (map (λ pick, if_present pick.1
        (ways pats pick.2 (λ frame ys, goal frame (entry_args pick.1 ++ ys)))) (picks pat q)) ∧
      for_all (pattern_arity pat) (λ xs,
        ways pats q (λ frame ys, goal (One (pattern_name pat) xs :: frame) (xs ++ ys)))
  end.

(** [given frame] is what may be assumed when other threads hold [frame]. *)
Definition condition (given : holding → list Prop) (q : holding) (s : snapshot) (c : constraint) :=
  match c with
  | Constraint pats body =>
      ways pats q (λ frame xs, assuming (given frame) (applied _ body xs s))
  | Counted pat body => for_all (pattern_arity pat) (λ xs, ∀ n others,
      let mine := total q (pattern_name pat, xs) in
      1 ≤ n → 0 ≤ others → others = 0 ∧ n ≤ mine ∨ n = mine + others →
      assuming (given [Many (pattern_name pat) xs others]) (applied _ body xs n s))
  end.

Definition establishes (P : protocol) (given : holding → list Prop) (q : holding) (s : snapshot) :=
  conjunction (counts q) ∧ conjunction (map (condition given q s) (constraints P)).

(** A thread may trade [p] for [q] while the state goes from [s] to [s']. *)
Definition preserves (P : protocol) (p : holding) (s : snapshot) (q : holding) (s' : snapshot) :=
  establishes P (λ frame, known P (p ++ frame) s) q s'.

(** [q] may be all the views that there are, in the state [s]. *)
Definition initially (P : protocol) (q : holding) (s : snapshot) : Prop :=
  establishes P (map (λ e, entry_count e = 0)) q s.

Definition part_of (frame : holding) (F : atom → Z) : Prop :=
  nonnegative frame ∧ ∀ a, total frame a ≤ F a.

Lemma ways_sound pats q F goal (body : list Z → Prop) :
  nonnegative q → (∀ a, 0 ≤ F a) → ways pats q goal →
  (∀ frame xs, part_of frame F → goal frame xs → body xs) →
  all_matches pats (λ a, total q a + F a) body.
Proof.
  revert q F goal body. induction pats as [|pat pats IH]; intros q F goal body Hq HF.
  { intros Hgoal Hbody. apply (Hbody []); [|done]. split; [constructor|done]. }
  intros [Hmine%conjunction_map Hothers] Hbody xs Hxs Hin.
  set (taken := (pattern_name pat, xs)) in *.
  destruct (decide (1 ≤ total q taken)) as [Hheld|Hforeign].
  - destruct (picks_complete pat q xs) as (e & rest & Hpick & <- & He & Hrest & Htotal); [done..|].
    apply (proj1 (List.Forall_forall _ _) Hmine) in Hpick. rewrite /= if_present_spec in Hpick.
    eapply all_matches_fewer, (IH rest F), (λ frame ys, Hbody frame _); [|by auto..].
    intros a. rewrite /= Htotal -/taken. lia.
  - eapply all_matches_fewer, (IH q (λ a, F a - copies taken 1 a)).
    + intros a. simpl. lia.
    + done.
    + intros a. specialize (HF a). rewrite /copies. case_decide; subst; lia.
    + exact (for_all_elim _ _ xs Hothers Hxs).
    + intros frame ys [Hframe Hle]. apply Hbody. split; [by constructor|].
      intros a. specialize (Hle a). rewrite total_cons /entry_atom /= -/taken. lia.
Qed.

Lemma establishes_sound P given q s F :
  establishes P given q s → (∀ a, 0 ≤ F a) →
  (∀ frame, part_of frame F → conjunction (given frame)) →
  holds P (λ a, total q a + F a) s.
Proof.
  intros [Hq%counts_spec Hall%conjunction_map] HF Hgiven.
  apply (Forall_impl _ _ _ Hall). intros [pats body|pat body] Hcondition.
  - apply (ways_sound _ _ _ _ _ Hq HF Hcondition). intros frame xs ?. rewrite assuming_spec. auto.
  - intros xs n Hxs Hn. set (others := Z.max 0 (n - total q (pattern_name pat, xs))).
    eapply assuming_spec; [apply (for_all_elim _ _ xs Hcondition Hxs n others); lia|].
    apply Hgiven. split; [constructor; [simpl; lia|constructor]|].
    intros a. specialize (HF a). rewrite total_cons total_nil /copies /entry_atom /=.
    case_decide; subst; lia.
Qed.

Lemma establishes_nonnegative P given q s : establishes P given q s → nonnegative q.
Proof. by intros [?%counts_spec _]. Qed.

(** What [preserves] is for: whatever views [F] the others hold, they stay true. *)
Definition may_trade (P : protocol) (p : holding) (s : snapshot) (q : holding) (s' : snapshot) :=
  nonnegative p → nonnegative q ∧ ∀ F, (∀ a, 0 ≤ F a) →
    holds P (λ a, total p a + F a) s → holds P (λ a, total q a + F a) s'.

Lemma may_trade_same P p s : may_trade P p s p s.
Proof. done. Qed.

Theorem preserves_sound P p s q s' : preserves P p s q s' → may_trade P p s q s'.
Proof.
  intros Hpreserves Hp. split; [by eapply establishes_nonnegative|]. intros F HF Hholds.
  apply (establishes_sound _ _ _ _ _ Hpreserves HF).
  intros frame [Hframe Hle]. apply known_sound; [by apply Forall_app|].
  eapply holds_fewer, Hholds. intros a. specialize (Hle a). rewrite total_app /=. lia.
Qed.

Theorem initially_sound P q s : initially P q s → holds P (total q) s.
Proof.
  intros Hinitially. eapply holds_fewer, (establishes_sound _ _ _ _ (λ _, 0) Hinitially).
  - intros a. simpl. lia.
  - done.
  - intros frame [Hframe Hle]. apply conjunction_map.
    eapply Forall_impl; [apply Forall_and; exact (conj Hframe (count_le_total frame Hframe))|].
    intros e [??]. specialize (Hle (entry_atom e)). lia.
Qed.
