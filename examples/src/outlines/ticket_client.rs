//! A client of the ticket lock, proved from the lock specification that its outline gives.

use std::cell::UnsafeCell;
use std::thread;

use super::ticket_lock::TicketLock;

/// Plain data, which only the lock keeps two threads from racing on.
///
/// The account has two payers. Each shares a ghost variable with the lock, so they agree on what
/// that payer has paid.
#[hocap::invariant(
    ghost(first: u32, second: u32),
    predicate(paid(is_first: bool, amount: u32) =
        if is_first { points_to(first, amount, 1/2) } else { points_to(second, amount, 1/2) }),
    predicate(ledger() = exists(|x: u32, y: u32| {
        points_to(first, x, 1/2)
            && points_to(second, y, 1/2)
            && points_to(self.balance, u64::from(x) + u64::from(y))
    })),
    always = coq::ticket::guards(&self.lock, || ledger()),
)]
struct Account {
    lock: TicketLock,
    balance: UnsafeCell<u64>,
}

// SAFETY: a thread that shares an account touches `balance` only while it holds `lock`.
unsafe impl Sync for Account {}

impl Account {
    #[hocap::ensures(points_to(result.ghost.first, 0, 1/2))]
    #[hocap::ensures(points_to(result.ghost.second, 0, 1/2))]
    fn new() -> Self {
        Self { lock: TicketLock::new(), balance: UnsafeCell::new(0) }
    }

    #[hocap::requires(given(|is_first: bool| self.ghost.paid(is_first, 0)))]
    #[hocap::ensures(self.ghost.paid(is_first, amount))]
    fn deposit(&self, amount: u32) {
        self.lock.lock();
        // SAFETY: we hold the lock.
        unsafe { *self.balance.get() += u64::from(amount) };
        self.lock.unlock();
    }

    #[hocap::requires(given(|x: u32, y: u32| {
        points_to(self.ghost.first, x, 1/2) && points_to(self.ghost.second, y, 1/2)
    }))]
    #[hocap::ensures(result == u64::from(x) + u64::from(y))]
    fn balance(&self) -> u64 {
        self.lock.lock();
        // SAFETY: we hold the lock.
        let balance = unsafe { *self.balance.get() };
        self.lock.unlock();
        balance
    }
}

/// Pays two amounts into one account from two threads, and loses neither.
#[hocap::ensures(result == u64::from(a) + u64::from(b))]
pub fn deposit_both(a: u32, b: u32) -> u64 {
    let account = &Account::new();
    thread::scope(move |scope| {
        scope.spawn(move || account.deposit(a));
        account.deposit(b);
    });
    account.balance()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_deposit_is_lost() {
        for a in 0..200 {
            assert_eq!(deposit_both(a, 1000), u64::from(a) + 1000);
        }
    }

    #[test]
    fn the_largest_amounts_fit() {
        assert_eq!(deposit_both(u32::MAX, u32::MAX), 2 * u64::from(u32::MAX));
    }
}
