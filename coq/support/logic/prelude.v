(** Everything that a generated statement refers to. *)
From hocap.support.lang Require Export prelude.
From hocap.support.logic Require Export value memory access integer atomic.
From hocap.support.logic Require Export ghost state hocap styles mutex prophecy.
