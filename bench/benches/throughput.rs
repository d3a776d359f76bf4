//! Time for an item to pass through each queue, under four workloads.

use std::collections::VecDeque;
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use concurrent_queue::ConcurrentQueue;
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use crossbeam_queue::SegQueue;
use hocap_queues::{CcFreeQueue, LockFreeQueue, SegmentedQueue, TwoLockQueue};

mod timing;
use timing::{ITEMS, WORKLOADS, paired_ratio, time};

// The queues' modules without annotations, which find their trait at the crate's root.
include!(concat!(env!("OUT_DIR"), "/plain.rs"));
use queue::Queue;

const ROUNDS: usize = 61;

fn throughput(criterion: &mut Criterion) {
    for (workload, roles) in WORKLOADS {
        let mut group = criterion.benchmark_group(workload);
        group.throughput(Throughput::Elements(ITEMS)).sampling_mode(SamplingMode::Flat);
        group.sample_size(50).nresamples(2000);
        group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
        macro_rules! measure {
            ($name:expr, $new:expr, $push:expr, $pop:expr) => {
                group.bench_function($name, |bencher| {
                    bencher.iter_custom(|runs| {
                        (0..runs).map(|_| time(&$new, $push, $pop, roles)).sum()
                    })
                })
            };
        }
        measure!("SegmentedQueue", SegmentedQueue::new(), |q, it| q.enqueue(it), |q| q.dequeue());
        measure!("TwoLockQueue", TwoLockQueue::new(), |q, it| q.enqueue(it), |q| q.dequeue());
        measure!("LockFreeQueue", LockFreeQueue::new(), |q, it| q.enqueue(it), |q| q.dequeue());
        measure!("CcFreeQueue", CcFreeQueue::new(), |q, it| q.enqueue(it), |q| q.dequeue());
        measure!("SegQueue", SegQueue::new(), |q, item| q.push(item), |q| q.pop());
        measure!(
            "concurrent-queue",
            ConcurrentQueue::unbounded(),
            |q, item| q.push(item).unwrap(),
            |q| q.pop().ok()
        );
        measure!(
            "Mutex<VecDeque>",
            Mutex::new(VecDeque::new()),
            |q, item| q.lock().unwrap().push_back(item),
            |q| q.lock().unwrap().pop_front()
        );
        // A receiver cannot be shared, so it sits behind a lock.
        let channel = || {
            let (sender, receiver) = mpsc::channel();
            (sender, Mutex::new(receiver))
        };
        measure!("mpsc", channel(), |q, item| q.0.send(item).unwrap(), |q| {
            q.1.lock().unwrap().try_recv().ok()
        });
        group.finish();
    }
}

fn compare<Annotated, Plain>(name: &str)
where
    Annotated: hocap_queues::Queue<u64> + Sync,
    Plain: Queue<u64> + Sync,
{
    let ratio = |roles: &[(bool, bool)]| {
        let annotated = || time(&Annotated::new(), Annotated::enqueue, Annotated::dequeue, roles);
        let plain = || time(&Plain::new(), Plain::enqueue, Plain::dequeue, roles);
        format!(" {:.2} |", paired_ratio(ROUNDS, annotated, plain))
    };
    println!("| `{name}` |{}", WORKLOADS.map(|(_, roles)| ratio(roles)).concat());
}

fn cost_of_annotations(_: &mut Criterion) {
    println!("| annotated / unannotated | {} |", WORKLOADS.map(|(name, _)| name).join(" | "));
    println!("|{}", " --- |".repeat(WORKLOADS.len() + 1));
    compare::<SegmentedQueue<u64>, segmented::SegmentedQueue<u64>>("SegmentedQueue");
    compare::<TwoLockQueue<u64>, two_lock::TwoLockQueue<u64>>("TwoLockQueue");
    compare::<LockFreeQueue<u64>, lock_free::LockFreeQueue<u64>>("LockFreeQueue");
    compare::<CcFreeQueue<u64>, cc_free::CcFreeQueue<u64>>("CcFreeQueue");
}

criterion_group!(benches, throughput, cost_of_annotations);
criterion_main!(benches);
