(** Calls of functions that have a specification, and the invariants that constructors set up. *)
From hocap.support.tactics Require Import context address learn facts reduce absorb provide memory.
From hocap.support.tactics Require Import find shared.

Section rules.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (P Q G : iProp Σ) (φ ψ : Prop).

  (** The specification [φ] proves [G] from [P]. *)
  Definition yields φ P G : Prop := φ → P ⊢ G.

  Lemma yields_forall {A} (x : A) (φ : A → Prop) P G : yields (φ x) P G → yields (∀ x, φ x) P G.
  Proof. unfold yields. auto. Qed.
  Lemma yields_premise ψ φ P G : yields φ P G → yields (ψ → φ) (P ∗ ⌜ψ⌝) G.
  Proof. iIntros (HG Hφ) "[HP %]". iApply HG; auto. Qed.
  Lemma yields_valid Q P G : (Q ∗ P ⊢ G) → yields (⊢ Q) P G.
  Proof. iIntros (HG HQ) "HP". iApply HG. iFrame. iApply HQ. Qed.
  Lemma yields_entails Q1 Q2 P G : (Q2 ∗ P ⊢ G) → yields (Q1 ⊢ Q2) (Q1 ∗ P) G.
  Proof. intros HG HQ. by rewrite HQ. Qed.
  Lemma yields_weaker φ ψ P G : (φ → ψ) → yields ψ P G → yields φ P G.
  Proof. unfold yields. auto. Qed.

  Lemma call_rule φ P E e Φ :
    φ → yields φ P (WP e @ E {{ Φ }}) → (|={E}=> P) ⊢ WP e @ E {{ Φ }}.
  Proof. intros Hφ HP. rewrite (HP Hφ). apply fupd_wp. Qed.
  Lemma recursion_rule Q P E e Φ :
    (Q ∗ P ⊢ WP e @ E {{ Φ }}) → Q ∗ (|={E}=> P) ⊢ WP e @ E {{ Φ }}.
  Proof. iIntros (HP) "[HQ >HP]". iApply HP. iFrame. Qed.

  Context {A R : Type} `{Countable A}.

  (** The callee takes effect, and [result] is its new state and its result. *)
  Definition shifting (E : coPset) γ (result : A * R) (G : R → iProp Σ) : iProp Σ :=
    |={E}=> state_auth γ result.1 ∗ G result.2.

  Lemma operation_as_call X call (step : A → A * R) encode :
    hocap_operation X call step encode →
    ∀ N l γ Φ,
      is_valid X N l γ ∗
      (∀ s, state_auth (state_name X γ) s -∗
            shifting (⊤ ∖ ↑N) (state_name X γ) (step s) (λ r, Φ (encode r))) ⊢
      WP call l {{ Φ }}.
  Proof.
    iIntros (Hcall N l γ Φ) "[Hvalid Hshift]".
    iApply (wp_hocap_operation with "Hvalid"); first done.
    iIntros (s) "Hstate". by iMod ("Hshift" with "Hstate") as "$".
  Qed.

  Lemma shift_rule name E γ (s s' : A) result (G : R → iProp Σ) :
    state_auth γ s ∗ (named name (state_frag γ result.1) -∗ G result.2) ⊢
    named name (state_frag γ s') -∗ shifting E γ result G.
  Proof.
    iIntros "[Hauth HG] Hfrag". iMod (state_update with "Hauth Hfrag") as "[$ Hfrag]".
    by iApply "HG".
  Qed.
End rules.

(** ** Applying a specification *)

Ltac argument A :=
  lazymatch A with
  | gFunctors => lazymatch goal with _ : heapGS ?Σ |- _ => Σ end
  | heapGS _ => constr:(_ : A)
  | hocapG _ => constr:(_ : A)
  | _ => unknown A
  end.

(** Solves [yields φ ?P G]. *)
Ltac instantiate_specification :=
  lazymatch goal with
  | |- yields (⊢ _) _ _ => notypeclasses refine (yields_valid _ _ _ _); backwards
  | |- yields (_ ⊢ _) _ _ => notypeclasses refine (yields_entails _ _ _ _ _); backwards
  | |- yields (hocap_operation ?X ?call ?step ?encode) _ _ =>
      notypeclasses refine (yields_weaker _ _ _ _ (operation_as_call X call step encode) _);
      instantiate_specification
  | |- yields (∀ x : ?A, @?φ x) _ _ =>
      first [ lazymatch type of A with Prop => notypeclasses refine (yields_premise A _ _ _ _) end
            | let x := argument A in notypeclasses refine (yields_forall x φ _ _ _) ];
      cbv beta; instantiate_specification
  | |- ?yields ?φ ?P ?G =>
      let φ := unfold_head φ in change (yields φ P G); instantiate_specification
  end.

Ltac by_specification proof :=
  let φ := type of proof in
  rule (call_rule φ _ _ _ _ proof _); [instantiate_specification|tidy; open_structures].

Ltac speaks_of f φ :=
  let c := head_of f in
  lazymatch φ with
  | context [c] => idtac
  | _ =>
      let d := head_of φ in is_spec_definition d;
      let φ := unfold_head φ in lazymatch φ with context [c] => idtac end
  end.

(** Applies [proof], or any specification of the callee, and proves its precondition. *)
Ltac call_with proof K e facts :=
  bind_redex K e; unshelve (by_specification proof; provide_with facts); default_goal.

Ltac call K e facts :=
  let f := callee e in
  first
    [ match goal with
      | H : ?φ |- _ =>
          lazymatch type of φ with Prop => speaks_of f φ end; call_with H K e facts
      end
    | bind_redex K e;
      some_persistent ltac:(fun i Q =>
        speaks_of f Q;
        unshelve (consume i (recursion_rule Q _ _ _ _ _); [backwards|tidy]; provide_with facts);
        default_goal) ].

(** The callee's view shift: from the client's fragment, or as the caller's own operation. *)
Ltac shift E γ result G :=
  let unfolded := unfold_step result in
  restate (shifting E γ unfolded G);
  split_step ltac:(fun _ => lazymatch goal with |- envs_entails _ (shifting _ _ ?r _) => r end);
  first
    [ some_spatial ltac:(fun i P => lazymatch P with state_frag γ _ => reopen i end);
      some_spatial ltac:(fun i P =>
        lazymatch P with state_auth γ _ => consume i (shift_rule _ _ _ _ _ _ _) end);
      tidy
    | lazymatch goal with
      | |- envs_entails _ (shifting ?E ?γ ?result ?G) =>
          restate (closing (Wrote #()) E (state_auth γ result.1) (G result.2)); tidy
      end ].

(** ** Setting up invariants *)

Section establish.
  Context `{!heapGS Σ, !hocapG Σ}.

  Lemma share_rule N (l : loc) name (P : namespace → loc → iProp Σ) Q G :
    ElimModal True false false (|={⊤}=> P N l) (P N l) G G →
    (∀ N l, Q l ={⊤}=∗ P N l) ∗ (P N l -∗ G) ⊢ named name (Q l) -∗ G.
  Proof. iIntros (?) "[Hshare HG] HQ". iMod ("Hshare" $! N with "HQ"). by iApply "HG". Qed.

  Lemma token_rule E (G : iProp Σ) : (∀ γ, token γ -∗ |={E}=> G) ⊢ |={E}=> G.
  Proof. iIntros "HG". iMod token_alloc as (γ) "Hγ". by iApply "HG". Qed.
  Lemma state_rule `{Countable A} (s : A) E (G : iProp Σ) :
    (∀ γ, state_auth γ s -∗ state_frag γ s -∗ |={E}=> G) ⊢ |={E}=> G.
  Proof.
    iIntros "HG". iMod (state_alloc s) as (γ) "[Hauth Hfrag]". iApply ("HG" with "Hauth Hfrag").
  Qed.
End establish.

(** Sets up the invariant of a value that a constructor returned and that now has an address.
    [choose] gives the namespace, from the constructor's postcondition and the address. *)
Ltac share_with choose :=
  some_spatial ltac:(fun i W =>
    lazymatch W with
    | (∀ M k, stored ?L k ?dq ?v ={⊤}=∗ @?P M k)%I =>
        some_spatial ltac:(fun j Q =>
          lazymatch Q with
          | stored _ ?l _ v =>
              let N := choose P l in
              reopen j;
              consume i (share_rule N l _ P (λ k, stored L k dq v) _ _);
                [solve [typeclasses eauto]|absorb]
          end)
    end).

Ltac share_locals := repeat share_with ltac:(fun _ _ => constr:(nroot .@ "local")).

(** The namespace under which [G] wants a structure at [l] to be valid. *)
Ltac wanted_namespace G l :=
  match G with
  | context [?valid ?N ?other] =>
      lazymatch type of N with
      | namespace =>
          lazymatch holds ltac:(fun _ => may_coincide l other) with
          | true => lazymatch valid with is_mutex => fail | _ => N end
          end
      end
  end.

Ltac share_fields :=
  repeat share_with ltac:(fun P l =>
    lazymatch goal with
    | |- envs_entails _ ?G =>
        match G with
        | context [?valid ?N ?self] =>
            let c := head_of valid in
            let _ := match goal with _ => is_spec_definition c end in
            lazymatch type of N with
            | namespace =>
                lazymatch P with
                | context [valid] => wanted_namespace (valid N self) l
                | _ => let body := unfold_head (valid N self) in wanted_namespace body l
                end
            end
        | _ => wanted_namespace G l
        end
    end).

Ltac before_update lemma :=
  lazymatch goal with
  | |- envs_entails _ (|={?E}=> ?G) =>
      let proof := constr:(lemma E G) in rule proof; notypeclasses refine (tac_intro_forall _ _ _)
  end.

(** The state's name is the one field that is not a token. *)
Ltac allocate_state Σ names :=
  lazymatch goal with
  | |- envs_entails _ (|={_}=> bi_exist ?P) =>
      lazymatch eval cbv beta in (P names) with
      | context [state_frag ?name ?initial] =>
          let unused := eval hnf in name in
          some_spatial ltac:(fun i Q => lazymatch Q with token unused => iClear i end);
          before_update (state_rule (Σ := Σ) initial);
          let γ := fresh "γstate" in intros γ; keep ""; keep "";
          lazymatch eval pattern unused in names with
          | ?f _ => let names := eval cbv beta in (f γ) in iExists names; clear unused
          end
      | _ => iExists names
      end
  end.

Ltac allocate_fields Σ names :=
  lazymatch type of names with
  | gname → _ =>
      before_update (token_rule (Σ := Σ));
      let γ := fresh "γ" in intros γ; keep ""; allocate_fields Σ (names γ)
  | ?A → _ => let x := unknown A in allocate_fields Σ (names x)
  | _ => allocate_state Σ names
  end.

(** For a goal [|={E}=> ∃ γ, P γ], allocates a name for each field of the record [γ]. *)
Ltac allocate_names :=
  lazymatch goal with
  | _ : hocapG ?Σ |- envs_entails _ (|={_}=> @bi_exist _ ?A _) =>
      lazymatch eval hnf in A with
      | positive => allocate_fields Σ (λ γ : gname, γ)
      | ?record =>
          let example := constr:(ltac:(repeat first [exact 1%positive|constructor]) : record) in
          let make := head_of example in allocate_fields Σ make
      end
  end.
