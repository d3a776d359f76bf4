//! What closures capture, and when their captures are dropped.
use crate::log::{Log, Mark, logged};
use std::cell::Cell;

struct Token;
struct Two<'a> { a: Mark<'a>, b: Mark<'a> }
struct Counted<'a> { count: u8, token: Option<u8>, mark: Mark<'a> }
impl Drop for Counted<'_> { fn drop(&mut self) { self.mark.0.note(self.count) } }

fn spend<T>(_: T) {}
fn once<R>(f: impl FnOnce() -> R) -> R { f() }
fn holder(cell: Cell<u8>) -> impl FnOnce() -> u8 { || cell.into_inner() }
fn counter(mut n: u8) -> impl FnMut() -> u8 { move || { n += 1; n } }
fn compose<A, B, C>(f: impl Fn(A) -> B, g: impl Fn(B) -> C) -> impl Fn(A) -> C { move |x| g(f(x)) }
fn as_once<F: FnOnce()>(f: F) -> F { f }
fn as_mut<F: FnMut() -> u8>(f: F) -> F { f }
fn double(n: u8) -> u8 { n * 2 }

pub fn moving_a_value_without_a_destructor_consumes() -> u128 {
    logged(|l| { let (t, m) = (Token, l.mark(1)); let f = move || { spend(t); m.id() }; f(); l.note(2); })
}
pub fn moving_a_mutable_reference_consumes() -> u128 {
    logged(|l| { let mut n = 0; let (r, m) = (&mut n, l.mark(1)); let f = move || { let s = r; *s = m.id(); }; f(); l.note(2); })
}
pub fn reborrowing_does_not_consume() -> u128 {
    fn set(r: &mut u8) { *r += 1 }
    logged(|l| { let mut n = 0; let (r, m) = (&mut n, l.mark(1)); let mut f = move || { set(r); m.id() }; f(); f(); l.note(2); })
}
pub fn moved_cell_outlives_its_variable() -> u8 { holder(Cell::new(4))() }
pub fn moved_cell_is_not_the_new_one() -> u8 {
    let mut cell = Cell::new(1);
    let f = || cell.into_inner();
    cell = Cell::new(2);
    f() * 10 + cell.get()
}
pub fn kind_comes_from_the_bound() -> u128 {
    logged(|l| { let m = l.mark(1); let f = as_once(move || { m.id(); }); f(); l.note(2); })
}
pub fn kind_from_the_bound_copies() -> (u8, u8) {
    fn id<F: FnOnce() -> u8 + Copy>(f: F) -> F { f }
    let mut n = 0;
    let f = id(move || { n += 1; n });
    (f(), f())
}
pub fn kept_by_a_mutable_bound() -> u128 {
    logged(|l| { let m = l.mark(1); let mut f = as_mut(move || m.id()); f(); l.note(2); })
}
pub fn order_of_first_use() -> u128 {
    logged(|l| { let (a, b, c) = (l.mark(1), l.mark(2), l.mark(3)); let _f = move || { c.id(); a.id(); b.id(); }; })
}
pub fn order_in_an_assignment() -> u128 {
    logged(|l| { let (mut a, b) = (l.mark(1), l.mark(2)); let _f = move || { a = b; }; })
}
pub fn order_in_a_compound_assignment() -> u128 {
    logged(|l| { let (mut a, b) = (Box::new((0, l.mark(1))), l.mark(2)); let _f = move || { a.0 += b.id(); }; })
}
pub fn order_in_a_match() -> u128 {
    logged(|l| { let (a, b, c) = (Some(l.mark(1)), l.mark(2), l.mark(3));
        let _f = move || match a { _ if b.yes() => { c.id(); } Some(ref x) => { x.id(); } None => {} }; })
}
pub fn order_in_a_guarded_binding() -> u128 {
    logged(|l| { let (a, b) = (l.mark(1), l.mark(2)); let _f = move || match a { x if b.yes() => spend(x), _ => {} }; })
}
pub fn order_with_an_index() -> u128 {
    logged(|l| { let (a, b) = ([l.mark(1)], l.mark(2)); let _f = move || { a[b.id() as usize].id(); }; })
}
pub fn order_with_an_unused_mention() -> u128 {
    logged(|l| { let (a, b) = (l.mark(1), l.mark(2)); let _f = move || { let _ = a; b.id(); a.id(); }; })
}
pub fn order_of_fields() -> u128 {
    logged(|l| { let t = Two { a: l.mark(1), b: l.mark(2) }; let c = l.mark(3); let _f = || { spend(t.b); spend(c); spend(t.a); }; })
}
pub fn order_in_a_struct_update() -> u128 {
    logged(|l| { let t = Two { a: l.mark(1), b: l.mark(2) }; let c = l.mark(3); { let _f = || Two { a: c, ..t }; } l.note(4); })
}
pub fn order_in_a_nested_closure() -> u128 {
    logged(|l| { let (a, b) = (l.mark(1), l.mark(2)); let _f = move || { let g = || b.id(); a.id(); }; })
}
pub fn order_in_a_comparison() -> u128 {
    logged(|l| { let (a, b) = (l.mark(1), l.mark(2)); let _f = move || a == l.mark(b.id()); })
}
pub fn order_in_let_else() -> u128 {
    logged(|l| { let (a, b) = (Some(l.mark(1)), l.mark(2)); let _f = move || { let Some(x) = a else { b.id(); return }; }; })
}
pub fn one_field_only() -> u128 {
    logged(|l| { let t = Two { a: l.mark(1), b: l.mark(2) }; { let _f = move || t.b.id(); } l.note(3); })
}
pub fn wildcard_captures_nothing() -> u128 {
    logged(|l| { let m = l.mark(1); { let _f = move || { let _ = m; }; } l.note(2); })
}
pub fn wildcard_match_captures_nothing() -> u128 {
    logged(|l| { let m = l.mark(1); { let _f = move || match m { _ => {} }; } l.note(2); })
}
pub fn destructuring_captures_parts() -> u128 {
    logged(|l| { let t = (l.mark(1), l.mark(2)); { let _f = || { let (_, b) = t; }; } l.note(3); })
}
pub fn an_enum_is_captured_whole() -> u128 {
    logged(|l| { let t = Some((l.mark(1), l.mark(2))); { let _f = || { if let Some((_, b)) = t {} }; } l.note(3); })
}
pub fn an_enum_of_one_variant() -> u128 {
    enum One<'a> { Only(Mark<'a>, Mark<'a>) }
    logged(|l| { let t = One::Only(l.mark(1), l.mark(2)); { let _f = || { let One::Only(_, b) = t; }; } l.note(3); })
}
pub fn an_array_is_captured_whole() -> u128 {
    logged(|l| { let t = [l.mark(1), l.mark(2)]; { let _f = || { let [_, b] = t; }; } l.note(3); })
}
pub fn a_box_is_captured_whole() -> u128 {
    logged(|l| { let t = Box::new((l.mark(1), l.mark(2))); { let _f = || spend(t.1); } l.note(3); })
}
pub fn a_box_is_moved_for_a_copy() -> u128 {
    logged(|l| { let t = Box::new((1u8, l.mark(2))); { let _f = move || t.0; } l.note(3); })
}
pub fn a_copy_leaves_its_owner() -> u128 {
    logged(|l| { let c = Counted { count: 1, token: None, mark: l.mark(2) }; { let _f = move || c.count; } l.note(3); })
}
pub fn a_field_takes_its_owner() -> u128 {
    logged(|l| { let c = Counted { count: 1, token: None, mark: l.mark(2) }; { let _f = move || c.mark.id(); } l.note(3); })
}
pub fn a_copy_is_changed_apart() -> u128 {
    logged(|l| { let mut c = Counted { count: 1, token: None, mark: l.mark(2) }; { let mut f = move || c.count = 5; f(); } l.note(3); })
}
pub fn a_reference_field_of_an_owner() -> u128 {
    struct Holder<'a>(&'a mut u8, Mark<'a>);
    impl Drop for Holder<'_> { fn drop(&mut self) {} }
    logged(|l| { let mut n = 0; let h = Holder(&mut n, l.mark(1)); { let mut f = move || *h.0 = 5; f(); } l.note(3); })
}
pub fn state_is_kept() -> (u8, u8, u8) { let mut f = counter(3); (f(), f(), f()) }
pub fn a_copy_has_its_own_state() -> (u8, u8, u8, u8) {
    let mut n = 0;
    let mut f = move || { n += 1; n };
    let first = f();
    let mut g = f;
    (first, f(), g(), n)
}
pub fn cloned() -> u128 {
    logged(|l| { let m = l.mark(1); let f = move || m.id(); let g = f.clone(); l.note(g()); })
}
pub fn cloned_with_a_borrowed_value() -> u128 {
    struct Loud<'a>(&'a Log);
    impl Clone for Loud<'_> { fn clone(&self) -> Self { self.0.at(7, Loud(self.0)) } }
    logged(|l| { let m = Loud(l); let f = || { let r = &m; }; let n = Loud(l); let g = || n.0.note(1); f.clone()(); g.clone()(); })
}
pub fn composed() -> u16 { compose(double, |n| n as u16 + 300)(4) }
pub fn constructors_as_functions() -> (Option<Option<u8>>, Result<u8, Option<u8>>) { (Some(1).map(Some), Err(2).map_err(Some)) }
pub fn return_leaves_the_closure() -> u8 { let f = |n: u8| { if n > 1 { return 7; } n }; f(2) + f(1) }
pub fn question_mark_leaves_the_closure() -> Option<u8> { let f = |n: Option<u8>| Some(n? + 1); f(None).or(f(Some(1))) }
pub fn parameters_drop_before_captures() -> u128 {
    logged(|l| { let m = l.mark(1); let f = move |_: Mark, _b: Mark| { m.id(); }; let (a, b) = (l.mark(2), l.mark(3)); once(move || { let g = f; g(a, b) }); })
}
pub fn tail_temporaries() -> u128 { logged(|l| { let f = |_p: Mark| l.mark(1).id(); l.note(f(l.mark(2)) + 2); }) }
pub fn sees_a_write_through_a_pointer_field() -> u8 {
    let mut n = 1;
    let p = &raw mut n;
    let f = || unsafe { *p };
    n = 2;
    f()
}
pub fn disjoint_fields() -> (u8, u8) {
    let mut t = (1, 2);
    let mut f = || t.0 += 10;
    t.1 += 5;
    f();
    t
}
pub fn disjoint_behind_a_reference() -> (u8, u8) {
    let mut t = (1, 2);
    let r = &mut t;
    let mut f = || r.0 += 10;
    r.1 += 5;
    f();
    t
}
pub fn reference_into_a_capture() -> u8 { let t = (1u8, 2u8); let f = || &t.1; *f() }
pub fn reference_changed_after_capture() -> u8 {
    let (a, b) = (1, 2);
    let mut r = &a;
    let f = || *r;
    r = &b;
    f() * 10 + *r
}
pub fn nested_mutation() -> u8 { let mut n = 0; let mut f = || { let mut g = || n += 2; g(); g(); }; f(); f(); n }
pub fn nested_move_copies() -> (u8, u8) { let mut n = 0; let f = || { let mut g = move || { n += 2; n }; g(); g() }; (f(), n) }
pub fn boxed_closure() -> u8 { let mut f = Box::new(counter(1)); f(); once(f) }
pub fn boxed_once() -> u128 { logged(|l| { let m = l.mark(1); let f = Box::new(as_once(move || spend(m))); f(); l.note(2); }) }
pub fn in_a_struct() -> u8 { struct Holds<F>(F); let h = Holds(|n: u8| n + 1); (h.0)(2) }
pub fn parameter_inferred_by_the_call() -> u8 { let f = |n| n + 1; f(200u8) }
pub fn called_through_a_reference() -> u8 { fn call<F: Fn() -> u8>(f: &F) -> u8 { f() + f() } call(&|| 3) }
pub fn assigned_in_the_closure() -> u128 { logged(|l| { let mut m = l.mark(1); let mut f = || m = l.mark(2); f(); l.note(3); }) }
pub fn moved_on_one_path() -> u128 {
    logged(|l| { let (a, b) = (l.mark(1), l.mark(2)); let f = |c: bool| { if c { spend(b) } else { spend(a) } l.note(3) }; f(true); l.note(4); })
}
pub fn generic_copy_is_not_consumed() -> u128 {
    trait Plain: Copy {}
    impl Plain for u8 {}
    fn run<T: Plain>(l: &Log, t: T) { let m = l.mark(1); let f = move || { spend(t); m.id() }; f(); f(); l.note(2); }
    logged(|l| run(l, 1u8))
}
pub fn a_cast_reborrows() -> u128 {
    logged(|l| { let mut n = 0u8; let (r, m) = (&mut n, l.mark(1)); let mut f = move || { r as *mut u8; m.id() }; f(); f(); l.note(2); })
}
pub fn moving_a_closure_that_owns_a_token_consumes() -> u128 {
    logged(|l| { let (t, m) = (Token, l.mark(1)); let g = move || { &t; }; let f = move || { spend(g); m.id() }; f(); l.note(2); })
}
pub fn signature_reaches_into_a_block() -> Option<u8> { Some(1u8).map({ let step = 2; move |n| n.wrapping_add(step) }) }
pub fn returned_once_from_a_mutable_one() -> u128 {
    fn inner(m: Mark) -> impl FnMut() -> u8 + use<'_> { move || m.id() }
    fn outer(m: Mark) -> impl FnOnce() -> u8 + use<'_> { inner(m) }
    logged(|l| { let f = outer(l.mark(1)); f(); l.note(2); once(outer(l.mark(3))); })
}
pub fn if_let_captures_its_whole_subject() -> u128 {
    logged(|l| { let t = (l.mark(1), l.mark(2)); { let _f = || if let (_, b) = t {}; } l.note(3); })
}
pub fn while_let_captures_its_whole_subject() -> u128 {
    logged(|l| { let t = (l.mark(1), 0); { let _f = move || while let (_, 1) = t {}; } l.note(3); })
}
pub fn match_captures_parts() -> u128 {
    logged(|l| { let t = (l.mark(1), l.mark(2), 0); { let _f = || match t { (_, b, 0) => {} _ => {} }; } l.note(3); })
}
pub fn let_else_captures_parts() -> u128 {
    logged(|l| { let t = (l.mark(1), l.mark(2), 0); { let _f = || { let (_, b, 0) = t else { return }; }; } l.note(3); })
}

