use std::collections::VecDeque;

/// An unbounded first-in, first-out queue that any number of threads may use at once.
///
/// The trait carries the specification: each method takes effect at one instant between its
/// call and its return, and does there what the same method of a [`VecDeque`] does.
#[hocap::spec(state = VecDeque<T>, styles(sequential, concurrent, hocap, logically_atomic))]
pub trait Queue<T> {
    /// Creates an empty queue.
    #[creates(VecDeque::new())]
    fn new() -> Self;

    /// Adds `value` at the back.
    #[atomically(state.push_back(value))]
    fn enqueue(&self, value: T);

    /// Removes the value at the front, or returns `None` if there is none.
    #[atomically(state.pop_front())]
    fn dequeue(&self) -> Option<T>;

    /// Tells whether the queue was empty at some instant during the call.
    #[atomically(state.is_empty())]
    fn is_empty(&self) -> bool;
}
