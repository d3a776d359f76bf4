(** A client of the sequential style. *)
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_examples Require Import spec.clients_first_out.

Lemma proof : clients'first_out'contract.
Proof.
  intros Σ ?? Q dequeue drop enqueue new X Hdequeue Hdrop Henqueue Hnew a b Ha Hb.
  pose proof (λ n Hn, derive_sequential_operation _ _ _ _ (Henqueue n Hn)) as enqueue_spec.
  pose proof (derive_sequential_operation _ _ _ _ Hdequeue) as dequeue_spec.
  iIntros (Φ) "_ HΦ". step. steps.
  wp_apply (wp_create _ _ _ nroot (derive_sequential_creates _ _ _ _ Hnew) with "[//]").
  iIntros (queue) "[%γ Hqueue]". steps.
  wp_apply (enqueue_spec a Ha with "Hqueue"). iIntros "Hqueue". steps.
  wp_apply (enqueue_spec b Hb with "Hqueue"). iIntros "Hqueue". steps.
  wp_apply (dequeue_spec with "Hqueue"). iIntros "_". steps.
  wp_apply (Hdrop with "[//]"). iIntros "_". steps. by iApply ("HΦ" $! (Some a)).
Qed.
