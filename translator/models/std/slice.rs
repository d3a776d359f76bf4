use primitive::{Lambda, add, same, subtract};
use std::borrow::{Borrow, BorrowMut};
use std::cmp::Ordering;
use std::ops::{Index, IndexMut, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use std::ptr;

pub fn from_raw_parts<T>(start: *const T, length: usize) -> &'static [T] { from_raw_parts_mut(same(start), length) }
pub fn from_raw_parts_mut<T>(start: *mut T, length: usize) -> &'static mut [T] {
    assert!(!start.is_null());
    joined(start, length)
}
pub fn from_ref<T>(only: &T) -> &[T] { from_mut(same(only)) }
pub fn from_mut<T>(only: &mut T) -> &mut [T] { joined(cells(only), 1) }

#[primitive] fn cells<T>(first: &mut T) -> *mut T {}
pub(crate) fn joined<T>(start: *mut T, length: usize) -> &'static mut [T] { same((start, length)) }
pub(crate) fn start<T>(slice: &[T]) -> *mut T { same::<_, (*mut T, usize)>(slice).0 }
pub(crate) fn length<T>(slice: &[T]) -> usize { same::<_, (*mut T, usize)>(slice).1 }
fn part<T>(slice: &[T], from: usize, to: usize) -> &'static mut [T] { joined(start(slice).add(from), subtract(to, from)) }

#[library = "buffer_each"] fn each<T>(visit: Lambda<()>, start: *mut T, length: usize) {}

fn drop_elements<T>(slice: &mut [T]) {
    each(primitive::lambda(|element: *mut T| ptr::drop_in_place(element)), start(slice), length(slice))
}

/// A position, or a range of them.
#[loose]
pub trait SliceIndex<S> { type Output: ?Sized; fn __hocap_find(self, slice: &S) -> Option<&'static mut Self::Output>; }

impl<T> SliceIndex<[T]> for usize {
    type Output = T;
    fn __hocap_find(self, slice: &[T]) -> Option<&'static mut T> { if self < slice.len() { Some(&mut slice[self]) } else { None } }
}

/// The model cannot tell `3..=2` from a `3..=3` that `next_back` has exhausted, which means `4..4`.
fn inclusive(range: RangeInclusive<usize>) -> (usize, usize) {
    let (from, to) = (range.start, add(range.end, 1));
    if from == to && primitive::either() { (add(from, 1), add(to, 1)) } else { (from, to) }
}

macro_rules! ranges {
    ($($range:ty, |$it:ident, $length:ident| $bounds:expr;)*) => {$(
        impl<T> SliceIndex<[T]> for $range {
            type Output = [T];
            fn __hocap_find(self, slice: &[T]) -> Option<&'static mut [T]> {
                let ($it, $length) = (self, slice.len());
                let (from, to) = $bounds;
                if from <= to && to <= $length { Some(part(slice, from, to)) } else { None }
            }
        }
    )*};
}
ranges! {
    Range<usize>, |it, length| (it.start, it.end);
    RangeFrom<usize>, |it, length| (it.start, length);
    RangeFull, |it, length| (0, length);
    RangeInclusive<usize>, |it, length| inclusive(it);
    RangeTo<usize>, |it, length| (0, it.end);
    RangeToInclusive<usize>, |it, length| (0, add(it.end, 1));
}

