(** Where each Rust statement is in a function's program. A plan has the shape of the
    function's body, and only gives labels to the goals that the tactics leave.

    There is no tactic here: position.v follows a plan. *)
From stdpp Require Export strings.

Inductive plan :=
  | Ptail (label : string)
  | Plet (bound rest : plan)                      (* [let:] and [;;] *)
  | Pbranch (label : string) (left right : plan)  (* then and else; [InjL] and [InjR] *)
  | Pblock (name : string) (body rest : plan)     (* [let: name := λ: xs, body in rest] *)
  | Ploop (name label : string) (body : plan)
  | Pjump (name label : string).
