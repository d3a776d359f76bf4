(** Layouts in normal form, and equality of addresses up to arithmetic on offsets. *)
From hocap.support.tactics Require Import context.

(** [L] with its outermost definitions unfolded, as far as the laws of [stored] need. *)
Ltac layout_form L :=
  lazymatch L with
  | Lmaybe _ => L
  | Larray _ _ => L
  | Lrepeat _ _ => L
  | Lstruct ?fields => let L := eval cbv [Lstruct fold_left] in L in layout_form L
  | _ =>
      let c := head_of L in
      lazymatch holds ltac:(fun _ => is_const c) with
      | true => let L := unfold_head L in layout_form L
      | false => L
      end
  end.

Ltac base_of l := lazymatch l with ?k +ₗ _ => base_of k | _ => l end.

Lemma offset_base (l : loc) : l = l +ₗ 0.
Proof. by rewrite loc_add_0. Qed.
Lemma offset_add (l base : loc) (y z : Z) : l = base +ₗ y → l +ₗ z = base +ₗ (y + z).
Proof. intros ->. apply loc_add_assoc. Qed.
Lemma offset_same (l k base : loc) (y z : Z) : l = base +ₗ y → k = base +ₗ z → y = z → l = k.
Proof. congruence. Qed.

Ltac offset_of l :=
  lazymatch l with ?k +ₗ ?z => let y := offset_of k in constr:((y + z)%Z) | _ => constr:(0%Z) end.
Ltac offset_proof l :=
  lazymatch l with
  | ?k +ₗ ?z => let proof := offset_proof k in constr:(offset_add _ _ _ z proof)
  | _ => constr:(offset_base l)
  end.

Ltac unfold_offsets :=
  autounfold with hocap_layout; unfold field_offset, stride, Lmutex, Larray;
  repeat first
    [ progress cbn [Lstruct fold_left firstn sum_list_with size_of]
    | rewrite size_of_maybe | rewrite size_of_repeat ].

Ltac solve_address :=
  lazymatch goal with
  | |- ?l = ?l => reflexivity
  | |- ?l = ?k =>
      let left := offset_proof l in
      let right := offset_proof k in
      refine (offset_same _ _ _ _ _ left right _);
      lazymatch goal with
      | |- ?φ => tryif is_closed φ then vm_compute; reflexivity else (unfold_offsets; lia)
      end
  end.

(** Offsets that differ for one choice of the layout variables are not equal, and computing
    that is much cheaper than a failing [lia]. *)
Ltac may_be_zero z :=
  lazymatch goal with
  | _ =>
      tryif is_closed z then lazymatch eval vm_compute in z with 0%Z => idtac end
      else first
        [ match z with
          | context [?T] =>
              is_var T; lazymatch type of T with layout => idtac end;
              lazymatch eval pattern T in z with
              | ?f _ =>
                  let z := eval cbv beta in (f (Lrepeat 37 Lcell)) in
                  first [may_be_zero z|fail 3]
              end
          end
        | idtac ]
  end.

(** A quick test that [solve_address] has a chance with [l = k]. *)
Ltac may_coincide l k :=
  tryif constr_eq l k then idtac else
  (let base := base_of l in
   let other := base_of k in
   constr_eq base other;
   let y := offset_of l in
   let z := offset_of k in
   may_be_zero (y - z)%Z).

(** A proof of [l = k]. *)
Ltac same_address l k :=
  lazymatch l with
  | k => constr:(eq_refl l)
  | _ =>
      lazymatch holds ltac:(fun _ => may_coincide l k) with
      | true => constr:(ltac:(solve_address) : l = k)
      end
  end.

(** The address that an assertion owns. *)
Ltac address_of P :=
  lazymatch P with
  | (?l ↦{_} _)%I => l
  | stored _ ?l _ _ => l
  | uninit _ ?l => l
  | padded _ _ ?l _ => l
  end.

(** [P] as a function of its address. *)
Ltac at_address P :=
  lazymatch P with
  | uninit _ _ => lazymatch P with ?f _ => f end
  | padded _ _ _ _ => lazymatch P with ?f _ ?dq => constr:(λ l : loc, f l dq) end
  | ?f _ ?dq ?v => constr:(λ l : loc, f l dq v)
  end.
