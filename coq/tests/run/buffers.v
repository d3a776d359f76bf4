(** [run] on the buffers of [Vec] and [VecDeque], with the code and the statements in the form that
    the translator gives them. *)
From hocap.support.tactics Require Import prelude.
Local Open Scope Z_scope.

(** The methods, on the address of a pair of cells. *)
Definition new (L : layout) : val := λ: <>, let: "l" := buffer_new L #() in ("l", #0).
Definition len : val := λ: "v", read ("v" +ₗ #1).
Definition pushing (grow : val) : val := λ: "v" "x",
  let: "n" := len "v" in
  if: #9223372036854775807 ≤ "n" then out_of_memory #();; panic #() else
  let: "l" := grow (read "v") "n" "x" in store (Lpair Lcell Lcell) "v" ("l", "n" + #1).
Definition push_back (L : layout) : val := pushing (buffer_push_back L).
Definition push_front (L : layout) : val := pushing (buffer_push_front L).
Definition pop_back (L : layout) : val := λ: "v",
  let: "n" := len "v" in
  if: "n" = #0 then NONE else
  let: "x" := buffer_pop_back L (read "v") "n" in write ("v" +ₗ #1) ("n" - #1);; SOME "x".
Definition pop_front (L : layout) : val := λ: "v",
  let: "n" := len "v" in
  if: "n" = #0 then NONE else
  let: "x" := buffer_pop_front L (read "v") "n" in
  store (Lpair Lcell Lcell) "v" (read "v" +ₗ #(stride L), "n" - #1);; SOME "x".
Definition index (L : layout) : val := λ: "v" "i", read "v" +ₗ below (len "v") "i" * #(stride L).
Definition local (L : layout) : val := λ: <>, alloc (Lpair Lcell Lcell) (new L #()).
Definition release (L : layout) : val := λ: "v",
  buffer_free L (read "v") (len "v");; free (Lpair Lcell Lcell) "v".
Definition drop_all (L : layout) (drop : val) : val := λ: "v",
  buffer_each L (λ: "old", drop "old") (read "v") (len "v");; release L "v".
Local Hint Unfold new len push_back push_front pop_back pop_front index local release drop_all
  : hocap_program.

Section proofs.
  Context `{!heapGS Σ, !hocapG Σ}.
  Notation int := (λ n : Z, #n).
  Notation any := (λ w : val, w).
  Notation point := (λ p : Z * Z, (#p.1, #p.2)%V).
  Notation size xs := (Z.of_nat (length xs)).
  Definition vec {A} L (f : A → val) v (l : loc) xs : iProp Σ :=
    stored (Lpair Lcell Lcell) v (DfracOwn 1) (#l, #(size xs)) ∗
    stored (Larray (size xs) L) l (DfracOwn 1) (array_val f xs).
  Local Hint Unfold vec : hocap_spec.
  Notation bytes xs := (in_range u64 (size xs) ∧ Forall (λ x, in_range u8 x) xs).
  Notation values T xs := (in_range u64 (size xs) ∧ Forall (λ x, fits T x) xs).
  Implicit Types (v l k : loc) (i : Z).

  Lemma push_then_len : ∀ v l xs (x : Z), bytes xs → in_range u8 x →
    {{{ vec Lcell int v l xs }}} (λ: <>, push_back Lcell #v #x;; len #v)%V #()
    {{{ (n : Z) k ys, RET #n; vec Lcell int v k ys ∗
        ⌜(bytes ys ∧ n = size xs + 1 ∧ ys = xs ++ [x] ∧ last ys = Some x ∧ x ∈ ys ∧
         ys ≠ [] ∧ ys !! Z.to_nat (size xs) = Some x ∧ (xs ≠ [] → head ys = head xs))%Z⌝ }}}.
  Proof. start. run. Qed.

  Lemma push_then_pop : ∀ T v l xs (x : val), values T xs → fits T x →
    {{{ vec T any v l xs }}} (λ: <>, push_back T #v x;; pop_back T #v)%V #()
    {{{ result k ys, RET option_val any result; vec T any v k ys ∗
        ⌜values T ys ∧ result = Some x ∧ ys = xs⌝ }}}.
  Proof. start. run. Qed.

  Lemma pop_any : ∀ v l xs, bytes xs →
    {{{ vec Lcell int v l xs }}} pop_back Lcell #v
    {{{ result k ys, RET option_val int result; vec Lcell int v k ys ∗
        ⌜bytes ys ∧ from_option (λ x, in_range u8 x) True result ∧
         result = last xs ∧ ys = removelast xs ∧ (xs = [] → result = None)⌝ }}}.
  Proof. start. run. Qed.

  Lemma pop_front_any : ∀ T v l xs, values T xs →
    {{{ vec T any v l xs }}} pop_front T #v
    {{{ result k ys, RET option_val any result; vec T any v k ys ∗
        ⌜values T ys ∧ from_option (λ x, fits T x) True result ∧
         result = head xs ∧ ys = tail xs⌝ }}}.
  Proof. start. run. Qed.

  Lemma pop_empty :
    {{{ True }}}
      (λ: <>, let: "v" := local Lcell #() in let: "x" := pop_back Lcell "v" in
              release Lcell "v";; "x")%V #()
    {{{ result, RET option_val int result; ⌜result = None⌝ }}}.
  Proof. start. run. Qed.

  Lemma build_two : ∀ a b : Z, in_range u8 a → in_range u8 b →
    {{{ True }}}
      (λ: <>, let: "v" := local Lcell #() in push_back Lcell "v" #a;; push_back Lcell "v" #b;;
              load (Lpair Lcell Lcell) "v")%V #()
    {{{ k ys, RET (#k, #(size ys));
        stored (Larray (size ys) Lcell) k (DfracOwn 1) (array_val int ys) ∗
        ⌜bytes ys ∧ size ys = 2 ∧ ys !! Z.to_nat 1 = Some b ∧ last ys = Some b⌝ }}}.
  Proof. start. run. Qed.

  Lemma first_in_first_out : ∀ T (drop a b : val),
    is_destructor T drop → fits T a → fits T b →
    {{{ True }}}
      (λ: <>, let: "v" := local T #() in push_back T "v" a;; push_back T "v" b;;
              let: "x" := pop_front T "v" in drop_all T drop "v";; "x")%V #()
    {{{ result, RET option_val any result; ⌜result = Some a⌝ }}}.
  Proof. start. run. Qed.

  Lemma rotate : ∀ v l xs (x : Z), bytes xs → in_range u8 x →
    {{{ vec Lcell int v l xs }}} (λ: <>, push_back Lcell #v #x;; pop_front Lcell #v)%V #()
    {{{ y k ys, RET SOMEV (int y); vec Lcell int v k ys ∗
        ⌜bytes ys ∧ in_range u8 y ∧ size ys = size xs ∧ (xs = [] → y = x) ∧
         (xs ≠ [] → head xs = Some y ∧ last ys = Some x)⌝ }}}.
  Proof. start. run. Qed.

  Lemma rotate_back : ∀ v l xs (a b : Z),
    {{{ vec (Lpair Lcell Lcell) point v l xs }}}
      (λ: <>, push_front (Lpair Lcell Lcell) #v (#a, #b);; pop_back (Lpair Lcell Lcell) #v)%V #()
    {{{ result k ys, RET option_val point result; vec (Lpair Lcell Lcell) point v k ys ∗
        ⌜size ys = size xs ∧ (xs ≠ [] → result = last xs ∧ head ys = Some (a, b))⌝ }}}.
  Proof. start. run. Qed.

  Lemma read_and_write : ∀ v l xs i (x : Z), bytes xs → in_range u8 x → 0 ≤ i < size xs →
    {{{ vec Lcell int v l xs }}}
      (λ: <>, let: "old" := read (index Lcell #v #i) in write (index Lcell #v #i) #x;; "old")%V #()
    {{{ (old : Z) k ys, RET #old; vec Lcell int v k ys ∗
        ⌜bytes ys ∧ in_range u8 old ∧ size ys = size xs ∧
         xs !! Z.to_nat i = Some old ∧ ys !! Z.to_nat i = Some x⌝ }}}.
  Proof. start. run. Qed.

  Lemma read_after_push : ∀ T v l xs i (x : val), values T xs → fits T x → 0 ≤ i < size xs →
    {{{ vec T any v l xs }}}
      (λ: <>, push_front T #v x;; push_back T #v x;; load T (index T #v (#i + #1)))%V #()
    {{{ y k ys, RET y; vec T any v k ys ∗ ⌜values T ys ∧ fits T y ∧ xs !! Z.to_nat i = Some y⌝ }}}.
  Proof. start. run. Qed.

  Lemma write_then_pop : ∀ v l xs (x : Z), bytes xs → in_range u8 x → xs ≠ [] →
    {{{ vec Lcell int v l xs }}}
      (λ: <>, write (index Lcell #v (len #v - #1)) #x;; pop_back Lcell #v)%V #()
    {{{ k ys, RET SOMEV #x; vec Lcell int v k ys ∗ ⌜(bytes ys ∧ size ys = size xs - 1)%Z⌝ }}}.
  Proof. start. run. Qed.

  Lemma drop_any : ∀ T (drop : val) v l xs, is_destructor T drop → values T xs →
    {{{ vec T any v l xs }}} drop_all T drop #v {{{ RET #(); True }}}.
  Proof. start. run. Qed.

  (** The destructor is safe only for what the elements are known to be. *)
  Lemma drop_known : ∀ v l xs, bytes xs →
    {{{ vec Lcell int v l xs }}} drop_all Lcell (λ: "x", checked u16 (read "x" + #1)) #v
    {{{ RET #(); True }}}.
  Proof. start. run. Qed.

  Definition filling v (n : Z) (locals : val) : iProp Σ :=
    ∃ i l xs, ⌜locals = #i⌝ ∗ vec Lcell int v l xs ∗ ⌜(bytes xs ∧ size xs = i ∧ i ≤ n)%Z⌝.
  Local Hint Unfold filling : hocap_spec.
  Lemma loop_that_pushes : ∀ v l (n : Z), in_range u8 n →
    {{{ vec Lcell int v l (@nil Z) }}}
      (λ: <>, (rec: "loop" "i" :=
                 ghost "fill" "i";;
                 if: "i" < #n then push_back Lcell #v "i";; "loop" ("i" + #1) else #()) #0)%V #()
    {{{ k ys, RET #(); vec Lcell int v k ys ∗ ⌜bytes ys ∧ size ys = n⌝ }}}.
  Proof. start. invariant "fill" (filling v n). run. Qed.

  Lemma exchange_ends : ∀ v l xs, bytes xs → 2 ≤ size xs →
    {{{ vec Lcell int v l xs }}}
      (λ: <>, let: "a" := index Lcell #v #0 in let: "b" := index Lcell #v (len #v - #1) in
              let: "x" := read "a" in write "a" (read "b");; write "b" "x")%V #()
    {{{ k ys, RET #(); vec Lcell int v k ys ∗
        ⌜bytes ys ∧ head ys = last xs ∧ last ys = head xs⌝ }}}.
  Proof. start. run. Qed.

  Lemma members : ∀ v l xs (x y : Z), y ∈ xs → 3 ∉ xs → x ≠ 3 →
    {{{ vec Lcell int v l xs }}} push_back Lcell #v #x
    {{{ k ys, RET #(); vec Lcell int v k ys ∗ ⌜y ∈ ys ∧ 3 ∉ ys ∧ 1 < size ys⌝%Z }}}.
  Proof. start. run. Qed.

  Definition ends_in_seven (g : val) : Prop := ∀ l xs, bytes xs →
    {{{ stored (Larray (size xs) Lcell) l (DfracOwn 1) (array_val int xs) }}} g (#l, #(size xs))%V
    {{{ ys, RET #(); stored (Larray (size ys) Lcell) l (DfracOwn 1) (array_val int ys) ∗
        ⌜bytes ys ∧ size ys = size xs ∧ last ys = Some 7⌝ }}}.
  Local Hint Unfold ends_in_seven : hocap_spec.
  Lemma array_as_slice : ∀ g, ends_in_seven g →
    {{{ True }}}
      (λ: <>, let: "a" := alloc (Larray 2 Lcell) (#1, (#2, #())) in g ("a", #2);;
              let: "y" := read ("a" +ₗ #1) in free (Larray 2 Lcell) "a";; "y")%V #()
    {{{ RET #7; True }}}.
  Proof. start. run. Qed.

  (** A queue that is a [VecDeque] behind a mutex. *)
  Definition protects T (self : loc) γ : iProp Σ :=
    ∃ l xs, state_auth γ xs ∗ vec T any (self +ₗ 1) l xs ∗ ⌜values T xs⌝.
  Definition valid T (N : namespace) self γ : iProp Σ :=
    is_mutex (N .@ "items") self (protects T self γ).
  Definition queue T : structure Σ := Structure _ _ (λ γ, γ) (valid T) _.
  Local Hint Unfold protects valid : hocap_spec.
  Definition locked_call (method : val) : val := λ: "self",
    let: "v" := mutex_lock "self" in let: "result" := method "v" in mutex_unlock "v";; "result".

  Lemma creates : ∀ T,
    hocap_creates (queue T) (Lmutex (Lpair Lcell Lcell)) ((λ: <>, (#false, new T #()))%V #())
      (@nil val).
  Proof. start. run. Qed.
  Lemma enqueues : ∀ T x, fits T x →
    hocap_operation (queue T) (λ self, locked_call (λ: "v", push_back T "v" x) #self)
      (λ xs, (xs ++ [x], tt)) (λ _, #()).
  Proof. start. run. Qed.
  Lemma dequeues : ∀ T,
    hocap_operation (queue T) (λ self, locked_call (pop_front T) #self)
      (λ xs, (tail xs, head xs)) (option_val any).
  Proof. start. run. Qed.
  Lemma takes_last : ∀ T,
    hocap_operation (queue T) (λ self, locked_call (pop_back T) #self)
      (λ xs, (removelast xs, last xs)) (option_val any).
  Proof. start. run. Qed.

  Lemma drop_boxes :
    {{{ True }}}
      (λ: <>, let: "v" := local Lcell #() in
              push_back Lcell "v" (alloc Lcell #3);; push_back Lcell "v" (alloc Lcell #4);;
              drop_all Lcell (λ: "box", free Lcell (read "box")) "v")%V #()
    {{{ RET #(); True }}}.
  Proof. start. run. Qed.

  Lemma field_of_literal : ∀ i, 0 ≤ i < 2 →
    {{{ True }}}
      (λ: <>, let: "v" := local (Lpair Lcell Lcell) #() in
              push_back (Lpair Lcell Lcell) "v" (#1, #7);;
              push_back (Lpair Lcell Lcell) "v" (#2, #8);;
              let: "y" := read (index (Lpair Lcell Lcell) "v" #i +ₗ #1) in
              release (Lpair Lcell Lcell) "v";; "y")%V #()
    {{{ RET #(7 + i); True }}}.
  Proof. start. run. Qed.

  Lemma tag_of_element : ∀ v l xs i, 0 ≤ i < size xs →
    {{{ vec (Lsum Lunit Lcell) (option_val int) v l xs }}}
      (λ: <>, read (index (Lsum Lunit Lcell) #v #i))%V #()
    {{{ (tag : bool), RET #tag; vec (Lsum Lunit Lcell) (option_val int) v l xs ∗
        ⌜tag = false → xs !! Z.to_nat i = Some None⌝ }}}.
  Proof. start. run. Qed.

  (** The claim fixes the list before the memory does. *)
  Lemma claimed_empty : ∀ v l xs, size xs = 0 →
    {{{ vec Lcell int v l xs }}} len #v
    {{{ (n : Z) ys, RET #n; ⌜ys = []⌝ ∗ vec Lcell int v l ys }}}.
  Proof. start. run. Qed.

  (** A false claim is left as a fact. *)
  Goal ∀ v l xs (x : Z),
    {{{ vec Lcell int v l xs }}} push_back Lcell #v #x
    {{{ k ys, RET #(); vec Lcell int v k ys ∗ ⌜head ys = Some x⌝ }}}.
  Proof. start. run. lazymatch goal with |- head (xs ++ [x]) = Some x => idtac end. Abort.
End proofs.
