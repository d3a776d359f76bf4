//! What the allocator sees. There is one test, because it counts the whole process.

mod support;

use std::panic::{catch_unwind, resume_unwind};

use hocap_queues::{CcFreeQueue, LockFreeQueue, Queue, SegmentedQueue, TwoLockQueue};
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

fn a_new_segmented_queue_allocates_nothing() {
    ALLOCATOR.take_peak();
    let queue = SegmentedQueue::<Large>::new();
    assert!(queue.is_empty() && queue.dequeue().is_none());
    drop(queue);
    assert_eq!(ALLOCATOR.take_peak(), 0);
}

fn a_drained_segmented_queue_holds_at_most_one_block() {
    let block = size_of::<(usize, [u64; 64])>() as isize;
    for length in [1, 63, 64, 65, 128, 1000] {
        let before = ALLOCATOR.live();
        let queue: SegmentedQueue<u64> = (0..length).collect();
        while queue.dequeue().is_some() {}
        assert!(ALLOCATOR.live() - before <= block, "a queue of {length} keeps more");
        drop(queue);
        assert_eq!(ALLOCATOR.live(), before);
    }
}

fn a_panic_while_a_segmented_queue_is_dropped_leaks_nothing() {
    struct Bomb(Box<bool>);
    impl Drop for Bomb {
        fn drop(&mut self) {
            if *self.0 {
                // Unlike `panic!`, this prints nothing, which would allocate.
                resume_unwind(Box::new(()));
            }
        }
    }
    for armed in [0, 63, 64, 199] {
        let before = ALLOCATOR.live();
        let queue: SegmentedQueue<_> = (0..200).map(|it| Bomb(Box::new(it == armed))).collect();
        assert!(catch_unwind(|| drop(queue)).is_err());
        assert_eq!(ALLOCATOR.live(), before, "a panic in value {armed} leaks");
    }
}

#[test]
fn nodes_are_freed() {
    keeps_nothing::<TwoLockQueue<_>>();
    keeps_nothing::<LockFreeQueue<_>>();
    keeps_nothing::<CcFreeQueue<_>>();
    keeps_nothing::<SegmentedQueue<_>>();
    does_not_grow::<TwoLockQueue<_>>();
    does_not_grow::<LockFreeQueue<_>>();
    does_not_grow::<CcFreeQueue<_>>();
    does_not_grow::<SegmentedQueue<_>>();
    a_new_segmented_queue_allocates_nothing();
    a_drained_segmented_queue_holds_at_most_one_block();
    a_panic_while_a_segmented_queue_is_dropped_leaks_nothing();
}
