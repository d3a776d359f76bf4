//! `Vec` and `VecDeque`, at their edges too.
use crate::log::{Log, Mark, logged};
use std::collections::VecDeque;

fn digits<'a>(items: impl IntoIterator<Item = &'a u8>) -> u64 { items.into_iter().fold(0, |all, it| all * 10 + *it as u64) }

struct Tree { value: u8, children: Vec<Tree> }
impl Tree { fn sum(&self) -> u8 { let mut sum = self.value; for child in &self.children { sum += child.sum() } sum } }

pub fn push_and_pop() -> (Option<u8>, Option<u8>, Option<u8>, bool) { let mut v = vec![1]; v.push(2); (v.pop(), v.pop(), v.pop(), v.is_empty()) }
pub fn edits() -> (u64, u8, u8) {
    let mut v = vec![1, 2, 3, 4];
    v.insert(4, 5);
    v.insert(0, 6);
    let (a, b) = (v.remove(1), v.swap_remove(0));
    v[1] += 5;
    v.extend_from_slice(&[8]);
    v.extend([9]);
    (digits(&v), a, b)
}
pub fn splits() -> (u64, u64) { let mut v = vec![1, 2, 3]; let mut w = v.split_off(1); w.append(&mut vec![4]); w.retain(|it| *it != 3); (digits(&v), digits(&w)) }
pub fn index_of_nothing() -> u8 { Vec::<u8>::new()[0] }
pub fn insert_past_the_end() -> usize { let mut v = vec![1]; v.insert(2, 1); v.len() }
pub fn remove_past_the_end() -> u8 { vec![1].remove(1) }
pub fn swap_remove_of_nothing() -> u8 { Vec::new().swap_remove(0) }
pub fn too_large() -> usize { Vec::<u16>::with_capacity(usize::MAX / 3).len() }
pub fn past_its_capacity() -> u64 { let mut v = Vec::with_capacity(1); v.push(1); v.push(2); digits(&v) }
pub fn zero_sized() -> (usize, Option<()>) { let mut v = vec![(); 2]; v.push(()); (v.len(), v.pop()) }
pub fn of_options() -> (Option<u8>, usize) { let mut v = vec![None, Some(2)]; v.push(Some(3)); (v[1], v.into_iter().filter_map(|it| it).count()) }
pub fn nested() -> u8 { Tree { value: 1, children: vec![Tree { value: 2, children: vec![] }, Tree { value: 3, children: vec![] }] }.sum() }
pub fn comparisons() -> [bool; 3] { let v = vec![1, 2]; [v == [1, 2], v.clone() != v, v < vec![1, 3]] }
pub fn dropped_in_order() -> u128 { logged(|log| { let _v = vec![log.mark(1), log.mark(2)]; log.note(3) }) }
pub fn truncated() -> u128 { logged(|log| { let mut v = vec![log.mark(1), log.mark(2), log.mark(3)]; v.truncate(1); log.note(4); v.clear(); log.note(5) }) }
pub fn repeated() -> u128 { logged(|log| { drop(vec![log.mark(1); 3]); drop(vec![log.mark(2); 0]) }) }
pub fn dropped_while_moved() -> u128 {
    logged(|log| { for mark in vec![log.mark(1), log.mark(2), log.mark(3)] { if mark.id() == 2 { break } log.note(7) } log.note(8) })
}
pub fn left_while_built() -> u128 { fn build(log: &Log) -> Option<Vec<Mark<'_>>> { Some(vec![log.mark(1), None?]) } logged(|log| { build(log); }) }
pub fn retained_in_order() -> u128 { logged(|log| { let mut v = vec![log.mark(1), log.mark(2)]; v.retain(|it| log.at(7, it.id() == 2)); log.note(8) }) }

pub fn both_ends() -> (u64, Option<u8>, Option<u8>, u8) {
    let mut q = VecDeque::new();
    q.push_back(2);
    q.push_front(1);
    q.extend([3, 4]);
    let ends = (q.pop_front(), q.pop_back());
    q[0] += 5;
    q.push_front(9);
    (digits(&q), ends.0, ends.1, *q.back().unwrap())
}
pub fn an_empty_deque() -> (Option<u8>, Option<u8>, Option<u8>) { let mut q = VecDeque::new(); (q.pop_front(), q.pop_back(), q.remove(0)) }
pub fn deque_past_the_end() -> u8 { VecDeque::from([1])[1] }
pub fn a_deque_is_dropped_from_its_front() -> u128 { logged(|log| { let mut q = VecDeque::new(); q.push_back(log.mark(1)); q.push_front(log.mark(2)); }) }
