//! That a pinned value does not move is one of the rules that `unsafe` code has to keep.

use std::ops::{Deref, DerefMut};

#[exact]
#[wrapper]
#[derive(Clone, Copy)]
pub struct Pin<P> { pointer: P }

impl<P: Deref> Pin<P> {
    pub fn new(pointer: P) -> Self { Self { pointer } }
    pub fn new_unchecked(pointer: P) -> Self { Self { pointer } }
    pub fn into_inner(pin: Self) -> P { pin.pointer }
    pub fn into_inner_unchecked(pin: Self) -> P { pin.pointer }
    pub fn as_ref(&self) -> Pin<&P::Target> { Pin { pointer: &*self.pointer } }
}
impl<P: DerefMut> Pin<P> {
    pub fn as_mut(&mut self) -> Pin<&mut P::Target> { Pin { pointer: &mut *self.pointer } }
    pub fn set(&mut self, value: P::Target) { *self.pointer = value }
}
impl<T> Pin<&T> {
    pub fn get_ref(self) -> &'static T { self.pointer }
}
impl<T> Pin<&mut T> {
    pub fn get_mut(self) -> &'static mut T { self.pointer }
    pub fn get_unchecked_mut(self) -> &'static mut T { self.pointer }
    pub fn into_ref(self) -> Pin<&'static T> { Pin { pointer: self.pointer } }
    pub fn map_unchecked_mut<U, F: FnOnce(&mut T) -> &mut U>(self, f: F) -> Pin<&'static mut U> { Pin { pointer: f(self.pointer) } }
}
impl<P: Deref> Deref for Pin<P> { type Target = P::Target; fn deref(&self) -> &P::Target { &*self.pointer } }
#[loose] impl<P: DerefMut> DerefMut for Pin<P> { fn deref_mut(&mut self) -> &mut P::Target { &mut *self.pointer } }
#[loose] impl<T: Default> Default for Pin<Box<T>> {}
#[loose] impl<P: Deref> PartialEq for Pin<P> where P::Target: PartialEq {}
#[loose] impl<P: Deref> Eq for Pin<P> where P::Target: Eq {}
#[loose] impl<P: Deref> PartialOrd for Pin<P> where P::Target: PartialOrd {}
#[loose] impl<P: Deref> Ord for Pin<P> where P::Target: Ord {}
