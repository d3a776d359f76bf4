use primitive::{overwrite, same};
use std::ops::{Deref, DerefMut};

pub fn drop<T>(value: T) {}
pub fn forget<T>(value: T) { ManuallyDrop::new(value); }
pub fn replace<T>(place: &mut T, value: T) -> T { let old = *place; overwrite(place, value); old }
pub fn take<T: Default>(place: &mut T) -> T { replace(place, T::default()) }
pub fn swap<T>(a: &mut T, b: &mut T) { let (x, y) = (*a, *b); overwrite(a, y); overwrite(b, x); }
#[primitive] pub fn size_of<T>() -> usize {}
#[primitive] pub fn align_of<T>() -> usize {}
#[primitive] pub fn needs_drop<T>() -> bool {}
#[primitive] #[forges] pub fn transmute<A, B>(value: A) -> B {}
#[forges] pub fn zeroed<T>() -> T { MaybeUninit::zeroed().assume_init() }

fn filled<T>(value: T) -> MaybeUninit<T> { MaybeUninit::new(value) }
fn unfilled<T>() -> MaybeUninit<T> { MaybeUninit::uninit() }
fn zero_elements<T, const N: usize>(array: &mut [T; N]) { for index in 0..N { primitive::write_zeros(&mut array[index]) } }

#[leaks]
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[wrapper]
#[exact]
pub struct ManuallyDrop<T> { value: T }

impl<T> ManuallyDrop<T> {
    pub fn new(value: T) -> Self { same(value) }
    pub fn into_inner(slot: Self) -> T { same(slot) }
    pub fn take(slot: &mut Self) -> T { slot.value }
    pub fn drop(slot: &mut Self) { primitive::drop_in_place(&mut slot.value) }
}
impl<T> Deref for ManuallyDrop<T> { type Target = T; fn deref(&self) -> &T { &self.value } }
impl<T> DerefMut for ManuallyDrop<T> { fn deref_mut(&mut self) -> &mut T { &mut self.value } }

#[leaks]
#[layout = "Lmaybe"]
#[exact]
pub struct MaybeUninit<T> { value: T }

impl<T> MaybeUninit<T> {
    #[library = "maybe_new"] pub fn new(value: T) -> Self {}
    #[library = "maybe_uninit"] pub fn uninit() -> Self {}
    #[library = "assume_init"] pub fn assume_init(self) -> T {}
    #[forges] pub fn zeroed() -> Self {
        let mut cells = Self::uninit();
        primitive::write_zeros(cells.as_mut_ptr());
        cells
    }
    pub fn as_ptr(&self) -> *const T { self.as_mut_ptr() }
    #[primitive = "cells"] pub fn as_mut_ptr(&mut self) -> *mut T {}
    pub fn write(&mut self, value: T) -> &mut T { overwrite(self.as_mut_ptr(), value); self.assume_init_mut() }
    pub fn assume_init_read(&self) -> T { *self.as_ptr() }
    pub fn assume_init_ref(&self) -> &T { &*self.as_ptr() }
    pub fn assume_init_mut(&mut self) -> &mut T { &mut *self.as_mut_ptr() }
    pub fn assume_init_drop(&mut self) { primitive::drop_in_place(self.as_mut_ptr()) }
}
impl<T: Copy> Copy for MaybeUninit<T> {}
impl<T: Copy> Clone for MaybeUninit<T> { fn clone(&self) -> Self { *self } }
