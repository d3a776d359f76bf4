//! A spin lock that guards any resource.

use std::hint;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// A spin lock that holds no data. Its client chooses what it guards: any assertion at all.
#[hocap::invariant(
    resource(guarded()),
    tokens(key),
    shared = points_to(self.locked, false) && key && guarded() || points_to(self.locked, true),
)]
pub struct RawLock {
    locked: AtomicBool,
}

impl RawLock {
    /// Makes a free lock, which takes the resource.
    #[hocap::requires(result.ghost.guarded())]
    pub fn new() -> Self {
        Self { locked: AtomicBool::new(false) }
    }

    /// Spins until the lock is free, and takes it with its resource.
    #[hocap::ensures(self.ghost.key && self.ghost.guarded())]
    pub fn acquire(&self) {
        while self.locked.compare_exchange_weak(false, true, SeqCst, SeqCst).is_err() {
            hint::spin_loop();
        }
    }

    /// Frees the lock, and gives the resource back.
    ///
    /// # Safety
    ///
    /// The caller holds the lock.
    #[hocap::requires(self.ghost.key && self.ghost.guarded())]
    pub unsafe fn release(&self) {
        self.locked.store(false, SeqCst);
    }
}

impl Default for RawLock {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn one_thread_is_inside_at_a_time() {
        let (lock, inside) = (RawLock::new(), AtomicBool::new(false));
        let visit = || {
            lock.acquire();
            let met_another = inside.swap(true, SeqCst);
            inside.store(false, SeqCst);
            // SAFETY: acquired above.
            unsafe { lock.release() };
            assert!(!met_another);
        };
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (0..5_000).for_each(|_| visit()));
            }
        });
    }
}
