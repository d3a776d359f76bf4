(** The logic of view outlines, which is pure, and the theorem that turns a
    derivation in it into an Iris triple. *)
From iris.program_logic Require Import lifting.
From hocap.support.logic Require Export memory.
From hocap.support.outline Require Export invariant operations.

(** A loop, and what holds at its head for given values of its variables. *)
Record loop := {
  loop_name : binder;
  loop_parameter : binder;
  loop_body : expr;
  loop_exit : stack;
  loop_variables : nat;
  loop_arguments : list Z → list val;
  loop_view : list Z → holding;
  loop_facts : list Z → Prop;
}.

Definition loop_stack (L : loop) (args : list val) : stack := map AppLCtx (tl args) ++ loop_exit L.
Definition loop_call (L : loop) (args : list val) : expr :=
  fill (loop_stack L args) (RecV (loop_name L) (loop_parameter L) (loop_body L) (hd #() args)).
Definition loop_entry (L : loop) (args : list val) : expr :=
  unrolled (loop_name L) (loop_parameter L) (loop_body L) (hd #() args).

Lemma loop_call_pure L args :
  PureExec True 1 (loop_call L args) (fill (loop_stack L args) (loop_entry L args)).
Proof. apply (pure_exec_ctx (fill _)), unrolled_pure. Qed.

(** [safe P self post loops p e]: a thread that holds [p] can run [e], and ends
    with a value and a view that satisfy [post]. The enclosing [loops] are
    assumed to be safe. *)
Inductive safe (P : protocol) (self : loc) (post : val → holding → Prop) :
    list loop → holding → expr → Prop :=
  | safe_value loops p v : post v p → safe P self post loops p (Val v)
  | safe_pure loops p K e e' :
      reaches (eq e') K e → safe P self post loops p e' → safe P self post loops p (fill K e)
  | safe_shift loops p q e :
      shifts P p q →
      (∀ s, typed P s → conjunction (known P p s) → safe P self post loops q e) →
      safe P self post loops p e
  | safe_step loops p K e f i o (next : holding → val → Prop) :
      in_bounds P f i →
      performs (field_kind (field_at P f)) (address P self f i) e o →
      (∀ s written v, typed P s → conjunction (known P p s) → o (s f i) written v →
        from_option (admits (field_kind (field_at P f))) True written ∧
        ∃ q, may_trade P p s q (after P s f i written) ∧ next q v) →
      (∀ q v, next q v → safe P self post loops q (fill K (Val v))) →
      safe P self post loops p (fill K e)
  | safe_loop loops L p e :
      (∀ xs, length xs = loop_variables L → loop_facts L xs →
        safe P self post (L :: loops) (loop_view L xs)
          (fill (loop_stack L (loop_arguments L xs)) (loop_entry L (loop_arguments L xs)))) →
      safe P self post (L :: loops) p e → safe P self post loops p e
  | safe_again loops depth L xs :
      loops !! depth = Some L → length xs = loop_variables L → loop_facts L xs →
      safe P self post loops (loop_view L xs) (loop_call L (loop_arguments L xs)).

Definition returns {R} (encode : R → val) (gives : R → holding) (ensures : R → Prop) v q : Prop :=
  ∃ result, v = encode result ∧ q = gives result ∧ ensures result.
Notation returns_unit gives ensures := (returns (λ _ : unit, #()) (λ _, gives) (λ _, ensures)).

(** [e] is a value of layout [L] that can start the protocol, with the views [q]. *)
Definition starts (P : protocol) (L : layout) (q : holding) (e : expr) : Prop :=
  ∃ v s, e = Val v ∧ fits L v ∧ cells L v = contents (protocol_fields P) s ∧
    typed P s ∧ initially P q s.

Section soundness.
  Context `{!heapGS Σ, !hocapG Σ} (P : protocol).

  Section method.
    Context (N : namespace) (self : loc) (γ : gname).

    Local Definition runs (post : val → holding → Prop) (p : holding) (e : expr) : iProp Σ :=
      (views γ p -∗ WP e {{ v, ∃ q, ⌜post v q⌝ ∗ views γ q }})%I.
    Local Definition loop_runs post (L : loop) : iProp Σ :=
      □ ∀ xs, ⌜length xs = loop_variables L⌝ -∗ ⌜loop_facts L xs⌝ -∗
        runs post (loop_view L xs) (loop_call L (loop_arguments L xs)).

    Local Lemma step_sound p e f i o (next : holding → val → Prop) :
      in_bounds P f i →
      performs (field_kind (field_at P f)) (address P self f i) e o →
      (∀ s written v, typed P s → conjunction (known P p s) → o (s f i) written v →
        from_option (admits (field_kind (field_at P f))) True written ∧
        ∃ q, may_trade P p s q (after P s f i written) ∧ next q v) →
      is_protocol P N self γ -∗ runs (λ v q, next q v) p e.
    Proof.
      iIntros (Hbounds Hperforms Hnext) "#Hprotocol". iApply Hperforms. iIntros "!> Hp".
      iMod (protocol_open with "Hprotocol Hp") as (s Htyped Hknown) "[Hl Hclose]"; [done|].
      iModIntro. iExists (s f i). iSplit; [done|]. iFrame "Hl". iSplit.
      - iApply ("Hclose" $! None); [done|]. iPureIntro. apply may_trade_same.
      - iIntros (written v Houtcome) "Hl".
        destruct (Hnext s written v) as (Hwritten & q & Htrade & Hq); [done..|].
        iMod ("Hclose" with "[//] [//] Hl") as "Hq". by eauto.
    Qed.

    Local Lemma safe_runs post loops p e :
      safe P self post loops p e →
      is_protocol P N self γ -∗ ([∗ list] L ∈ loops, loop_runs post L) -∗ runs post p e.
    Proof.
      induction 1 as [loops p v Hpost|loops p K e e' (? & <- & Hwp) _ IH|loops p q e Hshifts _ IH
        |loops p K e f i o next Hbounds Hperforms Hnext _ IH|loops L p e _ IHbody _ IH
        |loops depth L xs HL Hxs Hfacts]; iIntros "#Hprotocol #Hloops Hp".
      - iApply wp_value. by eauto.
      - iApply Hwp. by iApply IH.
      - iApply fupd_wp.
        iMod (protocol_shift with "Hprotocol Hp") as "[Hq (%s & %Htyped & %Hknown)]"; [done..|].
        by iApply (IH s).
      - iApply wp_bind. iApply (wp_wand with "[Hp]"); [by iApply step_sound|].
        iIntros (v) "(%q & %Hq & Hq)". by iApply IH.
      - iApply (IH with "Hprotocol [] Hp"). iSplit; [|done].
        iLöb as "Hagain". iIntros "!>" (xs Hxs Hfacts) "Hp".
        pose proof (loop_call_pure L (loop_arguments L xs)). iApply wp_pure_step_later; [done|].
        iIntros "!> _". iApply (IHbody with "Hprotocol [] Hp"); [done..|]. by iSplit.
      - iDestruct (big_sepL_lookup with "Hloops") as "#Hagain"; [done|]. by iApply "Hagain".
    Qed.

    Theorem safe_sound post p K e :
      reaches (safe P self post [] p) K e →
      is_protocol P N self γ -∗ views γ p -∗ WP fill K e {{ v, ∃ q, ⌜post v q⌝ ∗ views γ q }}.
    Proof. iIntros ((e' & Hsafe & Hwp)) "#Hprotocol Hp". iApply Hwp. by iApply safe_runs. Qed.

    (** The program is a call, so it takes the step that a triple allows its postcondition. *)
    Corollary outline_sound {R} (encode : R → val) takes (requires : Prop) gives ensures e :
      to_val e = None →
      (requires → reaches (safe P self (returns encode gives ensures) [] takes) [] e) →
      {{{ is_protocol P N self γ ∗ views γ takes ∗ ⌜requires⌝ }}}
        e
      {{{ result, RET encode result; views γ (gives result) ∗ ⌜ensures result⌝ }}}.
    Proof.
      iIntros (Hcall Hsafe Φ) "(#Hprotocol & Htakes & %Hrequires) HΦ".
      iApply (wp_step_fupd _ _ ⊤ _ (∀ result, _ -∗ Φ (encode result)) with "[$HΦ //]");
        [by rewrite /= Hcall|done|].
      iApply (wp_wand with "[Htakes]"); [by iApply (safe_sound _ _ [] _ (Hsafe Hrequires))|].
      iIntros (v) "(%q & (%result & -> & -> & %Hensures) & Hq) HΦ". iApply "HΦ". by iFrame.
    Qed.

    Corollary outline_sound_unit takes (requires : Prop) gives (ensures : Prop) e :
      to_val e = None →
      (requires → reaches (safe P self (returns_unit gives ensures) [] takes) [] e) →
      {{{ is_protocol P N self γ ∗ views γ takes ∗ ⌜requires⌝ }}}
        e
      {{{ RET #(); views γ gives ∗ ⌜ensures⌝ }}}.
    Proof.
      iIntros (Hcall Hsafe Φ) "Hpre HΦ". iApply (outline_sound _ _ _ _ _ _ Hcall Hsafe with "Hpre").
      by iIntros "!> _".
    Qed.
  End method.

  Theorem constructor_sound L (requires : Prop) gives (e : expr) :
    to_val e = None → (requires → reaches (starts P L gives) [] e) →
    {{{ ⌜requires⌝ }}}
      e
    {{{ v, RET v; ⌜fits L v⌝ ∗
        ∀ N l, stored L l (DfracOwn 1) v ={⊤}=∗ ∃ γ, is_protocol P N l γ ∗ views γ gives }}}.
  Proof.
    iIntros (Hcall Hstarts Φ Hrequires) "HΦ".
    destruct (Hstarts Hrequires) as (? & (v & s & -> & Hfits & Hcells & Htyped & Hfirst) & Hwp).
    iApply (wp_step_fupd _ _ ⊤ _ (∀ v, _ -∗ Φ v) with "[$HΦ //]"); [by rewrite /= Hcall|done|].
    iApply Hwp. iApply wp_value. iIntros "HΦ !>". iApply "HΦ". iSplit; [done|].
    iIntros (N l). rewrite /stored Hcells. iIntros "[_ Hl]". by iApply protocol_alloc.
  Qed.
End soundness.
