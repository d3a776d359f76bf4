//! The operations as inherent methods, so that a caller need not import [`Queue`].
//!
//! hocap checks that each does nothing but call the proved method of its name. They are not
//! written by a macro, because it would not see them.

#[cfg(target_has_atomic = "64")]
use crate::SegmentedQueue;
use crate::{CcFreeQueue, LockFreeQueue, Queue, TwoLockQueue};

/// ```
/// let queue = hocap_queues::TwoLockQueue::new();
/// queue.enqueue("job");
/// assert!(!queue.is_empty());
/// assert_eq!([queue.dequeue(), queue.dequeue()], [Some("job"), None]);
/// ```
impl<T> TwoLockQueue<T> {
    /// Creates an empty queue. Proved.
    pub fn new() -> Self {
        Queue::new()
    }

    /// Adds `value` at the back. Proved.
    pub fn enqueue(&self, value: T) {
        Queue::enqueue(self, value);
    }

    /// Removes the value at the front, if there is one. Proved.
    pub fn dequeue(&self) -> Option<T> {
        Queue::dequeue(self)
    }

    /// Tells whether it was empty at some instant of the call. Proved.
    pub fn is_empty(&self) -> bool {
        Queue::is_empty(self)
    }
}

/// ```
/// let queue = hocap_queues::LockFreeQueue::new();
/// queue.enqueue("job");
/// assert!(!queue.is_empty());
/// assert_eq!([queue.dequeue(), queue.dequeue()], [Some("job"), None]);
/// ```
impl<T> LockFreeQueue<T> {
    /// Creates an empty queue. Proved.
    pub fn new() -> Self {
        Queue::new()
    }

    /// Adds `value` at the back. Proved.
    pub fn enqueue(&self, value: T) {
        Queue::enqueue(self, value);
    }

    /// Removes the value at the front, if there is one. Proved.
    pub fn dequeue(&self) -> Option<T> {
        Queue::dequeue(self)
    }

    /// Tells whether it was empty at some instant of the call. Proved.
    pub fn is_empty(&self) -> bool {
        Queue::is_empty(self)
    }
}

/// ```
/// let queue = hocap_queues::CcFreeQueue::new();
/// queue.enqueue("job");
/// assert!(!queue.is_empty());
/// assert_eq!([queue.dequeue(), queue.dequeue()], [Some("job"), None]);
/// ```
impl<T> CcFreeQueue<T> {
    /// Creates an empty queue. Proved.
    pub fn new() -> Self {
        Queue::new()
    }

    /// Adds `value` at the back. Proved.
    pub fn enqueue(&self, value: T) {
        Queue::enqueue(self, value);
    }

    /// Removes the value at the front, if there is one. Proved.
    pub fn dequeue(&self) -> Option<T> {
        Queue::dequeue(self)
    }

    /// Tells whether it was empty at some instant of the call. Proved.
    pub fn is_empty(&self) -> bool {
        Queue::is_empty(self)
    }
}

/// ```
/// let queue = hocap_queues::SegmentedQueue::new();
/// queue.enqueue("job");
/// assert!(!queue.is_empty());
/// assert_eq!([queue.dequeue(), queue.dequeue()], [Some("job"), None]);
/// ```
#[cfg(target_has_atomic = "64")]
impl<T> SegmentedQueue<T> {
    /// Creates an empty queue. Proved.
    pub fn new() -> Self {
        Queue::new()
    }

    /// Adds `value` at the back. Proved.
    pub fn enqueue(&self, value: T) {
        Queue::enqueue(self, value);
    }

    /// Removes the value at the front, if there is one. Proved.
    pub fn dequeue(&self) -> Option<T> {
        Queue::dequeue(self)
    }

    /// Tells whether it was empty at some instant of the call. Proved.
    pub fn is_empty(&self) -> bool {
        Queue::is_empty(self)
    }
}
