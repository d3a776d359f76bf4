//! The blocking queue.

use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;

use crossbeam_utils::CachePadded;
use hocap::sync::Mutex;
use hocap::sync::atomic::AtomicPtr;

use crate::Queue;
use crate::teardown::Finally;

/// The Michael-Scott two-lock queue: an enqueue and a dequeue never wait for each other.
///
/// Each node is freed as soon as it is dequeued. All four operations and the destructor are
/// [proved](crate#what-is-proved), the frees included.
#[hocap::invariant(
    state = VecDeque<T>,
    // Each lock shares with the list the knowledge of where its end is.
    ghost(first: *mut Link<T>, last: *mut Link<T>),
    predicate(list(node: *mut Link<T>, items: VecDeque<T>) =
        if let Some((item, rest)) = split_first(items) {
            exists(|next: *mut Link<T>| {
                points_to((*node).next, next) && points_to((*next).value, item) && list(next, rest)
            })
        } else {
            points_to((*node).next, ptr::null_mut()) && points_to(last, node, 1/2)
        }
    ),
    shared = exists(|node: *mut Link<T>| points_to(first, node, 1/2) && list(node, state)),
    protects(self.head, |node| points_to(first, node, 1/2) && uninit((*node).value)),
    protects(self.tail, |node| points_to(last, node, 1/2) && !node.is_null()),
)]
pub struct TwoLockQueue<T> {
    /// The sentinel, whose value is gone. The front of the queue is the node after it.
    head: CachePadded<Mutex<*mut Link<T>>>,
    /// The last node.
    tail: CachePadded<Mutex<*mut Link<T>>>,
}

// SAFETY: the queue owns its nodes and values, so sending it sends the values.
unsafe impl<T: Send> Send for TwoLockQueue<T> {}
// SAFETY: a shared queue moves values between threads, and never lends one out.
unsafe impl<T: Send> Sync for TwoLockQueue<T> {}

struct Link<T> {
    /// Atomic, because both ends meet at the sentinel of an empty queue.
    next: AtomicPtr<Link<T>>,
    value: MaybeUninit<T>,
}

impl<T> Link<T> {
    fn boxed(value: MaybeUninit<T>) -> *mut Self {
        let next = AtomicPtr::new(ptr::null_mut());
        Box::into_raw(Box::new(Self { next, value }))
    }

    /// Drops the values after the sentinel at `first`, and leaves the last node as the sentinel.
    ///
    /// # Safety
    ///
    /// The caller owns `*first` and the list.
    unsafe fn drop_values(first: *mut *mut Self) {
        loop {
            // SAFETY: the caller owns the sentinel.
            let next = unsafe { (**first).next.load(SeqCst) };
            if next.is_null() {
                return;
            }
            // SAFETY: `next` holds a value, and is the sentinel before that is dropped, so a panic
            // cannot have it dropped again.
            unsafe {
                drop(Box::from_raw(*first));
                *first = next;
                (*next).value.assume_init_drop();
            }
        }
    }
}

#[hocap::verify]
impl<T> Queue<T> for TwoLockQueue<T> {
    fn new() -> Self {
        let sentinel = Link::boxed(MaybeUninit::uninit());
        Self {
            head: CachePadded::new(Mutex::new(sentinel)),
            tail: CachePadded::new(Mutex::new(sentinel)),
        }
    }

    fn enqueue(&self, value: T) {
        let node = Link::boxed(MaybeUninit::new(value));
        let mut tail = self.tail.lock().unwrap();
        let last = *tail;
        *tail = node;
        // SAFETY: a node is freed only once it has a successor, and this store gives it one.
        unsafe { (*last).next.store(node, SeqCst) };
    }

    fn dequeue(&self) -> Option<T> {
        let mut head = self.head.lock().unwrap();
        let sentinel = *head;
        // SAFETY: the sentinel lives until the holder of the head lock replaces it.
        let next = unsafe { (*sentinel).next.load(SeqCst) };
        if next.is_null() {
            return None;
        }
        // SAFETY: `next` holds a value, and becomes the sentinel, so nobody reads it again.
        let value = unsafe { (*next).value.assume_init_read() };
        *head = next;
        drop(head);
        // SAFETY: neither end points to the old sentinel, and the store that gave it a
        // successor was the last access to it from the other end.
        drop(unsafe { Box::from_raw(sentinel) });
        Some(value)
    }

    fn is_empty(&self) -> bool {
        let head = self.head.lock().unwrap();
        // SAFETY: the sentinel lives while the head lock is held.
        unsafe { (**head).next.load(SeqCst).is_null() }
    }
}

#[hocap::verify]
impl<T> Drop for TwoLockQueue<T> {
    fn drop(&mut self) {
        let head = ptr::from_mut(self.head.get_mut().unwrap());
        // SAFETY: nothing else uses the queue any more, and the sentinel is freed last.
        unsafe {
            // If a value's destructor panics, the rest is still done while unwinding, as in `Vec`.
            let _rest = Finally(move || {
                Link::drop_values(head);
                drop(Box::from_raw(*head));
            });
            Link::drop_values(head);
        }
    }
}
