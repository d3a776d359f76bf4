//! A buffer has no spare room here, so a pointer into it does not outlive a `push`.

use primitive::{add, same, subtract};
use std::ops::{Deref, DerefMut};
use std::slice::{joined, length, start};

#[macro_export]
macro_rules! vec {
    () => { $crate::std::vec::Vec::new() };
    ($value:expr; $count:expr) => { $crate::std::vec::from_elem($value, $count) };
    ($($value:expr),+ $(,)?) => { $crate::std::vec::__hocap_from_array([$($value),+]) };
}

#[library = "buffer_new"] fn empty<T>() -> *mut T {}
#[library = "buffer_free"] #[frees] fn free<T>(start: *mut T, length: usize) {}
#[library = "buffer_push_back"] #[frees] fn push_back<T>(start: *mut T, length: usize, value: T) -> *mut T {}
#[library = "buffer_push_front"] #[frees] fn push_front<T>(start: *mut T, length: usize, value: T) -> *mut T {}
#[library = "buffer_pop_back"] #[frees] fn pop_back<T>(start: *mut T, length: usize) -> T {}
#[library = "buffer_pop_front"] #[frees] fn pop_front<T>(start: *mut T, length: usize) -> T {}

/// Panics where the library is sure to.
#[assumes = "enough_memory"]
pub(crate) fn check_capacity<T>(count: usize) {
    let size = primitive::least_size::<T>();
    if size != 0 { assert!(count <= isize::MAX as usize / size); }
}

pub fn from_elem<T: Clone>(value: T, count: usize) -> Vec<T> {
    let mut all = Vec::new();
    all.resize(count, value);
    all
}

pub fn __hocap_from_array<T, const N: usize>(array: [T; N]) -> Vec<T> {
    let boxed: Box<[T]> = Box::new(array);
    same(boxed)
}

#[list]
pub struct Vec<T> { pub(crate) items: &'static mut [T] }

impl<T> Vec<T> {
    #[list] pub fn new() -> Self { Self { items: joined(empty(), 0) } }
    #[list] pub fn len(&self) -> usize { length(self.items) }
    #[list] pub fn is_empty(&self) -> bool { self.len() == 0 }
    #[list] pub fn as_slice(&self) -> &[T] { self.items }
    #[list] pub fn clear(&mut self) { *self = Self::new() }
    #[list] pub fn push(&mut self, value: T) {
        let length = self.length_with_room();
        self.items = joined(push_back(start(self.items), length, value), add(length, 1));
    }
    #[list] pub fn pop(&mut self) -> Option<T> {
        let (start, length) = (start(self.items), self.len());
        if length == 0 { return None; }
        self.items = joined(start, subtract(length, 1));
        Some(pop_back(start, length))
    }

    #[assumes = "enough_memory"]
    fn length_with_room(&self) -> usize {
        let length = self.len();
        if isize::MAX as usize <= length { primitive::out_of_memory() }
        length
    }
    pub(crate) fn __hocap_push_front(&mut self, value: T) {
        let length = self.length_with_room();
        self.items = joined(push_front(start(self.items), length, value), add(length, 1));
    }
    pub(crate) fn __hocap_pop_front(&mut self) -> Option<T> {
        let (start, length) = (start(self.items), self.len());
        if length == 0 { return None; }
        self.items = joined(start.add(1), subtract(length, 1));
        Some(pop_front(start, length))
    }

    pub fn with_capacity(count: usize) -> Self { check_capacity::<T>(count); Self::new() }
    pub fn reserve(&mut self, more: usize) { check_capacity::<T>(self.len() + more); self.shrink_to_fit() }
    /// The library may move the buffer, so the model does.
    pub fn shrink_to_fit(&mut self) { self.retain(|_| true) }
    pub fn as_mut_slice(&mut self) -> &mut [T] { self.items }
    pub fn into_boxed_slice(mut self) -> Box<[T]> { self.shrink_to_fit(); same(self) }
    pub fn leak(self) -> &'static mut [T] { same(self) }

    pub fn insert(&mut self, index: usize, value: T) {
        assert!(index <= self.len());
        self.push(value);
        for later in (index..self.len() - 1).rev() { self.items.swap(later, later + 1) }
    }
    pub fn remove(&mut self, index: usize) -> T {
        assert!(index < self.len());
        for later in index..self.len() - 1 { self.items.swap(later, later + 1) }
        self.pop().unwrap()
    }
    pub fn swap_remove(&mut self, index: usize) -> T {
        self.items.swap(index, self.len().checked_sub(1).unwrap());
        self.pop().unwrap()
    }
    pub fn truncate(&mut self, count: usize) {
        if self.len() <= count { return; }
        let rest = Self { items: &mut self.items[count..] };
        self.items = &mut self.items[..count];
        drop(rest)
    }
    pub fn split_off(&mut self, at: usize) -> Self {
        assert!(at <= self.len());
        let mut rest = Self::new();
        while at < self.len() { rest.__hocap_push_front(self.pop().unwrap()) }
        rest
    }
    pub fn append(&mut self, other: &mut Self) { while let Some(item) = other.__hocap_pop_front() { self.push(item) } }
    pub fn retain<F: FnMut(&T) -> bool>(&mut self, mut test: F) {
        let mut rest = std::mem::take(self);
        while let Some(item) = rest.__hocap_pop_front() { if test(&item) { self.push(item) } }
    }
    pub fn extend_from_slice(&mut self, more: &[T]) where T: Clone { for item in more { self.push(T::clone(item)) } }
    pub fn resize_with<F: FnMut() -> T>(&mut self, count: usize, mut make: F) {
        check_capacity::<T>(count);
        self.truncate(count);
        while self.len() < count { self.push(make()) }
    }
    pub fn resize(&mut self, count: usize, value: T) where T: Clone {
        if count <= self.len() { return self.truncate(count); }
        check_capacity::<T>(count);
        while self.len() + 1 < count { self.push(T::clone(&value)) }
        self.push(value)
    }
}

