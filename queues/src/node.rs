//! The list node of the two lock-free queues.

use std::mem::MaybeUninit;
use std::sync::atomic::Ordering::SeqCst;

use crossbeam_epoch::{Atomic, Guard, Owned, Shared, pin, unprotected};

pub(crate) struct Node<T> {
    /// Null at first, and set once.
    pub(crate) next: Atomic<Node<T>>,
    /// Empty in the first sentinel; moved out of every later one.
    pub(crate) value: MaybeUninit<T>,
}

impl<T> Node<T> {
    pub(crate) fn allocate(value: MaybeUninit<T>, guard: &Guard) -> Shared<'_, Self> {
        Owned::new(Self { next: Atomic::null(), value }).into_shared(guard)
    }

    /// Tells whether the sentinel was the last node at some instant during the call.
    ///
    /// # Safety
    ///
    /// `head` is the head of a queue.
    pub(crate) unsafe fn is_last(head: &Atomic<Self>) -> bool {
        let guard = &pin();
        loop {
            let sentinel = head.load(SeqCst, guard);
            // SAFETY: the head is never null or retired, and we are pinned.
            if unsafe { sentinel.deref() }.next.load(SeqCst, guard).is_null() {
                return true;
            }
            // The successor counts only if it has not been dequeued.
            if sentinel == head.load(SeqCst, guard) {
                return false;
            }
        }
    }

    /// # Safety
    ///
    /// `head` is the head of an empty queue that is never used again.
    pub(crate) unsafe fn free_sentinel(head: &Atomic<Self>) {
        // SAFETY: nobody else can reach the sentinel, and it is the only node left.
        drop(unsafe { head.load(SeqCst, unprotected()).into_owned() });
    }
}

#[cfg(test)]
impl Node<u8> {
    /// Threads hit this state too rarely for a test: an enqueue has linked its node and has not yet
    /// moved the tail. A dequeue must then move the tail off the node that it retires.
    pub(crate) fn dequeue_behind_a_late_enqueue(
        queue: &impl crate::Queue<u8>,
        head: &Atomic<Self>,
        tail: &Atomic<Self>,
    ) {
        let guard = &pin();
        let (sentinel, node) =
            (head.load(SeqCst, guard), Self::allocate(MaybeUninit::new(7), guard));
        // SAFETY: the head is never null, and we are pinned.
        unsafe { sentinel.deref() }.next.store(node, SeqCst);
        assert_eq!(queue.dequeue(), Some(7));
        assert_eq!([head.load(SeqCst, guard), tail.load(SeqCst, guard)], [node, node]);
    }
}
