//! A value on offer to any thread.

use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

const PENDING: u8 = 0;
const ACCEPTED: u8 = 1;
const REVOKED: u8 = 2;

/// The value goes to the one thread that ends the offer. An offer that nobody ends leaks it.
#[hocap::invariant(
    resource(element(value: T)),
    tokens(maker),
    shared = points_to(self.status, PENDING)
            && exists(|value: T| points_to(self.value, value) && element(value))
        || points_to(self.status, ACCEPTED)
        || points_to(self.status, REVOKED) && maker,
)]
pub(super) struct Offer<T> {
    status: AtomicU8,
    value: ManuallyDrop<T>,
}

// SAFETY: the value moves to one thread, and is never lent.
unsafe impl<T: Send> Sync for Offer<T> {}

impl<T> Offer<T> {
    #[hocap::requires(result.ghost.element(value))]
    #[hocap::ensures(result.ghost.maker)]
    pub(super) fn new(value: T) -> Self {
        Self { status: AtomicU8::new(PENDING), value: ManuallyDrop::new(value) }
    }

    /// Takes the value, unless the offer has ended.
    #[hocap::ensures(if let Some(value) = result { self.ghost.element(value) } else { true })]
    pub(super) fn accept(&self) -> Option<T> {
        self.end(ACCEPTED)
    }

    /// Takes the value back, unless it was accepted. Only the offer's maker may.
    #[hocap::requires(self.ghost.maker)]
    #[hocap::ensures(if let Some(value) = result { self.ghost.element(value) } else { true })]
    pub(super) fn revoke(&self) -> Option<T> {
        self.end(REVOKED)
    }

    fn end(&self, status: u8) -> Option<T> {
        self.status.compare_exchange(PENDING, status, SeqCst, SeqCst).ok()?;
        // SAFETY: the status leaves `PENDING` once, so no other thread reads the value.
        Some(unsafe { ptr::read(&*self.value) })
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn an_offer_ends_once() {
        let (accepted, revoked) = (Offer::new(1), Offer::new(2));
        assert_eq!(
            [accepted.accept(), accepted.accept(), accepted.revoke()],
            [Some(1), None, None]
        );
        assert_eq!([revoked.revoke(), revoked.accept()], [Some(2), None]);
    }

    #[test]
    fn one_side_of_a_race_gets_the_value() {
        for number in 0..100 {
            let offer = Offer::new(Box::new(number));
            thread::scope(|scope| {
                let taker = scope.spawn(|| offer.accept());
                assert_eq!(offer.revoke().xor(taker.join().unwrap()), Some(Box::new(number)));
            });
        }
    }
}
