//! The time that one workload takes on one queue.

use std::hint::black_box;
use std::sync::Barrier;
use std::time::{Duration, Instant};

use crossbeam_utils::Backoff;

#[path = "../../src/workloads.rs"]
mod workloads;
pub use workloads::WORKLOADS;

pub const ITEMS: u64 = 80_000;

pub fn time<Q: Sync, T>(
    queue: &Q,
    push: impl Fn(&Q, u64) + Sync,
    pop: impl Fn(&Q) -> Option<T> + Sync,
    roles: &[(bool, bool)],
) -> Duration {
    let each = ITEMS / roles.iter().filter(|(pushes, _)| *pushes).count() as u64;
    let ready = Barrier::new(roles.len());
    let work = |(pushes, pops): (bool, bool)| {
        ready.wait();
        let start = Instant::now();
        for item in 0..each {
            if pushes {
                push(queue, item);
            }
            let backoff = Backoff::new();
            while pops && black_box(pop(queue)).is_none() {
                backoff.snooze();
            }
        }
        (start, Instant::now())
    };
    let spans: Vec<(Instant, Instant)> = std::thread::scope(|scope| {
        let threads: Vec<_> = roles.iter().map(|role| scope.spawn(|| work(*role))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    spans.iter().map(|it| it.1).max().unwrap() - spans.iter().map(|it| it.0).min().unwrap()
}

/// How many times as long `first` takes as `second`. The machine's speed drifts, so the two take
/// turns, and the median ratio of neighbouring runs counts.
pub fn paired_ratio(
    rounds: usize,
    first: impl Fn() -> Duration,
    second: impl Fn() -> Duration,
) -> f64 {
    let round = |_| {
        let times = [first(), second(), second(), first()];
        (times[0] + times[3]).div_duration_f64(times[1] + times[2])
    };
    let mut ratios: Vec<f64> = (0..rounds).map(round).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[rounds / 2]
}
