//! The queue lock of Craig, Landin and Hagersten, guarding any resource.
//!
//! A thread raises the flag of its node, makes that node the tail of the queue, and spins on the
//! node that was the tail before. When it unlocks, its successor may still be reading its node, so
//! it leaves that one behind and keeps its predecessor's for the next time.

use std::hint;
use std::marker::PhantomData;
use std::ptr::NonNull;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr};

/// A place in the queue. A thread needs one, however often it locks.
#[derive(Default)]
pub struct Node {
    busy: AtomicBool,
}

/// A lock that serves threads in order of arrival, each spinning on a flag of its own.
///
/// The queue is in no field and in no invariant. Each node in it is a one-time handover from the
/// thread that `owes` the lock to the one that `awaits` it, and the next to arrive awaits the tail.
#[hocap::invariant(
    resource(guarded()),
    tokens(held),
    shared = exists(|last: NonNull<Node>| {
        points_to(self.tail, last.as_ptr()) && coq::handover::awaits(last, || held && guarded())
    }),
)]
pub struct ClhLock {
    tail: AtomicPtr<Node>,
}

/// A thread's turn at a lock. Dropping it leaves the lock locked for ever.
#[must_use = "only `unlock` ends a turn"]
pub struct Turn<'a> {
    node: NonNull<Node>,
    predecessor: Box<Node>,
    lock: PhantomData<&'a ClhLock>,
}

#[allow(clippy::new_without_default, reason = "only `new` takes in the guarded resource")]
impl ClhLock {
    #[hocap::requires(result.ghost.guarded())]
    pub fn new() -> Self {
        Self { tail: AtomicPtr::new(Box::into_raw(Box::default())) }
    }

    #[hocap::requires(points_to(node.busy, false))]
    #[hocap::ensures(self.ghost.held && self.ghost.guarded())]
    #[hocap::ensures(coq::handover::owes(result.node, || self.ghost.held && self.ghost.guarded()))]
    #[hocap::ensures(points_to(result.predecessor.busy, false))]
    pub fn lock(&self, node: Box<Node>) -> Turn<'_> {
        node.busy.store(true, SeqCst);
        let node = NonNull::from(Box::leak(node));
        let predecessor = self.tail.swap(node.as_ptr(), SeqCst);
        // SAFETY: a node in the queue stays there until its successor takes it, and that is us.
        while unsafe { &*predecessor }.busy.load(SeqCst) {
            hint::spin_loop();
        }
        // SAFETY: the node came from a `Box`, and lowering its flag was its last owner's last use.
        let predecessor = unsafe { Box::from_raw(predecessor) };
        Turn { node, predecessor, lock: PhantomData }
    }

    /// Ends a turn at this lock, and returns a node that is free to be used again.
    #[hocap::requires(self.ghost.held && self.ghost.guarded())]
    #[hocap::requires(coq::handover::owes(turn.node, || self.ghost.held && self.ghost.guarded()))]
    #[hocap::requires(points_to(turn.predecessor.busy, false))]
    #[hocap::ensures(points_to(result.busy, false))]
    pub fn unlock(&self, turn: Turn<'_>) -> Box<Node> {
        // SAFETY: no successor takes the node while its flag is up, and `turn` borrows the lock
        // that would free it.
        unsafe { turn.node.as_ref() }.busy.store(false, SeqCst);
        turn.predecessor
    }
}

/// Not proved: an invariant holds for ever, so no proof gets the last node back.
impl Drop for ClhLock {
    fn drop(&mut self) {
        // SAFETY: the tail came from a `Box`. It has no successor, and no turn is left to use it.
        drop(unsafe { Box::from_raw(*self.tail.get_mut()) });
    }
}

/// Takes the lock again and again with one allocation, and frees whichever node it ends with.
#[hocap::ensures(true)]
pub fn take_turns(lock: &ClhLock, turns: u32) {
    let mut node = Box::<Node>::default();
    for _ in 0..turns {
        hocap::loop_invariant!(points_to(node.busy, false));
        node = lock.unlock(lock.lock(node));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::sync::atomic::AtomicUsize;
    use std::{ptr, thread};

    use super::*;

    #[test]
    fn a_thread_leaves_with_its_predecessors_node() {
        let (lock, node) = (ClhLock::new(), Box::<Node>::default());
        let (sentinel, own) = (lock.tail.load(SeqCst), ptr::from_ref(&*node));
        let node = lock.unlock(lock.lock(node));
        assert!(ptr::eq(&*node, sentinel));
        let node = lock.unlock(lock.lock(node));
        assert!(ptr::eq(&*node, own));
    }

    #[test]
    fn excludes() {
        // Few, because a waiter spins for a whole time slice when the holder has lost its core.
        const TURNS: usize = 50;
        let (lock, count) = (ClhLock::new(), AtomicUsize::new(0));
        let work = || {
            let mut node = Box::default();
            for _ in 0..TURNS {
                let turn = lock.lock(node);
                let seen = count.load(SeqCst);
                thread::yield_now();
                count.store(seen + 1, SeqCst);
                node = lock.unlock(turn);
            }
        };
        thread::scope(|scope| {
            scope.spawn(|| take_turns(&lock, 50));
            scope.spawn(work);
            work();
        });
        assert_eq!(count.into_inner(), 2 * TURNS);
    }

    #[test]
    fn serves_in_order_of_arrival() {
        let (lock, served) = (&ClhLock::new(), &Mutex::new(Vec::new()));
        let first = lock.lock(Box::default());
        thread::scope(|scope| {
            for place in 1..=3 {
                let tail = lock.tail.load(SeqCst);
                scope.spawn(move || {
                    let turn = lock.lock(Box::default());
                    served.lock().unwrap().push(place);
                    lock.unlock(turn);
                });
                while lock.tail.load(SeqCst) == tail {
                    thread::yield_now();
                }
            }
            lock.unlock(first);
        });
        assert_eq!(*served.lock().unwrap(), [1, 2, 3]);
    }
}
