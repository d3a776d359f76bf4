use std::ops::{Deref, DerefMut};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[wrapper]
pub struct CachePadded<T> { value: T }

impl<T> CachePadded<T> {
    pub fn new(value: T) -> Self { Self { value } }
    pub fn into_inner(self) -> T { self.value }
}
impl<T> Deref for CachePadded<T> { type Target = T; fn deref(&self) -> &T { &self.value } }
impl<T> DerefMut for CachePadded<T> { fn deref_mut(&mut self) -> &mut T { &mut self.value } }
impl<T> From<T> for CachePadded<T> { fn from(value: T) -> Self { Self { value } } }

/// It only passes time, so it has no state here, and `is_completed` may answer anything.
#[derive(Default)]
pub struct Backoff {}

#[library = "either()"] #[forks] fn either() -> bool {}

impl Backoff {
    pub fn new() -> Self { Self {} }
    pub fn spin(&self) {}
    pub fn snooze(&self) {}
    pub fn reset(&self) {}
    pub fn is_completed(&self) -> bool { either() }
}
