(** A client of the concurrent style: every element is the message. *)
From hocap.support.logic Require Import thread.
From hocap.support.tactics Require Import steps.
From hocap.generated.hocap_examples Require Import spec.clients_poll_once.

Lemma proof : clients'poll_once'contract.
Proof.
  intros Σ ?? Q dequeue drop enqueue new X Hdequeue Hdrop Henqueue Hnew message Hrange.
  assert (concurrent_operation (container X) (λ l, enqueue #l #message) [ #message]
            (λ _ : (), []) (λ _, #())) as enqueue_spec by derive_style (Henqueue message Hrange).
  assert (concurrent_operation (container X) (λ l, dequeue #l) [] option_list (option_val id))
    as dequeue_spec by derive_style Hdequeue.
  pose proof (derive_concurrent_creates _ _ _ _ Hnew (λ v, ⌜v = #message⌝%I)) as new_spec.
  iIntros (Φ) "_ HΦ". step. steps. wp_apply (wp_create _ _ _ nroot new_spec with "[//]").
  iIntros (queue) "Hqueue". iMod ("Hqueue" with "[//]") as (γ) "#Hqueue". steps.
  wp_apply (wp_scope_new with "[//]"). iIntros (γscope scope) "#Hscope". steps.
  wp_apply (wp_scope_spawn (λ _, True%I) with "[$Hscope]").
  { steps. wp_apply (enqueue_spec with "[$Hqueue]"); simpl; auto. }
  iIntros (sender) "_". steps. wp_apply (dequeue_spec with "[$Hqueue //]").
  iIntros (result) "Hresult". steps.
  wp_apply (wp_scope_end [] with "[$Hscope //]"). iIntros "_". steps.
  wp_apply (Hdrop with "[//]"). iIntros "_". steps. destruct result as [v|].
  - iDestruct "Hresult" as "[-> _]". iApply ("HΦ" $! (Some message)). auto.
  - iApply ("HΦ" $! None). simpl. auto.
Qed.
