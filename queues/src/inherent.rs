//! The operations as inherent methods, so that a caller need not import [`Queue`].
//!
//! They are not written by a macro, because hocap would not see them in a client's code.

use crate::{CcFreeQueue, LockFreeQueue, Queue, TwoLockQueue};

/// ```
/// let queue = hocap_queues::TwoLockQueue::new();
/// queue.enqueue("job");
/// assert!(!queue.is_empty());
/// assert_eq!([queue.dequeue(), queue.dequeue()], [Some("job"), None]);
/// ```
impl<T> TwoLockQueue<T> {
    /// Creates an empty queue. Proved, with no assumption.
    pub fn new() -> Self {
        Queue::new()
    }

    /// Adds `value` at the back. Proved, with no assumption.
    pub fn enqueue(&self, value: T) {
        Queue::enqueue(self, value);
    }

    /// Removes the value at the front, if there is one. Proved, with no assumption.
    pub fn dequeue(&self) -> Option<T> {
        Queue::dequeue(self)
    }

    /// Tells whether it was empty at some instant of the call. Proved, with no assumption.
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
    /// Creates an empty queue. Proved, assuming `epoch_reclamation`.
    pub fn new() -> Self {
        Queue::new()
    }

    /// Adds `value` at the back. Proved, assuming `epoch_reclamation`.
    pub fn enqueue(&self, value: T) {
        Queue::enqueue(self, value);
    }

    /// Removes the value at the front, if there is one. Proved, assuming `epoch_reclamation`.
    pub fn dequeue(&self) -> Option<T> {
        Queue::dequeue(self)
    }

    /// Tells whether it was empty at some instant of the call. Proved, assuming `epoch_reclamation`.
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
    /// Creates an empty queue. Proved, assuming `epoch_reclamation`.
    pub fn new() -> Self {
        Queue::new()
    }

    /// Adds `value` at the back. Proved, assuming `epoch_reclamation`.
    pub fn enqueue(&self, value: T) {
        Queue::enqueue(self, value);
    }

    /// Removes the value at the front, if there is one. Proved, assuming `epoch_reclamation`.
    pub fn dequeue(&self) -> Option<T> {
        Queue::dequeue(self)
    }

    /// Tells whether it was empty at some instant of the call. Proved, assuming `epoch_reclamation`.
    pub fn is_empty(&self) -> bool {
        Queue::is_empty(self)
    }
}
