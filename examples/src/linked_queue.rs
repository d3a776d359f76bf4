//! A linked queue behind one lock. Its proofs are their skeletons: no Coq is written for it.

use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::ptr;
use std::sync::Mutex;

use hocap_queues::Queue;

/// A first-in, first-out queue with a pointer to each end of its list.
#[hocap::invariant(
    state = VecDeque<T>,
    // The nodes after `node` hold `items`, and `back` is the last of them.
    predicate(chain(node: *mut Node<T>, back: *mut Node<T>, items: VecDeque<T>) =
        if let Some((item, rest)) = split_first(items) {
            exists(|next: *mut Node<T>| {
                points_to((*node).next, next)
                    && points_to((*next).item, item)
                    && chain(next, back, rest)
            })
        } else {
            node == back && points_to((*node).next, ptr::null_mut())
        }
    ),
    protects(self.ends, |ends| {
        uninit((*ends.front).item) && chain(ends.front, ends.back, state) && !ends.back.is_null()
    }),
)]
pub struct LinkedQueue<T> {
    ends: Mutex<Ends<T>>,
}

// SAFETY: the queue owns its nodes and items, so sending it sends the items.
unsafe impl<T: Send> Send for LinkedQueue<T> {}
// SAFETY: the nodes are only touched under the lock, and items are moved, never lent.
unsafe impl<T: Send> Sync for LinkedQueue<T> {}

struct Ends<T> {
    /// A sentinel, whose item is gone.
    front: *mut Node<T>,
    back: *mut Node<T>,
}

struct Node<T> {
    item: MaybeUninit<T>,
    next: *mut Node<T>,
}

impl<T> Node<T> {
    fn boxed(item: MaybeUninit<T>) -> *mut Self {
        Box::into_raw(Box::new(Self { item, next: ptr::null_mut() }))
    }
}

#[hocap::verify]
impl<T> Queue<T> for LinkedQueue<T> {
    fn new() -> Self {
        let sentinel = Node::boxed(MaybeUninit::uninit());
        Self { ends: Mutex::new(Ends { front: sentinel, back: sentinel }) }
    }

    fn enqueue(&self, value: T) {
        let node = Node::boxed(MaybeUninit::new(value));
        let mut ends = self.ends.lock().unwrap();
        // SAFETY: we hold the lock, which guards the list.
        unsafe { (*ends.back).next = node };
        ends.back = node;
    }

    fn dequeue(&self) -> Option<T> {
        let mut ends = self.ends.lock().unwrap();
        // SAFETY: we hold the lock. `next` holds an item and becomes the sentinel, so nobody reads
        // the item again, and nothing points to the old sentinel.
        unsafe {
            let next = (*ends.front).next;
            if next.is_null() {
                return None;
            }
            drop(Box::from_raw(ends.front));
            ends.front = next;
            Some((*next).item.assume_init_read())
        }
    }

    fn is_empty(&self) -> bool {
        let ends = self.ends.lock().unwrap();
        // SAFETY: we hold the lock, which guards the list.
        unsafe { (*ends.front).next.is_null() }
    }
}

/// Tested and not proved: a loop's invariant in a destructor cannot name `chain`.
impl<T> Drop for LinkedQueue<T> {
    fn drop(&mut self) {
        while self.dequeue().is_some() {}
        // SAFETY: the queue is empty and is never used again, so the sentinel is its only node.
        drop(unsafe { Box::from_raw(self.ends.get_mut().unwrap().front) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bag::tests::{conserves_values, drops_what_is_left};

    #[test]
    fn first_in_is_first_out() {
        let queue = LinkedQueue::new();
        queue.enqueue('a');
        queue.enqueue('b');
        assert_eq!((queue.is_empty(), queue.dequeue()), (false, Some('a')));
        queue.enqueue('c');
        assert_eq!([(); 3].map(|()| queue.dequeue()), [Some('b'), Some('c'), None]);
        assert!(queue.is_empty());
        queue.enqueue('d');
        assert_eq!(queue.dequeue(), Some('d'));
    }

    #[test]
    fn each_value_comes_out_once() {
        let queue = LinkedQueue::new();
        conserves_values(|value| queue.enqueue(value), || queue.dequeue());
    }

    #[test]
    fn dropping_the_queue_drops_its_values() {
        drops_what_is_left(LinkedQueue::new(), Queue::enqueue);
    }
}
