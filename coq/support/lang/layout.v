(** How a Rust value is spread over HeapLang cells. *)
From iris.heap_lang Require Export lang notation.

(** A value is a tree of pairs and injections. In memory each scalar of it has
    a cell of its own, so a pointer to a field is an offset. *)
Inductive layout :=
  | Lunit
  | Lcell                 (* an integer, a boolean or a pointer *)
  | Lraw                  (* a cell of a [MaybeUninit]: it may hold [undef] *)
  | Lany                  (* any value at all, in one cell; no Rust type has it *)
  | Lpair (a b : layout)
  | Lsum (a b : layout).  (* a boolean tag, then the payload, then padding *)

Fixpoint size_of (L : layout) : nat :=
  match L with
  | Lunit => 0
  | Lcell | Lraw | Lany => 1
  | Lpair a b => size_of a + size_of b
  | Lsum a b => S (size_of a `max` size_of b)
  end.

(** Structs and tuples nest to the left, as HeapLang's [(a, b, c)] does. *)
Definition Lstruct (fields : list layout) : layout :=
  match fields with [] => Lunit | first :: rest => fold_left Lpair rest first end.
Definition field_offset (fields : list layout) (index : nat) : Z :=
  Z.of_nat (sum_list_with size_of (take index fields)).

(** Arrays nest to the right and end in [#()]. *)
Definition Lrepeat (count : nat) (L : layout) : layout := Nat.iter count (Lpair L) Lunit.
Definition Larray (count : Z) (L : layout) : layout := Lrepeat (Z.to_nat count) L.
Definition stride (L : layout) : Z := Z.of_nat (size_of L).

Definition Lmaybe (L : layout) : layout := Lrepeat (size_of L) Lraw.

Notation null := (InjLV (LitV LitUnit)) (only parsing).

(** What a cell holds before it is initialised, and in the middle of a plain
    write. No Rust scalar is either. *)
Notation undef := (InjLV (LitV (LitBool false))).
Notation busy := (InjLV (LitV (LitBool true))).