impl<T> [T] {
    #[list] pub fn len(&self) -> usize { length(self) }
    #[list] pub fn is_empty(&self) -> bool { length(self) == 0 }
    #[list] pub fn get<K: SliceIndex<Self>>(&self, key: K) -> Option<&K::Output> { same(key.__hocap_find(self)) }
    #[list] pub fn first(&self) -> Option<&T> { self.get(0) }
    #[list] pub fn last(&self) -> Option<&T> { self.get(self.len().checked_sub(1)?) }
    #[list] pub fn contains(&self, item: &T) -> bool where T: PartialEq {
        for index in 0..self.len() { if self[index] == *item { return true; } }
        false
    }
    pub fn get_mut<K: SliceIndex<Self>>(&mut self, key: K) -> Option<&mut K::Output> { key.__hocap_find(self) }
    pub fn get_unchecked<K: SliceIndex<Self>>(&self, key: K) -> &K::Output { key.__hocap_find(self).unwrap() }
    pub fn get_unchecked_mut<K: SliceIndex<Self>>(&mut self, key: K) -> &mut K::Output { key.__hocap_find(self).unwrap() }
    pub fn first_mut(&mut self) -> Option<&mut T> { self.get_mut(0) }
    pub fn last_mut(&mut self) -> Option<&mut T> { self.get_mut(self.len().checked_sub(1)?) }
    // Empty slices have one address in Rust, and here each has its own.
    #[frees] pub fn as_ptr(&self) -> *const T { start(self) }
    #[frees] pub fn as_mut_ptr(&mut self) -> *mut T { start(self) }
    #[walk = "elements"] pub fn iter(&self) -> Iter<T> { Iter { rest: self } }
    #[walk = "elements"] pub fn iter_mut(&mut self) -> IterMut<T> { IterMut { rest: self } }

    pub fn split_at(&self, middle: usize) -> (&Self, &Self) { (&self[..middle], &self[middle..]) }
    pub fn split_at_mut(&mut self, middle: usize) -> (&mut Self, &mut Self) { (&mut self[..middle], &mut self[middle..]) }
    pub fn split_first(&self) -> Option<(&T, &Self)> { if let [first, rest @ ..] = self { Some((first, rest)) } else { None } }
    pub fn split_first_mut(&mut self) -> Option<(&mut T, &mut Self)> { same(self.split_first()) }
    pub fn split_last(&self) -> Option<(&T, &Self)> { if let [rest @ .., last] = self { Some((last, rest)) } else { None } }
    pub fn split_last_mut(&mut self) -> Option<(&mut T, &mut Self)> { same(self.split_last()) }

    pub fn swap(&mut self, a: usize, b: usize) { std::mem::swap(&mut self[a], &mut self[b]) }
    pub fn reverse(&mut self) { for index in 0..self.len() / 2 { self.swap(index, self.len() - 1 - index) } }
    pub fn fill(&mut self, value: T) where T: primitive::Int { for index in 0..self.len() { self[index] = value } }
    pub fn copy_from_slice(&mut self, from: &Self) where T: Copy {
        assert!(self.len() == from.len());
        for index in 0..self.len() { self[index] = from[index] }
    }
    pub fn to_vec(&self) -> Vec<T> where T: Clone {
        let mut copy = Vec::new();
        copy.extend_from_slice(self);
        copy
    }
    pub(crate) fn __hocap_elements(&self) -> &Self { self }
    pub fn into_vec(self: Box<Self>) -> Vec<T> { same(self) }
}

impl<T, K: SliceIndex<[T]>> Index<K> for [T] { type Output = K::Output; fn index(&self, key: K) -> &K::Output { self.get_unchecked(key) } }
impl<T, K: SliceIndex<[T]>> IndexMut<K> for [T] { fn index_mut(&mut self, key: K) -> &mut K::Output { self.get_unchecked_mut(key) } }
impl<T> Default for &[T] { fn default() -> Self { &[] } }
impl<T> Default for &mut [T] { fn default() -> Self { same::<&[T], Self>(&[]) } }

impl<T: Eq> Eq for [T] {}
impl<T: PartialEq> PartialEq for [T] {
    fn eq(&self, other: &Self) -> bool {
        if self.len() != other.len() { return false; }
        for index in 0..self.len() { if self[index] != other[index] { return false; } }
        true
    }
}
impl<T: PartialOrd> PartialOrd for [T] {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        for index in 0..self.len().min(other.len()) {
            match PartialOrd::partial_cmp(&self[index], &other[index]) { Some(Ordering::Equal) => {} order => return order }
        }
        Some(self.len().cmp(&other.len()))
    }
}
impl<T: Ord> Ord for [T] {
    fn cmp(&self, other: &Self) -> Ordering {
        for index in 0..self.len().min(other.len()) {
            match Ord::cmp(&self[index], &other[index]) { Ordering::Equal => {} order => return order }
        }
        self.len().cmp(&other.len())
    }
}