fn plain(n: u8) -> impl Fn() -> u8 { move || n }
fn copyable(n: u8) -> impl Fn() -> u8 + Copy { move || n }
fn cloneable(m: Mark) -> impl Fn() -> u8 + Clone + use<'_> { move || m.id() }
fn copyable_once(n: u8) -> impl FnOnce() -> u8 + Copy { move || n }
fn plain_once(n: u8) -> impl FnOnce() -> u8 { move || n }

pub fn a_returned_closure_is_moved_unless_its_bounds_say_copy() -> [u128; 4] {
    [
        logged(|l| { let (g, m) = (plain(1), l.mark(1)); let f = move || { let _g = g; m.id() }; f(); l.note(2) }),
        logged(|l| { let (g, m) = (copyable(1), l.mark(1)); let f = move || { let _g = g; m.id() }; f(); l.note(2) }),
        logged(|l| { let (g, m) = (plain_once(1), l.mark(1)); let f = move || g() + m.id(); f(); l.note(2) }),
        logged(|l| { let (g, m) = (copyable_once(1), l.mark(1)); let f = move || g() + m.id(); f(); l.note(2) }),
    ]
}
pub fn a_returned_closure_has_only_the_traits_of_its_bounds() -> (u8, u8, u8, u8) {
    struct W<T>(T);
    trait Otherwise { fn copies(&self) -> u8 { 0 } fn calls(&self) -> u8 { 0 } }
    impl<T> Otherwise for W<T> {}
    impl<T: Copy> W<T> { fn copies(&self) -> u8 { 1 } }
    impl<T: Fn() -> u8> W<T> { fn calls(&self) -> u8 { 1 } }
    (W(plain(1)).copies(), W(copyable(1)).copies(), W(plain(1)).calls(), W(plain_once(1)).calls())
}
pub fn a_returned_closure_is_cloned_if_its_bounds_allow() -> u128 {
    logged(|l| { let f = cloneable(l.mark(1)); let g = f.clone(); l.note(g()); let h = &plain(3); l.note(h.clone()()) })
}
pub fn a_long_tuple_is_copied() -> u128 {
    logged(|l| { let (t, m) = ((0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3u8), l.mark(1)); let f = move || { let _t = t; m.id() }; f(); l.note((&t).clone().12) })
}
