//! Corners of inference, drops, arithmetic and control.
use crate::log::{Log, Mark, logged};
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::Mutex;
use std::sync::atomic::{*, Ordering::SeqCst};

trait Width { fn width(&self) -> u32; }
impl Width for u8 { fn width(&self) -> u32 { 8 } }
impl Width for i32 { fn width(&self) -> u32 { 32 } }
impl Width for u64 { fn width(&self) -> u32 { 64 } }
impl Width for usize { fn width(&self) -> u32 { 65 } }

pub fn cast_hint_through_a_call() -> u64 { fn id<T>(t: T) -> T { t } (id(!0) as u64) >> 1 }
pub fn cast_hint_through_a_match() -> u64 { (match 1 { _ => !0 } as u8) as u64 + (('a: { !0 }) as u16 as u64) }
pub fn cast_of_a_variable_later_typed() -> (u32, u64) { let a = 1; let b = a as u64; (a.width(), b) }
pub fn cast_to_inferred() -> (u8, i64) { let a: u8 = 300 as _; let b: i64 = -1i8 as u8 as _; (a, b) }
pub fn negative_literal_cast() -> (u64, i8) { (-1i32 as u64, -128 as i8) }
pub fn expectation_through_unary() -> u8 { let a: u8 = !(1 + 2); a }
pub fn shift_expectation() -> u64 { let a: u64 = 1 << 40; let b = (1 << 3) + 1u64; a + b }
pub fn shift_by_negative() -> u8 { let n = std::hint::black_box(-1); 1u8 << n }
pub fn reference_operands() -> (u32, u8) { let a = 1; let b: u8 = &a + &2; (a.width(), b) }
pub fn reference_operand_late() -> u32 { let a = 1; let b = 2u8 + &a; a.width() }
pub fn compare_references_late() -> u32 { let a = 1; let b = &a == &2u8; a.width() }
pub fn option_compare_late() -> u32 { let a = 1; let b = Some(a) == Some(2u8); a.width() }
pub fn into_decides() -> u32 { let a = 1; let b: u8 = a.into(); a.width() }
pub fn from_default() -> u32 { let a = 1; let b = i64::from(a); a.width() }
pub fn closure_return_late() -> u32 { let f = || 1; let a = f(); let b: u64 = f(); a.width() }
pub fn range_late() -> u32 { let mut w = 0; for i in 0..1 { w = Width::width(&i); [1][i]; } w }
pub fn never_fallback() -> u8 { trait T { fn n() -> u8; } impl T for () { fn n() -> u8 { 1 } } fn g<A: T>(_: Option<A>) -> u8 { A::n() } g(Some(())) }
pub fn default_parameter_not_fallback() -> u32 { struct S<T = u8>(T); impl<T> S<T> { fn new(t: T) -> Self { S(t) } } S(1).0.width() * 100 + <S>::new(1).0.width() }
pub fn autoref_specialisation() -> (u8, u8) {
    struct W<T>(T); trait A { fn k(&self) -> u8 { 1 } } trait B { fn k(&self) -> u8 { 2 } }
    impl<T: Copy> A for W<T> {} impl<T> B for &W<T> {}
    ((&W(1u8)).k(), (&W(Cell::new(1))).k())
}
pub fn unmodelled_impl_decides() -> u8 {
    struct W<T>(T); trait B { fn k(&self) -> u8 { 2 } } impl<T> B for W<T> {}
    impl<T: Default> W<T> { fn k(&self) -> u8 { 1 } }
    W(0..1u8).k()
}
pub fn clone_of_a_model_without_clone() -> u8 { let r = 3u8..; let mut c = (&r).clone(); c.start }
pub fn clone_through_reference_to_steps() -> u8 { let r = (0..3u8).rev(); let mut c = r.clone(); c.next().unwrap() }
pub fn guard_clone() -> u128 { logged(|l| { let m = Mutex::new(l.mark(1)); let c = m.lock().unwrap().clone(); }) }
pub fn own_as_ref() -> u8 { struct S; impl S { fn as_ref(&self) -> u8 { 1 } } let b = Box::new(S); b.as_ref().as_ref() }
pub fn borrow_trait_in_scope() -> u8 { use std::borrow::Borrow; struct I(u8); impl I { fn borrow(&self) -> &u8 { &self.0 } } let i = I(1); *(&i).borrow() }
pub fn own_into() -> u8 { struct S; impl Into<u8> for S { fn into(self) -> u8 { 3 } } S.into() }
pub fn drop_by_alias() -> u128 { struct S<'a>(&'a Log); type A<'a> = S<'a>; use std::ops::Drop as D; impl D for A<'_> { fn drop(&mut self) { self.0.note(1) } } logged(|l| { S(l); }) }
pub fn drop_of_a_plain_enum() -> u8 { enum E { A, B } impl Drop for E { fn drop(&mut self) { if let E::B = self { panic!() } } } let _a = E::A; let _b = E::B; 1 }
pub fn drop_of_a_unit_struct() -> u8 { struct U; impl Drop for U { fn drop(&mut self) { panic!() } } let _u = U; 1 }
pub fn promoted_unit_with_drop() -> u8 { struct U; impl Drop for U { fn drop(&mut self) { panic!() } } let _u = &U; 1 }
pub fn constant_with_drop() -> u8 { struct U; impl Drop for U { fn drop(&mut self) { panic!() } } const C: &U = &U; const D: U = U; let _c = C; let _a = [D; 0]; let _b = [const { U }; 0]; 1 }
pub fn drop_changes_fields() -> u128 { struct S<'a>(Mark<'a>, Option<Mark<'a>>); impl Drop for S<'_> { fn drop(&mut self) { self.0.1 = 7; self.1.take(); } } logged(|l| { S(l.mark(1), Some(l.mark(2))); }) }
pub fn generic_drop_flag() -> u128 { fn f<T>(a: T, b: T, c: bool) -> T { let t = (a, b); if c { t.0 } else { t.1 } } logged(|l| { f(l.mark(1), l.mark(2), false); f(1, 2, true); f((), (), true) }) }
pub fn generic_copy_loop() -> u8 { fn f<T: Copy>(t: T) -> (T, T) { (t, t) } f(1).1 }
pub fn generic_where_copy() -> u8 { fn f<T>(t: Option<T>) -> (Option<T>, Option<T>) where Option<T>: Copy { (t, t) } f(Some(1)).1.unwrap() }
pub fn generic_array_zero() -> u128 { fn f<const N: usize>(l: &Log) -> [Option<Mark>; N] { [const { None }; N] } logged(|l| { f::<0>(l); f::<2>(l)[1] = Some(l.mark(1)); }) }
pub fn manually_drop_field_assign() -> u128 { logged(|l| { let mut m = ManuallyDrop::new((l.mark(1), 0)); m.0 = l.mark(2); m = ManuallyDrop::new((l.mark(3), 0)); }) }
pub fn one_past_the_end() -> u8 { let a = [1u8, 2, 3]; let (mut p, mut s) = (a.as_ptr(), 0); let end = unsafe { p.add(3) }; while p != end { unsafe { s += *p; p = p.add(1); } } s }
pub fn reference_to_pointer_compare() -> bool { let a = 1u8; let p: *const u8 = &a; p == &a }
pub fn option_reference_compare() -> bool { let (a, b) = (1, 1); Some(&a) == Some(&b) && &&a == &&b }
pub fn ordering_parameter() -> u8 { fn f(a: &AtomicU8, o: Ordering) -> u8 { a.load(o) } f(&AtomicU8::new(1), SeqCst) }
pub fn overflow_in_pow() -> u8 { std::hint::black_box(2u8).pow(8) }
pub fn overflow_in_abs() -> i8 { std::hint::black_box(i8::MIN).abs() }
pub fn overflow_in_negation() -> i8 { -std::hint::black_box(i8::MIN) }
pub fn unused_overflow() -> u8 { let a = std::hint::black_box(255u8); let _ = a + 1; 1 }
pub fn unused_index() -> u8 { let (a, i) = ([1], std::hint::black_box(1)); let _ = a[i]; 1 }
pub fn step_overflow() -> u8 { let mut s = 0; for n in (250..=255u8).step_by(300) { s = n } for n in (-128..127i8).step_by(200) { s ^= n as u8 } s }
pub fn steps_compare() -> (bool, bool) { let mut r = 255..=255u8; r.next(); (r.is_empty(), r.contains(&255)) }
pub fn byte_patterns() -> u8 { match b'k' { b'a'..=b'z' => b'\n', _ => 0 } }
pub fn hex_suffix() -> (u32, u32, i64) { (0x1f32, 0b1_1u32, 0o17 + 1_000) }
pub fn tuple_index_chain() -> u8 { let t = ((1, (2, 3)),); t.0.1.1 }
pub fn bool_operations() -> (bool, bool, bool, u8) { let mut b = true; b ^= true; b |= false; (b, true > false, !b & true, u8::from(true)) }
pub fn panic_message_effect() -> u128 { logged(|l| assert!(true, "{}", l.at(1, 1))) }
pub fn panic_message_moves() -> u128 { logged(|l| { let m = l.mark(1); { let f = || assert!(true, "{}", { m }.id()); } l.note(2) }) }
pub fn panic_message_captures() -> u128 { logged(|l| { let m = Box::new((3, l.mark(1))); { let f = move || assert!(true, "{}", m.0); } l.note(2) }) }
pub fn panic_message_captures_inline() -> u128 { struct D<'a>(Mark<'a>); impl std::fmt::Debug for D<'_> { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } } logged(|l| { let m = D(l.mark(1)); { let f = move || assert!(true, "{m:?}"); } l.note(2) }) }
pub fn panic_message_decides_a_type() -> u32 { fn f(n: u8) -> u8 { n } let a = 1; assert!(true, "{}", f(a)); a.width() }
pub fn assert_eq_borrows() -> u128 { logged(|l| { let c = Cell::new(1); let mut n = 1; assert_eq!(n, 1); let b = Box::new(1); { let f = move || assert_eq!(*b, 1); } }) }
pub fn renamed_macro() -> u8 { use std::assert as check; check!(true); core::assert_eq!(1, 1); 1 }
pub fn track_caller() -> u8 { #[track_caller] #[cold] #[inline(never)] fn f() -> u8 { 1 } #[allow(unused)] let a = 1; #[rustfmt::skip] let b = 2; f() }
pub fn extern_abi() -> u8 { extern "C" fn f() -> u8 { 1 } f() }
pub fn function_item_stored() -> u8 { fn a(n: u8) -> u8 { n } let f = a; let g = u8::wrapping_add; let h = <u8 as Width>::width; g(f(1), 2) + h(&1) as u8 }
pub fn opaque_hides_inherent() -> u8 { fn f() -> impl Fn() -> u8 + Copy { || 1 } let g = f(); let h = g; g() + h() }
pub fn opaque_once() -> u128 { fn f(m: Mark) -> impl FnOnce() + use<'_> { move || { m.id(); } } logged(|l| { let g = f(l.mark(1)); g(); l.note(2) }) }
pub fn opaque_once_indirect() -> u128 { fn f(m: Mark) -> impl FnOnce() + use<'_> { let c = move || { m.id(); }; c } logged(|l| { let g = f(l.mark(1)); g(); l.note(2) }) }
pub fn generic_once_of_a_plain_closure() -> u128 { fn f(l: &Log, g: impl FnOnce()) { g(); l.note(2) } logged(|l| { let m = l.mark(1); let c = move || { m.id(); }; f(l, c) }) }
pub fn gat_lifetime() -> u8 { trait T { type A<'x> where Self: 'x; fn f(&self) -> Self::A<'_>; } impl T for u8 { type A<'x> = &'x u8; fn f(&self) -> &u8 { self } } *1u8.f() }
pub fn lifetime_impls() -> u8 { fn f<'a, 'b: 'a, T: 'a>(a: &'a T, _: &'b T) -> &'a T where 'b: 'a { a } *f(&1, &2) }
pub fn match_mutates_binding() -> (u8, u8) { let mut t = (1, 2); match t { (a, ref mut b) if a == 1 => { *b += a; t.0 = 9; t.1 += a } _ => {} } t }
pub fn binding_at_ref() -> u8 { let o = Some((1, 2)); match o { ref w @ Some((a, ref b)) => w.unwrap().0 + a + b, None => 0 } }
pub fn box_pattern_moves() -> u128 { logged(|l| { let b = Box::new(Some((l.mark(1), l.mark(2)))); if let Some((_, m)) = *b { l.note(3) } l.note(4) }) }
pub fn nested_boxes() -> u128 { logged(|l| { let b = Box::new((Box::new(l.mark(1)), l.mark(2))); let m = *b.0; drop(m); l.note(3) }) }
pub fn assign_self() -> u128 { logged(|l| { let mut m = l.mark(1); m = m; let mut b = Box::new(l.mark(2)); *b = *b; l.note(3) }) }
pub fn assign_box_replaced() -> u8 { let mut b = Box::new(1); *b = { b = Box::new(2); 3 }; *b }
pub fn index_base_moves() -> u8 { let (a, b) = ([1, 2], [3, 4]); let mut p = &raw const a; unsafe { (*p)[{ p = &raw const b; 0 }] } }
pub fn index_array_changes() -> u8 { let mut a = [1, 2]; a[{ a = [3, 4]; 0 }] }
pub fn callee_first() -> u128 { logged(|l| (l.at(1, |a: u8| l.note(a)))(l.at(2, 3))) }
pub fn struct_update_reads_last() -> (u8, u8) { #[derive(Clone, Copy)] struct S { a: u8, b: u8 } let mut s = S { a: 1, b: 2 }; let t = S { a: { s.b = 9; 3 }, ..s }; (t.a, t.b) }
pub fn while_condition_break() -> u8 { let mut n = 0; 'a: while { n += 1; if n > 2 { break 'a } true } {} n }
pub fn for_source_break_outer() -> u8 { let mut n = 0; loop { for _ in 0..(if n > 0 { break } else { 1 }) { n += 1 } } n }
pub fn for_range_variable_changes() -> u8 { let (mut e, mut s) = (3, 0); for mut i in 0..e { e = 9; i += 1; s += i } s }
pub fn return_in_argument() -> u8 { fn f(a: u8, b: u8) -> u8 { a } f(1, return 2) }
pub fn field_of_never() -> u8 { let x: (u8, u8) = return 3; x.0 }
pub fn unary_on_never() -> u8 { if !{ return 1; true } { 2 } else { 3 } }
pub fn debug_prints() -> (P, Q, (u8,), [E; 2]) { (P { a: 1, r#b: () }, Q(), (1,), [E::A {}, E::B(-1)]) }
#[derive(Debug)] pub struct P { a: u8, b: () } #[derive(Debug)] pub struct Q(); #[derive(Debug)] pub enum E { A {}, B(i8) }
pub fn deeply_nested_bounds() -> bool { fn check<T: Clone + PartialEq>(_: &T) -> bool { true } let a = ((((((((((((((((((((((((((((((1,),),),),),),),),),),),),),),),),),),),),),),),),),),),),),); check(&a) }
pub fn inner_loop_that_never_repeats() -> u8 { let mut n = 0; while n < 3 { loop { n += 1; break; } } n }
pub fn inner_loop_over_nothing() -> u8 { let mut n = 0; loop { n += 1; if n > 2 { break n; } for _ in (1..=0).rev() {} } }
