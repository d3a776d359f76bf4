//! `for` over arrays.
use crate::log::{Log, Mark, logged};
use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

fn three(l: &Log) -> [Mark<'_>; 3] { [l.mark(1), l.mark(2), l.mark(3)] }
fn sum<const N: usize>(all: &[u8; N]) -> u8 { let mut s = 0; for n in all { s += n } s }
fn count<T, const N: usize>(all: [T; N]) -> u8 { let mut s = 0; for _ in all { s += 1; if s == 2 { break } } s }

pub fn by_value_and_by_reference() -> u8 { let mut s = 0; for n in [1, 2] { s += n } for n in &[3] { s += *n } for &n in [4].iter() { s += n } s }
pub fn of_any_length() -> (u8, u8, u8) { (sum(&[]), sum(&[1]), sum(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10])) }
pub fn changed_in_place() -> [u8; 3] { let mut a = [1, 2, 3]; for n in &mut a { *n *= 2 } for (i, n) in a.iter_mut().enumerate() { *n += i as u8 } a }
pub fn a_copy_is_taken_first() -> (u8, [u8; 2]) { let (mut a, mut s) = ([1, 2], 0); for n in a { a[1] = 9; s += n } (s, a) }
pub fn the_reference_is_read_once() -> u8 { let (mut r, mut s) = (&[1, 2], 0); for n in r { r = &[7, 7]; s += n } s + r[0] }
pub fn each_is_dropped_in_its_round() -> u128 { logged(|l| { for m in three(l) { l.note(5) } l.note(6) }) }
pub fn a_wildcard_drops_it_too() -> u128 { logged(|l| { for _ in three(l) { l.note(5) } l.note(6) }) }
pub fn a_part_is_dropped_before_the_rest() -> u128 { logged(|l| { for (_, b) in [(l.mark(1), l.mark(2))] { l.note(5) } l.note(6) }) }
pub fn the_rest_is_dropped_at_a_break() -> u128 { logged(|l| { let a = three(l); for m in a { if m.id() == 1 { break } } l.note(6) }) }
pub fn the_rest_is_dropped_at_a_return() -> u128 { logged(|l| { let _first = l.mark(7); for m in three(l) { let _inner = l.mark(8); return } }) }
pub fn the_rest_of_a_parameter() -> u128 { logged(|l| l.note(count(three(l)) + 4)) }
pub fn a_temporary_lives_to_the_end() -> u128 { logged(|l| { for m in three(l).iter() { l.note(m.id() + 3) } l.note(7) }) }
pub fn backwards() -> u128 { logged(|l| { for (i, n) in [4, 5, 6].iter().rev().enumerate() { l.note(i as u8); l.note(*n) } }) }
pub fn by_hand() -> [Option<u8>; 3] { let mut a = [1, 2]; let mut it = a.iter_mut(); [it.next().map(|n| *n), it.next().map(|n| *n), it.next().map(|n| *n)] }
pub fn through_a_box_with_labels() -> u8 {
    let (rows, mut s) = (Box::new([[1, 2], [3, 4], [5, 6]]), 0);
    'rows: for row in rows.iter() { for pair in row.iter().enumerate() { if pair == (1, &4) { continue 'rows } s += pair.1 } }
    s
}
pub fn over_atomics() -> u8 { let a = [AtomicU8::new(1), AtomicU8::new(2)]; for n in &a { n.fetch_add(1, SeqCst); } a[0].load(SeqCst) + a[1].load(SeqCst) }
pub fn of_nothing() -> u8 { let mut s = 0; for () in [(), ()] { s += 1 } for _ in &[(); 3] { s += 1 } for n in [0u8; 0] { s += n } s }
pub fn a_closure_moves_the_reference() -> u128 { logged(|l| { let (mut a, m) = ([1], l.mark(1)); let r = &mut a; let f = move || { for n in r { *n = m.id() } }; f(); l.note(2) }) }
pub fn a_clone_goes_on_alone() -> u8 { let a = [1u8, 2, 3]; let mut i = a.iter(); let r = &i; let mut j = r.clone(); i.next(); *j.next().unwrap() }
pub fn a_borrowed_iterator_keeps_its_place() -> u8 { let a = [1u8, 2, 3]; let mut i = a.iter(); for _ in &mut i { break } *i.next().unwrap() }
pub fn a_copy_of_pairs_is_taken_first() -> u8 { let (mut a, mut s) = ([(1, 2), (3, 4)], 0); for (x, y) in a { a[1].0 = 9; s += x * y } s }
