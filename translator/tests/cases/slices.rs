//! Slices, boxed slices, structs that end in one, and iterators.
use crate::log::{Log, Mark, logged};
use std::borrow::Borrow;

fn total(items: &[u8]) -> u32 { let mut sum = 0; for item in items { sum += *item as u32 } sum }
fn shape(items: &[u8]) -> (u8, usize) {
    match items { [] => (0, 0), [only] => (*only, 1), [1, rest @ ..] => (9, rest.len()), [.., a, b] => (a + b, 2) }
}
fn size<T: ?Sized + Borrow<[u8]>>(value: &T) -> usize { value.borrow().len() }

struct Tail<T: ?Sized> { tag: u8, items: T }
impl<T: ?Sized> Tail<T> { fn tag(&self) -> u8 { self.tag } }
struct Holder<'a, T: ?Sized>(u8, &'a T, u8);

pub fn unsizing() -> (u32, u32, usize) { let a = [1, 2, 3]; (total(&a), total(&[]), (&a as &[u8]).len()) }
pub fn ranges() -> [u32; 6] {
    let a = [1, 2, 3, 4];
    [total(&a[1..3]), total(&a[..1]), total(&a[2..]), total(&a[..]), total(&a[1..=2]), total(&a[4..])]
}
pub fn index_past_the_end() -> u8 { let s: &[u8] = &[1, 2]; s[2] }
pub fn range_past_the_end() -> usize { let s: &[u8] = &[1, 2]; s[1..3].len() }
pub fn range_backwards() -> usize { let s: &[u8] = &[1, 2]; let (a, b) = (2, 1); s[a..b].len() }
pub fn getters() -> [Option<u8>; 5] {
    let s: &[u8] = &[1, 2];
    [s.get(1).copied(), s.get(2).copied(), s.first().copied(), s[2..].last().copied(), s.get(1..).map(|it| it[0])]
}
pub fn patterns() -> [(u8, usize); 4] { [shape(&[]), shape(&[5]), shape(&[1, 2, 3]), shape(&[2, 3, 4])] }
pub fn rest_of_an_array() -> (u8, [u8; 2], [u8; 3]) {
    let mut a = [1, 2, 3];
    let [first, rest @ ..] = a;
    let [before @ .., _] = &mut a;
    before[1] = 7;
    (first, rest, a)
}
pub fn changes() -> [u8; 5] {
    let mut a = [1, 2, 3, 4, 5];
    let (left, right) = a.split_at_mut(2);
    left.copy_from_slice(&right[1..]);
    right.reverse();
    for item in &mut a[3..] { *item += 10 }
    a[..1].fill(0);
    a
}
pub fn comparisons() -> [bool; 4] { let s: &[u8] = &[1, 2]; [s == [1, 2], s == &s[..1], s < &[1, 2, 0][..], [2, 0] > [1, 9]] }
pub fn zero_sized_elements() -> (usize, usize) { let s: &[()] = &[(); 3]; (s[1..].len(), s.iter().count()) }
pub fn boxed() -> u128 { logged(|log| { let b: Box<[Mark]> = Box::new([log.mark(1), log.mark(2)]); log.note(b.len() as u8 + 1) }) }
pub fn boxed_element_is_replaced() -> u128 { logged(|log| { let mut b: Box<[Mark]> = Box::new([log.mark(1)]); b[0] = log.mark(2); log.note(3) }) }
pub fn boxed_and_raw() -> (usize, u8) {
    let raw = Box::into_raw((1..4).collect::<Box<[u8]>>());
    let last = unsafe { *raw.cast::<u8>().add(2) };
    (unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(raw as *mut u8, raw.len())) }.len(), last)
}
pub fn a_box_in_a_closure() -> u128 { logged(|log| { let b: Box<[Mark]> = Box::new([log.mark(1)]); let f = move || b[0].id(); log.note(f() + 1); drop(f); log.note(3) }) }
pub fn generic_without_a_size() -> (usize, usize) { (size(&[1, 2, 3][1..]), size(&[1, 2, 3])) }
pub fn a_struct_that_ends_in_one() -> (u8, usize, u16) {
    let mut sized = Tail { tag: 7, items: [1u16, 2, 3] };
    let view: &mut Tail<[u16]> = &mut sized;
    view.items[2] += 1;
    (view.tag(), view.items.len(), sized.items[2])
}
pub fn a_wide_field() -> (u8, usize, u8) { let held = Box::new(Holder(1, &[4u8, 5][..], 2)); (held.0, held.1.len(), held.2) }

pub fn adapters() -> (u32, usize, Option<u8>, Option<usize>) {
    let a = [1u8, 2, 3, 4];
    (
        a.iter().zip(&a[1..]).map(|(x, y)| (x * y) as u32).sum(),
        a[..].iter().filter(|it| **it % 2 == 0).count(),
        a[..].iter().copied().skip(1).take(2).max(),
        a[..].iter().rev().position(|it| *it == 2),
    )
}
pub fn enumerated_backwards() -> Option<(usize, u8)> { [5u8, 6, 7][..].iter().copied().enumerate().rev().next() }
pub fn folds() -> (u8, u8, bool, bool, Option<u8>) {
    ((1..4).fold(0, |a, b| a * 2 + b), (1..=4).product(), (0..0).all(|_: u8| false), (1..3).chain(7..9).any(|it| it == 8), (1..9).take_while(|it| *it < 4).last())
}
pub fn a_sum_overflows() -> u8 { [200u8, 100].iter().sum() }
pub fn adapters_are_lazy() -> u128 { logged(|log| { let mut it = (1..9).map(|n| log.at(n, n)).filter(|n| n % 2 == 0); log.note(9); it.next(); }) }
pub fn ties() -> (Option<(u8, u8)>, Option<u8>) { ([(1, 2), (1, 3), (0, 9)].iter().copied().max(), [3u8; 0].iter().copied().min()) }

struct Down(u8);
impl Iterator for Down { type Item = u8; fn next(&mut self) -> Option<u8> { self.0 = self.0.checked_sub(1)?; Some(self.0) } }
struct Bag([u8; 2]);
impl<'a> IntoIterator for &'a Bag { type Item = &'a u8; type IntoIter = std::slice::Iter<'a, u8>; fn into_iter(self) -> Self::IntoIter { self.0[..].iter() } }
fn doubled(items: impl IntoIterator<Item = u8>) -> u8 { items.into_iter().map(|it| it * 2).sum() }

pub fn own_iterators() -> (u8, u8, u8) { let mut sum = 0; for item in &Bag([1, 2]) { sum += item } (sum, doubled(Down(4)), doubled([1, 2])) }
pub fn nth_past_the_end() -> [(Option<u8>, u8); 3] {
    [(5, 3, 0), (250, 255, 300), (1, 4, 2)].map(|(start, end, n)| { let mut range = start..end; (range.nth(n), range.start) })
}
pub fn any_length_is_not_captured() -> u128 {
    logged(|l| { let all: Box<[_]> = Box::new([l.mark(1)]); { let _f = move || { let [..] = *all; }; } l.note(2) })
}
