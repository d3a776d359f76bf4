(** Panics, choice, and the steps that only guide a proof. *)
From hocap.support.lang Require Export layout.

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