/// What an array and a `Vec` have through their slice.
macro_rules! like_a_slice {
    ($([$($length:tt)*] $ty:ty;)*) => {$(
        impl<T, $($length)*> AsRef<[T]> for $ty { fn as_ref(&self) -> &[T] { self } }
        impl<T, $($length)*> AsMut<[T]> for $ty { fn as_mut(&mut self) -> &mut [T] { self } }
        impl<T, $($length)*> Borrow<[T]> for $ty { fn borrow(&self) -> &[T] { self } }
        impl<T, $($length)*> BorrowMut<[T]> for $ty { fn borrow_mut(&mut self) -> &mut [T] { self } }
        impl<T, K: SliceIndex<[T]>, $($length)*> Index<K> for $ty {
            type Output = K::Output;
            fn index(&self, key: K) -> &K::Output { <[T]>::get_unchecked(self, key) }
        }
        impl<T, K: SliceIndex<[T]>, $($length)*> IndexMut<K> for $ty {
            fn index_mut(&mut self, key: K) -> &mut K::Output { <[T]>::get_unchecked_mut(self, key) }
        }
        impl<T: PartialOrd, $($length)*> PartialOrd for $ty {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> { <[T] as PartialOrd>::partial_cmp(self, other) }
        }
        impl<T: Ord, $($length)*> Ord for $ty { fn cmp(&self, other: &Self) -> Ordering { <[T] as Ord>::cmp(self, other) } }
    )*};
}
like_a_slice! { [const N: usize] [T; N]; [] Vec<T>; }
impl<T> AsRef<[T]> for [T] { fn as_ref(&self) -> &[T] { self } }
impl<T> AsMut<[T]> for [T] { fn as_mut(&mut self) -> &mut [T] { self } }

macro_rules! equal_as_slices {
    ($([$($length:tt)*] $left:ty, $right:ty;)*) => {$(
        impl<T: PartialEq, $($length)*> PartialEq<$right> for $left {
            fn eq(&self, other: &$right) -> bool { self[..] == other[..] }
        }
    )*};
}
equal_as_slices! {
    [const N: usize] [T], [T; N];
    [const N: usize] &[T], [T; N];
    [const N: usize] [T; N], [T];
    [const N: usize] Vec<T>, [T; N];
    [const N: usize] Vec<T>, &[T; N];
    [] Vec<T>, Vec<T>;
    [] Vec<T>, [T];
    [] Vec<T>, &[T];
    [] &[T], Vec<T>;
}

macro_rules! iterators {
    ($($name:ident $first:ident $last:ident $($mutable:ident)?;)*) => {$(
        pub struct $name<T> { rest: &'static $($mutable)? [T] }

        impl<T> Default for $name<T> {}
        impl<T> Iterator for $name<T> {
            type Item = &$($mutable)? T;
            fn next(&mut self) -> Option<Self::Item> { let (item, rest) = self.rest.$first()?; self.rest = rest; Some(item) }
        }
        impl<T> DoubleEndedIterator for $name<T> {
            fn next_back(&mut self) -> Option<Self::Item> { let (item, rest) = self.rest.$last()?; self.rest = rest; Some(item) }
        }
        impl<T> ExactSizeIterator for $name<T> { fn len(&self) -> usize { self.rest.len() } }

        iterators!(@into $name [$($mutable)?] [] [T]);
        iterators!(@into $name [$($mutable)?] [] Vec<T>);
        iterators!(@into $name [$($mutable)?] [] Box<[T]>);
        iterators!(@into $name [$($mutable)?] [] std::collections::VecDeque<T>);
        iterators!(@into $name [$($mutable)?] [const N: usize] [T; N]);
    )*};
    (@into $name:ident [$($mutable:ident)?] [$($length:tt)*] $ty:ty) => {
        impl<T, $($length)*> IntoIterator for &$($mutable)? $ty {
            type Item = &$($mutable)? T;
            type IntoIter = $name<T>;
            fn into_iter(self) -> $name<T> { $name { rest: same(self.__hocap_elements()) } }
        }
    };
}
iterators! { Iter split_first split_last; IterMut split_first_mut split_last_mut mut; }
impl<T> Clone for Iter<T> { fn clone(&self) -> Self { Self { rest: self.rest } } }
