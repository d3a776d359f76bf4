(** [run]: all the routine work on a goal. It takes one step on every path in turn, and sets a path
    aside, with its label, where no step applies. *)
From hocap.support.logic Require Import thread.
From hocap.support.tactics Require Import context learn facts absorb provide routine hole position.
From hocap.support.tactics Require Import array shared loop call spawn.

Local Ltac certain _ := strictly.
Local Ltac lenient _ := leniently.

(** ** Pure steps *)

Local Lemma carry_on (φ G : Prop) : φ → (φ → G) → G.
Proof. auto. Qed.

(** A condition that cannot be proved becomes a goal, and the rest assumes it. *)
Local Ltac pure_step K e proof :=
  lazymatch type of proof with
  | reduces ?φ _ _ =>
      tryif (reduce_by K proof; [solve_fact|]) then track K e
      else (refine (carry_on φ _ _ _);
            [|let H := fresh in intros H; reduce_by K proof; [exact H|revert H; learn]])
  end.

Local Ltac enter K e := let proof := entering e in pure_step K e proof.

Local Ltac split_on c := cases c; try refute; settle.

Local Ltac branch K c a b :=
  tryif is_closed c then
    (let value := eval vm_compute in c in
     lazymatch goal with
     | |- envs_entails _ (wp _ ?E _ ?Φ) =>
         let e := computed (plug K (If #value a b)) in restate (WP e @ E {{ Φ }})%I
     end)
  else split_on c.

(** Splits on an operand whose constructor is not known. *)
Local Ltac examine e :=
  lazymatch e with
  | Val (ptr_val ?p) => split_on p
  | Val (option_val _ ?o) => split_on o
  | Val (sum_val _ _ ?s) => split_on s
  | Val (array_val _ ?xs) => split_on xs
  | Val (match ?c with _ => _ end) => split_on c
  | Case ?v _ _ => examine v
  | App (Val _) ?v => examine v
  | App ?f _ => examine f
  | CmpXchg ?l _ _ => examine l
  | _ (Val ?l) (Val _) => examine (Val l)
  | _ (Val ?v) => examine (Val v)
  end.

(** ** Loops *)

Local Ltac enter_loop _ := name_arguments O; with_redex enter.

Local Ltac loop_head K e :=
  lazymatch goal with
  | H : leaving |- _ => clear H; enter K e
  | _ : heapGS ?Σ |- _ =>
      first [put_back|repeat_loop K e|let P := head_assertion Σ K e in start_loop P K e enter_loop]
  end.

(** A mark that is waiting is for the compare-exchange, and not for the load before it. *)
Local Ltac mark_writes :=
  lazymatch goal with
  | H : marked false ?test |- _ => clear H; pose proof (Marked true test)
  | |- _ => idtac
  end.

(** Induction for a function that calls itself last, with the same arguments. *)
Local Ltac same_again K e :=
  first
    [ repeat_loop K e
    | lazymatch goal with
      | _ : heapGS ?Σ |- _ =>
          start_loop (λ call : expr, ⌜call = e⌝%I : iProp Σ) K e ltac:(fun _ => with_redex enter)
      end ].

Local Ltac retry K e :=
  some_spatial ltac:(fun _ P => lazymatch P with commit _ _ _ _ _ => idtac end);
  let f := callee e in
  lazymatch eval hnf in f with RecV (BNamed _) _ _ => idtac end;
  lazymatch goal with
  | |- context [loop_safe ?P _ _ _] => tryif (idtac; lazymatch P with context [f] => idtac end)
                                       then repeat_loop K e else same_again K e
  | |- _ => same_again K e
  end.

(** ** Shared memory *)

Local Ltac owns_whole l :=
  some_spatial ltac:(fun _ P => lazymatch P with (?other ↦ _)%I => may_coincide l other end).

Local Ltac atomic_step K e :=
  let l := accessed e in
  share_locals;
  first [ owns_whole l; owned_atomic K e | open_invariant K e | owned_atomic K e
        | uncover l; with_redex owned_atomic ].

Local Lemma weak_rule `{!heapGS Σ} K (l : loc) (old new : val) Φ :
  ▷ (WP plug K (CmpXchg #l old new) {{ Φ }} ∧ WP plug K (Pair (!#l) #false) {{ Φ }}) ⊢
  WP plug K (cmpxchg_weak #l old new) {{ Φ }}.
Proof.
  iIntros "Hwp". rewrite !plug_fill. iApply wp_bind. wp_lam. wp_pures.
  wp_apply (wp_either with "[//]"). iIntros ([]) "_"; wp_if; iApply wp_bind_inv.
  - iDestruct "Hwp" as "[_ $]".
  - iDestruct "Hwp" as "[$ _]".
Qed.

Local Ltac weak_exchange K l old new :=
  rule (weak_rule K l old new _); cbv beta iota delta [plug fill_item];
  absorb; [|try lazymatch goal with H : marked _ _ |- _ => clear H end].

(** A mutex that is not shared is plain memory. *)
Local Ltac is_unlocked mutex :=
  some_spatial ltac:(fun _ P =>
    lazymatch P with
    | (?flag ↦ LitV (LitBool false))%I => may_coincide mutex flag
    end).

Local Ltac lock K e mutex lemma :=
  share_locals;
  first [ call_with lemma K e certain; absorb; unroll_known
        | lazymatch callee e with mutex_lock => is_unlocked mutex | _ => owns_whole mutex end;
          enter K e ].

(** ** One step *)

Local Ltac function_step run_thread K e :=
  lazymatch e with
  | App (Val (ghost "linearize")) (Val ?test) =>
      let proof := reduction e in pose proof (Marked false test); pure_step K e proof
  | App (Val mutex_lock) (Val (LitV (LitLoc ?mutex))) => lock K e mutex (@wp_mutex_lock)
  | App (Val mutex_try_lock) (Val (LitV (LitLoc ?mutex))) => lock K e mutex (@wp_mutex_try_lock)
  | App (Val mutex_unlock) (Val (LitV (LitLoc ?data))) =>
      first [release K e data|owns_whole (data +ₗ -1); enter K e]
  | App (App (App (Val cmpxchg_weak) (Val (LitV (LitLoc ?l)))) (Val ?old)) (Val ?new) =>
      weak_exchange K l old new
  | App (App (Val fetch_modify) (Val (LitV (LitLoc ?l)))) _ =>
      share_locals; tryif owns_whole l then enter K e else (mark_writes; same_again K e)
  | App (Val thread_spawn) _ => share_locals; spawn K e run_thread
  | App (App (Val scope_spawn) _) _ => share_locals; spawn K e run_thread
  | App (Val thread_join) _ => call_with (@wp_thread_join) K e certain
  | App (Val scope_new) _ => call_with (@wp_scope_new) K e certain
  | App (Val scope_end) (Val (LitV (LitLoc ?scope))) => end_scope K e scope
  | App (Val either) _ => call_with (@wp_either) K e certain
  | App (Val prophecy_new) _ => call_with (@wp_prophecy_new) K e certain
  | App (App (Val prophecy_resolve) _) _ => call_with (@wp_prophecy_resolve) K e certain
  | _ =>
      lazymatch reduction e with
      | tt =>
          lazymatch callee e with
          | RecV _ _ _ => loop_head K e
          | alloc _ => allocate K e lenient
          | reserve _ => allocate K e lenient
          | _ =>
              tryif is_plain e
              then first [ plain_access K e lenient
                         | let l := accessed e in first [uncover l|peek_constant l] ]
              else (share_locals; first [call K e lenient|put_back|retry K e])
          end
      | ?proof => pure_step K e proof
      end
  end.

Local Ltac program_step run_thread K e :=
  lazymatch e with
  | Val _ => first [commit_at_return|wp_value_head; cbv beta]
  | App (Rec _ _ _) _ => let proof := reduction e in pure_step K e proof
  | App _ _ => first [function_step run_thread K e|examine e]
  | _ =>
      lazymatch reduction e with
      | tt =>
          lazymatch e with
          | If (Val (LitV (LitBool ?c))) ?a ?b => branch K c a b
          | _ => first [select_element K e|examine e|atomic_step K e]
          end
      | ?proof => pure_step K e proof
      end
  end.

(** The end of a constructor. Its names exist already only if another constructor made the value. *)
Local Ltac establish :=
  open_structures; share_fields;
  first [ provide_with certain
        | unshelve (allocate_names; provide_with lenient); default_goal
        | provide_with lenient ].

Local Ltac conclude :=
  lazymatch goal with
  | |- envs_entails _ (fupd _ _ (bi_exist _)) => first [establish|put_back]
  | |- _ => first [provide_with lenient|progress share_locals|put_back]
  end.

(** What a generic callee assumes of the destructor that it is given. *)
Local Ltac destructor :=
  leave_plan; red; intros; iStartProof; absorb; with_redex enter.

Local Ltac advance run_thread :=
  lazymatch goal with
  | |- envs_entails _ ?G =>
      lazymatch G with
      | wp NotStuck _ ?e _ => focus e ltac:(program_step run_thread)
      | fupd _ _ (finished ?outcomes ?v) => finish_thread outcomes v
      | closing ?step ?E ?P ?G => close step E P G
      | shifting ?E ?γ ?result ?G => shift E γ result G
      | (_ -∗ _)%I => absorb
      | bi_forall _ => absorb
      | (_ ∧ _)%I => absorb
      | (▷ _)%I => absorb
      | _ => conclude
      end
  | |- is_destructor _ _ => destructor
  | |- is_inert _ => destructor
  end.

(** ** The driver *)

Local Ltac set_aside :=
  try lazymatch goal with
  | |- envs_entails _ _ => unfold closing, shifting, named
  end;
  repeat lazymatch goal with H : leaving |- _ => clear H | H : came_with _ _ |- _ => clear H end;
  label_goal; shelve.

Local Ltac give_up :=
  lazymatch goal with
  | |- envs_entails _ _ => first [exfalso; solve_fact|set_aside]
  | |- _ => set_aside
  end.

(** Brings what [start] or a person left in the context into the form that the steps keep. *)
Local Ltac relearn_facts :=
  tryif (idtac; match goal with H : ?φ |- _ =>
           lazymatch type of φ with Prop => idtac end;
           lazymatch φ with heapGS _ => fail | _ => revert H end end)
  then (relearn_facts; learn) else split_tuples
with split_tuples :=
  repeat match goal with x : (_ * _)%type |- _ => split_tuple x end.

Local Ltac reopen_all Γ :=
  lazymatch Γ with
  | Enil => idtac
  | Esnoc ?Γ ?i _ => try reopen i; reopen_all Γ
  end.

Local Ltac prepare :=
  repeat lazymatch goal with loop := RecV _ _ _ |- _ => subst loop end;
  lazymatch goal with _ : spawned |- _ => idtac | |- _ => relearn_facts end;
  lazymatch goal with
  | |- envs_entails (Envs ?Γp ?Γs _) _ => reopen_all Γs; reopen_all Γp; absorb; unroll_known
  end.

(** The limits bound the time that any function can take: 128 paths at once, of 2000 steps each.
    The timeout is a safety net: far above what a step takes, and below the limit for a file. *)
Ltac run_while is_wanted :=
  let run_thread _ := run_while ltac:(fun _ => idtac) in
  unshelve (
    try prepare;
    do 2000 (
      let paths := numgoals in
      tryif (at_most paths 128; is_wanted ())
      then first [timeout 100 (once (advance run_thread))|give_up]
      else set_aside);
    set_aside).

Ltac begin_plan whole :=
  let path := eval vm_compute in (first_statement whole) in set_position whole path.

Ltac resume :=
  lazymatch goal with
  | _ : @statement _ ?whole ?path |- _ => set_position whole path
  | |- _ => idtac
  end.

Ltac is_before label := idtac; lazymatch current_label with label => fail | _ => idtac end.

(** Gives these hypotheses to the next thread that [run] spawns. *)
Tactic Notation "lend" constr(names) := pose proof (Lending names).

Tactic Notation "run" constr(whole) := begin_plan whole; run_while ltac:(fun _ => idtac).
Tactic Notation "run" := resume; run_while ltac:(fun _ => idtac).
Tactic Notation "run_to" constr(label) constr(whole) :=
  begin_plan whole; run_while ltac:(fun _ => is_before label).
Tactic Notation "run_to" constr(label) := resume; run_while ltac:(fun _ => is_before label).
