//! The list of the two lock-free queues, and their operations on it.
//!
//! The queues differ in `checked`: whether an end is read again before what was read through it is
//! used. It is a constant at each call.

use std::mem::MaybeUninit;
use std::sync::atomic::Ordering::SeqCst;

use crossbeam_epoch::{Guard, Owned, Shared, pin, unprotected};
use crossbeam_utils::Backoff;

use crate::link::Atomic;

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

    /// The consistency check: whether `end` still points to `seen`.
    #[inline(always)]
    fn is_still(end: &Atomic<Self>, seen: Shared<'_, Self>, checked: bool, guard: &Guard) -> bool {
        !checked || seen == end.load(SeqCst, guard)
    }

    /// # Safety
    ///
    /// `tail` is the tail of a queue.
    #[inline(always)]
    pub(crate) unsafe fn enqueue(tail: &Atomic<Self>, value: T, checked: bool) {
        let guard = &pin();
        let backoff = Backoff::new();
        let node = Self::allocate(MaybeUninit::new(value), guard);
        loop {
            let last = tail.load(SeqCst, guard);
            // SAFETY: the tail is never null or retired, and we are pinned.
            let link = unsafe { &last.deref().next };
            let next = link.load(SeqCst, guard);
            if !Self::is_still(tail, last, checked, guard) {
                continue;
            }
            if !next.is_null() {
                let _ = tail.compare_exchange(last, next, SeqCst, SeqCst, guard);
            } else if link.compare_exchange(next, node, SeqCst, SeqCst, guard).is_ok() {
                let _ = tail.compare_exchange(last, node, SeqCst, SeqCst, guard);
                return;
            }
            backoff.spin();
        }
    }

    /// # Safety
    ///
    /// `head` and `tail` are the ends of one queue.
    #[inline(always)]
    pub(crate) unsafe fn dequeue(
        head: &Atomic<Self>,
        tail: &Atomic<Self>,
        checked: bool,
    ) -> Option<T> {
        let guard = &pin();
        let backoff = Backoff::new();
        loop {
            let first = head.load(SeqCst, guard);
            let last = tail.load(SeqCst, guard);
            let consistent = hocap::Prophecy::new();
            // SAFETY: the head is never null or retired, and we are pinned.
            let next = unsafe { first.deref() }.next.load(SeqCst, guard);
            if !consistent.resolve(Self::is_still(head, first, checked, guard)) {
                continue;
            }
            if first == last {
                if next.is_null() {
                    return None;
                }
                let _ = tail.compare_exchange(last, next, SeqCst, SeqCst, guard);
            } else if head.compare_exchange(first, next, SeqCst, SeqCst, guard).is_ok() {
                // SAFETY: only the thread that moved the head takes the value of `next` and
                // retires `first`, which neither end points to any more.
                unsafe {
                    guard.defer_destroy(first);
                    return Some(next.deref().value.assume_init_read());
                }
            }
            backoff.spin();
        }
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
