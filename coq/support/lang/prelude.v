(** Everything that a generated program refers to. *)
From hocap.support.lang Require Export layout control memory integer sync.
