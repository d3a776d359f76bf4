(** From a contract to a theorem about HeapLang's operational semantics. *)
From iris.heap_lang Require Import adequacy.
From hocap.support.logic Require Export ghost.

(** Whatever the initial heap and the schedule, no thread of [program] gets
    stuck, and if the main thread returns, its result satisfies [φ]. *)
Definition always_returns (program : expr) (φ : val → Prop) : Prop :=
  ∀ σ threads σ', rtc erased_step ([program], σ) (threads, σ') →
    (∀ e, e ∈ threads → is_Some (to_val e) ∨ reducible e σ') ∧
    (∀ v others, threads = of_val v :: others → φ v).

Theorem contract_adequacy program φ :
  (∀ Σ `{!heapGS Σ, !hocapG Σ}, {{{ True }}} program {{{ v, RET v; ⌜φ v⌝ }}}) →
  always_returns program φ.
Proof.
  intros Hcontract σ threads σ' Hsteps.
  assert (adequate NotStuck program σ (λ v _, φ v)) as [Hresult Hsafe].
  { apply (heap_adequacy #[heapΣ; hocapΣ]). iIntros (?) "_".
    iApply (Hcontract with "[//]"). auto. }
  split.
  - intros e He. by eapply Hsafe.
  - intros v others ->. by eapply Hresult.
Qed.
