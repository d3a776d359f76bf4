(** Everything that a generated program refers to. *)
From hocap.support.lang Require Export layout control memory integer sync.

(** What the tactics may unfold: layouts and offsets, functions that have no
    contract, and the definitions that statements are made of. *)
Create HintDb hocap_layout.
Create HintDb hocap_program.
Create HintDb hocap_spec.
