//! What the allocator sees. There is one test, because it counts the whole process.

mod support;

use hocap_queues::{CcFreeQueue, LockFreeQueue, Queue, TwoLockQueue};
use support::{Counting, collect_garbage};

#[global_allocator]
static ALLOCATOR: Counting = Counting::new();

/// A node of this cannot hide among the few bags that crossbeam-epoch keeps.
type Large = [u8; 1 << 16];

fn keeps_nothing<Q: Queue<Large>>() {
    collect_garbage();
    let before = ALLOCATOR.live();
    for length in [0, 1, 100] {
        let queue = Q::new();
        (0..length).for_each(|_| queue.enqueue([0; 1 << 16]));
        drop(queue);
        collect_garbage();
        assert!(
            ALLOCATOR.live() - before < size_of::<Large>() as isize,
            "a queue of {length} leaks"
        );
    }
}

fn does_not_grow<Q: Queue<u64>>() {
    let (queue, before) = (Q::new(), ALLOCATOR.live());
    ALLOCATOR.take_peak();
    for value in 0..500_000 {
        queue.enqueue(value);
        assert_eq!(queue.dequeue(), Some(value));
    }
    // All the nodes together would be 8 MB.
    assert!(ALLOCATOR.take_peak() - before < 1 << 20);
}

#[test]
fn nodes_are_freed() {
    keeps_nothing::<TwoLockQueue<_>>();
    keeps_nothing::<LockFreeQueue<_>>();
    keeps_nothing::<CcFreeQueue<_>>();
    does_not_grow::<TwoLockQueue<_>>();
    does_not_grow::<LockFreeQueue<_>>();
    does_not_grow::<CcFreeQueue<_>>();
}
