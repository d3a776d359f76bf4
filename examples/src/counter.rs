//! A counter that only grows, under two specifications.
//!
//! [`Counter`] is the code. [`Monotone`] and [`Fractional`] add no code to it, only what a client
//! may know: a lower bound that it can copy, or its own share of the total.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::thread;

/// A counter that any number of threads may increment.
#[hocap::invariant(state = u64, shared = points_to(self.count, state))]
pub struct Counter {
    count: AtomicU64,
}

#[hocap::spec(state = u64)]
#[hocap::assume(no_overflow)]
impl Counter {
    /// Starts at zero.
    #[creates(0)]
    pub fn new() -> Self {
        Self { count: AtomicU64::new(0) }
    }

    /// Returns the count.
    #[atomically(*state)]
    pub fn read(&self) -> u64 {
        self.count.load(SeqCst)
    }

    /// Adds one.
    #[atomically(*state += 1)]
    pub fn increment(&self) {
        let mut seen = self.count.load(SeqCst);
        while let Err(now) = self.count.compare_exchange_weak(seen, seen + 1, SeqCst, SeqCst) {
            seen = now;
        }
    }
}

impl Default for Counter {
    fn default() -> Self {
        Self::new()
    }
}

/// A counter of which a thread knows a lower bound, `at_least(n)`. That knowledge can be copied,
/// so it says nothing of what other threads do.
#[hocap::invariant(
    names(bounds),
    predicate(at_least(n: u64) = coq::monotone::bound(bounds, n)),
    always = valid(self.counter),
    shared = exists(|count: u64| {
        points_to(self.counter.ghost.state, count) && coq::monotone::total(bounds, count)
    }),
)]
pub struct Monotone {
    counter: Counter,
}

#[hocap::assume(no_overflow)]
impl Monotone {
    /// Starts at zero.
    #[hocap::ensures(result.ghost.at_least(0))]
    pub fn new() -> Self {
        Self { counter: Counter::new() }
    }

    /// Returns the count, which is no less than any bound.
    #[hocap::requires(given(|n: u64| self.ghost.at_least(n)))]
    #[hocap::ensures(result >= n)]
    pub fn read(&self) -> u64 {
        self.counter.read()
    }

    /// Adds one, and so raises a bound by one.
    #[hocap::requires(given(|n: u64| self.ghost.at_least(n)))]
    #[hocap::ensures(self.ghost.at_least(n + 1))]
    pub fn increment(&self) {
        self.counter.increment();
    }
}

impl Default for Monotone {
    fn default() -> Self {
        Self::new()
    }
}

/// A counter that is owned in fractions. `share(above, below, n)` is the fraction `above / below`,
/// whose holders have added `n`. Shares split and join, and the whole knows the exact count.
#[hocap::invariant(
    names(shares),
    predicate(share(above: u32, below: u32, n: u64) = coq::tally::part(shares, above, below, n)),
    always = valid(self.counter),
    shared = exists(|count: u64| {
        points_to(self.counter.ghost.state, count) && coq::tally::total(shares, count)
    }),
)]
pub struct Fractional {
    counter: Counter,
}

#[hocap::assume(no_overflow)]
impl Fractional {
    /// Starts at zero.
    #[hocap::ensures(result.ghost.share(1, 1, 0))]
    pub fn new() -> Self {
        Self { counter: Counter::new() }
    }

    /// Returns the count: no less than any share has added, and exactly what the whole has.
    #[hocap::requires(given(|above: u32, below: u32, n: u64| self.ghost.share(above, below, n)))]
    #[hocap::ensures(self.ghost.share(above, below, n))]
    #[hocap::ensures(result >= n && (above != below || result == n))]
    pub fn read(&self) -> u64 {
        self.counter.read()
    }

    /// Adds one, to the count and to the caller's share.
    #[hocap::requires(given(|above: u32, below: u32, n: u64| self.ghost.share(above, below, n)))]
    #[hocap::ensures(self.ghost.share(above, below, n + 1))]
    pub fn increment(&self) {
        self.counter.increment();
    }
}

impl Default for Fractional {
    fn default() -> Self {
        Self::new()
    }
}

/// Increments on two threads and reads. Two bounds of 1 only make a bound of 1.
#[hocap::ensures(result >= 1)]
#[hocap::assume(no_overflow)]
pub fn at_least_one() -> u64 {
    let counter = &Monotone::new();
    thread::scope(move |scope| {
        scope.spawn(move || counter.increment());
        counter.increment();
    });
    counter.read()
}

/// The same program. Two halves that have each added 1 make a whole that has added 2.
#[hocap::ensures(result == 2)]
#[hocap::assume(no_overflow)]
pub fn exactly_two() -> u64 {
    let counter = &Fractional::new();
    thread::scope(move |scope| {
        scope.spawn(move || counter.increment());
        counter.increment();
    });
    counter.read()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_increment_is_lost() {
        let counter = Counter::new();
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (0..10_000).for_each(|_| counter.increment()));
            }
        });
        assert_eq!(counter.read(), 40_000);
    }

    #[test]
    fn reads_never_go_back() {
        let counter = Monotone::new();
        thread::scope(|scope| {
            scope.spawn(|| (0..10_000).for_each(|_| counter.increment()));
            assert!((0..10_000).map(|_| counter.read()).is_sorted());
        });
    }

    #[test]
    fn both_clients_read_two() {
        for _ in 0..100 {
            assert_eq!((at_least_one(), exactly_two()), (2, 2));
        }
    }
}
