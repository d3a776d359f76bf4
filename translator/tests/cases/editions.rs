//! What depends on the edition, in code that all of them take.
use crate::log::{Log, Mark, logged};

struct Pair<'a>(Mark<'a>, Mark<'a>);

pub fn a_field_is_moved() -> u128 { logged(|log| { let pair = Pair(log.mark(1), log.mark(2)); { let f = || drop(pair.1); log.note(3); f(); log.note(4); } log.note(5) }) }
pub fn a_field_is_read() -> u128 { logged(|log| { let pair = Pair(log.mark(1), log.mark(2)); { let f = move || pair.0.id(); f(); } log.note(3) }) }
pub fn only_named() -> u128 { logged(|log| { let mark = log.mark(1); { let _f = move || { let _ = mark; }; } log.note(2) }) }
pub fn the_order_of_captures() -> u128 {
    logged(|log| { let (mut a, b, c) = (log.mark(1), log.mark(2), log.mark(3)); let _f = move || { a.1 = b.id(); let _g = || c.id(); }; })
}
pub fn the_order_with_an_update() -> u128 { logged(|log| { let (mut a, b) = (log.mark(1), log.mark(2)); let _f = move || a.1 += b.id(); }) }
pub fn the_order_with_a_let() -> u128 {
    logged(|log| { let (a, b, c) = (log.mark(1), log.mark(2), log.mark(3)); let _f = move || { let Some(_) = b.some() else { return a.id() }; c.id() }; })
}
pub fn into_iter_of_an_array() -> u128 { logged(|log| { let all = [log.mark(1)]; all.into_iter().for_each(|_| log.note(2)); log.note(3) }) }
pub fn into_iter_of_a_box() -> u128 { logged(|log| { let all: Box<[Mark]> = Box::new([log.mark(1)]); all.into_iter().for_each(|_| log.note(2)); log.note(3) }) }
pub fn a_message_names_a_variable() -> u128 { logged(|log| { let mark = log.mark(1); { let _f = move || if false { panic!("{mark}", mark = 1) }; } log.note(2) }) }
pub fn captures_in_the_order_of_use() -> u128 {
    logged(|l| { let (a, b) = (l.mark(1), l.mark(2)); let _f = move || { let _ = b; a.id() }; })
}
