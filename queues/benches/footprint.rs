//! The memory that each queue holds over 100 million enqueue-dequeue pairs, on two threads.

#[path = "../tests/support/mod.rs"]
mod support;

use hocap_queues::{CcFreeQueue, LockFreeQueue, Queue, SegmentedQueue, TwoLockQueue};

#[global_allocator]
static ALLOCATOR: support::Counting = support::Counting::new();

const PAIRS: u64 = 100_000_000;

fn measure<Q: Queue<u64> + Sync>(name: &str) {
    support::collect_garbage();
    ALLOCATOR.take_peak();
    let queue = Q::new();
    let work = || {
        for value in 0..PAIRS / 2 {
            queue.enqueue(value);
            std::hint::black_box(queue.dequeue());
        }
    };
    std::thread::scope(|scope| _ = [scope.spawn(work), scope.spawn(work)]);
    let megabytes = |bytes: isize| bytes as f64 / 1e6;
    println!(
        "| `{name}` | {:.2} | {:.2} |",
        megabytes(ALLOCATOR.live()),
        megabytes(ALLOCATOR.take_peak())
    );
}

fn main() {
    println!("| queue | MB held at the end | MB at the peak |\n| --- | --- | --- |");
    measure::<TwoLockQueue<_>>("TwoLockQueue");
    measure::<LockFreeQueue<_>>("LockFreeQueue");
    measure::<CcFreeQueue<_>>("CcFreeQueue");
    measure::<SegmentedQueue<_>>("SegmentedQueue");
}
