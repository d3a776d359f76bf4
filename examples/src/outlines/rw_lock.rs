//! A counted view, on fixed-width integers: the proof shows that the count never wraps.

use std::hint;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

/// The state while a writer has the lock. Any other state is the number of readers.
const WRITER: u32 = u32::MAX;

/// A lock for many readers or one writer.
#[hocap::views(Reading, Writing)]
#[hocap::constraint(Reading[n] => n <= self.state && self.state != WRITER)]
#[hocap::constraint(Writing => self.state == WRITER)]
#[hocap::constraint(Writing * Reading => false)]
#[hocap::constraint(Writing * Writing => false)]
pub struct RwLock {
    state: AtomicU32,
}

#[hocap::outline]
impl RwLock {
    pub fn new() -> Self {
        Self { state: AtomicU32::new(0) }
    }

    /// Fails if there is a writer, or no room to count another reader.
    #[gives(if result { Reading })]
    pub fn try_read(&self) -> bool {
        let mut seen = self.state.load(SeqCst);
        while seen < WRITER - 1 {
            match self.state.compare_exchange_weak(seen, seen + 1, SeqCst, SeqCst) {
                Ok(_) => return true,
                Err(now) => seen = now,
            }
        }
        false
    }

    #[gives(Reading)]
    pub fn read(&self) {
        while !self.try_read() {
            hint::spin_loop();
        }
    }

    #[takes(Reading)]
    pub fn read_unlock(&self) {
        self.state.fetch_sub(1, SeqCst);
    }

    #[gives(if result { Writing })]
    pub fn try_write(&self) -> bool {
        self.state.compare_exchange(0, WRITER, SeqCst, SeqCst).is_ok()
    }

    #[gives(Writing)]
    pub fn write(&self) {
        while !self.try_write() {
            hint::spin_loop();
        }
    }

    #[takes(Writing)]
    pub fn write_unlock(&self) {
        self.state.store(0, SeqCst);
    }

    /// Makes the writer a reader, with no chance for another writer in between.
    #[takes(Writing)]
    #[gives(Reading)]
    pub fn downgrade(&self) {
        self.state.store(1, SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outlines::contention::assert_exclusive;

    #[test]
    fn writers_exclude_each_other() {
        let lock = RwLock::new();
        assert_exclusive(|_| lock.write(), |_| lock.write_unlock());
    }

    #[test]
    fn a_writer_and_a_reader_exclude_each_other() {
        let lock = RwLock::new();
        assert_exclusive(
            |me| if me == 0 { lock.write() } else { lock.read() },
            |me| if me == 0 { lock.write_unlock() } else { lock.read_unlock() },
        );
    }

    #[test]
    fn a_writer_waits_for_the_last_reader() {
        let lock = RwLock::new();
        lock.write();
        assert!(!lock.try_read());
        lock.downgrade();
        assert!(lock.try_read());
        lock.read_unlock();
        assert!(!lock.try_write());
        lock.read_unlock();
        assert!(lock.try_write());
    }

    #[test]
    fn readers_never_count_up_to_a_writer() {
        let lock = RwLock { state: AtomicU32::new(WRITER - 2) };
        assert!(lock.try_read());
        assert!(!lock.try_read());
    }
}
