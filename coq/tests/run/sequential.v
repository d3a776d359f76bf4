(** [run] on contracts of sequential code. *)
From hocap.support.tactics Require Import prelude.
Local Open Scope Z_scope.

Definition bump : val := λ: "count",
  write "count" (checked u32 (read "count" + #1));;
  checked u32 (read "count" - #1).
Definition bump'contract : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ) (count : loc) (old : Z),
  in_range u32 old →
  {{{ count ↦ #old ∗ ⌜old < 100⌝ }}} bump #count
  {{{ (result new : Z), RET #result;
      ⌜in_range u32 result⌝ ∗ count ↦ #new ∗ ⌜(new = old + 1 ∧ result = old)%Z⌝ }}}.
Local Hint Unfold bump'contract : hocap_spec.
Lemma bump'proof : bump'contract.
Proof. start. run. Qed.

Definition twice : val := λ: "n",
  let: "count" := alloc Lcell "n" in
  bump "count";; bump "count";;
  let: "result" := read "count" in
  free Lcell "count";; "result".
Lemma calls_and_locals `{!heapGS Σ, !hocapG Σ} n :
  {{{ ⌜0 ≤ n < 50⌝ }}} twice #n {{{ RET #(n + 2); True }}}.
Proof. use bump'proof. start. run. Qed.

Definition clamp : val := λ: "x" "bounds",
  if: "x" < Fst "bounds" then Fst "bounds" else if: Snd "bounds" < "x" then Snd "bounds" else "x".
Lemma branches `{!heapGS Σ, !hocapG Σ} : ∀ (x : Z) (bounds : Z * Z),
  {{{ ⌜bounds.1 ≤ bounds.2⌝ }}} clamp #x (#bounds.1, #bounds.2)%V
  {{{ (result : Z), RET #result; ⌜(result = x `max` bounds.1 `min` bounds.2)%Z⌝ }}}.
Proof. start. run. Qed.

Definition triangle : val := λ: "n",
  (rec: "loop" "i" "sum" :=
     ghost "triangle'loop1" ("i", "sum", "n");;
     if: "i" < "n" then
       let: "i" := checked u64 ("i" + #1) in
       "loop" "i" (checked u64 ("sum" + "i"))
     else "sum") #0 #0.
Definition triangle'loop1 {Σ} (locals : val) : iProp Σ :=
  ∃ i sum n : Z, ⌜locals = (#i, #sum, #n)%V⌝ ∗ ⌜(0 ≤ i ≤ n ∧ 2 * sum = i * (i + 1))%Z⌝.
Local Hint Unfold triangle'loop1 : hocap_spec.
Lemma annotated_loop `{!heapGS Σ, !hocapG Σ} : ∀ n : Z,
  {{{ ⌜0 ≤ n < 1000⌝ }}} triangle #n
  {{{ (result : Z), RET #result; ⌜(2 * result = n * (n + 1))%Z⌝ }}}.
Proof. start. invariant "triangle'loop1" (triangle'loop1 (Σ := Σ)). run. Qed.

Definition count_down : val := rec: "count_down" "n" :=
  if: "n" = #0 then #0 else checked u32 ("count_down" (checked u32 ("n" - #1)) + #1).
Definition count_down'contract : Prop := ∀ Σ `(!heapGS Σ, !hocapG Σ) (n : Z), in_range u32 n →
  {{{ True }}} count_down #n {{{ (result : Z), RET #result; ⌜result = n⌝ }}}.
Lemma recursion : count_down'contract.
Proof. start. run. Qed.

Definition take_or : val := λ: "slot" "default",
  if: read "slot" then
    let: "value" := read ("slot" +ₗ #1) in store (Lsum Lunit Lcell) "slot" NONEV;; "value"
  else "default".
Lemma variants `{!heapGS Σ, !hocapG Σ} : ∀ (slot : loc) (old : option Z) (default : Z),
  {{{ stored (Lsum Lunit Lcell) slot (DfracOwn 1) (option_val (λ n : Z, #n) old) }}}
    take_or #slot #default
  {{{ (result : Z) (new : option Z), RET #result;
      stored (Lsum Lunit Lcell) slot (DfracOwn 1) (option_val (λ n : Z, #n) new) ∗
      ⌜new = None ∧ result = match old with Some n => n | None => default end⌝ }}}.
Proof. start. run. Qed.

Definition drain : val := λ: "pair",
  (rec: "loop" <> :=
     if: #0 < read ("pair" +ₗ #1) then
       write ("pair" +ₗ #1) (checked u8 (read ("pair" +ₗ #1) - #1));; "loop" #()
     else read "pair") #().
Lemma loop_that_writes `{!heapGS Σ, !hocapG Σ} : ∀ (pair : loc) (a b : Z), in_range u8 b →
  {{{ stored (Lpair Lcell Lcell) pair (DfracOwn 1) (#a, #b) }}} drain #pair
  {{{ RET #a; stored (Lpair Lcell Lcell) pair (DfracOwn 1) (#a, #0) }}}.
Proof. start. run. Qed.

Lemma bits_and_products (a b : Z) :
  in_range u8 a → in_range u8 b →
  in_range u8 (Z.lxor (Z.lor a b) a) ∧ Z.land a 15 = a `mod` 16 ∧ in_range u16 (a * b).
Proof. intros Ha Hb. fact. Qed.
