(** Plain, non-atomic access to memory. *)
From hocap.support.lang Require Export control.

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
