(** [steps], [step], [provide] and [fact] on programs of the shape that is generated. *)
From hocap.support.tactics Require Import steps.

Definition Node'type T := Lstruct [Lcell; Lmaybe T; Lcell].
Definition Node'at'value T := field_offset [Lcell; Lmaybe T; Lcell] 1.
Definition Node'at'count T := field_offset [Lcell; Lmaybe T; Lcell] 2.
Local Hint Unfold Node'type Node'at'value Node'at'count : hocap_layout.

Definition Node'boxed T : val := λ: "value", alloc (Node'type T) (null, "value", #0).
Local Hint Unfold Node'boxed : hocap_program.

Definition round_trip T : val := λ: "value",
  let: "node" := Node'boxed T (maybe_new T "value") in
  write ("node" +ₗ #(Node'at'count T)) (checked u8 (read ("node" +ₗ #(Node'at'count T)) + #1));;
  let: "result" := load T ("node" +ₗ #(Node'at'value T)) in
  let: "count" := !("node" +ₗ #(Node'at'count T)) in
  free (Node'type T) "node";;
  ("result", "count").

Section tests.
  Context `{!heapGS Σ, !hocapG Σ}.
  Implicit Types (l k : loc) (v w : val) (n : Z).

  Lemma helpers_and_memory T v :
    fits T v → {{{ True }}} round_trip T v {{{ RET (v, #1); True }}}.
  Proof. iIntros (Hv Φ) "_ HΦ". step. steps. by iApply "HΦ". Qed.

  Lemma keeps_names_and_addresses l n :
    (0 ≤ n < 10)%Z →
    (l +ₗ 1 +ₗ 1) ↦ #n ⊢
    WP write (#l +ₗ #2) (checked u8 (read (#l +ₗ #2) * #2)) {{ _, (l +ₗ 1 +ₗ 1) ↦ #(n * 2) }}.
  Proof. iIntros (Hn) "Hl". steps. iModIntro. iExact "Hl". Qed.

  Lemma stops_at_a_check n Φ : WP checked u8 #(n + 1) {{ Φ }} ⊢ WP checked u8 (#n + #1) {{ Φ }}.
  Proof. iIntros "Hwp". steps. iExact "Hwp". Qed.

  Lemma decides_a_branch n : (n < 0)%Z → ⊢ WP if: #n < #5 then #1 else panic #() {{ v, ⌜v = #1⌝ }}.
  Proof. intros Hn. by steps. Qed.

  Lemma steps_by_a_lemma l (rest : iProp Σ) Φ :
    ▷ rest -∗ l ↦ #1 -∗ (rest -∗ l ↦ #1 -∗ Φ #3) -∗ WP #2 + read #l {{ Φ }}.
  Proof.
    iIntros "Hrest Hl HΦ". Fail step_by (wp_write with "Hl").
    step_by (wp_read with "Hl"); first fact. iIntros "Hl". steps. iApply ("HΦ" with "Hrest Hl").
  Qed.

  Lemma splits_and_joins T l v w :
    stored (Node'type T) l (DfracOwn 1) (null, v, #3)%V ⊢
    WP write (#l +ₗ #(Node'at'count T)) #4
    {{ _, stored (Node'type T) l (DfracOwn 1) (null, v, #4)%V }}.
  Proof. iIntros "Hnode". steps. provide. Qed.

  Lemma changes_a_variant l n :
    stored (Lsum Lunit Lcell) l (DfracOwn 1) (SOMEV #n) ⊢
    WP write (#l +ₗ #1) #7;; let: "old" := load (Lsum Lunit Lcell) #l in
       store (Lsum Lunit Lcell) #l NONEV;; "old"
    {{ v, ⌜v = SOMEV #7⌝ ∗ stored (Lsum Lunit Lcell) l (DfracOwn 1) NONEV }}.
  Proof. iIntros "Hl". steps. provide. Qed.

  Lemma finds_witnesses l k γ n :
    l ↦ #k ∗ k ↦ #(n + 1) ∗ ghost_cell γ (DfracOwn 1) n ⊢
    |={⊤}=> (∃ (p : option loc) (m : Z), ghost_cell γ (DfracOwn (1/2)) m ∗ l ↦□ ptr_val p ∗
       (⌜p = None⌝ ∨ ∃ k : loc, ⌜p = Some k⌝ ∗ k ↦{#1/2} #m) ∗ ⌜(n < m)%Z⌝) ∗ k ↦{#1/2} #(1 + n).
  Proof. iIntros "(Hl & Hk & Hγ)". provide. Qed.

  Lemma proves_facts T l n :
    in_range u8 n →
    in_range u16 (n * 2) ∧ wrapped u8 (n + 256) = n ∧ fits (Lsum Lunit Lcell) (SOMEV #n) ∧
    l +ₗ Node'at'count T = l +ₗ 1 +ₗ stride T.
  Proof. intros Hn. fact. Qed.
End tests.

Section packed_words.
  Local Open Scope Z_scope.
  (* On Coq 8.20, [Z.to_euclidean_division_equations] loops on a section hypothesis [0 ≤ a < _]. *)
  Context (a b c : Z) (Ha : 0 ≤ a ≤ 65535) (Hb : 0 ≤ b ≤ 65535) (Hc : 0 ≤ c ≤ 4294967295).
  Local Notation word := (Z.lor c (Z.lor (wrapped u64 (a ≪ 48)) (wrapped u64 (b ≪ 32)))).

  Lemma joins_parts : word = a * 2 ^ 48 + b * 2 ^ 32 + c.
  Proof using All. fact. Qed.

  Lemma reads_parts : word ≫ 48 = a ∧ Z.land (word ≫ 32) 65535 = b ∧ wrapped u32 word = c.
  Proof using All. fact. Qed.

  Lemma keeps_what_wraps : wrapped u16 (wrapped u16 (word ≫ 32) + 1) = (b + 1) `mod` 65536.
  Proof using All. fact. Qed.

  Lemma takes_any_word_apart n :
    0 ≤ n < 2 ^ 63 →
    Z.lor (wrapped u64 ((wrapped u32 (n ≫ 32) + 1) ≪ 32)) (Z.land n 4294967295) = n + 4294967296.
  Proof. fact. Qed.

  Lemma parts_that_overlap_are_no_sum : True.
  Proof using All.
    Fail assert (Z.lor (a ≪ 16) c = a * 65536 + c) by fact.
    Fail assert (wrapped u32 (c ≪ 16) ≫ 16 = c) by fact.
    Fail assert (wrapped i32 c = c ≫ 0) by fact.
    exact I.
  Qed.
End packed_words.
