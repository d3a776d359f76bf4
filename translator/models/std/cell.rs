use primitive::same;
use std::mem;

#[interior]
#[derive(Default)]
#[exact]
pub struct UnsafeCell<T> { value: T }

impl<T> UnsafeCell<T> {
    pub fn new(value: T) -> Self { Self { value } }
    pub fn into_inner(self) -> T { self.value }
    pub fn get(&self) -> *mut T { &mut self.value }
    pub fn get_mut(&mut self) -> &mut T { &mut self.value }
    pub fn raw_get(this: *const Self) -> *mut T { same(this) }
}
impl<T> From<T> for UnsafeCell<T> { fn from(value: T) -> Self { Self { value } } }

#[interior]
#[derive(Default)]
#[exact]
pub struct Cell<T> { value: T }

impl<T> Cell<T> {
    pub fn new(value: T) -> Self { Self { value } }
    pub fn into_inner(self) -> T { self.value }
    pub fn from_mut(value: &mut T) -> &Self { same(value) }
    pub fn get(&self) -> T where T: Copy { self.value }
    pub fn set(&self, value: T) { self.replace(value); }
    pub fn replace(&self, value: T) -> T { mem::replace(&mut self.value, value) }
    pub fn take(&self) -> T where T: Default { self.replace(T::default()) }
    pub fn swap(&self, other: &Self) { mem::swap(&mut self.value, &mut other.value) }
    pub fn update<F: FnOnce(T) -> T>(&self, f: F) where T: Copy { self.set(f(self.get())) }
    pub fn get_mut(&mut self) -> &mut T { &mut self.value }
    pub fn as_ptr(&self) -> *mut T { &mut self.value }
}
impl<T> From<T> for Cell<T> { fn from(value: T) -> Self { Self { value } } }
impl<T: Copy> Clone for Cell<T> { fn clone(&self) -> Self { Self::new(self.get()) } }
impl<T: Copy + PartialEq> PartialEq for Cell<T> { fn eq(&self, other: &Self) -> bool { self.get() == other.get() } }
impl<T: Copy + Eq> Eq for Cell<T> {}
impl<T: Copy + PartialOrd> PartialOrd for Cell<T> {}
impl<T: Copy + Ord> Ord for Cell<T> {}
