use hocap::sync::Mutex;
use hocap::sync::atomic::{AtomicU32, Ordering::SeqCst};

use crate::report;

#[hocap::spec(state = u32)]
trait Counter {
    #[creates(0)]
    fn new() -> Self;
    #[atomically({ *state += 1; *state })]
    fn next(&self) -> u32;
}

macro_rules! counter {
    ($name:ident($cell:ty), |$this:ident| $next:expr) => {
        struct $name($cell);

        impl Counter for $name {
            fn new() -> Self {
                Self(Default::default())
            }

            fn next(&self) -> u32 {
                let $this = &self.0;
                $next
            }
        }
    };
}

counter!(Right(AtomicU32), |count| count.fetch_add(1, SeqCst) + 1);
counter!(Locked(Mutex<u32>), |count| {
    let mut count = count.lock().unwrap();
    *count += 1;
    *count
});
hocap::linearizable!(an_atomic_counter_passes: Right);
hocap::linearizable!(a_locked_counter_passes: Locked);

counter!(LostUpdate(AtomicU32), |count| {
    let next = count.load(SeqCst) + 1;
    count.store(next, SeqCst);
    next
});

#[test]
fn a_lost_update_is_found_and_shrunk_to_two_calls() {
    let report = report!(LostUpdate);
    assert!(report.contains("an explored schedule"));
    assert_eq!(report.matches("next()").count(), 2);
    assert_eq!(report.matches("= 1").count(), 2);
    let header: Vec<&str> = report
        .lines()
        .nth(2)
        .unwrap()
        .split("  ")
        .map(str::trim)
        .filter(|it| !it.is_empty())
        .collect();
    assert_eq!(header, ["main", "thread 1", "thread 2"]);
}

#[test]
fn a_seed_replays_its_failure() {
    const CHILD: &str = "counters::a_lost_update_is_found_and_shrunk_to_two_calls";
    let report = report!(LostUpdate);
    let mut replay = std::process::Command::new(std::env::current_exe().unwrap());
    replay.args([CHILD, "--exact", "--nocapture"]).env("HOCAP_SCENARIOS", "1");
    let output = replay.env("HOCAP_SEED", report.rsplit('=').next().unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains(&report));
}

counter!(ReleasedEarly(Mutex<u32>), |count| {
    *count.lock().unwrap() += 1;
    *count.lock().unwrap()
});

#[test]
fn a_lock_released_too_early_is_found() {
    assert_eq!(report!(ReleasedEarly).matches("= 2").count(), 2);
}

counter!(OnPlainThreads(std::sync::Mutex<u32>), |count| {
    let next = *count.lock().unwrap() + 1;
    std::thread::yield_now();
    *count.lock().unwrap() = next;
    next
});

#[test]
fn code_on_the_standard_primitives_is_tested_on_real_threads() {
    assert!(report!(OnPlainThreads).contains("real threads"));
}

counter!(LockOrder([Mutex<u32>; 2]), |locks| {
    let first = *locks[0].lock().unwrap() as usize % 2;
    let (mut a, mut b) = (locks[first].lock().unwrap(), locks[1 - first].lock().unwrap());
    (*a, *b) = (*a + 1, *b + 1);
    *a
});

#[test]
fn a_deadlock_is_found() {
    assert!(report!(LockOrder).contains("a call did not return"));
}
