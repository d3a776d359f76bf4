(** [hocap::Prophecy]: a proof knows from the start what will be resolved. *)
From hocap.support.lang Require Export control.
From iris.heap_lang Require Export proofmode.

Section prophecy.
  Context `{!heapGS Σ}.

  (** If [p] is ever resolved, it is to [future]. *)
  Definition prophecy (p : proph_id) (future : val) : iProp Σ :=
    ∃ resolutions, proph p resolutions ∗ ⌜future = from_option snd #() (head resolutions)⌝.

  Lemma wp_prophecy_new E :
    {{{ True }}} prophecy_new #() @ E {{{ p future, RET #p; prophecy p future }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_lam. wp_apply (wp_new_proph with "[//]").
    iIntros (resolutions p) "Hp". iApply "HΦ". iExists resolutions. by iFrame.
  Qed.

  Lemma wp_prophecy_resolve E p future (v : val) :
    {{{ prophecy p future }}} prophecy_resolve #p v @ E {{{ RET v; ⌜future = v⌝ }}}.
  Proof.
    iIntros (Φ) "(%resolutions & Hp & ->) HΦ". wp_lam. wp_pures.
    wp_apply (wp_resolve_proph with "Hp"). iIntros (rest) "[-> _]". wp_pures. by iApply "HΦ".
  Qed.
End prophecy.

Global Typeclasses Opaque prophecy.
