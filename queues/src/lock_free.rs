//! The non-blocking queue.

use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use crossbeam_epoch::pin;
use crossbeam_utils::CachePadded;

use crate::Queue;
use crate::link::Atomic;
use crate::node::Node;

const CHECKED: bool = true;

/// The Michael-Scott non-blocking queue, with the consistency checks of the original.
///
/// All four operations are proved, assuming `epoch_reclamation`: that crossbeam-epoch frees a
/// retired node only when no thread can still reach it.
#[hocap::invariant(
    state = VecDeque<T>,
    names(heads, tails),
    shared = exists(|head: NonNull<Node<T>>, tail: NonNull<Node<T>>| {
        points_to(self.head, head.as_ptr())
            && points_to(self.tail, tail.as_ptr())
            && coq::ends::between(heads, tails, head, tail, state)
    }),
)]
pub struct LockFreeQueue<T> {
    /// The sentinel, whose value is gone. It never passes `tail`.
    head: CachePadded<Atomic<Node<T>>>,
    /// The last node, or the one before it.
    tail: CachePadded<Atomic<Node<T>>>,
}

// SAFETY: the queue owns its nodes and values, so sending it sends the values.
unsafe impl<T: Send> Send for LockFreeQueue<T> {}
// SAFETY: a shared queue moves values between threads, and never lends one out.
unsafe impl<T: Send> Sync for LockFreeQueue<T> {}

#[hocap::verify]
impl<T> Queue<T> for LockFreeQueue<T> {
    fn new() -> Self {
        let guard = &pin();
        let sentinel = Node::allocate(MaybeUninit::uninit(), guard);
        Self {
            head: CachePadded::new(Atomic::from(sentinel)),
            tail: CachePadded::new(Atomic::from(sentinel)),
        }
    }

    fn enqueue(&self, value: T) {
        // SAFETY: this is the tail of a live queue.
        unsafe { Node::enqueue(&self.tail, value, CHECKED) }
    }

    fn dequeue(&self) -> Option<T> {
        // SAFETY: these are the ends of a live queue.
        unsafe { Node::dequeue(&self.head, &self.tail, CHECKED) }
    }

    fn is_empty(&self) -> bool {
        // SAFETY: this is the head of a live queue.
        unsafe { Node::is_last(&self.head) }
    }
}

#[hocap::trusted]
impl<T> Drop for LockFreeQueue<T> {
    fn drop(&mut self) {
        // SAFETY: `drain` has emptied the queue, which is being dropped.
        crate::teardown::drain(self, |queue| unsafe { Node::free_sentinel(&queue.head) });
    }
}

#[test]
fn the_tail_never_points_to_a_freed_node() {
    let queue = LockFreeQueue::new();
    Node::dequeue_behind_a_late_enqueue(&queue, &queue.head, &queue.tail);
}

#[cfg(test)]
hocap::linearizable!(linearizable_in_every_schedule_tried: LockFreeQueue<Box<u8>>);
