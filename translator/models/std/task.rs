//! A waker's functions are its executor's, and nothing is known of them here.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Poll<T> { Ready(T), Pending }

impl<T> Poll<T> {
    pub fn is_ready(&self) -> bool { matches!(self, Self::Ready(_)) }
    pub fn is_pending(&self) -> bool { !self.is_ready() }
}

pub struct Context { waker: &'static Waker }

impl Context {
    pub fn from_waker(waker: &Waker) -> Self { Self { waker } }
    pub fn waker(&self) -> &Waker { self.waker }
}

pub struct Waker { task: usize }

#[assumes = "trusted Waker"] fn call() {}

impl Waker {
    pub fn noop() -> &'static Self { const { &Self { task: 0 } } }
    pub fn wake(self) {}
    pub fn wake_by_ref(&self) { call() }
    pub fn will_wake(&self, other: &Self) -> bool { primitive::either() }
}
impl Clone for Waker { fn clone(&self) -> Self { call(); Self { task: self.task } } }
impl Drop for Waker { fn drop(&mut self) { call() } }
