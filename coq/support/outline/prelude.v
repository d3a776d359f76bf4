(** Everything that the statements and certificates of view outlines refer to. *)
From hocap.support.outline Require Export check lock.
