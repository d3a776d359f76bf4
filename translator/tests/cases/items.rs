//! Imports, generics, and everyday uses of references and the library.
use crate::log::{Mark, logged};
use std::cell::Cell;
use std::mem;
use std::ops::DerefMut;
use std::sync::{Arc, Mutex};
use std::sync::atomic::{*, Ordering::SeqCst};

pub fn private_item_is_not_imported() -> u8 { mod a { pub mod f {} fn f() -> u8 { 1 } } fn f() -> u8 { 2 } { use a::f; f() } }
pub fn self_imports_only_the_module() -> u8 { mod a { pub mod f {} pub fn f() -> u8 { 1 } } fn f() -> u8 { 2 } { use a::f::{self}; f() } }
pub fn private_constructor_is_not_imported() -> u8 { mod a { pub struct S(u8); } fn S(n: u8) -> u8 { n + 1 } { use a::*; let r = S(1); r } }
pub fn glob_keeps_the_narrower_visibility() -> u8 { mod a { pub(crate) use self::b::*; mod b { pub(super) fn drop(_: u8) -> u8 { 1 } } } fn drop(_: u8) -> u8 { 2 } { use a::*; drop(0) } }
pub fn private_field_before_deref() -> u8 { mod a { pub struct I { pub n: u8 } pub struct O { n: u8, i: I } pub fn o() -> O { O { n: 1, i: I { n: 2 } } } impl std::ops::Deref for O { type Target = I; fn deref(&self) -> &I { &self.i } } } a::o().n }
pub fn derive_with_an_associated_type() -> bool { trait T { type A; } impl T for u8 { type A = u8; } #[derive(Clone, PartialEq, Default)] struct S<X: T>(X::A, Option<X::A>); S::<u8>::default().clone() == S(0, None) }
pub fn generic_method_takes_a_closure() -> u8 {
    trait With { fn with<R, F: FnOnce(u8) -> R>(&self, f: F) -> R; }
    impl With for u8 { fn with<R, F: FnOnce(u8) -> R>(&self, f: F) -> R { f(*self) } }
    impl<W: With> With for Option<W> { fn with<R, F: FnOnce(u8) -> R>(&self, f: F) -> R { match self { Some(w) => w.with(|n| f(n + 1)), None => f(0) } } }
    fn go<W: With>(w: W, k: u8) -> u8 { w.with(|n| n + k) + w.with(|n| (n, n)).1 }
    go(Some(Some(1)), 3)
}
pub fn default_methods_call_each_other() -> bool { trait P { fn dec(&self) -> Option<Self> where Self: Sized; fn even(&self) -> bool where Self: Sized { self.dec().map_or(true, |n| n.odd()) } fn odd(&self) -> bool where Self: Sized { self.dec().is_some_and(|n| n.even()) } } impl P for u8 { fn dec(&self) -> Option<u8> { self.checked_sub(1) } } 5u8.even() }
pub fn recursion_through_a_trait() -> u8 { trait L { fn len(&self) -> u8; } struct N(Option<Box<N>>); impl<T: L> L for Option<Box<T>> { fn len(&self) -> u8 { self.as_ref().map_or(0, |b| T::len(b)) } } impl L for N { fn len(&self) -> u8 { 1 + self.0.len() } } N(Some(Box::new(N(None)))).len() }
pub fn recursion_with_a_closure_parameter() -> u8 { fn each<F: FnMut(u8)>(n: u8, f: &mut F) { if n > 0 { f(n); each(n - 1, f) } } let mut s = 0; each(3, &mut |n| s += n); s }
pub fn generic_constant() -> (u8, usize) { trait Z { const Z: Self; const N: usize = 2; } impl Z for u8 { const Z: u8 = 7; } fn f<T: Z>() -> (T, usize) { (T::Z, T::N) } f::<u8>() }
pub fn generic_deref_bound() -> u8 { fn f<P: DerefMut<Target = (u8, u8)>>(mut p: P) -> u8 { p.0 += 1; p.0 + p.1 } f(Box::new((1, 2))) + f(&mut (1, 2)) + f(Mutex::new((1, 2)).lock().unwrap()) }
pub fn generic_into() -> u32 { fn f(a: impl Into<u32>, b: impl Into<Option<u8>>) -> u32 { a.into() + b.into().unwrap_or(0) as u32 } f(1u8, 2) + f(true, None) }
pub fn generic_iterator() -> u8 { fn f<I: Iterator<Item = u8>>(mut i: I) -> u8 { let mut s = i.next().unwrap(); for n in i { s += n } s } f(1..4) + f((1..=2).rev()) }
pub fn generic_drop_impl() -> u128 { trait H { fn h(&self); } impl H for Mark<'_> { fn h(&self) { self.0.note(5) } } struct G<T: H>(T); impl<T: H> Drop for G<T> { fn drop(&mut self) { self.0.h() } } fn f<T: H>(t: T) { let _g = Some(Box::new(G(t))); } logged(|l| f(l.mark(1))) }
pub fn scope_guard() -> u128 { struct Defer<F: FnOnce()>(Option<F>); impl<F: FnOnce()> Drop for Defer<F> { fn drop(&mut self) { if let Some(f) = self.0.take() { f() } } } logged(|l| { let m = l.mark(2); let _d = Defer(Some(|| { l.note(1); drop(m) })); l.note(3) }) }
pub fn scope_guard_mut() -> u8 { struct Defer<F: FnMut()>(F); impl<F: FnMut()> Drop for Defer<F> { fn drop(&mut self) { (self.0)() } } let mut n = 0; { let _d = Defer(|| n += 1); } n }
pub fn self_constructor() -> (u8, u8) { struct S(u8); enum E { A(u8), B { n: u8 }, C } impl S { fn n() -> Self { Some(1).map(Self).unwrap() } fn g(self) -> u8 { let Self(n) = self; n } } impl E { fn g(&self) -> u8 { match *self { Self::A(n) | Self::B { n } => n, Self::C => 0 } } } (S::n().g(), E::B { n: 2 }.g()) }
pub fn unit_self() -> u8 { struct U; impl U { const C: Self = Self; fn f(self) -> u8 { let Self = self; 1 } } U::C.f() }
pub fn large_enum_in_memory() -> u8 { enum E { A, B(u8, u8), C(Option<u8>), D { x: (u8, bool) } } fn step(e: &mut E) { *e = match *e { E::A => E::B(1, 2), E::B(a, b) => E::C(Some(a + b)), E::C(Some(n)) => E::D { x: (n, true) }, _ => E::A } } let mut e = E::A; for _ in 0..3 { step(&mut e) } if let E::D { x: (n, true) } = e { n } else { 0 } }
pub fn enum_changed_behind_a_binding() -> u8 { let mut o = Some(1); if let Some(n) = o { o = None; return n + o.unwrap_or(5) } 0 }
pub fn references_chosen_in_a_loop() -> (u8, u8) { let (mut a, mut b) = (0, 0); let mut r = &mut a; for i in 0..3 { *r += 1; if i == 0 { r = &mut b } } (a, b) }
pub fn references_swapped() -> (u8, u8) { let (mut a, mut b) = (1, 2); let (mut p, mut q) = (&mut a, &mut b); mem::swap(&mut p, &mut q); *p += 10; (a, b) }
pub fn reference_in_a_cell() -> u8 { let (a, b) = (Cell::new(1), Cell::new(2)); let c = Cell::new(&a); c.get().set(5); c.set(&b); c.get().set(6); a.get() * 10 + b.get() }
pub fn pointer_survives_reassignment() -> u8 { let mut a = (1, 2); let p = &raw const a.1; a = (3, 4); unsafe { *p } }
pub fn self_referential() -> bool { struct S(*const S); let mut s = S(std::ptr::null()); s.0 = &raw const s; std::ptr::eq(s.0, &s) }
pub fn nested_arrays() -> [[u8; 2]; 3] { let mut a = [[0; 2]; 3]; for i in 0..3 { for j in 0..2 { a[i][j] = (i * 2 + j) as u8 } } let r = a[0]; a[2] = r; a[1][1] += a[0][1]; a }
pub fn arrays_of_nothing() -> usize { let mut a = [(); 3]; let i = std::hint::black_box(2); a[i] = (); let b: [[u8; 0]; 2] = [[]; 2]; b[1].len() + a.len() }
pub fn constant_table() -> u8 { const T: [(u8, bool); 12] = [(1, true); 12]; const R: &[u8; 2] = &[4, 5]; fn f(i: usize) -> u8 { T[i].0 + R[i & 1] } f(11) }
pub fn guard_changes_a_cell_subject() -> u8 { let c = Cell::new(1); match c.get() { 1 if { c.set(2); false } => 0, n => n } }
pub fn loop_value_with_drop() -> u128 { logged(|l| { let m = 'a: loop { let x = l.mark(1); loop { let y = l.mark(2); let _z = l.mark(3); break 'a y } }; l.note(4) }) }
pub fn unsafe_fn_and_const_fn() -> u8 { const unsafe fn f(n: u8) -> u8 { n } const C: u8 = unsafe { f(2) }; C }
pub fn turbofish() -> (u8, Option<u8>, bool) { (Option::<u8>::None.unwrap_or(1), <Option<_>>::Some(2), <u8 as PartialEq>::eq(&1, &1) && PartialEq::ne(&1, &2) && <[u8; 1]>::default() == [0]) }
pub fn compare_with_uninferred_side() -> bool { let a = Some(1u8); a != None && Ok::<u8, ()>(1) == Ok(1) && a == 1.into() && (1u8, false) != Default::default() }
pub fn compare_boxed_and_guards() -> bool { let m = Mutex::new(Some(1)); let b = Box::new(2); let r = *m.lock().unwrap() == Some(1) && *b == 2 && b == Box::new(2); r }
pub fn method_on_late_closure_parameter() -> u8 { Some((1u8, 2u8)).map(|(a, b)| a.max(b)).and_then(|n| n.checked_add(1)).filter(|&n| n > 1).unwrap_or_default() }
pub fn arithmetic_then_method() -> u32 { let a = 3u32; (a + 1).pow(2) + (1 + a).min(2) + (a << 1).count_ones() + (a * 2 + 1 - 1).wrapping_add(1) }
pub fn box_deref_move_in_closure_call() -> u128 { logged(|l| { let b = Box::new(l.mark(1)); Some(b).map(|b| *b).map(|m| l.note(m.id() + 1)); l.note(3) }) }
pub fn as_ref_chain() -> u8 { let a = Arc::new(Some(Box::new(3u8))); **a.as_ref().as_ref().unwrap() }
pub fn mutex_option_take() -> Option<u8> { let m = Mutex::new(Some(1)); let r = m.lock().ok()?.take(); r }
pub fn lock_question_mark() -> Result<u8, ()> { let m = Mutex::new(1); let g = m.lock().map_err(|_| ())?; Ok(*g) }
pub fn poison_error_get_ref() -> u8 { let m = Mutex::new(1); let r = match m.lock() { Ok(g) => *g, Err(e) => **e.get_ref() }; r }
pub fn non_null_methods() -> u8 { let mut a = [1u8, 2]; let p = std::ptr::NonNull::new(a.as_mut_ptr()).unwrap(); unsafe { p.add(1).replace(5) + p.add(1).read() } }
pub fn atomic_update() -> (u8, Result<u8, u8>) { let a = AtomicU8::new(1); (a.update(SeqCst, SeqCst, |n| n + 1), a.try_update(SeqCst, SeqCst, |_| None)) }
pub fn boxed_atomic_conversion() -> u8 { use crossbeam_epoch::{Atomic, Owned, Shared, pin}; let o: Owned<u8> = 1.into(); let g = &pin(); let a = Atomic::from(o); let s: Shared<'_, u8> = a.load(SeqCst, g); unsafe { *s.as_raw() } }

pub fn derived_clone_copies_only_if_it_has_seen_derived_copy() -> u128 {
    #[derive(Copy)] struct Loud<'a>(&'a crate::log::Log, u8);
    impl Clone for Loud<'_> { fn clone(&self) -> Self { self.0.at(self.1, *self) } }
    #[derive(Clone, Copy)] struct Together<'a>(Loud<'a>);
    #[derive(Copy)] #[derive(Clone)] struct Before<'a>(Loud<'a>);
    #[derive(Clone)] #[derive(Copy)] struct After<'a>(Loud<'a>);
    #[derive(Clone, Copy)] struct Generic<T>(T);
    crate::log::logged(|l| { let _ = (Together(Loud(l, 1)), Before(Loud(l, 2)), After(Loud(l, 3)), Generic(Loud(l, 4))).clone(); })
}
