(** The HeapLang functions that generated programs call. *)
From hocap.support.lang Require Export layout.

(** What the tactics may unfold: layouts and offsets, functions that have no
    contract, and the definitions that statements are made of. *)
Create HintDb hocap_layout.
Create HintDb hocap_program.
Create HintDb hocap_spec.

(** ** Panics, choice, and the steps that only guide a proof *)

(** A panic is stuck, so a proof of any specification excludes it. *)
Definition panic : val := λ: <>, #() #().

(** [#true] or [#false]: a proof has to cover both. The interpreter does not
    run forked threads, so it sees [#false]. *)
Definition either : val := λ: <>,
  let: "choice" := ref #false in
  Fork ("choice" <- #true);;
  !"choice".

(** Does nothing. [name] says which annotation stood here, and the argument
    carries the variables that the annotation speaks of. *)
Definition ghost (name : string) : val := λ: <>, #().

Definition prophecy_new : val := λ: <>, NewProph.
Definition prophecy_resolve : val := λ: "prophecy" "value",
  (resolve_proph: "prophecy" to: "value");; "value".

(** ** Plain, non-atomic access to memory *)

(** A write takes two steps and the cell is [busy] between them. A plain access
    that meets a busy cell is stuck, so a proof needs ownership of the cell. *)
Definition write : val := λ: "l" "v",
  if: Xchg "l" busy = busy then panic #() else "l" <- "v".
Definition read_raw : val := λ: "l",
  let: "v" := !"l" in
  if: "v" = busy then panic #() else "v".
Definition read : val := λ: "l",
  let: "v" := read_raw "l" in
  if: "v" = undef then panic #() else "v".

Definition write_undef : val := rec: "write_undef" "l" "n" :=
  if: "n" ≤ #0 then #() else write "l" undef;; "write_undef" ("l" +ₗ #1) ("n" - #1).

Fixpoint load (L : layout) : val :=
  match L with
  | Lunit => λ: <>, #()
  | Lcell => read
  | Lraw => read_raw
  | Lany => λ: "l", match: read "l" with InjL <> => panic #() | InjR "v" => "v" end
  | Lpair a b => λ: "l", (load a "l", load b ("l" +ₗ #(stride a)))
  | Lsum a b => λ: "l",
      if: read "l" then InjR (load b ("l" +ₗ #1)) else InjL (load a ("l" +ₗ #1))
  end.

Fixpoint store (L : layout) : val :=
  match L with
  | Lunit => λ: <> <>, #()
  | Lcell | Lraw => write
  | Lany => λ: "l" "v", write "l" (InjR "v")
  | Lpair a b => λ: "l" "v",
      store a "l" (Fst "v");; store b ("l" +ₗ #(stride a)) (Snd "v")
  | Lsum a b => λ: "l" "v",
      let: "used" :=
        match: "v" with
          InjL "x" => write "l" #false;; store a ("l" +ₗ #1) "x";; #(1 + stride a)
        | InjR "x" => write "l" #true;; store b ("l" +ₗ #1) "x";; #(1 + stride b)
        end in
      write_undef ("l" +ₗ "used") (#(stride (Lsum a b)) - "used")
  end.

(** HeapLang cannot allocate nothing, so a value without cells gets a spare one. *)
Definition reserve (L : layout) : val := λ: <>, AllocN #(Z.max 1 (stride L)) undef.
Definition alloc (L : layout) : val := λ: "v",
  let: "l" := reserve L #() in store L "l" "v";; "l".

Definition free_cells : val := rec: "free_cells" "l" "n" :=
  if: "n" ≤ #0 then #() else Free "l";; "free_cells" ("l" +ₗ #1) ("n" - #1).
Definition free (L : layout) : val := λ: "l", free_cells "l" #(stride L).

Definition array_repeat : val := rec: "array_repeat" "v" "n" :=
  if: "n" ≤ #0 then #() else ("v", "array_repeat" "v" ("n" - #1)).

(** A [MaybeUninit<T>] is the bare cells of a [T]. *)
Definition reinterpret (source target : layout) : val := λ: "v",
  let: "l" := alloc source "v" in
  let: "result" := load target "l" in
  free source "l";; "result".
Definition maybe_uninit (L : layout) : val := λ: <>, array_repeat undef #(stride L).
Definition maybe_new (L : layout) : val := reinterpret L (Lmaybe L).
Definition assume_init (L : layout) : val := reinterpret (Lmaybe L) L.

(** The address of a local that has no cells, and the destructor of a type that has none. *)
Definition nowhere : loc := inhabitant.
Definition no_drop : val := λ: <>, #().

(** A call through a function pointer. *)
Definition call_pointer : val := λ: "f" "arguments", "f" "arguments".

(** ** Buffers

    A slice, a [Vec] or a [VecDeque] is the address [l] of [n] elements in a row, paired with [n].
    A buffer has no spare room, and moves whenever it grows. *)

(** The process ends, and nothing that was claimed of it is broken. *)
Definition out_of_memory : val := rec: "out_of_memory" "x" := "out_of_memory" "x".

Definition move_cells : val := rec: "move_cells" "from" "to" "n" :=
  if: "n" ≤ #0 then #() else
  write "to" (read_raw "from");; Free "from";;
  "move_cells" ("from" +ₗ #1) ("to" +ₗ #1) ("n" - #1).

Definition buffer_reserve (L : layout) : val := λ: "n",
  AllocN (if: "n" * #(stride L) ≤ #0 then #1 else "n" * #(stride L)) undef.
Definition buffer_free (L : layout) : val := λ: "l" "n", free_cells "l" ("n" * #(stride L)).
Definition buffer_new (L : layout) : val := λ: <>, #nowhere.

(** These two give the new address. *)
Definition buffer_push_back (L : layout) : val := λ: "l" "n" "x",
  let: "new" := buffer_reserve L ("n" + #1) in
  move_cells "l" "new" ("n" * #(stride L));;
  store L ("new" +ₗ "n" * #(stride L)) "x";; "new".
Definition buffer_push_front (L : layout) : val := λ: "l" "n" "x",
  let: "new" := buffer_reserve L ("n" + #1) in
  move_cells "l" ("new" +ₗ #(stride L)) ("n" * #(stride L));;
  store L "new" "x";; "new".

(** These two give the element, and the others stay where they are. [n] is positive. *)
Definition buffer_pop_back (L : layout) : val := λ: "l" "n",
  let: "last" := "l" +ₗ ("n" - #1) * #(stride L) in
  let: "x" := load L "last" in free L "last";; "x".
Definition buffer_pop_front (L : layout) : val := λ: "l" "n",
  let: "x" := load L "l" in free L "l";; "x".

(** Calls [f] on the address of each element, in order. *)
Definition buffer_each (L : layout) : val := rec: "buffer_each" "f" "l" "n" :=
  if: "n" ≤ #0 then #() else "f" "l";; "buffer_each" "f" ("l" +ₗ #(stride L)) ("n" - #1).

(** ** Tags in pointers

    [table] holds a list that only grows. An entry is [((pointer, tag), room, kind)], and its name
    is the list from it on, which is a value that can be compared and exchanged. *)

Definition tag_entry : val := λ: "table" "name",
  (rec: "search" "list" :=
     match: "list" with
       NONE => NONE
     | SOME "node" => if: "list" = "name" then SOME (Fst !"node") else "search" (Snd !"node")
     end) !"table".

(** Adds the entry unless one has its pointer and its tag. A dangling pointer has no name. *)
Definition tag_name : val := rec: "tag_name" "table" "entry" :=
  let: "key" := Fst (Fst "entry") in
  let: "all" := !"table" in
  if: Fst "key" = #nowhere then panic #() else
  (rec: "search" "list" :=
     match: "list" with
       NONE =>
         let: "name" := SOME (ref ("entry", "all")) in
         if: CAS "table" "all" "name" then "name" else "tag_name" "table" "entry"
     | SOME "node" =>
         let: "known" := Fst (Fst (Fst !"node")) in
         if: (Fst "known" = Fst "key") && (Snd "known" = Snd "key") then "list"
         else "search" (Snd !"node")
     end) "all".

(** ** Atomics beyond HeapLang's own, locks, shared ownership and threads *)

(** Replaces [old] by [f old] at one instant, and returns [old]. *)
Definition fetch_modify : val := rec: "fetch_modify" "l" "f" :=
  let: "old" := !"l" in
  if: CAS "l" "old" ("f" "old") then "old" else "fetch_modify" "l" "f".

(** [CmpXchg] that may fail although the values are equal. *)
Definition cmpxchg_weak : val := λ: "l" "old" "new",
  if: either #() then (!"l", #false) else CmpXchg "l" "old" "new".

(** A mutex is a flag and then its data. A guard is the address of the data. *)
Definition Lmutex (L : layout) : layout := Lpair Lcell L.
Definition mutex_try_lock : val := λ: "mutex",
  if: CAS "mutex" #false #true then SOME ("mutex" +ₗ #1) else NONE.
Definition mutex_lock : val := rec: "mutex_lock" "mutex" :=
  match: mutex_try_lock "mutex" with
    NONE => "mutex_lock" "mutex"
  | SOME "guard" => "guard"
  end.
Definition mutex_unlock : val := λ: "guard", ("guard" +ₗ #(-1)) <- #false.

(** An [Arc] is the address of its data, and the count is in the cell before. *)
Definition arc_new (L : layout) : val := λ: "v", alloc (Lpair Lcell L) (#1, "v") +ₗ #1.
Definition arc_count : val := λ: "arc", "arc" +ₗ #(-1).
Definition arc_free (L : layout) : val := λ: "arc", free (Lpair Lcell L) (arc_count "arc").

(** A handle is a cell that the thread fills with its result. *)
Definition thread_spawn : val := λ: "body",
  let: "handle" := ref NONE in
  Fork ("handle" <- SOME ("body" #()));;
  "handle".
Definition thread_join : val := rec: "thread_join" "handle" :=
  match: !"handle" with
    NONE => "thread_join" "handle"
  | SOME "result" => "result"
  end.

(** A scope counts its running threads. *)
Definition scope_new : val := λ: <>, ref #0.
Definition scope_spawn : val := λ: "scope" "body",
  let: "handle" := ref NONE in
  FAA "scope" #1;;
  Fork ("handle" <- SOME ("body" #());; FAA "scope" #(-1));;
  "handle".
Definition scope_end : val := rec: "scope_end" "scope" :=
  if: !"scope" = #0 then #() else "scope_end" "scope".

(** ** Rust's fixed-width integers on HeapLang's unbounded ones *)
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
