//! A test of mutual exclusion that the locks share.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;

/// Few, because a waiter spins for a whole time slice when the holder has lost its core.
const ROUNDS: usize = 100;

/// Has threads 0 and 1 update a counter in two steps, which loses updates unless the lock works.
pub fn assert_exclusive(lock: impl Fn(usize) + Sync, unlock: impl Fn(usize) + Sync) {
    let count = AtomicUsize::new(0);
    let work = |me| {
        for _ in 0..ROUNDS {
            lock(me);
            let seen = count.load(SeqCst);
            thread::yield_now();
            count.store(seen + 1, SeqCst);
            unlock(me);
        }
    };
    thread::scope(|scope| {
        scope.spawn(|| work(0));
        work(1);
    });
    assert_eq!(count.into_inner(), 2 * ROUNDS);
}
