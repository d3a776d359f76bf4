use std::mem::{ManuallyDrop, MaybeUninit};

pub fn from_fn<T, const N: usize, F: FnMut(usize) -> T>(mut make: F) -> [T; N] {
    let mut array = MaybeUninit::<[T; N]>::uninit();
    for index in 0..N {
        let value = make(index);
        primitive::overwrite(primitive::offset(primitive::same(array.as_mut_ptr()), primitive::same(index)), value);
    }
    array.assume_init()
}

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
    #[primitive = "cells"] pub fn as_ptr(&self) -> *const T {}
    #[primitive = "cells"] pub fn as_mut_ptr(&mut self) -> *mut T {}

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
impl<T: Default, const N: usize> Default for [T; N] {
    fn default() -> Self { from_fn(|_| T::default()) }
}
impl<T: PartialEq, const N: usize> PartialEq for [T; N] {
    fn eq(&self, other: &Self) -> bool {
        for index in 0..N { if self[index] != other[index] { return false; } }
        true
    }
}

fn drop_elements<T, const N: usize>(array: &mut [T; N]) {
    for index in 0..N { primitive::drop_in_place(&mut array[index]); }
}
