//! `SegmentedQueue` against the queues that people use, in rounds in which they take turns.

use std::collections::VecDeque;
use std::hint::black_box;
use std::sync::{Barrier, Mutex, mpsc};
use std::time::{Duration, Instant};

use concurrent_queue::ConcurrentQueue;
use crossbeam_queue::SegQueue;
use hocap_queues::SegmentedQueue;

mod timing;
use timing::{ITEMS, WORKLOADS, paired_ratio, time};

const ROUNDS: usize = 41;
const CROWD: usize = 8;

trait Peer<T>: Sync {
    const NAME: &str;
    fn empty() -> Self;
    fn put(&self, value: T);
    fn take(&self) -> Option<T>;
}

macro_rules! peer {
    ($name:literal, $ty:ty, $empty:expr, |$queue:ident, $value:ident| $put:expr, $take:expr) => {
        impl<T: Send> Peer<T> for $ty {
            const NAME: &str = $name;
            fn empty() -> Self {
                $empty
            }
            fn put(&self, $value: T) {
                let $queue = self;
                $put;
            }
            fn take(&self) -> Option<T> {
                let $queue = self;
                $take
            }
        }
    };
}

/// A receiver cannot be shared, so it sits behind a lock.
struct Channel<T>(mpsc::Sender<T>, Mutex<mpsc::Receiver<T>>);

impl<T> Channel<T> {
    fn new() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self(sender, Mutex::new(receiver))
    }
}

peer!("SegmentedQueue", SegmentedQueue<T>, Self::new(), |q, it| q.enqueue(it), q.dequeue());
peer!("SegQueue", SegQueue<T>, Self::new(), |q, it| q.push(it), q.pop());
peer!(
    "concurrent-queue",
    ConcurrentQueue<T>,
    Self::unbounded(),
    |q, it| assert!(q.push(it).is_ok()),
    q.pop().ok()
);
peer!(
    "Mutex<VecDeque>",
    Mutex<VecDeque<T>>,
    Self::default(),
    |q, it| q.lock().unwrap().push_back(it),
    q.lock().unwrap().pop_front()
);
peer!(
    "mpsc",
    Channel<T>,
    Self::new(),
    |q, it| q.0.send(it).unwrap(),
    q.1.lock().unwrap().try_recv().ok()
);

/// Of elements of `WORDS` times 8 bytes.
fn run<const WORDS: usize, Q: Peer<[u64; WORDS]>>(roles: &[(bool, bool)]) -> Duration {
    time(&Q::empty(), |queue, item| queue.put([item; WORDS]), Q::take, roles)
}

fn speed_row<const WORDS: usize, Q: Peer<[u64; WORDS]>>() {
    let ratios = WORKLOADS.map(|(_, roles)| {
        let (own, other) = (|| run::<WORDS, Q>(roles), || run::<WORDS, SegQueue<_>>(roles));
        1.0 / paired_ratio(ROUNDS, own, other)
    });
    let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    println!("| `{}` |{} {mean:.2} |", Q::NAME, ratios.map(|it| format!(" {it:.2} |")).concat());
}

fn speeds<const WORDS: usize>() {
    let names = WORKLOADS.map(|(name, _)| name).join(" | ");
    println!("\n| speed / `SegQueue`'s, {} bytes | {names} | geometric mean |", 8 * WORDS);
    println!("|{}", " --- |".repeat(WORKLOADS.len() + 2));
    speed_row::<WORDS, SegmentedQueue<_>>();
    speed_row::<WORDS, ConcurrentQueue<_>>();
    speed_row::<WORDS, Mutex<VecDeque<_>>>();
    speed_row::<WORDS, Channel<_>>();
}

/// The time of each enqueue with the dequeue after it, while more threads run than there are cores.
fn latency_row<Q: Peer<u64>>() {
    let (queue, ready) = (Q::empty(), Barrier::new(CROWD));
    let pair = |item| {
        let start = Instant::now();
        queue.put(item);
        black_box(queue.take());
        start.elapsed()
    };
    let work = || {
        ready.wait();
        Vec::from_iter((0..5 * ITEMS).map(pair))
    };
    let mut times: Vec<Duration> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..CROWD).map(|_| scope.spawn(work)).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    times.sort();
    let at = |rank: f64| times[((times.len() - 1) as f64 * rank) as usize].as_secs_f64() * 1e6;
    let cells = [0.5, 0.99, 0.999, 0.9999, 1.0].map(|rank| format!(" {:.2} |", at(rank)));
    println!("| `{}` |{}", Q::NAME, cells.concat());
}

fn main() {
    speeds::<1>();
    speeds::<8>();
    println!("\n| µs a pair, {CROWD} threads | median | 99% | 99.9% | 99.99% | longest |");
    println!("|{}", " --- |".repeat(6));
    latency_row::<SegmentedQueue<_>>();
    latency_row::<SegQueue<_>>();
    latency_row::<ConcurrentQueue<_>>();
    latency_row::<Mutex<VecDeque<_>>>();
    latency_row::<Channel<_>>();
}
