(** What certificates can say beyond the six examples. *)
From hocap.support.outline Require Import prelude.
Local Open Scope Z_scope.

(** Four pools of permits, a flag, a high-water mark, and a plain field. *)
Definition pools : protocol := Protocol
  [Array (Integer u8) 4; Scalar Boolean; Scalar (Integer i32); Scalar (Integer u8)]
  [Counted (Pattern "Permit" 1) (λ pool n s, 0 ≤ pool < 4 ∧ n ≤ element s 0 pool);
   Constraint [Pattern "Raised" 0] (λ s, cell s 1 = 1);
   Constraint [Pattern "Reached" 1] (λ mark s, mark ≤ cell s 2);
   Constraint [] (λ s, cell s 3 < 4)].
Definition pools_type : layout := Lstruct [Larray 4 Lcell; Lcell; Lcell; Lcell].

Definition new : val := λ: "permits" "raised",
  (array_repeat "permits" #4, "raised", - #5, if: "raised" then #1 else #2).
Definition give_back : val := λ: "self" "pool" "n",
  fetch_modify ("self" +ₗ below #4 "pool") (λ: "old", wrap u8 ("old" - "n"));; #().
Definition raise_if : val := λ: "self" "wanted",
  fetch_modify ("self" +ₗ #4) (λ: "old", "old" || "wanted").
Definition reach : val := λ: "self" "mark",
  match: "mark" with
    NONE => (#0, #false)
  | SOME "m" =>
      (fetch_modify ("self" +ₗ #5) (λ: "old", if: "old" < "m" then "m" else "old"), #true)
  end.
Definition favourite : val := λ: "self", !("self" +ₗ below #4 (read ("self" +ₗ #6))).
Definition poll : val := λ: "self",
  let: "done" := λ: "rounds", "rounds" + #1 in
  let: "rounds" :=
    (rec: "outer" "round" "seen" :=
       if: "seen" then "round" else
       (rec: "inner" "tries" :=
          if: "tries" = #3 then "outer" (("round" + #1) `rem` #10) #false
          else if: !("self" +ₗ #4) then "outer" "round" #true
          else "inner" (checked u8 ("tries" + #1))) #0) #0 #false in
  "done" "rounds".

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ} (N : namespace) (self : loc) (γ : gname).

  Lemma constructor_with_parameters (permits : Z) (raised : bool) :
    {{{ ⌜in_range u8 permits⌝ }}}
      new #permits #raised
    {{{ v, RET v; ⌜fits pools_type v⌝ ∗ ∀ N l, stored pools_type l (DfracOwn 1) v ={⊤}=∗
        ∃ γ, is_protocol pools N l γ ∗
          views γ ([Many "Permit" [0] permits; Many "Permit" [3] permits] ++
                   if raised then [One "Raised" []] else []) }}}.
  Proof.
    check_constructor
      (Create [λ _, permits; λ _, Z.b2z raised; λ _, -5; λ _, if raised then 1 else 2]).
  Qed.

  Lemma counted_view_with_a_parameter (pool other n : Z) :
    {{{ is_protocol pools N self γ ∗
        views γ [Many "Permit" [pool] n; One "Permit" [other]] ∗ ⌜0 < n⌝ }}}
      give_back #self #pool #n
    {{{ RET #(); views γ [One "Permit" [other]] ∗ ⌜0 ≤ pool < 4⌝ }}}.
  Proof.
    check_outline
      (Write 0 pool (λ old, wrapped u8 (old - n)) (λ _,
       Hold [One "Permit" [other]] (n ≤ 255) (Return tt))).
  Qed.

  Lemma conditional_views_on_a_boolean_parameter (wanted known : bool) :
    {{{ is_protocol pools N self γ ∗ views γ (if known then [One "Raised" []] else []) ∗ ⌜True⌝ }}}
      raise_if #self #wanted
    {{{ (result : bool), RET #result;
        views γ (if result || wanted then [One "Raised" []] else []) ∗
        ⌜known = true → result = true⌝ }}}.
  Proof.
    check_outline
      (Write 1 0 (λ old, if bool_decide (old = 1 ∨ wanted = true) then 1 else 0) (λ old,
       Hold (if xorb (old =? 0) true || wanted then [One "Raised" []] else []) True
         (Return (bool_decide (old = 1))))).
  Qed.

  Lemma optional_parameter_and_paired_result (mark : option Z) :
    {{{ is_protocol pools N self γ ∗ views γ [] ∗
        ⌜match mark with Some m => in_range i32 m | None => True end⌝ }}}
      reach #self (option_val (λ m : Z, #m) mark)
    {{{ (result : Z * bool), RET (#result.1, #result.2);
        views γ match mark with Some m => [One "Reached" [Z.max m result.1]] | None => [] end ∗
        ⌜True⌝ }}}.
  Proof.
    check_outline
      match mark with
      | Some m =>
          Write 2 0 (λ old, Z.max old m) (λ old,
          Hold [One "Reached" [m]; One "Reached" [old]] True (Return (old, true)))
      | None => Return (0, false)
      end.
  Qed.

  Lemma index_read_from_a_plain_field :
    {{{ is_protocol pools N self γ ∗ views γ [] ∗ ⌜True⌝ }}}
      favourite #self
    {{{ (result : Z), RET #result; views γ [] ∗ ⌜in_range u8 result⌝ }}}.
  Proof.
    check_outline
      (Read 3 0 (λ pool, Hold [] True (Read 0 pool (λ n, Hold [] True (Return n))))).
  Qed.

  Lemma nested_loops_with_variables :
    {{{ is_protocol pools N self γ ∗ views γ [] ∗ ⌜True⌝ }}}
      poll #self
    {{{ (result : Z), RET #result; views γ [One "Raised" []] ∗ ⌜1 ≤ result ≤ 10⌝ }}}.
  Proof.
    check_outline
      (Loop (With 0 (λ round, With 0 (λ seen,
       Head [ #round; #(bool_decide (seen = 1))]
         (if bool_decide (seen = 1) then [One "Raised" []] else []) (0 ≤ round < 10) (
       Split (seen = 1) (Return (round + 1)) (
       Loop (With 0 (λ tries, Head [ #tries] [] (0 ≤ tries ≤ 3) (
       Split (tries = 3) (Again 1 [(round + 1) `rem` 10; 0]) (
       Read 1 0 (λ raised,
       Split (raised = 1)
         (Hold [One "Raised" []] True (Again 1 [round; 1]))
         (Hold [] True (Again 0 [tries + 1]))))))))))))).
  Qed.

  Lemma views_split_and_join pool :
    views γ [Many "Permit" [pool] 2] ⊣⊢ views γ [One "Permit" [pool]; One "Permit" [pool]].
  Proof. by rewrite (views_cons _ (One _ _)) views_one -views_many. Qed.
End proofs.

(** [lia] alone would try two to the power of twenty-eight cases. *)
Lemma many_disequalities (s : snapshot) (a b c d e f g h : Z) :
  typed pools s →
  conjunction (x ← [a; b; c; d]; y ← [e; f; g; h; 100; 200; 300]; [x ≠ y]) →
  0 ≤ a ≤ 1 → 0 ≤ e ≤ 1 → (a + 1) `rem` 2 = f → s 0%nat e = s 0%nat f.
Proof. simpl. intros. arithmetic. Qed.
