#[logic]
pub struct Vec<T> { items: T }

impl<T> Vec<T> {
    #[logic] pub fn new() -> Self {}
    #[logic] pub fn len(&self) -> usize {}
    #[logic] pub fn is_empty(&self) -> bool {}
    #[logic] pub fn clear(&mut self) {}
    #[logic] pub fn contains(&self, value: &T) -> bool {}
    #[logic] pub fn get(&self, index: usize) -> Option<&T> {}
    #[logic] pub fn push(&mut self, value: T) {}
    #[logic] pub fn pop(&mut self) -> Option<T> {}
    #[logic] pub fn first(&self) -> Option<&T> {}
    #[logic] pub fn last(&self) -> Option<&T> {}
}
impl<T> Clone for Vec<T> { fn clone(&self) -> Self { *self } }
impl<T> Default for Vec<T> { fn default() -> Self { Self::new() } }
impl<T> crate::hocap::__logic::Sequence for Vec<T> { type Item = T; }
