(** [run] on arrays, with literal and with unknown indices. *)
From hocap.support.tactics Require Import prelude.
Local Open Scope Z_scope.

Definition swap : val := λ: "a" "i" "j",
  let: "x" := read ("a" +ₗ below #8 "i") in
  write ("a" +ₗ "i") (read ("a" +ₗ below #8 "j"));;
  write ("a" +ₗ "j") "x".
Definition pick : val := λ: "i",
  let: "table" := alloc (Larray 3 Lcell) (#10, (#20, (#30, #()))) in
  write ("table" +ₗ #1) #25;;
  let: "result" := checked u8 (read ("table" +ₗ below #3 "i") + read "table") in
  free (Larray 3 Lcell) "table";; "result".

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.
  Notation bytes a xs := (stored (Larray 8 Lcell) a (DfracOwn 1) (array_val (λ n : Z, #n) xs)).

  Lemma unknown_indices : ∀ (a : loc) (xs : list Z) (i j : Z),
    Z.of_nat (length xs) = 8 → Forall (λ x, in_range u8 x) xs → 0 ≤ i < 8 → 0 ≤ j < 8 →
    {{{ bytes a xs }}} swap #a #i #j
    {{{ ys, RET #(); bytes a ys ∗
        ⌜Z.of_nat (length ys) = 8 ∧ Forall (λ x, in_range u8 x) ys ∧
         ys !! Z.to_nat j = xs !! Z.to_nat i ∧ ys !! Z.to_nat i = xs !! Z.to_nat j⌝ }}}.
  Proof. start. run. Qed.

  Lemma literal_table : ∀ i : Z,
    {{{ ⌜0 ≤ i < 3⌝ }}} pick #i {{{ (result : Z), RET #result; ⌜20 ≤ result ≤ 40 ∧ result ≠ 30⌝ }}}.
  Proof. start. run. Qed.
End proofs.
