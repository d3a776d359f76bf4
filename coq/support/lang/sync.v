(** Atomics beyond HeapLang's own, locks, shared ownership and threads. *)
From hocap.support.lang Require Export memory.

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
