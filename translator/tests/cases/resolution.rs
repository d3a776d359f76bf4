//! Which item, method or type the code means.
use crate::log::{Log, Mark, logged};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

mod inner;
#[path = "resolution/elsewhere.rs"]
mod moved;

trait Name { fn name(&self) -> u8 { 1 } }
trait ByValue { fn which(self) -> u8; }
struct Plain;
impl Name for Plain {}
impl Name for &Plain { fn name(&self) -> u8 { 2 } }
impl Name for Box<Plain> { fn name(&self) -> u8 { 3 } }
impl ByValue for Plain { fn which(self) -> u8 { 1 } }
impl ByValue for &Plain { fn which(self) -> u8 { 2 } }
impl ByValue for &mut Plain { fn which(self) -> u8 { 3 } }

trait Width { const BITS_HERE: u32; fn width(&self) -> u32 { Self::BITS_HERE } }
impl Width for u8 { const BITS_HERE: u32 = 8; }
impl Width for i32 { const BITS_HERE: u32 = 32; }
impl Width for u64 { const BITS_HERE: u32 = 64; }
impl<T: Width> Width for Option<T> { const BITS_HERE: u32 = T::BITS_HERE + 1; }
fn width<T: Width>(_: T) -> u32 { T::BITS_HERE }

struct Outer(Inner);
struct Inner { field: u8 }
impl Inner { fn get(&self) -> u8 { 1 } fn set(&mut self) { self.field = 9 } }
impl Deref for Outer { type Target = Inner; fn deref(&self) -> &Inner { &self.0 } }
impl DerefMut for Outer { fn deref_mut(&mut self) -> &mut Inner { self.0.field += 100; &mut self.0 } }

