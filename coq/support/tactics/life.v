(** The end of sharing, and sharing again. While a value has lifetimes, its memory is in invariants
    and mutexes; a move, a drop or a [&mut] takes it out, and the next shared use puts it back.

    The tactics expect a proof-mode goal [WP e {{ Φ }}], unless they say otherwise. *)
From hocap.support.tactics Require Import context learn facts absorb provide position loop call.

Section rules.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (P R G : iProp Σ) (Φ : val → iProp Σ).

  Lemma earn_rule K x e (v : val) Φ :
    ▷ (£ 1 -∗ WP plug K (RecV BAnon x e v) {{ Φ }}) ⊢ WP plug K (Rec BAnon x e v) {{ Φ }}.
  Proof.
    iIntros "Hwp". rewrite !plug_fill. iApply wp_bind. wp_pure _ credit: "Hcredit".
    iApply wp_bind_inv. by iApply "Hwp".
  Qed.

  Lemma nothing_ended G : (▷ True -∗ G) ⊢ G.
  Proof. iIntros "HG". by iApply "HG". Qed.

  Lemma end_invariant_rule N κ P R e Φ :
    inv N (lent κ P) ∗ (▷ (P ∗ R) -∗ WP e {{ Φ }}) ⊢ alive κ 1 -∗ ▷ R -∗ WP e {{ Φ }}.
  Proof.
    iIntros "[Hinv Hwp] Hall HR". iApply fupd_wp.
    iMod (lent_end with "Hinv Hall") as "HP"; first done. iApply "Hwp". by iFrame.
  Qed.

  Lemma end_mutex_rule N κ receipt mutex P R e Φ :
    is_lent_mutex N κ receipt mutex P ∗ (▷ ((mutex ↦ #false ∗ P) ∗ R) -∗ WP e {{ Φ }}) ⊢
    alive κ 1 -∗ ▷ R -∗ WP e {{ Φ }}.
  Proof.
    iIntros "[Hmutex Hwp] Hall HR". iApply fupd_wp.
    iMod (lent_mutex_end with "Hmutex Hall") as "HP"; first done. iApply "Hwp". iModIntro. iNext.
    iFrame.
  Qed.

  Lemma spend_rule R e Φ : £ 1 ∗ (R -∗ WP e {{ Φ }}) ⊢ ▷ R -∗ WP e {{ Φ }}.
  Proof.
    iIntros "[Hcredit Hwp] HR". iApply fupd_wp.
    iMod (lc_fupd_elim_later with "Hcredit HR") as "HR". by iApply "Hwp".
  Qed.

  Lemma share_again_rule {K} (P : K → iProp Σ) G :
    (∀ R, ElimModal True false false (|={⊤}=> R) R G G) →
    (|={⊤}=> some_life (λ κ, P κ ∗ (P κ -∗ G))) ⊢ G.
  Proof. iIntros (?) ">(%κ & HP & HG)". by iApply "HG". Qed.

  Lemma change_state_rule `{Countable A} γ (s s' next : A) E G :
    state_auth γ s ∗ (state_auth γ next -∗ state_frag γ next -∗ |={E}=> G) ⊢
    state_frag γ s' -∗ |={E}=> G.
  Proof.
    iIntros "[Hauth HG] Hfrag". iMod (state_update next with "Hauth Hfrag") as "[Hauth Hfrag]".
    iApply ("HG" with "Hauth Hfrag").
  Qed.

  Lemma lend_life_rule κ q half R G :
    (half + half)%Qp = q → alive κ q ∗ (alive κ half -∗ alive κ half ∗ R -∗ G) ⊢ R -∗ G.
  Proof.
    iIntros (<-) "[[Hkept Hlent] HG] HR". iApply ("HG" with "Hkept"). iFrame.
  Qed.
End rules.

Lemma credit_rule `{!heapGS Σ} K (g : val) f x e (v : val) Φ :
  g = RecV f x e →
  ▷ (£ 1 -∗ WP plug K (bind_to x v (bind_to f g e)) {{ Φ }}) ⊢ WP plug K (g v) {{ Φ }}.
Proof.
  iIntros (->) "Hwp". rewrite !plug_fill !bind_to_subst. iApply wp_bind.
  iApply lifting.wp_pure_step_later; first done.
  iIntros "!> Hcredit". iApply wp_bind_inv. by iApply "Hwp".
Qed.

(** Applies the function of [call] to its first argument, which earns a later credit. *)
Ltac enter_with_credit call K :=
  lazymatch call with
  | App (Val ?g) (Val ?v) =>
      lazymatch eval hnf in g with
      | RecV ?f ?x ?e =>
          rule (credit_rule K g f x e v _ eq_refl);
          cbv [plug fill_item bind_to substitute binds same_name]
      end
  | App ?f (Val ?v) => enter_with_credit f (AppLCtx v :: K)
  end.

(** The lifetime of the invariant or the mutex [P]. *)
Ltac life_of P :=
  lazymatch P with inv _ (lent ?κ _) => κ | is_lent_mutex _ ?κ _ _ _ => κ end.

(** Succeeds if some value in the context has a lifetime. *)
Ltac has_lives := some_persistent ltac:(fun _ P => let κ := life_of P in idtac).

(** Takes the [let] or the call [e] so as to earn the credit that the end of sharing costs, unless
    there is one. Only a step can pay for the later on an invariant's content. *)
Ltac earn_credit K e :=
  has_lives;
  assert_fails (idtac; some_spatial ltac:(fun _ P => lazymatch P with lc _ => idtac end));
  lazymatch e with
  | App (Rec BAnon ?x ?body) (Val ?v) => rule (earn_rule K x body v _)
  | _ => let f := callee e in let c := head_of f in is_helper c; enter_with_credit e K
  end;
  cbv beta iota delta [plug fill_item]; strip_later; add_spatial "Hcredit".

(** Adds to the premise of the goal the content of the hypothesis [i : P]. *)
Local Ltac end_one i P :=
  let κ := life_of P in
  some_spatial ltac:(fun j Q => lazymatch Q with alive κ 1 => revert_spatial j end);
  lazymatch P with
  | inv ?N (lent _ ?I) => consume i (end_invariant_rule N κ I _ _ _)
  | is_lent_mutex ?N _ ?receipt ?mutex ?R => consume i (end_mutex_rule N κ receipt mutex R _ _ _)
  end;
  iClear i.

(** Ends each lifetime that is wholly owned and passes [is_wanted]. It fails if there is none. *)
Local Ltac end_lives is_wanted :=
  let next _ := some_persistent ltac:(fun i P => is_wanted P; end_one i P) in
  rule (nothing_ended _); next (); repeat next ();
  some_spatial ltac:(fun i P => lazymatch P with lc 1 => consume i (spend_rule _ _ _) end);
  absorb.

(** Ends the sharing of the value at the base of [l], or else of any: [l] may be in its heap. *)
Ltac end_sharing l :=
  let base := base_of l in
  first [ end_lives ltac:(fun P => lazymatch P with context [base] => idtac end)
        | end_lives ltac:(fun _ => idtac) ].

(** Whoever has both halves of an abstract state may give it any value. It becomes an evar. *)
Local Ltac change_state :=
  some_spatial ltac:(fun i P =>
    lazymatch P with
    | state_auth ?γ ?s =>
        let A := type of s in let next := unknown A in
        some_spatial ltac:(fun j Q =>
          lazymatch Q with
          | state_frag γ ?view =>
              revert_spatial j; consume i (change_state_rule γ s view next _ _)
          end)
    end);
  add_spatial "Hstate"; add_spatial "Hfrag".

(** Puts a value whose sharing has ended back into invariants, at the address [l] and with new
    lifetimes. The goal may be any that allows an update. *)
Ltac share_again l :=
  let certain := fun _ => strictly in
  some_persistent ltac:(fun i P =>
    lazymatch P with
    | ?is_lent ?N ?old ?κ ?γ =>
        lazymatch type of N with namespace => lazymatch type of old with loc => idtac end end;
        assert_fails (idtac; some_persistent ltac:(fun _ Q =>
          let life := life_of Q in lazymatch life with _ κ => idtac end));
        rule (share_again_rule (λ life, is_lent N l life γ) _ _);
        [intro; solve [typeclasses eauto]|iClear i; allocate_lives];
        first [provide_with certain|change_state; provide_with certain]; absorb
    end).

(** Gives the thread [body] half of each lifetime in [Γ] of a value that it can reach. The goal has
    the form [R -∗ G]. *)
Ltac lend_lives body Γ :=
  lazymatch Γ with
  | Enil => idtac
  | Esnoc ?Γ _ ?P =>
      try (let κ := life_of P in
           shares_address body P;
           some_spatial ltac:(fun i Q =>
             lazymatch Q with
             | alive κ ?q =>
                 is_closed q; let half := literal_fraction (Qp_to_Qc (q / 2)%Qp) in
                 consume i (lend_life_rule κ q half _ _ _); [by_computation|keep "Halive"]
             end));
      lend_lives body Γ
  end.
