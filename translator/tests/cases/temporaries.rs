//! How long temporaries and pattern bindings live.
use crate::log::{Log, Mark, logged};

struct Holds<'a, 'b> { it: &'b Mark<'a> }
struct Wraps<'a, 'b>(&'b Mark<'a>);
struct Two<'a> { a: Mark<'a>, b: Mark<'a> }
struct Smart<'a>(Mark<'a>);
impl<'a> std::ops::Deref for Smart<'a> { type Target = Mark<'a>; fn deref(&self) -> &Mark<'a> { &self.0 } }
fn id<T>(value: T) -> T { value }
fn two(l: &Log) -> Two<'_> { Two { a: l.mark(1), b: l.mark(2) } }

pub fn extended_in_a_struct() -> u128 { logged(|l| { let _h = Holds { it: &l.mark(1) }; l.note(2); }) }
pub fn extended_in_a_constructor() -> u128 { logged(|l| { let _h = Wraps(&l.mark(1)); let _s = Some(&l.mark(3)); l.note(2); }) }
pub fn not_extended_in_a_call() -> u128 { logged(|l| { let _h = id(&l.mark(1)); l.note(2); }) }
pub fn extended_in_branches() -> u128 { logged(|l| { let _h = if l.at(3, true) { &l.mark(1) } else { &l.mark(4) }; l.note(2); }) }
pub fn extended_in_arms() -> u128 { logged(|l| { let _h = match l.at(3, 1) { 0 => &l.mark(4), _ => &l.mark(1) }; l.note(2); }) }
pub fn extended_by_a_field() -> u128 { logged(|l| { let _h = &two(l).b; l.note(3); }) }
pub fn extended_by_an_index() -> u128 { logged(|l| { let _h = &[l.mark(1)][l.mark(2).id() as usize - 2]; l.note(3); }) }
pub fn extended_by_a_deref() -> u128 { logged(|l| { let _h = &*Smart(l.mark(1)); let _g = &*Box::new(l.mark(2)); l.note(3); }) }
pub fn extended_by_an_implied_deref() -> u128 { logged(|l| { let _h = &Smart(l.mark(1)).0.1; let _g: &Mark = &Smart(l.mark(2)); l.note(3); }) }
pub fn extended_by_a_cast() -> u128 { logged(|l| { let _h = &l.mark(1) as *const Mark; l.note(3); }) }
pub fn extended_under_a_wildcard() -> u128 { logged(|l| { let _ = &l.mark(1); let _ = (&l.mark(2), l.mark(4)); l.note(3); }) }
pub fn extended_twice() -> u128 { logged(|l| { let _h = &(&l.mark(1), l.mark(2)); l.note(3); }) }
pub fn field_of_a_tuple_of_borrows() -> u128 { logged(|l| { let _h = (&l.mark(1), 0).1; l.note(3); }) }
pub fn borrowed_field_of_a_tuple_of_borrows() -> u128 { logged(|l| { let _h = &(&l.mark(1), 0).1; l.note(3); }) }
pub fn deref_of_a_borrow() -> u128 { logged(|l| { let _ = *&l.mark(1); let _n = (*&l.mark(2)).1; l.note(3); }) }
pub fn borrow_of_a_deref_of_a_borrow() -> u128 { logged(|l| { let _h = &*&l.mark(1); l.note(3); }) }
pub fn borrow_of_a_deref_of_a_tuple() -> u128 { logged(|l| { let _h = &*(&l.mark(1), l.mark(2)).0; l.note(3); }) }
pub fn borrow_of_a_deref_of_a_cast() -> u128 { logged(|l| { let _h = &raw const *(&l.mark(1) as *const Mark); l.note(3); }) }
pub fn borrow_of_a_field_of_a_borrow() -> u128 { logged(|l| { let _h = &(&two(l)).a; l.note(3); }) }
pub fn coerced_call_is_not_extended() -> u128 { logged(|l| { let _h: &Mark = id(&Smart(l.mark(1))); l.note(3); }) }
pub fn coerced_block_is_extended() -> u128 { logged(|l| { let _h: &Mark = { &mut l.mark(1) }; l.note(3); }) }
pub fn extended_by_ref_pattern() -> u128 { logged(|l| { let Two { ref a, b: _ } = two(l); let ref _c = two(l).a; l.note(3); }) }
pub fn reference_pattern() -> u128 { logged(|l| { let &Two { a: Mark(_, n), .. } = &two(l); l.note(3); }) }
pub fn default_binding_is_not_extending() -> u128 { logged(|l| { let (_n, _) = (&(1,), l.mark(1)); let ((_k,), _) = (&(1,), l.mark(2)); l.note(3); }) }
pub fn repeat_is_not_extending() -> u128 { logged(|l| { let _h = [&l.mark(1); 2]; l.note(3); }) }
pub fn range_is_extending() -> u128 { logged(|l| { let _h = &l.mark(1)..&l.mark(2); l.note(3); }) }
pub fn inclusive_range_is_not_extending() -> u128 { logged(|l| { let _h = &l.mark(1)..=&l.mark(2); l.note(3); }) }
pub fn extended_before_the_variable() -> u128 { logged(|l| { let _h = (l.mark(1), &l.mark(2)); }) }
pub fn rest_of_a_temporary() -> u128 { logged(|l| { let Two { b, .. } = two(l); l.note(3); }) }
pub fn statement_of_a_place_moves() -> u128 { logged(|l| { let t = two(l); t.b; l.note(3); }) }
pub fn wildcard_assignment() -> u128 { logged(|l| { let m = l.mark(1); _ = m; _ = l.mark(2); l.note(3); }) }
pub fn destructuring_assignment() -> u128 { logged(|l| { let (mut a, mut b) = (l.mark(1), l.mark(2)); (b, a, _) = (l.mark(3), l.mark(4), l.mark(5)); l.note(6); }) }
pub fn destructuring_with_temporaries() -> u128 { logged(|l| { let (mut a, mut b) = (0, 0); (a, b) = (l.mark(1).id(), l.mark(2).id()); l.note(a + b); }) }
pub fn destructuring_other_shapes() -> (u8, u8, u8, u8) {
    struct P { x: u8, y: u8 }
    struct Q(u8, u8);
    let (a, b, c, d);
    [a, _] = [1, 2];
    P { x: b, .. } = P { x: 3, y: 4 };
    Q(_, c) = Q(5, 6);
    (.., d) = (7, 8, 9);
    (a, b, c, d)
}
pub fn condition_ends_first() -> u128 { logged(|l| { if l.mark(1).yes() && l.mark(2).yes() { l.note(3) } while !l.mark(4).yes() {} l.note(5) }) }
pub fn lazy_operands() -> u128 { logged(|l| { id((l.mark(1).yes() && l.mark(2).yes(), l.mark(3).yes() & l.mark(4).yes(), l.note(5))); }) }
pub fn scrutinee_lives_on() -> u128 { logged(|l| { match l.mark(1).id() { _ if !l.mark(2).yes() => {} _ => l.note(l.mark(3).id() + 1) } l.note(5) }) }
pub fn if_let_else() -> u128 { logged(|l| { if let Some(_) = l.mark(1).none() {} else if let Some(_) = l.mark(2).some() { l.note(3) } l.note(4) }) }
pub fn while_let() -> u128 { logged(|l| { let mut n = 0; while let (0..2, _) = (n, l.mark(1)) { n += 1; let _m = l.mark(2); } l.note(3) }) }
pub fn for_source() -> u128 { logged(|l| { for n in 0..l.mark(2).id() { l.note(n + 5) } l.note(3) }) }
pub fn for_source_in_a_tail() -> u128 { logged(|l| { let _m = l.mark(1); for n in 0..l.mark(2).id() { l.note(n + 5) } }) }
pub fn let_else() -> u128 { logged(|l| { let Some(_) = l.mark(1).some() else { return }; l.note(2); let Some(_) = &l.mark(3).none() else { l.note(4); return }; }) }
pub fn tail_of_a_block() -> u128 { logged(|l| { let _n = ({ let _m = l.mark(1); l.mark(2).id() }, l.note(3)); }) }
pub fn tail_of_a_function() -> u128 {
    fn f(l: &Log, _p: Mark, (_, _q): (Mark, Mark)) -> u8 { let _m = l.mark(1); l.mark(2).id() }
    logged(|l| { f(l, l.mark(3), (l.mark(4), l.mark(5))); })
}
pub fn returned() -> u128 {
    fn f(l: &Log) -> u8 { let _m = l.mark(1); return l.mark(2).id(); }
    logged(|l| { f(l); })
}
pub fn assertions() -> u128 {
    logged(|l| { id((assert!(l.mark(1).yes()), assert_eq!(l.mark(2).id(), 2), debug_assert_ne!(l.mark(3).id(), 0), matches!(l.mark(4).id(), 4), l.note(5))); })
}
pub fn compared_temporaries() -> u128 { logged(|l| { id((l.mark(1) == l.mark(2), l.note(3))); }) }
pub fn assignment_order() -> u128 { logged(|l| { let mut a = [l.mark(1)]; a[l.mark(2).id() as usize - 2] = l.at(l.mark(3).id(), l.mark(4)); l.note(5) }) }
pub fn question_mark() -> u128 {
    fn f(l: &Log) -> Option<u8> { let _m = l.mark(1); id((l.mark(2), l.mark(3).none()?, l.mark(4))); None }
    logged(|l| { f(l); })
}
pub fn receiver_dropped_by_a_jump() -> u128 {
    logged(|l| { id((l.mark(1), l.mark(2).id(), Some(l.mark(3)).unwrap_or(return))); })
}
pub fn bindings_in_order() -> u128 { logged(|l| { let Two { b, a } = two(l); }) }
pub fn bindings_of_alternatives() -> u128 {
    logged(|l| { match (l.at(3, false), l.mark(1), l.mark(2)) { (true, a, b) | (false, b, a) => {} } })
}
pub fn bindings_around_alternatives() -> u128 {
    logged(|l| { let ((Ok(a) | Err(a)), b) = (Ok::<_, Mark>(l.mark(1)), l.mark(2)); })
}
pub fn bindings_of_a_parameter() -> u128 {
    fn f((a, _): (Mark, Mark), _: Mark, Two { b, .. }: Two, ref _c: Mark) {}
    logged(|l| f((l.mark(3), l.mark(4)), l.mark(5), two(l), l.mark(6)))
}
pub fn binding_with_a_subpattern() -> u128 { logged(|l| { let whole @ (n, _) = (7, l.mark(1)); l.note(n); }) }
pub fn declared_before_it_is_set() -> u128 { logged(|l| { let (a, b); let c = l.mark(3); b = l.mark(2); a = l.mark(1); }) }
pub fn box_refilled() -> u128 { logged(|l| { let mut b = Box::new(two(l)); drop(b.b); b.b = l.mark(3); let t = *b; *b = two(l); l.note(4) }) }
pub fn empty_repeat() -> u128 { logged(|l| { let _a = [l.mark(1); 0]; let _b = [{ l.mark(2) }; 0]; let _c = [l.mark(3); 1]; l.note(4) }) }
pub fn struct_update() -> u128 { logged(|l| { let _t = Two { a: l.mark(3), ..two(l) }; l.note(4) }) }
pub fn moved_in_a_loop() -> u128 { logged(|l| { let mut m = l.mark(1); for n in 2..5 { if n == 3 { drop(m); m = l.mark(n) } else { m = l.mark(n) } } }) }
pub fn enum_partly_moved_then_assigned() -> u128 {
    logged(|l| { let mut e = Ok::<_, Mark>(two(l)); if let Ok(Two { b, .. }) = e { l.note(3) } e = Err(l.mark(4)); l.note(5) })
}
pub fn promoted() -> (u8, Option<u8>, u8) {
    const fn three() -> u8 { 3 }
    const R: &u8 = &three();
    fn a() -> &'static u8 { &(1 + { 2 }) }
    fn b() -> &'static Option<u8> { &Some(u8::MAX / 2) }
    (*a(), *b(), *R)
}
pub fn promoted_forms() -> (bool, u8, u8, u8, bool) {
    const TWO: u8 = 2;
    const NONE: Option<Box<u8>> = None;
    fn a() -> &'static bool { &(true & false) }
    fn b() -> &'static u8 { &(6 / TWO) }
    fn c() -> &'static u8 { &((1, 2).1 + [4, 5][1]) }
    fn d() -> &'static u8 { &const { 1 + 1 } }
    fn e() -> &'static Option<Box<u8>> { &NONE }
    (*a(), *b(), *c(), *d(), e().is_none())
}
pub fn promoted_empty_array() -> usize { fn a() -> &'static mut [u8; 0] { &mut [] } a().len() }
pub fn promoted_in_an_inline_constant() -> u8 { const fn three() -> u8 { 3 } fn a() -> &'static u8 { const { &three() } } *a() }
pub fn a_constant_is_a_fresh_value() -> (u8, u8) {
    const C: std::cell::Cell<u8> = std::cell::Cell::new(1);
    const A: [u8; 2] = [1, 2];
    C.set(2);
    A[0] = 5;
    (C.get(), A[0])
}
pub fn array_taken_apart() -> u128 { logged(|l| { let a = [l.mark(1), l.mark(2), l.mark(3)]; { let [_, b, c] = a; } l.note(4) }) }