pub fn by_receiver() -> [u8; 8] { [Plain.name(), (&Plain).name(), (&&Plain).name(), Box::new(Plain).name(), Arc::new(Plain).name(), Plain.which(), (&&Plain).which(), (&mut Plain).which()] }
pub fn trait_before_mutable_inherent() -> u8 { struct S; impl S { fn name(&mut self) -> u8 { 5 } } impl Name for S {} let mut s = S; s.name() * 10 + (&mut s).name() }
pub fn bound_hides_inherent() -> u8 { struct S; impl S { fn name(&self) -> u8 { 5 } } impl Name for S {} fn f<T: Name>(t: T) -> u8 { t.name() } f(S) * 10 + S.name() }
pub fn inherent_by_argument() -> (u8, u8) { struct G<T>(T); impl G<u8> { fn f(&self) -> u8 { 1 } } impl G<bool> { fn f(&self) -> u8 { 2 } } (G(1u8).f(), G(true).f()) }
pub fn inherent_with_an_unmet_bound() -> u8 { struct G<T>(T); impl<T: Copy> G<T> { fn name(&self) -> u8 { 7 } } impl<T> Name for G<T> {} G(Plain).name() * 10 + G(1u8).name() }
pub fn clone_of_a_reference() -> u128 { logged(|l| { let m = l.mark(1); let r = &m; let _a = (&r).clone(); let p = &Plain; let _b = p.clone(); let _c = r.clone(); }) }
pub fn mutable_deref_only_when_needed() -> (u8, u8) { let mut o = Outer(Inner { field: 0 }); o.get(); let a = o.field; let Inner { ref field } = *o; let b = *field; o.field += 1; (a + b, o.0.field) }
pub fn mutable_deref_in_patterns() -> u8 { let mut o = Outer(Inner { field: 0 }); let Inner { ref mut field } = *o; *field += 1; o.0.field }
pub fn mutable_deref_behind_a_reference() -> (u8, u8) {
    struct W<'a>(&'a mut (u8,), u8);
    impl<'a> Deref for W<'a> { type Target = &'a mut (u8,); fn deref(&self) -> &Self::Target { &self.0 } }
    impl DerefMut for W<'_> { fn deref_mut(&mut self) -> &mut Self::Target { self.1 += 1; &mut self.0 } }
    let mut t = (0,);
    let mut w = W(&mut t, 0);
    let _: &(u8,) = *w;
    let first = w.1;
    (**w).0 = 1;
    (first, w.1)
}
pub fn self_types() -> u8 { struct S(u8); impl S { fn a(self: Box<Self>) -> u8 { self.0 } fn b(self: &Arc<Self>) -> u8 { self.0 } fn c(mut self) -> u8 { self.0 += 1; self.0 } } Box::new(S(1)).a() + Arc::new(S(2)).b() + Box::new(S(3)).c() }
pub fn literal_defaults() -> [u32; 5] { let (a, b, c) = (1, 2, None); let early = width(b); let _: u8 = b; let d = c.unwrap_or(1u64); [width(a), early, width(c), 1.width(), width(Some(Some(d)))] }
pub fn literal_by_the_only_impl() -> u8 { trait Only { fn only(self) -> u8; } impl Only for u8 { fn only(self) -> u8 { !self } } fn f<T: Only>(t: T) -> u8 { t.only() } f(1) + 255.only() }
pub fn literal_under_a_cast() -> [u64; 6] { let n = 1; [!0 as u64, (!0 - 1) as u64, (1 << 31) as u64, { !0 } as u8 as u64, (if true { !0 } else { 0 }) as u64 >> 40, (n << 31) as u64] }
pub fn literal_under_a_generic_cast() -> u64 { fn id<T>(t: T) -> T { t } (id(!1) as u64) ^ (id(1 << 31) as u64 >> 8) }
pub fn shift_does_not_decide() -> (u32, u32) { let (a, b) = (1, 2); let c: u8 = a << b; (width(a), width(b)) }
pub fn comparison_decides() -> u32 { let a = 1; let early = !a; if early == 254u8 { width(a) } else { 0 } }
pub fn index_decides() -> u64 { let i = 0; let all = !i; [1][i]; all as u64 >> 40 }
pub fn pattern_decides() -> u32 { let a = 1; match a { 0u8 => 0, _ => width(a) } }
pub fn result_type_decides() -> (u8, i8) { fn make<T: Default>() -> T { T::default() } (!make::<u8>(), { let n: i8 = make(); !n }) }
pub fn operator_with_a_later_type() -> u8 { let mut slot = None; let mut sum = 0; for n in 0..3u8 { if let Some(k) = slot { sum += k * 2u8; } slot = Some(n); } sum }
pub fn negation_with_a_later_type() -> i8 { let n = 5; let m = -n; let k: i8 = m; k }
pub fn never_coerces() -> u8 { fn stop() -> ! { panic!() } let n: u8 = match 1 { 0 => stop(), 1 => 2, _ => return 3 }; let f = || -> u8 { loop { break n } }; f() }
pub fn pointer_branches() -> u8 { let mut n = 1; let p = if n > 0 { &raw mut n } else { std::ptr::null() }; let r = if n > 0 { &mut n as *mut u8 } else { &mut n }; unsafe { *r } }
pub fn coercion_in_an_array() -> u8 { let (mut a, b) = (1, 2); let all = [&mut a, &b]; let more: [&u8; 2] = [&Box::new(3), &&4]; *all[0] + *all[1] + *more[0] + *more[1] }
pub fn associated_types() -> (u16, bool) {
    trait Widen { type Wide: Default + Copy; fn widen(self) -> Self::Wide; fn both(self) -> (Self::Wide, Self::Wide) where Self: Sized { (self.widen(), Default::default()) } }
    impl Widen for u8 { type Wide = u16; fn widen(self) -> u16 { self as u16 * 256 } }
    impl Widen for () { type Wide = bool; fn widen(self) -> bool { true } }
    struct Keeps<T: Widen>(T::Wide);
    fn twice<T: Widen>(t: T) -> Keeps<T> where <T as Widen>::Wide: PartialEq { let (a, b) = t.both(); Keeps(if a == b { b } else { a }) }
    (twice(2u8).0, twice(()).0)
}
pub fn nested_associated_types() -> u8 {
    trait A { type B: B; } trait B { type C: Default; fn make() -> Self::C; }
    impl A for () { type B = (); } impl B for () { type C = u8; fn make() -> u8 { 4 } }
    fn f<T: A>() -> <T::B as B>::C { T::B::make() }
    f::<()>()
}
pub fn generic_traits() -> (u8, u8) { trait To<T> { fn to(&self) -> T; } impl To<u8> for Plain { fn to(&self) -> u8 { 1 } } impl To<bool> for Plain { fn to(&self) -> bool { true } } let b: bool = Plain.to(); (To::<u8>::to(&Plain), b as u8) }
pub fn supertraits_and_blankets() -> u8 { trait Sub: Name { fn sub(&self) -> u8 { self.name() + 10 } } impl<T: Name> Sub for T {} fn f(s: &impl Sub) -> u8 { s.sub() + s.name() } f(&Plain) + f(&&Plain) }
pub fn generic_method_of_a_trait() -> u32 { trait Visit { fn visit<T: Width>(&self, t: T) -> u32; } impl Visit for Plain { fn visit<T: Width>(&self, t: T) -> u32 { t.width() } } fn f<V: Visit>(v: V) -> u32 { v.visit(1u8) + v.visit(Some(1u64)) } f(Plain) }
pub fn const_generics() -> (usize, u8, i8) {
    struct Ring<T, const N: usize = 2>([T; N]);
    impl<T: Copy, const N: usize> Ring<T, N> { const LAST: usize = N - 1; fn last(&self) -> T { self.0[Self::LAST] } }
    fn signed<const K: i8>() -> i8 { K }
    let r: Ring<u8> = Ring([1, 2]);
    (Ring::<u8, { 2 + 3 }>::LAST, r.last(), signed::<-3>())
}
pub fn mutual_recursion() -> bool { fn even<T: Copy>(t: T, n: u8) -> bool { n == 0 || odd(t, n - 1) } fn odd<U: Copy>(u: U, n: u8) -> bool { n != 0 && even(u, n - 1) } even((1, 2), 7) }
pub fn recursion_through_a_closure() -> u8 { fn depth(n: u8) -> u8 { n.checked_sub(1).map_or(0, |m| depth(m) + 2) } depth(4) }
pub fn recursive_types() -> u128 {
    enum Tree<T> { Leaf, Node(Box<Tree<T>>, T, Box<Tree<T>>) }
    fn node<T>(a: Tree<T>, t: T, b: Tree<T>) -> Tree<T> { Tree::Node(Box::new(a), t, Box::new(b)) }
    logged(|l| { node(node(Tree::Leaf, l.mark(1), Tree::Leaf), l.mark(2), node(Tree::Leaf, l.mark(3), Tree::Leaf)); })
}
pub fn recursive_derives() -> bool { #[derive(Clone, PartialEq, Default)] struct List<T> { item: T, next: Option<Box<List<T>>> } let a = List { item: 1, next: Some(Box::new(List::default())) }; a.clone() == a }
pub fn list_by_cursor() -> u32 {
    struct Node { n: u32, next: Option<Box<Node>> }
    let mut head = None;
    for n in 1..4 { let mut at = &mut head; while let Some(node) = at { let node: &mut Box<Node> = node; at = &mut node.next; } *at = Some(Box::new(Node { n, next: None })); }
    let (mut sum, mut at) = (0, head.as_deref());
    while let Some(Node { n, next }) = at { sum = sum * 10 + n; at = next.as_deref(); }
    sum
}
pub fn aliases() -> (u8, u8) { type Maybe<T = u8> = Option<T>; type Me = Inner; enum E { A(u8), B { n: u8 } } type F = E; let Me { field } = Me { field: 1 }; let m: Maybe = Maybe::Some(field); (m.unwrap(), match (F::B { n: 2 }) { F::A(n) | F::B { n } => n }) }
pub fn shadowed_prelude() -> (u8, u8) { enum Option { Some(u8), None } use Option::*; fn drop(n: u8) -> u8 { n + 1 } struct Box(u8); (match Some(1) { None => 0, Some(n) => drop(n) }, Box(3).0) }
pub fn shadowed_primitive() -> u16 { type u8 = u16; let n: u8 = 255; n + 1 }
pub fn shadowed_trait() -> u8 { trait Drop { fn drop(&mut self); } struct S<'a>(&'a std::cell::Cell<u8>); impl Drop for S<'_> { fn drop(&mut self) { self.0.set(1) } } let c = std::cell::Cell::new(0); S(&c); c.get() }
pub fn impl_inside_a_function() -> u128 { struct S<'a>(&'a Log); fn unused() { const _: () = { impl Drop for S<'_> { fn drop(&mut self) { self.0.note(4) } } }; } logged(|l| { S(l); }) }
pub fn constants_in_patterns() -> [u8; 3] { const lower: u8 = 3; const PAIR: (u8, Option<bool>) = (1, Some(true));
    [match 4 { lower => 1, _ => 2 }, match (1, Some(true)) { PAIR => 1, _ => 2 }, match 8u32 { <u8 as Width>::BITS_HERE => 1, _ => 2 }] }
pub fn item_hides_a_variable() -> u8 { let f = || 1; { let a = f(); fn f() -> u8 { 2 } a } }
pub fn labels_shadow() -> u8 { let mut n = 0; 'a: for _ in 0..2 { 'a: loop { n += 1; break 'a; } n += 10; } n }
pub fn raw_and_reserved_names() -> u8 { struct r#struct { r#in: u8, fix: u8 } fn r#match(r#fn: u8, rec: u8, end: u8) -> u8 { r#fn + rec + end } let größe = r#struct { r#in: 1, fix: 2 }; let _ = "(* \" *)"; r#match(größe.r#in, größe.fix, 3) }
pub fn same_name_twice() -> u8 { let a = { struct S(u8); impl S { fn f() -> u8 { 1 } } S::f() }; let b = { struct S(u8, u8); impl S { fn f() -> u8 { 2 } } S::f() }; a * 10 + b }
pub fn modules() -> [u8; 6] { use inner::{self as i, deep::*, value as renamed}; [i::value(), renamed(), up(), moved::value(), shadowed(), self::inner::Private::new().get()] }
pub fn explicit_before_glob() -> u8 { mod a { pub fn f() -> u8 { 1 } pub fn g() -> u8 { 3 } } mod b { pub use super::inner::value as g; fn f() -> u8 { 2 } } use a::*; use b::g; f() * 10 + g() }
pub fn trait_not_in_scope() -> u8 { mod m { pub trait Hidden { fn get(&self) -> u8 { 7 } } impl Hidden for super::Outer {} } let o = Outer(Inner { field: 0 }); o.get() * 10 + { use m::Hidden as _; o.get() } }
pub fn glob_of_the_library() -> Result<u8, u8> { use std::cell::*; use std::collections::*; use std::sync::*; let r: Result<u8, u8> = Ok(Cell::new(1).get() + *Arc::new(2)); r }
pub fn core_and_alloc() -> u8 { extern crate alloc; use alloc::{boxed::Box as B, sync::Arc}; *B::new(1) + *Arc::new(2) + ::core::mem::replace(&mut 3, 0) }
pub fn configuration() -> [u8; 6] {
    #[cfg(feature = "on")] fn f() -> u8 { 1 }
    #[cfg(not(feature = "on"))] fn f() -> u8 { 2 }
    #[cfg_attr(feature = "implied", derive(Default))] struct S { #[cfg(feature = "off")] a: bool, b: u8 }
    enum E { #[cfg(any(test, feature = "off"))] A, B }
    fn g(#[cfg(test)] _: u8, n: u8) -> u8 { n }
    let mut n = 0;
    #[cfg(all(debug_assertions, target_pointer_width = "64"))] { n += 1; }
    #[cfg(loom)] let n = 50;
    [f(), S::default().b, E::B as u8, g(#[cfg(test)] 1, n), match 1 { #[cfg(false)] 1 => 1, _ => 2 }, #[cfg(test)] 9, cfg!(feature = "off") as u8]
}
pub fn discriminants() -> [i64; 5] { #[repr(u8)] #[derive(Clone, Copy)] enum E { A = 1 << 7, B, C = 3 } enum F { A = -1, B, C = E::B as isize } [E::B as i64, E::B as i8 as i64, F::A as u8 as i64, F::B as i64, F::C as i64] }
pub fn constant_function_in_a_length() -> usize { const fn twice(n: usize) -> usize { n * 2 } const N: usize = twice(2); N + 1 }
pub fn own_iterator() -> u128 { struct Down<'a>(Mark<'a>, u8); impl Iterator for Down<'_> { type Item = u8; fn next(&mut self) -> Option<u8> { self.1 = self.1.checked_sub(1)?; Some(self.1 + 1) } } logged(|l| { for n in Down(l.mark(7), 3) { l.note(n) } l.note(8) }) }
pub fn own_conversion() -> Result<u8, (u8, u8)> { struct E(u8); impl From<u8> for E { fn from(n: u8) -> E { E(n + 1) } } fn f() -> Result<u8, E> { Err(1u8)? } let e: E = 4.into(); f().map_err(|f| (f.0, e.0)) }
pub fn mixed_equality() -> (bool, bool) { impl PartialEq<u8> for Inner { fn eq(&self, n: &u8) -> bool { self.field == *n } } let i = Inner { field: 1 }; (i == 1, i != 5) }
pub fn generic_without_a_size() -> u8 { fn f<T: ?Sized + Name>(t: &T) -> u8 { t.name() } f(&Plain) }
pub fn higher_ranked() -> u8 { fn f<F>(g: F) -> u8 where F: for<'a> Fn(&'a (u8, u8)) -> &'a u8 { *g(&(1, 2)) } f(|t| &t.1) }
pub fn empty_enum() -> u8 { enum Never {} let r: Result<u8, Never> = Ok(1); let Ok(a) = r; let s: Result<u8, std::convert::Infallible> = Ok(2); a + match s { Ok(b) => b, Err(e) => match e {} } }
pub fn guard_tried_for_each_alternative() -> u128 { logged(|l| match (1, 2) { (a, _) | (_, a) if l.at(a, false) => {} _ => l.note(3) }) }
pub fn guard_tried_for_nested_alternatives() -> u128 { logged(|l| match ((1, 2), (3, 4)) { ((a, _) | (_, a), (b, _) | (_, b)) if l.at(a, l.at(b, false)) => {} _ => {} }) }
pub fn compound_assignment_orders() -> u128 { logged(|l| { let mut a = [1u8]; a[l.at(1, 0)] += l.at(2, 1); a[l.at(3, 0)] += l.at(4, &1); let mut n = 1; n += { n = 5; 1 }; l.note(n) }) }
pub fn two_phase_borrow() -> u8 { impl Inner { fn add(&mut self, n: u8) { self.field += n } } let mut i = Inner { field: 2 }; i.add(i.field + i.get()); i.field }
pub fn unit_values() -> (bool, (), [(); 2]) { let (a, mut b) = ((), ()); let r = &mut b; *r = a; (a == b, b, [a; 2]) }
pub fn associated_types_that_branch() -> u8 {
    trait Tree { type A: Tree; type B: Tree; type C: Tree; fn n() -> u8; }
    impl Tree for () { type A = (); type B = (); type C = (); fn n() -> u8 { 1 } }
    fn f<T: Tree>() -> u8 { T::n() + <T::A as Tree>::n() + <<T::B as Tree>::C as Tree>::n() }
    f::<()>()
}
