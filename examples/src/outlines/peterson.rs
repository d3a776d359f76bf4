//! An array of atomics, and views that say where each thread is in its code.

use std::hint;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Peterson's lock for threads 0 and 1, from loads and stores alone.
///
/// `turn` names the thread that arrived last, whose turn it is to wait.
#[hocap::views(Idle(t: usize), Raised(t: usize), Waiting(t: usize), Held(t: usize))]
#[hocap::constraint(emp => self.turn < 2)]
#[hocap::constraint(Idle(t) => 0 <= t && t < 2 && !self.flag[t])]
#[hocap::constraint(Raised(t) => 0 <= t && t < 2 && self.flag[t])]
#[hocap::constraint(Waiting(t) => 0 <= t && t < 2 && self.flag[t])]
#[hocap::constraint(Held(t) => 0 <= t && t < 2 && self.flag[t])]
// A thread is in one place at a time. Its flag already tells `Idle` from the other three.
#[hocap::constraint(Idle(a) * Idle(b) => a != b)]
#[hocap::constraint(Raised(a) * Raised(b) => a != b)]
#[hocap::constraint(Raised(a) * Waiting(b) => a != b)]
#[hocap::constraint(Raised(a) * Held(b) => a != b)]
#[hocap::constraint(Waiting(a) * Waiting(b) => a != b)]
#[hocap::constraint(Held(a) * Waiting(b) => a != b && self.turn == b)]
#[hocap::constraint(Held(a) * Held(b) => false)]
pub struct Peterson {
    flag: [AtomicBool; 2],
    turn: AtomicUsize,
}

#[hocap::outline]
impl Peterson {
    #[gives(Idle(0) * Idle(1))]
    pub fn new() -> Self {
        Self { flag: [AtomicBool::new(false), AtomicBool::new(false)], turn: AtomicUsize::new(0) }
    }

    #[takes(Idle(me))]
    #[gives(Held(me))]
    pub fn lock(&self, me: usize) {
        let other = 1 - me;
        self.flag[me].store(true, SeqCst);
        hocap::view!(Raised(me));
        self.turn.store(me, SeqCst);
        loop {
            hocap::view!(Waiting(me));
            if !self.flag[other].load(SeqCst) {
                return;
            }
            hocap::view!(Waiting(me));
            if self.turn.load(SeqCst) != me {
                return;
            }
            hint::spin_loop();
        }
    }

    #[takes(Held(me))]
    #[gives(Idle(me))]
    pub fn unlock(&self, me: usize) {
        self.flag[me].store(false, SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outlines::contention::assert_exclusive;

    #[test]
    fn excludes() {
        let lock = Peterson::new();
        assert_exclusive(|me| lock.lock(me), |me| lock.unlock(me));
    }
}
