use primitive::same;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

/// The translator knows that a box owns its target, as rustc does.
#[exact]
pub struct Box<T> { target: &'static mut T }

impl<T> Box<T> {
    pub fn new(value: T) -> Self { same(primitive::allocate(value)) }
    pub fn new_uninit() -> Box<MaybeUninit<T>> { Box::new(MaybeUninit::uninit()) }
    pub fn pin(value: T) -> std::pin::Pin<Self> { same(Self::new(value)) }
    pub fn into_pin(boxed: Self) -> std::pin::Pin<Self> { same(boxed) }
    pub fn from_raw(pointer: *mut T) -> Self { same(pointer) }
    pub fn into_raw(boxed: Self) -> *mut T { same(boxed) }
    pub fn leak(boxed: Self) -> &'static mut T { same(boxed) }
    #[loose] pub fn as_ref(&self) -> &T { &**self }
    #[loose] pub fn as_mut(&mut self) -> &mut T { &mut **self }
}
impl<T> Box<MaybeUninit<T>> {
    pub fn assume_init(self) -> Box<T> { Box::from_raw(Box::into_raw(self).cast::<T>()) }
}
impl<T> Deref for Box<T> { type Target = T; fn deref(&self) -> &T { &**self } }
impl<T> DerefMut for Box<T> { fn deref_mut(&mut self) -> &mut T { &mut **self } }
impl<T> From<T> for Box<T> { fn from(value: T) -> Self { Box::new(value) } }
impl<T: Clone> Clone for Box<[T]> { fn clone(&self) -> Self { same(self.to_vec()) } }
impl<T> Default for Box<[T]> { fn default() -> Self { same(Vec::<T>::new()) } }
impl<T> AsRef<T> for Box<T> { fn as_ref(&self) -> &T { &**self } }
impl<T> AsMut<T> for Box<T> { fn as_mut(&mut self) -> &mut T { &mut **self } }
impl<T> std::borrow::Borrow<T> for Box<T> { fn borrow(&self) -> &T { &**self } }
impl<T> std::borrow::BorrowMut<T> for Box<T> { fn borrow_mut(&mut self) -> &mut T { &mut **self } }
impl<T: Clone> Clone for Box<T> { fn clone(&self) -> Self { Box::new(T::clone(&**self)) } }
impl<T: Default> Default for Box<T> { fn default() -> Self { Box::new(T::default()) } }
impl<T: Eq> Eq for Box<T> {}
impl<T: PartialEq> PartialEq for Box<T> {
    fn eq(&self, other: &Self) -> bool { **self == **other }
    fn ne(&self, other: &Self) -> bool { **self != **other }
}
impl<I: Iterator> Iterator for Box<I> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> { <I as Iterator>::next(&mut **self) }
}
impl<A, F: FnOnce<A>> FnOnce<A> for Box<F> {
    type Output = F::Output;
    fn call_once(self, args: A) -> F::Output { <F as FnOnce<A>>::call_once(*self, args) }
}
impl<A, F: FnMut<A>> FnMut<A> for Box<F> {
    fn call_mut(&mut self, args: A) -> F::Output { <F as FnMut<A>>::call_mut(&mut **self, args) }
}
impl<A, F: Fn<A>> Fn<A> for Box<F> {
    fn call(&self, args: A) -> F::Output { <F as Fn<A>>::call(&**self, args) }
}
