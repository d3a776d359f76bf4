use std::iter::{Enumerate, Steps};
use std::mem::{ManuallyDrop, MaybeUninit};

pub fn from_fn<T, const N: usize, F: FnMut(usize) -> T>(mut make: F) -> [T; N] {
    let mut array = MaybeUninit::<[T; N]>::uninit();
    for index in 0..N {
        let value = make(index);
        primitive::overwrite(primitive::offset(primitive::same(array.as_mut_ptr()), primitive::same(index)), value);
    }
    array.assume_init()
}

#[loose]
impl<T, const N: usize> [T; N] {
    pub fn len(&self) -> usize { N }
    pub fn is_empty(&self) -> bool { N == 0 }
    pub fn get(&self, index: usize) -> Option<&T> { if index < N { Some(&self[index]) } else { None } }
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> { if index < N { Some(&mut self[index]) } else { None } }
    pub fn get_unchecked(&self, index: usize) -> &T { &self[index] }
    pub fn get_unchecked_mut(&mut self, index: usize) -> &mut T { &mut self[index] }
    pub fn swap(&mut self, a: usize, b: usize) { std::mem::swap(&mut self[a], &mut self[b]) }
    pub fn first(&self) -> Option<&T> { self.get(0) }
    pub fn first_mut(&mut self) -> Option<&mut T> { self.get_mut(0) }
    pub fn last(&self) -> Option<&T> { self.get(N.checked_sub(1)?) }
    pub fn last_mut(&mut self) -> Option<&mut T> { self.get_mut(N.checked_sub(1)?) }
    #[walk = "elements"]
    pub fn iter(&self) -> Iter<&Self> { Iter { array: self, indices: (0..N).step_by(1) } }
    #[walk = "elements"]
    pub fn iter_mut(&mut self) -> Iter<&mut Self> { Iter { array: self, indices: (0..N).step_by(1) } }
    #[primitive = "cells"] pub fn as_ptr(&self) -> *const T {}
    #[primitive = "cells"] pub fn as_mut_ptr(&mut self) -> *mut T {}

    pub fn as_slice(&self) -> &[T] { self }
    pub fn as_mut_slice(&mut self) -> &mut [T] { self }

    pub fn contains(&self, item: &T) -> bool where T: PartialEq {
        for index in 0..N { if self[index] == *item { return true; } }
        false
    }
    pub fn map<F: FnMut(T) -> U, U>(self, mut f: F) -> [U; N] {
        let items = ManuallyDrop::new(self);
        from_fn(|index| f(std::ptr::read(&items[index])))
    }
}

impl<T: Copy, const N: usize> Copy for [T; N] {}
impl<T: Eq, const N: usize> Eq for [T; N] {}
impl<T: Clone, const N: usize> Clone for [T; N] {
    fn clone(&self) -> Self { from_fn(|index| Clone::clone(&self[index])) }
}
#[loose]
impl<T: Default, const N: usize> Default for [T; N] {
    fn default() -> Self { from_fn(|_| T::default()) }
}
impl<T: PartialEq, const N: usize> PartialEq for [T; N] {
    fn eq(&self, other: &Self) -> bool {
        for index in 0..N { if self[index] != other[index] { return false; } }
        true
    }
}

fn length<T, const N: usize>(array: &[T; N]) -> usize { N }

fn drop_elements<T, const N: usize>(array: &mut [T; N]) {
    for index in 0..N { primitive::drop_in_place(&mut array[index]); }
}

/// The library's `slice::Iter` and `IterMut`.
pub(crate) struct Iter<A> { array: A, indices: Steps<usize> }

#[loose]
impl<A> Iter<A> {
    pub fn rev(self) -> Self { Self { indices: self.indices.rev(), ..self } }
    #[walk = "numbered"]
    pub fn enumerate(self) -> Enumerate<Self> { Enumerate { items: self, count: 0 } }
}
impl<A> Default for Iter<A> {}
impl<T, const N: usize> Clone for Iter<&[T; N]> {
    fn clone(&self) -> Self { Self { array: self.array, indices: self.indices.clone() } }
}
impl<T, const N: usize> Iterator for Iter<&[T; N]> {
    type Item = &T;
    fn next(&mut self) -> Option<&T> { Some(&self.array[self.indices.next()?]) }
}
impl<T, const N: usize> Iterator for Iter<&mut [T; N]> {
    type Item = &mut T;
    fn next(&mut self) -> Option<&mut T> { Some(&mut self.array[self.indices.next()?]) }
}

impl<A> DoubleEndedIterator for Iter<A> where Self: Iterator {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.indices = self.indices.rev();
        let item = self.next();
        self.indices = self.indices.rev();
        item
    }
}
impl<A> ExactSizeIterator for Iter<A> where Self: Iterator {
    fn len(&self) -> usize { if self.indices.is_done() { 0 } else { primitive::add(self.indices.next.abs_diff(self.indices.last), 1) } }
}

impl<T, const N: usize> IntoIterator for [T; N] {
    type Item = T;
    type IntoIter = Owning<T, N>;
    fn into_iter(self) -> Owning<T, N> { owning(self) }
}

/// What a `for` takes the elements of an array from.
pub(crate) struct Owning<T, const N: usize> { array: ManuallyDrop<[T; N]>, taken: usize }

fn owning<T, const N: usize>(array: [T; N]) -> Owning<T, N> { Owning { array: ManuallyDrop::new(array), taken: 0 } }

impl<T, const N: usize> Iterator for Owning<T, N> {
    type Item = T;
    fn next(&mut self) -> Option<T> {
        if N <= self.taken { return None; }
        self.taken += 1;
        Some(std::ptr::read(&self.array[self.taken - 1]))
    }
}
impl<T, const N: usize> Drop for Owning<T, N> {
    fn drop(&mut self) { for index in self.taken..N { primitive::drop_in_place(&mut self.array[index]); } }
}
