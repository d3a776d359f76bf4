//! A cell with one modular specification, which serves a sequential and a parallel client.

use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use std::thread;

/// An integer that threads share. Its specification fixes no protocol: each client brings its own.
#[hocap::invariant(state = i64, shared = points_to(self.value, state))]
pub struct SharedCell {
    value: AtomicI64,
}

#[hocap::spec(state = i64)]
impl SharedCell {
    /// Makes a cell that holds `value`.
    #[creates(value)]
    pub fn new(value: i64) -> Self {
        Self { value: AtomicI64::new(value) }
    }

    /// Returns what the cell holds.
    #[atomically(*state)]
    pub fn read(&self) -> i64 {
        self.value.load(SeqCst)
    }

    /// Replaces what the cell holds.
    #[atomically(*state = value)]
    pub fn write(&self, value: i64) {
        self.value.store(value, SeqCst);
    }
}

/// Reads before and after a write. It keeps the state to itself, so it knows both values.
#[hocap::ensures(result == (first, second))]
pub fn overwrite(first: i64, second: i64) -> (i64, i64) {
    let cell = SharedCell::new(first);
    let before = cell.read();
    cell.write(second);
    (before, cell.read())
}

/// Writes on two threads and then reads. Either write may win, but the first value is gone.
#[hocap::ensures(result == left || result == right)]
pub fn race(first: i64, left: i64, right: i64) -> i64 {
    let cell = &SharedCell::new(first);
    thread::scope(move |scope| {
        scope.spawn(move || cell.write(left));
        cell.write(right);
    });
    cell.read()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_sees_the_last_write() {
        assert_eq!(overwrite(i64::MIN, 5), (i64::MIN, 5));
    }

    #[test]
    fn one_of_the_writers_wins() {
        for _ in 0..100 {
            assert!([1, 2].contains(&race(0, 1, 2)));
        }
    }
}
