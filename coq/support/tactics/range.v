(** Ownership of a range of indices. An access splits a range around its index, and a range that is
    wanted is put together from left to right.

    [take_index] expects a proof-mode goal, and [find_range] a goal [need m (each .. :: Ps) φ]. *)
From hocap.support.tactics Require Import context learn facts absorb need find.
Local Open Scope Z_scope.

Section rules.
  Context `{!heapGS Σ}.

  (** The part from [low] to [stop] comes from a range that the context has. *)
  Lemma need_range from to P low stop high Q m Ps φ :
    from ≤ low ≤ stop ∧ stop ≤ to ∧ stop ≤ high → (∀ i, low ≤ i < stop → P i ⊢ Q i) →
    each from to P ∗ (each from low P -∗ each stop to P -∗ need m (each stop high Q :: Ps) φ) ⊢
    need m (each low high Q :: Ps) φ.
  Proof.
    intros Hbounds HQ. rewrite (each_split low from) ?(each_split stop low to); [|lia..].
    rewrite (each_mono low stop P Q) //. iIntros "[(Hbefore & Hpart & Hafter) Hneed]".
    iApply (need_by_wand _ (each stop high Q) (each low stop Q)).
    - rewrite (each_split stop low high) //. lia.
    - iFrame. iApply ("Hneed" with "Hbefore Hafter").
  Qed.

  Lemma join_ranges low high (P Q : Z → iProp Σ) G :
    each low high P ∗ (each low high (λ i, P i ∗ Q i) -∗ G) ⊢ named "" (each low high Q) -∗ G.
  Proof. rewrite /named /each big_sepL_sep. iIntros "[HP HG] HQ". iApply "HG". iFrame. Qed.
End rules.

Local Ltac proof_of φ := constr:(ltac:(solve_fact) : φ).

(** Calls [k] with each guess at the index that the address [l] has in it. *)
Local Ltac some_guess l k :=
  first [ match l with context [_ +ₗ ?i * _] => k i end
        | match l with context [_ +ₗ ?i] => k i end
        | k 0 ].

(** Takes the index of [l] out of each range that is about the same base address and has it. *)
Ltac take_index l :=
  let base := base_of l in
  let with_range k := some_hypothesis ltac:(fun j R =>
    lazymatch R with
    | each ?low ?high ?P => lazymatch P with context [base] => k j low high P end
    end) in
  let take i := with_range ltac:(fun j low high P =>
    let inside := proof_of (low ≤ i < high) in
    reopen j; absorb_as "" (each_take i low high P inside); cbv beta; absorb) in
  with_range ltac:(fun _ _ _ _ => idtac);
  some_guess l ltac:(fun i => take i; repeat take i).

(** Turns a whole array that [Q] is about into a range, or adds it to one of the same length. *)
Local Ltac spread_array Q :=
  some_spatial ltac:(fun j R =>
    lazymatch R with
    | stored ?M ?l ?dq ?v =>
        let base := base_of l in lazymatch Q with context [base] => idtac end;
        lazymatch layout_form M with
        | Larray ?n ?L =>
            as_list v ltac:(fun f xs =>
              revert_spatial j;
              lazymatch goal with
              | |- envs_entails _ (_ -∗ ?G) => restate (stored M l dq (array_val f xs) -∗ G)%I
              end;
              absorb_as "" (each_element n L l dq f xs);
              try some_spatial ltac:(fun k S =>
                lazymatch S with each 0 n ?P => consume k (join_ranges 0 n P _ _); cbv beta end);
              absorb)
        | Lpair _ _ => lazymatch v with PairV _ _ => reopen j; absorb end
        end
    end).

(** One step on [each low high Q]. [entail] proves an assertion from the premise before it. *)
Ltac find_range entail low high Q :=
  let pointwise :=
    (intros ? ?; first [reflexivity|cbv beta; apply bi.wand_entails; iStartProof; entail ()]) in
  let part j from to P stop :=
    (assert_fails (assert (stop ≤ low) by linear);
     let bounds := constr:(ltac:(linear) : from ≤ low ≤ stop ∧ stop ≤ to ∧ stop ≤ high) in
     consume j (need_range from to P low stop high Q _ _ _ bounds _); [solve [pointwise]|absorb]) in
  assert_fails (has_evar (low, high));
  first
    [ let empty := constr:(ltac:(linear) : high ≤ low) in
      rule (need_nothing _ _ _ _ (each_none low high Q empty))
    | some_hypothesis ltac:(fun j R =>
        lazymatch R with each ?from ?to ?P => first [part j from to P to|part j from to P high] end)
    | spread_array Q
    | let inside := proof_of (low < high) in need_from (each_first low high Q inside); cbv beta ].
