//! With the feature `testing`, `hocap::sync` is still what the standard library has.

use std::cell::Cell;
use std::sync::Condvar;

use hocap::sync::Mutex;
use hocap::sync::atomic::{AtomicPtr, AtomicU32, Ordering::SeqCst};

use crate::report;

const fn address(atomic: &AtomicU32) -> *mut u32 {
    atomic.as_ptr()
}

#[test]
fn code_for_the_standard_types_builds_and_does_the_same() {
    let (mutex, mut number) = (Mutex::new(1), 2);
    let guard = Condvar::new().wait_while(mutex.lock().unwrap(), |it| *it == 0).unwrap();
    assert_eq!(format!("{guard} {guard:?}"), "1 1");
    drop(guard);
    Mutex::clear_poison(&mutex);
    assert_eq!(format!("{mutex:?}"), format!("{:?}", std::sync::Mutex::new(1)));
    // SAFETY: the number outlives the reference, and nothing else uses it.
    let atomic = unsafe { AtomicU32::from_ptr(&raw mut number) };
    assert_eq!(atomic.update(SeqCst, SeqCst, |it| it + 1), 2);
    assert_eq!((address(atomic), number), (&raw mut number, 3));
    assert_eq!(format!("{:p}", AtomicPtr::<u8>::default()), "0x0");
}

thread_local!(static SEEN: Cell<u32> = const { Cell::new(0) });

struct Counter<const COUNTS_TRIES: bool>(AtomicU32);

#[hocap::spec(state = u32)]
impl<const COUNTS_TRIES: bool> Counter<COUNTS_TRIES> {
    #[creates(0)]
    fn new() -> Self {
        Self(AtomicU32::new(0))
    }

    #[atomically({ *state += 1; *state })]
    fn next(&self) -> u32 {
        let mut tries = 0;
        let _ = self.0.fetch_update(SeqCst, SeqCst, |seen| {
            tries += 1;
            SEEN.set(seen);
            Some(seen + 1)
        });
        SEEN.get() + if COUNTS_TRIES { tries } else { 1 }
    }
}

hocap::linearizable!(each_thread_has_its_own_thread_locals: Counter<false>);

#[test]
fn another_thread_may_come_inside_a_fetch_update() {
    assert!(report!(Counter<true>).contains("an explored schedule"));
}
