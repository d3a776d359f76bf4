//! `macro_rules!` in each position, with hygiene, and which rule applies.
use crate::log::{Log, Mark, logged};

macro_rules! twice { ($e:expr) => { $e * 2 } }
macro_rules! sum { () => { 0 }; ($first:expr $(, $rest:expr)* $(,)?) => { $first + sum!($($rest),*) } }
macro_rules! count { () => { 0usize }; ($head:tt $($tail:tt)*) => { 1 + count!($($tail)*) } }
macro_rules! shadow { ($e:expr) => {{ let x = 10; x + $e }} }
macro_rules! declare { ($name:ident = $e:expr) => { let x = 100; let $name = x + $e; } }
macro_rules! leave { ($e:expr) => { 'outer: loop { $e; break 'outer; } } }
macro_rules! small { () => { 1 | 2 | 3 } }
macro_rules! pair { ($t:ty) => { ($t, $t) } }
macro_rules! large { () => { 5_000_000_000 } }
macro_rules! table { ($([$($cell:expr),*]);*) => { [$(0 $(+ $cell)*),*] } }
macro_rules! kind {
    (u8) => { 1 }; ($l:literal) => { 2 }; ($i:ident) => { 3 }; ($b:block) => { 4 }; ($l:lifetime) => { 5 };
    (=> $e:expr) => { 6 }; ($t:tt) => { 7 }; ($($t:tt)*) => { 8 };
}
macro_rules! as_type { ($t:ty) => { kind!($t) } }
macro_rules! as_ident { ($t:ident) => { kind!($t) } }
macro_rules! as_literal { ($t:literal) => { kind!($t) } }
macro_rules! is_expr { ($e:expr) => { true }; ($($t:tt)*) => { false } }
macro_rules! is_type { ($t:ty) => { true }; ($($t:tt)*) => { false } }
macro_rules! is_pattern { ($p:pat) => { true }; ($($t:tt)*) => { false } }
macro_rules! expr_as_type { ($e:expr) => { is_type!($e) } }
macro_rules! behind { ($value:expr, $p:pat) => { match $value { &$p => true, _ => false } } }
macro_rules! statements { ($($s:stmt);*) => {{ $($s;)* }} }
macro_rules! guard { ($log:expr, $digit:expr) => { let _guard = $log.mark($digit); } }
macro_rules! last_mark { ($log:expr) => { $log.mark(1) } }

macro_rules! counter {
    ($(#[$meta:meta])* $vis:vis struct $name:ident($ty:ty) from $start:expr) => {
        $(#[$meta])* $vis struct $name($ty);
        impl $name {
            $vis fn new() -> Self { Self($start) }
            accessor!(get -> $ty);
        }
    };
}
macro_rules! accessor { ($name:ident -> $ty:ty) => { fn $name(&self) -> $ty { self.0 } } }
counter!(#[derive(Clone, Copy)] pub struct Small(u8) from u8::MAX);
counter!(struct Large(u64) from 1 << 40);

macro_rules! noisy { ($name:ident) => { struct $name<'a>(&'a Log); impl Drop for $name<'_> { fn drop(&mut self) { self.0.note(7) } } } }
noisy!(Noisy);

macro_rules! define { ($name:ident, $value:expr) => { macro_rules! $name { ($more:expr) => { $value + $more } } } }
define!(plus_five, 5);

macro_rules! only_if { ($condition:meta { $($item:item)* }) => { $(#[cfg($condition)] $item)* } }
only_if!(feature = "on" { fn chosen() -> u8 { 1 } });
only_if!(feature = "off" { fn chosen() -> u8 { 2 } });

pub fn precedence() -> i32 { twice!(1 + 2) - sum!(1, 2, 3,) + -twice!(3).min(1i32) * 0 }
pub fn tokens() -> usize { count!(a => 'b ..= (c d) <<= :: $ <-) }
pub fn hygiene_of_a_variable() -> i32 { let x = 1; shadow!(x) }
pub fn hygiene_of_a_statement() -> (i32, i32) { let x = 1; declare!(y = x); (x, y) }
pub fn hygiene_of_a_label() -> u8 {
    let mut rounds = 0;
    'outer: while rounds < 5 { rounds += 1; leave!(break 'outer); }
    rounds
}
pub fn sees_where_it_was_defined() -> (u8, u8) {
    let x = 1;
    macro_rules! earlier { () => { x } }
    let x = 2;
    (earlier!(), x)
}
pub fn a_variable_does_not_hide_its_function() -> u8 {
    fn value() -> u8 { 3 }
    macro_rules! call { () => { value() } }
    let value = 4;
    call!() + value
}
pub fn in_a_pattern() -> (bool, bool) { (match 2 { small!() => true, _ => false }, behind!(&2, (1 | 2))) }
pub fn in_a_type() -> (u8, u8) { let both: pair!(u8) = (255, 1); (both.0.wrapping_add(both.1), both.1) }
pub fn a_literal_in_a_cast() -> u64 { large!() as u64 }
pub fn nested_repetition() -> [u8; 3] { table!([1, 2]; []; [3, 4, 5]) }
pub fn rules_by_token() -> [u8; 9] {
    [kind!(u8), kind!(-1), kind!(true), kind!(u16), kind!({ 1 }), kind!('a), kind!(=> 1), kind!(>>=), kind!(= >)]
}
pub fn forwarded_fragments_are_opaque() -> ([u8; 2], bool) { ([as_ident!(u8), as_literal!(1)], expr_as_type!(u8)) }
pub fn first_tokens() -> [bool; 7] {
    [is_expr!(_), is_expr!(const { 1 }), is_expr!(let x), is_expr!(fn), is_type!(1), is_type!(&u8), is_pattern!(1 | 2)]
}
pub fn statements_as_fragments() -> u8 { let mut n = 1; statements!(let m = 2; n += m; if n > 2 { n += 1 }); n }
pub fn a_guard_lives_in_the_callers_block() -> u128 { logged(|log| { guard!(log, 1); guard!(log, 2); log.note(3) }) }
pub fn the_semicolon_drops_the_value() -> u128 { logged(|log| { last_mark!(log); log.note(2) }) }
pub fn items() -> (u8, u64) { (Small::new().get(), Large::new().get()) }
pub fn a_destructor() -> u128 { logged(|log| { let _noisy = Noisy(log); log.note(1) }) }
pub fn defined_by_a_macro() -> u8 { plus_five!(1) }
pub fn conditions() -> u8 { chosen() }
pub fn inside_an_assertion() -> bool { assert_eq!(twice!(2), 4); matches!(twice!(1), 2) }
pub fn redefined() -> (u8, u8) {
    macro_rules! value { () => { 1 } }
    let first = value!();
    macro_rules! value { () => { 2 } }
    (first, value!())
}
pub fn the_standard_name() -> u8 { macro_rules! assert { ($e:expr) => { 9 } } assert!(false) }
pub fn a_label_as_at_the_definition() -> u8 { let mut r = 1; 'a: { macro_rules! out { () => { break 'a } } 'a: { out!(); } r = 2; } r }
pub fn a_statement_inside_a_library_macro() -> bool { let x = 1; matches!({ declare!(y = x); y }, 1..=200) }
