(** Tactics for a proof by hand that only moves pointers. They do much less than [steps] and
    [provide], and in return load none of the arithmetic or the search. See docs/tactics.md.

    [plain_steps] expects a proof-mode goal [WP e {{ Φ }}], and [supply] any assertion. *)
From hocap.support Require Export pure.
From hocap.support.logic Require Export operation.
From hocap.support.tactics Require Import context.

Section rules.
  Context `{!heapGS Σ}.
  Implicit Types (P Q G : iProp Σ) (Φ : val → iProp Σ).

  Lemma supply_equal P Q G : P = Q → Q ∗ G ⊢ P ∗ G.
  Proof. by intros ->. Qed.
  Lemma supply_from P Q G : (Q ⊢ P) → Q ∗ G ⊢ P ∗ G.
  Proof. by intros ->. Qed.
  Lemma supply_sep P Q G : P ∗ Q ∗ G ⊢ (P ∗ Q) ∗ G.
  Proof. by rewrite assoc. Qed.
  Lemma supply_pure (φ : Prop) G : φ → G ⊢ ⌜φ⌝ ∗ G.
  Proof. iIntros (Hφ) "$". done. Qed.
  Lemma supply_uninit L l G : (∃ v, stored L l (DfracOwn 1) v) ∗ G ⊢ uninit L l ∗ G.
  Proof. iIntros "[[%v Hl] $]". by iApply stored_uninit. Qed.
  Lemma supply_all P : P ∗ True ⊢ P.
  Proof. by iIntros "[$ _]". Qed.

  Lemma triple_rule K e (v : val) P Q Φ :
    {{{ P }}} e {{{ RET v; Q }}} → P ∗ (Q -∗ WP plug K v {{ Φ }}) ⊢ WP plug K e {{ Φ }}.
  Proof.
    iIntros (He) "[HP Hwp]". rewrite !plug_fill. iApply wp_bind. by iApply (He with "HP").
  Qed.
  Lemma wp_free_cell (l : loc) v :
    fits Lcell v → {{{ l ↦ v }}} free Lcell #l {{{ RET #(); True }}}.
  Proof.
    iIntros (Hv Φ) "Hl". iApply wp_free_uninit. iApply stored_uninit. iApply stored_cell. by iFrame.
  Qed.
  Lemma drop_true G : G ⊢ True -∗ G.
  Proof. by iIntros "$ _". Qed.

  (** A local whose address is taken. *)
  Lemma wp_alloc_cell v : fits Lcell v → {{{ True }}} alloc Lcell v {{{ l, RET #l; l ↦ v }}}.
  Proof.
    iIntros (Hv Φ) "_ HΦ". iApply wp_alloc_stored; [done..|]. iIntros "!> %l Hl".
    iApply "HΦ". by iDestruct (stored_cell with "Hl") as "[_ $]".
  Qed.

  (** A struct of scalars, such as a constructor returns, cell by cell. *)
  Lemma stored_cells L l dq v :
    stored L l dq v ⊢ [∗ list] i ↦ w ∈ cells L v, (l +ₗ Z.of_nat i) ↦{dq} w.
  Proof. rewrite /stored. by iIntros "[_ Hcells]". Qed.
End rules.

(** ** Supplying *)

(** Proves a fact that follows from the constructors of the values in it. *)
Ltac plain_fact :=
  lazymatch goal with
  | |- fits _ (PairV _ _) => apply fits_pair; plain_fact
  | |- fits _ (LitV _) => first [apply fits_literal|apply fits_raw; discriminate]
  | |- fits _ (ptr_val ?p) => first [exact (fits_ptr p)|exact (proj1 (fits_ptr p))]
  | |- _ ∨ _ => left; exact I
  | |- _ => first [exact I|reflexivity|assumption|congruence]
  end.

(** Unifies the value [v] that is asked for with [w], and decodes a pointer if need be. *)
Local Ltac same_value v w :=
  first [ unify v w
        | lazymatch v with ptr_val ?p =>
            lazymatch w with LitV (LitLoc ?l) => unify p (Some l) | null => unify p (@None loc) end
          end ].

(** Takes [P] from a hypothesis. The address of a cell may be written in another way. *)
Local Ltac take_hypothesis P :=
  let c := head_of P in
  some_hypothesis ltac:(fun i Q =>
    lazymatch constr:((P, Q)) with
    | ((?l ↦{?dq} ?v)%I, (?k ↦{?dp} ?w)%I) =>
        let same := same_address l k in
        unify dq dp; same_value v w;
        let at_place := at_address Q in rule (supply_equal P Q _ (f_equal at_place same))
    | _ => let d := head_of Q in constr_eq c d; unify P Q
    end;
    consume i (supply_equal Q Q _ eq_refl)).

(** [P] with the first constructor of its list showing. *)
Local Ltac with_list_known P :=
  lazymatch P with
  | ?f ?x =>
      lazymatch type of x with
      | list _ =>
          lazymatch eval hnf in x with [] => constr:(f []) | ?y :: ?ys => constr:(f (y :: ys)) end
      | _ => let f := with_list_known f in constr:(f x)
      end
  end.

(** For the goal [P ∗ G], proves [P] and leaves [G]. *)
Ltac supply_first :=
  lazymatch goal with
  | |- envs_entails _ (?P ∗ ?G) =>
      let instead Q := (restate (Q ∗ G)%I; supply_first) in
      lazymatch P with
      | (_ ∗ _)%I => rule (supply_sep _ _ _); supply_first; supply_first
      | (▷ ?Q)%I => rule (supply_from _ _ _ (bi.later_intro Q)); supply_first
      | @bi_exist _ ?A ?Q =>
          let x := open_constr:(_ : A) in
          rule (supply_from _ _ _ (bi.exist_intro (Ψ := Q) x)); cbv beta; supply_first
      | bi_pure ?φ => rule (supply_pure φ _ _); [plain_fact|]
      | _ =>
          first [ take_hypothesis P
                | lazymatch P with uninit ?L ?l => rule (supply_uninit L l _); supply_first end
                | let c := head_of P in
                  lazymatch eval cbv delta [c] in c with
                  | context [@bi_sep] => idtac | context [@bi_exist] => idtac
                  end;
                  let body := unfold_head P in let f := head_of body in
                  tryif is_fix f
                  then (let Q := with_list_known P in let Q := eval cbn [c] in Q in instead Q)
                  else instead body ]
      end
  end.

(** Proves the assertion [P] of a goal [|={E}=> P ∗ G] and leaves [G]; or else the whole goal. *)
Ltac supply :=
  first
    [ lazymatch goal with
      | |- envs_entails _ (|={_}=> (▷ _) ∗ _) => iModIntro; supply_first
      | |- _ =>
          try iModIntro; rule (supply_all _); supply_first; exact (tac_closed _ _ (reflexivity _))
      end
    | fail 1 "supply: the context does not have what the goal asks for" ].

(** ** Stepping *)

(** Takes the step [e] by a triple without variables, and calls what comes back [name]. *)
Local Tactic Notation "by_triple" constr(K) constr(e) uconstr(triple) constr(name) :=
  rule (triple_rule K e _ _ _ _ triple);
  lazymatch goal with |- envs_entails _ _ => idtac | |- _ => plain_fact end;
  supply_first; cbv beta iota delta [plug fill_item];
  first [rule (drop_true _)|add_spatial name].

(** Calls [k] with the name and the assertion of the hypothesis that owns the address [l]. *)
Local Ltac owner l k :=
  some_hypothesis ltac:(fun i P =>
    let other := address_of P in may_coincide l other; let name := name_of i in k name P).

Local Ltac decide_condition :=
  repeat case_bool_decide; first [reflexivity|exfalso; congruence].

Local Ltac plain_step K e :=
  lazymatch e with
  | Val _ => wp_value_head; cbv beta
  | If (Val (LitV (LitBool ?c))) ?a ?b =>
      first [ reduce_by K (reduces_then c a b); [decide_condition|]
            | reduce_by K (reduces_else c a b); [decide_condition|] ]
  | App (Val read) (Val (LitV (LitLoc ?l))) =>
      owner l ltac:(fun name P =>
        lazymatch P with (_ ↦{?dq} ?v)%I => by_triple K e (wp_read _ _ l dq v _) name end)
  | App (App (Val write) (Val (LitV (LitLoc ?l)))) (Val ?w) =>
      owner l ltac:(fun name P =>
        lazymatch P with (_ ↦ ?v)%I => by_triple K e (wp_write _ _ l v w _) name end)
  | App (Val (load ?L)) (Val (LitV (LitLoc ?l))) =>
      owner l ltac:(fun name P =>
        lazymatch P with stored _ _ ?dq ?v => by_triple K e (wp_load_stored _ _ L l dq v) name end)
  | App (Val (free _)) (Val (LitV (LitLoc ?l))) =>
      owner l ltac:(fun _ P =>
        lazymatch P with (l ↦ ?v)%I => by_triple K e (wp_free_cell l v _) "" end)
  | App (Val (maybe_new ?L)) (Val ?v) => by_triple K e (wp_maybe_new _ _ L v _) ""
  | App (Val (maybe_uninit ?L)) _ => by_triple K e (wp_maybe_uninit _ _ L) ""
  | App (Val mutex_unlock) (Val (LitV (LitLoc (?mutex +ₗ 1)))) =>
      some_spatial ltac:(fun i P =>
        lazymatch P with
        | can_unlock mutex ?R ?key =>
            let name := name_of i in by_triple K e (wp_unlock mutex R key) name
        end)
  | _ =>
      lazymatch pure_reduction e with
      | tt => lazymatch callee e with RecV BAnon _ _ => enter end
      | ?proof => reduce_by K proof; [plain_fact|]
      end
  end.

(** Runs pure code, plain accesses to what the context owns, and unlocks. It stops at any other
    call, which [step_into] enters. *)
Ltac plain_steps :=
  cbn [ptr_val option_val from_option]; repeat with_redex plain_step.

(** Enters the function or the loop that is called next, and goes on with [plain_steps]. The code
    of a loop gets a name, which keeps it out of the later goals. *)
Ltac step_into :=
  try with_redex ltac:(fun _ e =>
    let f := callee e in
    lazymatch f with RecV (BNamed _) _ _ => let loop := fresh "loop" in set (loop := f) end);
  enter; plain_steps.

(** Makes the next step the whole expression of the goal, so that an invariant can be opened. *)
Ltac bind_step :=
  with_redex ltac:(fun K e => lazymatch K with [] => idtac | _ => bind_redex K e end).

(** As in steps.v. *)
Tactic Notation "step_by" open_constr(lemma) := by_spec lemma.
