//! The place where threads find each other's offers.

use std::sync::atomic::Ordering::SeqCst;

use crossbeam_epoch::{Atomic, Owned, pin, unprotected};

use super::offer::Offer;

/// Holds the latest offer, which may have ended.
#[hocap::invariant(
    resource(element(value: T)),
    shared = exists(|offer: *const Offer<T>| {
        points_to(self.latest, offer)
            && (offer.is_null() || valid(*offer, |value: T| element(value)))
    }),
)]
pub(super) struct Mailbox<T> {
    latest: Atomic<Offer<T>>,
}

impl<T> Mailbox<T> {
    #[hocap::ensures(true)]
    pub(super) fn new() -> Self {
        Self { latest: Atomic::null() }
    }

    /// Offers `value` for a moment, and returns it if nobody took it.
    #[hocap::requires(self.ghost.element(value))]
    #[hocap::ensures(if let Some(value) = result { self.ghost.element(value) } else { true })]
    pub(super) fn put(&self, value: T) -> Option<T> {
        let guard = &pin();
        let offer = Owned::new(Offer::new(value)).into_shared(guard);
        let replaced = self.latest.swap(offer, SeqCst, guard);
        if !replaced.is_null() {
            // SAFETY: our swap took it out of the mailbox, and all who still use it are pinned.
            unsafe { guard.defer_destroy(replaced) };
        }
        // SAFETY: we were pinned before any other thread could retire the offer.
        unsafe { offer.deref() }.revoke()
    }

    /// Takes the value that is on offer, if there is one.
    #[hocap::ensures(if let Some(value) = result { self.ghost.element(value) } else { true })]
    pub(super) fn get(&self) -> Option<T> {
        let guard = &pin();
        // SAFETY: the offer was in the mailbox while we were pinned, so it has not been freed.
        unsafe { self.latest.load(SeqCst, guard).as_ref() }?.accept()
    }
}

impl<T> Drop for Mailbox<T> {
    fn drop(&mut self) {
        // SAFETY: no other thread has the mailbox, so none uses its last offer.
        drop(unsafe { self.latest.load(SeqCst, unprotected()).try_into_owned() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_nobody_takes_comes_back() {
        let mailbox = Mailbox::new();
        assert_eq!(mailbox.get(), None);
        assert_eq!([mailbox.put(1), mailbox.put(2), mailbox.get()], [Some(1), Some(2), None]);
    }

    #[test]
    fn a_pending_offer_is_taken_once() {
        let mailbox = Mailbox { latest: Atomic::new(Offer::new(1)) };
        assert_eq!([mailbox.get(), mailbox.get()], [Some(1), None]);
    }
}
