//! A `VecDeque` is a `Vec` that also grows and shrinks at its front.

use std::cmp::Ordering;
use std::ops::{Index, IndexMut};
use std::slice::{Iter, IterMut};
use std::vec::IntoIter;

pub mod vec_deque {
    pub use super::VecDeque;
    pub use std::slice::{Iter, IterMut};
    pub use std::vec::IntoIter;
}

#[list]
pub struct VecDeque<T> { items: Vec<T> }

impl<T> VecDeque<T> {
    #[list] pub fn new() -> Self { Self { items: Vec::new() } }
    #[list] pub fn len(&self) -> usize { self.items.len() }
    #[list] pub fn is_empty(&self) -> bool { self.items.is_empty() }
    #[list] pub fn clear(&mut self) { self.items.clear() }
    #[list] pub fn contains(&self, value: &T) -> bool where T: PartialEq { self.items.contains(value) }
    #[list] pub fn get(&self, index: usize) -> Option<&T> { self.items.get(index) }
    #[list] pub fn push_back(&mut self, value: T) { self.items.push(value) }
    #[list] pub fn push_front(&mut self, value: T) { self.items.__hocap_push_front(value) }
    #[list] pub fn pop_back(&mut self) -> Option<T> { self.items.pop() }
    #[list] pub fn pop_front(&mut self) -> Option<T> { self.items.__hocap_pop_front() }
    #[list] pub fn front(&self) -> Option<&T> { self.items.first() }
    #[list] pub fn back(&self) -> Option<&T> { self.items.last() }

    pub fn with_capacity(count: usize) -> Self { Self { items: Vec::with_capacity(count) } }
    pub fn reserve(&mut self, more: usize) { self.items.reserve(more) }
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> { self.items.get_mut(index) }
    pub fn front_mut(&mut self) -> Option<&mut T> { self.items.first_mut() }
    pub fn back_mut(&mut self) -> Option<&mut T> { self.items.last_mut() }
    pub fn iter(&self) -> Iter<T> { self.items.iter() }
    pub fn iter_mut(&mut self) -> IterMut<T> { self.items.iter_mut() }
    pub fn swap(&mut self, a: usize, b: usize) { self.items.swap(a, b) }
    pub fn insert(&mut self, index: usize, value: T) { self.items.insert(index, value) }
    pub fn remove(&mut self, index: usize) -> Option<T> { if index < self.len() { Some(self.items.remove(index)) } else { None } }
    pub fn append(&mut self, other: &mut Self) { self.items.append(&mut other.items) }
    pub fn truncate(&mut self, count: usize) { self.items.truncate(count) }
    pub(crate) fn __hocap_elements(&self) -> &[T] { &self.items }
}

impl<T> Index<usize> for VecDeque<T> { type Output = T; fn index(&self, index: usize) -> &T { &self.items[index] } }
impl<T> IndexMut<usize> for VecDeque<T> { fn index_mut(&mut self, index: usize) -> &mut T { &mut self.items[index] } }
impl<T: Clone> Clone for VecDeque<T> { #[list] fn clone(&self) -> Self { Self { items: self.items.clone() } } }
impl<T> Default for VecDeque<T> { fn default() -> Self { Self::new() } }
impl<T: Eq> Eq for VecDeque<T> {}
impl<T: PartialEq> PartialEq for VecDeque<T> { fn eq(&self, other: &Self) -> bool { self.items == other.items } }
impl<T: PartialOrd> PartialOrd for VecDeque<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { self.items.partial_cmp(&other.items) }
}
impl<T: Ord> Ord for VecDeque<T> { fn cmp(&self, other: &Self) -> Ordering { Ord::cmp(&self.items, &other.items) } }
impl<T> crate::hocap::__logic::Sequence for VecDeque<T> { type Item = T; }

impl<T> From<Vec<T>> for VecDeque<T> { fn from(items: Vec<T>) -> Self { Self { items } } }
impl<T> From<VecDeque<T>> for Vec<T> { fn from(mut all: VecDeque<T>) -> Self { all.items.shrink_to_fit(); all.items } }
impl<T, const N: usize> From<[T; N]> for VecDeque<T> { fn from(array: [T; N]) -> Self { Self { items: array.into() } } }
impl<T> IntoIterator for VecDeque<T> { type Item = T; type IntoIter = IntoIter<T>; fn into_iter(self) -> IntoIter<T> { self.items.into_iter() } }
impl<T> Extend<T> for VecDeque<T> {
    #[iterates] fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) { <Vec<T> as Extend<T>>::extend(&mut self.items, items) }
}
impl<T> FromIterator<T> for VecDeque<T> {
    #[iterates] fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self { Self { items: Vec::from_iter(items) } }
}
