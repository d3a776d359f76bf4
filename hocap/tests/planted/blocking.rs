//! Calls that wait, rightly or for ever.

use std::sync::{Condvar, RwLock};

use hocap::sync::Mutex;
use hocap::sync::atomic::{AtomicU32, Ordering::SeqCst};

use crate::report;

const NO_BUG: u8 = 0;
const DOES_NOT_WAIT: u8 = 1;
const WAKES_NOBODY: u8 = 2;

struct Pile<const BUG: u8>(Mutex<Vec<u8>>, Condvar);

#[hocap::spec(state = Vec<u8>)]
impl<const BUG: u8> Pile<BUG> {
    #[creates(Vec::new())]
    fn new() -> Self {
        Self(Mutex::default(), Condvar::new())
    }

    #[atomically(state.push(value))]
    fn push(&self, value: u8) {
        self.0.lock().unwrap().push(value);
        if BUG != WAKES_NOBODY {
            self.1.notify_all();
        }
    }

    #[atomically(state.pop().unwrap())]
    fn pop(&self) -> u8 {
        let waits = |items: &mut Vec<u8>| items.is_empty() && BUG != DOES_NOT_WAIT;
        self.1.wait_while(self.0.lock().unwrap(), waits).unwrap().pop().unwrap_or(255)
    }
}

hocap::linearizable!(a_call_may_wait_where_its_model_panics: Pile<NO_BUG>);

#[test]
fn an_answer_where_the_model_panics_is_found_and_shrunk() {
    let report = report!(Pile<DOES_NOT_WAIT>);
    assert!(report.contains("no order of these calls") && report.contains("= 255"));
    // A failure that takes a race may have no smaller scenario in which each call can take effect.
    assert!((0..5).any(|_| report!(Pile<DOES_NOT_WAIT>).matches("pop()").count() == 1));
}

#[test]
fn a_lost_wake_up_is_found() {
    assert!(report!(Pile<WAKES_NOBODY>).contains("does not return"));
}

struct Gate<const WAITS: bool>(AtomicU32);

#[hocap::spec(state = bool)]
impl<const WAITS: bool> Gate<WAITS> {
    #[creates(false)]
    fn new() -> Self {
        Self(AtomicU32::new(0))
    }

    #[atomically(*state = true)]
    fn open(&self) {
        self.0.store(1, SeqCst);
    }

    #[waits(*state)]
    #[atomically(())]
    fn pass(&self) {
        while WAITS && self.0.load(SeqCst) == 0 {}
    }
}

hocap::linearizable!(a_call_that_waits_passes: Gate<true>);

#[test]
fn a_waits_that_is_not_waited_for_is_found() {
    assert!(report!(Gate<false>).contains("pass() = ()"));
}

struct Endless<const SPINS: bool>(AtomicU32);

#[hocap::spec(state = ())]
impl<const SPINS: bool> Endless<SPINS> {
    #[creates(())]
    fn new() -> Self {
        Self(AtomicU32::new(0))
    }

    #[atomically(())]
    fn hang(&self) {
        while self.0.load(SeqCst) == 0 {
            if !SPINS {
                std::thread::park();
            }
        }
    }
}

#[test]
fn a_call_that_spins_for_ever_is_found_and_shrunk() {
    let report = report!(Endless<true>);
    assert!(report.contains("hang() does not return"));
    assert_eq!(report.matches("hang()").count(), 1);
}

#[test]
fn a_call_that_sleeps_for_ever_is_found() {
    assert!(report!(Endless<false>).contains("a call did not return"));
}

/// It comes to schedule points while it holds a lock that has none.
struct Guarded(RwLock<()>, AtomicU32);

#[hocap::spec(state = u32)]
impl Guarded {
    #[creates(0)]
    fn new() -> Self {
        Self(RwLock::new(()), AtomicU32::new(0))
    }

    #[atomically({ *state += 1; *state })]
    fn next(&self) -> u32 {
        let _guard = self.0.write().unwrap();
        self.1.store(self.1.load(SeqCst) + 1, SeqCst);
        self.1.load(SeqCst)
    }
}

hocap::linearizable!(a_lock_of_the_standard_library_does_not_hang: Guarded);
