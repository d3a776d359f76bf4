(** Rust's fixed-width integers on HeapLang's unbounded ones. *)
From hocap.support.lang Require Export control.
Local Open Scope Z_scope.

Record int_type := IntType { int_min : Z; int_max : Z; int_bits : Z }.

Definition unsigned (bits : Z) : int_type := IntType 0 (2 ^ bits - 1) bits.
Definition signed (bits : Z) : int_type :=
  IntType (- 2 ^ (bits - 1)) (2 ^ (bits - 1) - 1) bits.

(** [usize] and [isize] are translated to the type of the target's width. *)
Definition u8 := Eval vm_compute in unsigned 8.
Definition u16 := Eval vm_compute in unsigned 16.
Definition u32 := Eval vm_compute in unsigned 32.
Definition u64 := Eval vm_compute in unsigned 64.
Definition u128 := Eval vm_compute in unsigned 128.
Definition i8 := Eval vm_compute in signed 8.
Definition i16 := Eval vm_compute in signed 16.
Definition i32 := Eval vm_compute in signed 32.
Definition i64 := Eval vm_compute in signed 64.
Definition i128 := Eval vm_compute in signed 128.

Definition in_range (t : int_type) (n : Z) : Prop := int_min t ≤ n ≤ int_max t.
Definition modulus (t : int_type) : Z := int_max t - int_min t + 1.
Definition wrapped (t : int_type) (n : Z) : Z := (n - int_min t) `mod` modulus t + int_min t.

Definition within (t : int_type) : val := λ: "n",
  (#(int_min t) ≤ "n") && ("n" ≤ #(int_max t)).
Definition checked (t : int_type) : val := λ: "n",
  if: within t "n" then "n" else panic #().
Definition wrap (t : int_type) : val := λ: "n",
  let: "r" := ("n" - #(int_min t)) `rem` #(modulus t) in
  (if: "r" < #0 then "r" + #(modulus t) else "r") + #(int_min t).

(** HeapLang divides by zero without complaint. *)
Definition nonzero : val := λ: "n", if: "n" = #0 then panic #() else "n".

(** [n], if it is in [0, limit): an array index, or a shift amount. *)
Definition below : val := λ: "limit" "n",
  if: (#0 ≤ "n") && ("n" < "limit") then "n" else panic #().

(** Of the lowest [bits] bits of [n]: how many are set, how many are clear from the right, and how
    many reach up to the last that is set. *)
Fixpoint fold_bits (f : Z → Z → Z) (bits : nat) (n : Z) : Z :=
  match bits with O => 0 | S bits => f n (fold_bits f bits (Z.shiftr n 1)) end.
Definition ones_in (bits n : Z) : Z := fold_bits (λ n rest, Z.land n 1 + rest) (Z.to_nat bits) n.
Definition zeros_after (bits n : Z) : Z :=
  fold_bits (λ n rest, if bool_decide (Z.land n 1 < 1) then 1 + rest else 0) (Z.to_nat bits) n.
Definition width_of (bits n : Z) : Z :=
  fold_bits (λ n rest, if bool_decide (n = 0) then 0 else 1 + rest) (Z.to_nat bits) n.

Definition scan_bits (f : val) : val := rec: "scan" "bits" "n" :=
  if: "bits" ≤ #0 then #0 else f "n" ("scan" ("bits" - #1) ("n" ≫ #1)).
Definition count_ones_in : val := scan_bits (λ: "n" "rest", BinOp AndOp "n" #1 + "rest").
Definition count_zeros_after : val :=
  scan_bits (λ: "n" "rest", if: BinOp AndOp "n" #1 < #1 then #1 + "rest" else #0).
Definition count_width_of : val := scan_bits (λ: "n" "rest", if: "n" = #0 then #0 else #1 + "rest").
