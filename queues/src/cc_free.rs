//! The non-blocking queue without consistency checks.

use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::ptr::NonNull;
use std::sync::atomic::Ordering::SeqCst;

use crossbeam_epoch::{Atomic, pin};
use crossbeam_utils::{Backoff, CachePadded};

use crate::Queue;
use crate::node::Node;

/// The Michael-Scott non-blocking queue without its consistency checks, which epochs make needless.
///
/// All four operations are proved, assuming `epoch_reclamation`: that crossbeam-epoch frees a
/// retired node only when no thread can still reach it.
#[hocap::invariant(
    state = VecDeque<T>,
    names(heads, tails),
    shared = exists(|head: NonNull<Node<T>>, tail: NonNull<Node<T>>| {
        points_to(self.head, head.as_ptr())
            && points_to(self.tail, tail.as_ptr())
            && coq::reach::holds(head, state)
            && coq::reach::reaches(head, tail)
            && coq::reach::cursor(heads, head)
            && coq::reach::cursor(tails, tail)
    }),
)]
pub struct CcFreeQueue<T> {
    /// The sentinel, whose value is gone. It never passes `tail`.
    head: CachePadded<Atomic<Node<T>>>,
    /// The last node, or the one before it.
    tail: CachePadded<Atomic<Node<T>>>,
}

// SAFETY: the queue owns its nodes and values, so sending it sends the values.
unsafe impl<T: Send> Send for CcFreeQueue<T> {}
// SAFETY: a shared queue moves values between threads, and never lends one out.
unsafe impl<T: Send> Sync for CcFreeQueue<T> {}

#[hocap::verify]
impl<T> Queue<T> for CcFreeQueue<T> {
    fn new() -> Self {
        let guard = &pin();
        let sentinel = Node::allocate(MaybeUninit::uninit(), guard);
        Self {
            head: CachePadded::new(Atomic::from(sentinel)),
            tail: CachePadded::new(Atomic::from(sentinel)),
        }
    }

    fn enqueue(&self, value: T) {
        let guard = &pin();
        let backoff = Backoff::new();
        let node = Node::allocate(MaybeUninit::new(value), guard);
        loop {
            let tail = self.tail.load(SeqCst, guard);
            // SAFETY: the tail is never null or retired, and we are pinned.
            let link = unsafe { &tail.deref().next };
            let next = link.load(SeqCst, guard);
            if !next.is_null() {
                let _ = self.tail.compare_exchange(tail, next, SeqCst, SeqCst, guard);
            } else if link.compare_exchange(next, node, SeqCst, SeqCst, guard).is_ok() {
                let _ = self.tail.compare_exchange(tail, node, SeqCst, SeqCst, guard);
                return;
            }
            backoff.spin();
        }
    }

    fn dequeue(&self) -> Option<T> {
        let guard = &pin();
        let backoff = Backoff::new();
        loop {
            let head = self.head.load(SeqCst, guard);
            let tail = self.tail.load(SeqCst, guard);
            // SAFETY: the head is never null or retired, and we are pinned.
            let next = unsafe { head.deref() }.next.load(SeqCst, guard);
            if next.is_null() {
                return None;
            }
            if head == tail {
                let _ = self.tail.compare_exchange(tail, next, SeqCst, SeqCst, guard);
            } else if self.head.compare_exchange(head, next, SeqCst, SeqCst, guard).is_ok() {
                // SAFETY: only the thread that moved the head takes the value of `next` and
                // retires `head`, which neither end points to any more.
                unsafe {
                    guard.defer_destroy(head);
                    return Some(next.deref().value.assume_init_read());
                }
            }
            backoff.spin();
        }
    }

    fn is_empty(&self) -> bool {
        // SAFETY: this is the head of a live queue.
        unsafe { Node::is_last(&self.head) }
    }
}

#[hocap::trusted]
impl<T> Drop for CcFreeQueue<T> {
    fn drop(&mut self) {
        // SAFETY: `drain` has emptied the queue, which is being dropped.
        crate::teardown::drain(self, |queue| unsafe { Node::free_sentinel(&queue.head) });
    }
}

#[test]
fn the_tail_never_points_to_a_freed_node() {
    let queue = CcFreeQueue::new();
    Node::dequeue_behind_a_late_enqueue(&queue, &queue.head, &queue.tail);
}