impl<T> Drop for Vec<T> {
    fn drop(&mut self) {
        primitive::drop_in_place::<[T]>(self.items);
        free(start(self.items), self.len())
    }
}
impl<T> Deref for Vec<T> { type Target = [T]; #[list] fn deref(&self) -> &[T] { self.items } }
impl<T> DerefMut for Vec<T> { fn deref_mut(&mut self) -> &mut [T] { self.items } }
impl<T: Clone> Clone for Vec<T> { #[list] fn clone(&self) -> Self { self.items.to_vec() } }
impl<T: Eq> Eq for Vec<T> {}
impl<T> Default for Vec<T> { fn default() -> Self { Self::new() } }
impl<T> crate::hocap::__logic::Sequence for Vec<T> { type Item = T; }

impl<T, const N: usize> From<[T; N]> for Vec<T> { fn from(array: [T; N]) -> Self { __hocap_from_array(array) } }
impl<T> From<Box<[T]>> for Vec<T> { fn from(boxed: Box<[T]>) -> Self { same(boxed) } }
impl<T: Clone> From<&[T]> for Vec<T> { fn from(slice: &[T]) -> Self { slice.to_vec() } }
impl<T> From<Vec<T>> for Box<[T]> { fn from(all: Vec<T>) -> Self { same(all) } }
impl<T, const N: usize> From<[T; N]> for Box<[T]> { fn from(array: [T; N]) -> Self { Box::new(array) } }

impl<T> Extend<T> for Vec<T> {
    #[iterates] fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) { for item in items { self.push(item) } }
}
impl<T: Copy> Extend<&T> for Vec<T> {
    #[iterates] fn extend<I: IntoIterator<Item = &T>>(&mut self, items: I) { for item in items { self.push(*item) } }
}
impl<T> FromIterator<T> for Vec<T> {
    #[iterates] fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut all = Self::new();
        for item in items { all.push(item) }
        all
    }
}
impl<T> FromIterator<T> for Box<[T]> {
    #[iterates] fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self { same(Vec::from_iter(items)) }
}

#[derive(Clone)]
pub struct IntoIter<T>(Vec<T>);

impl<T> Default for IntoIter<T> { fn default() -> Self { Self(Vec::new()) } }
impl<T> Iterator for IntoIter<T> { type Item = T; fn next(&mut self) -> Option<T> { self.0.__hocap_pop_front() } }
impl<T> DoubleEndedIterator for IntoIter<T> { fn next_back(&mut self) -> Option<T> { self.0.pop() } }
impl<T> ExactSizeIterator for IntoIter<T> { fn len(&self) -> usize { self.0.len() } }
impl<T> IntoIterator for Vec<T> { type Item = T; type IntoIter = IntoIter<T>; fn into_iter(self) -> IntoIter<T> { IntoIter(self) } }
impl<T> IntoIterator for Box<[T]> { type Item = T; type IntoIter = IntoIter<T>; fn into_iter(self) -> IntoIter<T> { same(self) } }
