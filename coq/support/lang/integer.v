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
