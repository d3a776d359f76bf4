#[logic]
pub struct VecDeque<T> { items: T }

impl<T> VecDeque<T> {
    #[logic] pub fn new() -> Self {}
    #[logic] pub fn len(&self) -> usize {}
    #[logic] pub fn is_empty(&self) -> bool {}
    #[logic] pub fn clear(&mut self) {}
    #[logic] pub fn contains(&self, value: &T) -> bool {}
    #[logic] pub fn get(&self, index: usize) -> Option<&T> {}
    #[logic] pub fn push_back(&mut self, value: T) {}
    #[logic] pub fn push_front(&mut self, value: T) {}
    #[logic] pub fn pop_back(&mut self) -> Option<T> {}
    #[logic] pub fn pop_front(&mut self) -> Option<T> {}
    #[logic] pub fn front(&self) -> Option<&T> {}
    #[logic] pub fn back(&self) -> Option<&T> {}
}
impl<T> Clone for VecDeque<T> { fn clone(&self) -> Self { *self } }
impl<T> Default for VecDeque<T> { fn default() -> Self { Self::new() } }
impl<T> crate::hocap::__logic::Sequence for VecDeque<T> { type Item = T; }
