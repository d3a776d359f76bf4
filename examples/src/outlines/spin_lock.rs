//! The smallest outline: one flag and one view.

use std::hint;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

/// A lock that is taken by raising a flag.
#[hocap::views(Held)]
#[hocap::constraint(Held => self.locked)]
#[hocap::constraint(Held * Held => false)]
pub struct SpinLock {
    locked: AtomicBool,
}

#[hocap::outline]
impl SpinLock {
    pub fn new() -> Self {
        Self { locked: AtomicBool::new(false) }
    }

    #[gives(Held)]
    pub fn lock(&self) {
        while self.locked.compare_exchange_weak(false, true, SeqCst, SeqCst).is_err() {
            hint::spin_loop();
        }
    }

    #[gives(if result { Held })]
    pub fn try_lock(&self) -> bool {
        !self.locked.swap(true, SeqCst)
    }

    #[takes(Held)]
    pub fn unlock(&self) {
        self.locked.store(false, SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outlines::contention::assert_exclusive;

    #[test]
    fn excludes() {
        let lock = SpinLock::new();
        assert_exclusive(|_| lock.lock(), |_| lock.unlock());
    }

    #[test]
    fn try_lock_fails_only_while_held() {
        let lock = SpinLock::new();
        assert!(lock.try_lock());
        assert!(!lock.try_lock());
        lock.unlock();
        assert!(lock.try_lock());
    }
}
