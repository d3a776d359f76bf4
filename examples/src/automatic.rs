//! Programs whose proofs need no hand-written line: the generated skeletons are complete.
//!
//! There are three kinds: contracts on sequential code, a structure behind one [`Mutex`], and
//! structures that are one atomic.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

/// The number halfway between two others, rounded down. Unlike `(low + high) / 2`, it cannot
/// overflow.
#[hocap::requires(low <= high)]
#[hocap::ensures(result == (low + high) / 2)]
pub fn midpoint(low: u32, high: u32) -> u32 {
    low + (high - low) / 2
}

/// The square root, rounded down, by bisection.
#[hocap::requires(n < 65_535)]
#[hocap::ensures(result * result <= n && n < (result + 1) * (result + 1))]
pub fn square_root(n: u32) -> u32 {
    let (mut low, mut high) = (0, n + 1);
    while low + 1 < high {
        hocap::loop_invariant!(low < high && high <= n + 1 && low * low <= n && n < high * high);
        let middle = midpoint(low, high);
        if middle * middle <= n {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// A balance that may be frozen.
pub struct Account {
    /// What the account holds.
    pub balance: u64,
    /// Whether withdrawals are refused.
    pub frozen: bool,
}

/// Why a withdrawal was refused.
#[derive(Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The account is frozen.
    Frozen,
    /// The balance is too low by this much.
    Short(u64),
}

/// Takes `amount` out of an account, or leaves it as it was.
#[hocap::ensures(account.frozen == old(account.frozen))]
#[hocap::ensures(match result {
    Ok(()) => account.balance == old(account.balance) - amount,
    Err(Refusal::Frozen) => account.frozen && account.balance == old(account.balance),
    Err(Refusal::Short(by)) => {
        account.balance + by == amount && account.balance == old(account.balance)
    }
})]
pub fn withdraw(account: &mut Account, amount: u64) -> Result<(), Refusal> {
    if account.frozen {
        return Err(Refusal::Frozen);
    }
    if account.balance < amount {
        return Err(Refusal::Short(amount - account.balance));
    }
    account.balance -= amount;
    Ok(())
}

/// Moves `amount` between two accounts. No money is made or lost.
#[hocap::requires(to.balance.checked_add(amount).is_some())]
#[hocap::ensures(from.balance + to.balance == old(from.balance) + old(to.balance))]
pub fn transfer(from: &mut Account, to: &mut Account, amount: u64) -> Result<(), Refusal> {
    withdraw(from, amount)?;
    to.balance += amount;
    Ok(())
}

/// The least and the greatest number seen so far, which always change together.
#[hocap::invariant(state = Option<(i64, i64)>, protects(self.seen, |seen| seen == state))]
pub struct Extremes {
    seen: Mutex<Option<(i64, i64)>>,
}

#[hocap::spec(state = Option<(i64, i64)>)]
impl Extremes {
    /// No number has been seen.
    #[creates(None)]
    pub fn new() -> Self {
        Self { seen: Mutex::new(None) }
    }

    /// Takes `n` into account.
    #[atomically(*state = match *state {
        None => Some((n, n)),
        Some((least, greatest)) => Some((least.min(n), greatest.max(n))),
    })]
    pub fn record(&self, n: i64) {
        let mut seen = self.seen.lock().unwrap();
        let (least, greatest) = seen.unwrap_or((n, n));
        *seen = Some((least.min(n), greatest.max(n)));
    }

    /// Returns the extremes, and starts afresh.
    #[atomically(state.take())]
    pub fn take(&self) -> Option<(i64, i64)> {
        self.seen.lock().unwrap().take()
    }
}

/// A number of permits that threads take and give back.
#[hocap::invariant(state = u64, shared = points_to(self.free, state))]
pub struct Permits {
    free: AtomicU64,
}

#[hocap::spec(state = u64)]
impl Permits {
    /// `count` permits, all free.
    #[creates(count)]
    pub fn new(count: u64) -> Self {
        Self { free: AtomicU64::new(count) }
    }

    /// Takes a permit if one is free.
    #[atomically(if *state == 0 { false } else { *state -= 1; true })]
    pub fn try_acquire(&self) -> bool {
        let mut seen = self.free.load(SeqCst);
        while seen != 0 {
            match self.free.compare_exchange_weak(seen, seen - 1, SeqCst, SeqCst) {
                Ok(_) => return true,
                Err(now) => seen = now,
            }
        }
        false
    }

    /// Gives a permit back.
    #[atomically(*state = state.wrapping_add(1))]
    pub fn release(&self) {
        self.free.fetch_add(1, SeqCst);
    }

    /// The number of free permits.
    #[atomically(*state)]
    pub fn available(&self) -> u64 {
        self.free.load(SeqCst)
    }
}

impl Default for Extremes {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn midpoint_does_not_overflow() {
        assert_eq!(midpoint(u32::MAX - 2, u32::MAX), u32::MAX - 1);
    }

    #[test]
    fn square_roots_are_the_standard_ones() {
        for n in 0..65_535 {
            assert_eq!(square_root(n), n.isqrt());
        }
    }

    #[test]
    fn a_refused_transfer_changes_nothing() {
        let mut from = Account { balance: 10, frozen: false };
        let mut to = Account { balance: 1, frozen: true };
        assert_eq!(transfer(&mut from, &mut to, 4), Ok(()));
        assert_eq!(transfer(&mut from, &mut to, 9), Err(Refusal::Short(3)));
        assert_eq!(transfer(&mut to, &mut from, 1), Err(Refusal::Frozen));
        assert_eq!((from.balance, to.balance), (6, 5));
    }

    #[test]
    fn extremes_cover_every_thread() {
        let extremes = &Extremes::new();
        thread::scope(|scope| {
            for sign in [-1, 1] {
                scope.spawn(move || (0..1000).for_each(|n| extremes.record(sign * n)));
            }
        });
        assert_eq!(extremes.take(), Some((-999, 999)));
        assert_eq!(extremes.take(), None);
    }

    #[test]
    fn each_permit_is_taken_once() {
        let permits = Permits::new(1000);
        let take_all = || (0..1000).filter(|_| permits.try_acquire()).count();
        let taken = thread::scope(|scope| {
            let other = scope.spawn(take_all);
            take_all() + other.join().unwrap()
        });
        assert_eq!((taken, permits.available()), (1000, 0));
        permits.release();
        assert!(permits.try_acquire());
    }
}
