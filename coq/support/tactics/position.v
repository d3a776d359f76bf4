(** Following a plan while its program runs. A place in a plan is the path to it from the root,
    where [false] is a node's first child. A step is known by the depth of its redex, which is how
    steps inside an operand or a helper function are told from those of the statement itself.

    The place is a hypothesis of any goal. Without one, the label is empty and no step is
    tracked. *)
From hocap.support.tactics Require Import context hole.

Fixpoint first_statement (p : plan) : list bool :=
  match p with Plet bound _ => false :: first_statement bound | _ => [] end.

Fixpoint label_at (p : plan) (path : list bool) : string :=
  match p, path with
  | Ptail label, _ | Pjump _ label, _ | Pbranch label _ _, [] | Ploop _ label _, [] => label
  | Plet a _, [] | Pblock _ _ a, [] => label_at a []
  | Ploop _ _ a, _ :: path => label_at a path
  | Plet a b, side :: path | Pbranch _ a b, side :: path | Pblock _ a b, side :: path =>
      if side then label_at b path else label_at a path
  end.

Inductive event := Applied | Branched (second : bool).
Inductive movement := Stay | Move (path : list bool) | Jump (name : string).

Definition enter_child (side : bool) (child : plan) := Move (side :: first_statement child).
Definition below_child (side : bool) (m : movement) : movement :=
  match m with Move path => Move (side :: path) | _ => m end.
Definition catch_jump (name : string) (body : plan) (m : movement) : movement :=
  match m with
  | Jump target => if String.eqb target name then enter_child false body else m
  | _ => m
  end.

Fixpoint follow (p : plan) (path : list bool) (step : event) (depth : nat) : movement :=
  match p, path, step, depth with
  | Plet _ rest, false :: _, Applied, 0 | Pblock _ _ rest, [], Applied, 0 => enter_child true rest
  | Pbranch _ a b, [], Branched side, 0 => enter_child side (if side then b else a)
  | Ploop _ _ body, [], Applied, 0 => enter_child false body
  | Pjump name _, _, Applied, 0 => Jump name
  | Plet bound _, false :: path, _, S depth => below_child false (follow bound path step depth)
  | Pblock name body rest, true :: path, _, _ =>
      catch_jump name body (below_child true (follow rest path step depth))
  | Ploop name _ body, _ :: path, _, _ =>
      catch_jump name body (below_child false (follow body path step depth))
  | Plet _ child, true :: path, _, _ | Pbranch _ _ child, true :: path, _, _ =>
      below_child true (follow child path step depth)
  | Pbranch _ child _, false :: path, _, _ | Pblock _ child _, false :: path, _, _ =>
      below_child false (follow child path step depth)
  | _, _, _, _ => Stay
  end.

(** The hypothesis that a goal has while it runs. *)
Inductive position (whole : plan) (path : list bool) : Set := Position.

(** Replaces the goal's position or label by this place in the plan [whole]. *)
Ltac set_position whole path :=
  repeat lazymatch goal with
  | H : position _ _ |- _ => clear H
  | H : statement _ |- _ => clear H
  end;
  let H := fresh "here" in pose proof (Position whole path) as H.

Ltac current_label :=
  lazymatch goal with
  | _ : position ?whole ?path |- _ => eval vm_compute in (label_at whole path)
  | |- _ => constr:("")
  end.

(** Gives the current label to all of the code that is about to run. *)
Ltac leave_plan := let label := current_label in set_position (Ptail label) (@nil bool).

(** The number of frames in the evaluation context [K]. *)
Ltac depth_of K :=
  lazymatch K with [] => constr:(0) | _ :: ?K => let n := depth_of K in constr:(S n) end.

(** Records that the redex [e] under [K] has been reduced. *)
Ltac track K e :=
  let note step :=
    lazymatch goal with
    | _ : position ?whole ?path |- _ =>
        let depth := depth_of K in
        lazymatch eval vm_compute in (follow whole path step depth) with
        | Move ?path => set_position whole path
        | _ => idtac
        end
    | |- _ => idtac
    end in
  lazymatch e with
  | App (App _ _) _ => idtac
  | App _ _ => note Applied
  | If (Val (LitV (LitBool ?b))) _ _ => note (Branched (negb b))
  | Case (Val (InjLV _)) _ _ => note (Branched false)
  | Case (Val (InjRV _)) _ _ => note (Branched true)
  | _ => idtac
  end.

(** Turns the position into a label. *)
Ltac label_goal :=
  lazymatch goal with
  | H : position ?whole ?path |- _ =>
      let label := current_label in
      clear H; let H := fresh "here" in pose proof (@Statement label whole path) as H
  | |- _ => idtac
  end.
