//! Two producers and a consumer: `cargo run -p hocap-queues --example pipeline`.

use std::thread;

use hocap_queues::TwoLockQueue;

const JOBS_EACH: u64 = 1000;

fn main() {
    let jobs = TwoLockQueue::new();
    let total = thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| (1..=JOBS_EACH).for_each(|job| jobs.enqueue(job)));
        }
        let received = std::iter::repeat_with(|| jobs.dequeue()).flatten();
        received.take(2 * JOBS_EACH as usize).sum::<u64>()
    });
    assert_eq!(total, JOBS_EACH * (JOBS_EACH + 1));
    println!("the jobs add up to {total}");
}
