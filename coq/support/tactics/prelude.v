(** Everything that a proof needs beside its statement. The tactics are described in
    docs/tactics.md. *)
From hocap.support.logic Require Export prelude arc thread.
From hocap.support.tactics Require Export hole start run steps.
