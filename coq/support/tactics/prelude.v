(** Everything that a proof needs beside its statement. The tactics are described in
    docs/tactics.md.

    This file only exports them; each of the others says what it expects of the goal. *)
From hocap.support.logic Require Export prelude arc thread.
From hocap.support.tactics Require Export hole start run steps.
