//! A stack with helping: a push and a pop that meet in the mailbox never touch the list.

mod mailbox;
mod offer;

use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;

use crossbeam_epoch::{Atomic, Owned, Shared, pin};

use self::mailbox::Mailbox;
use crate::bag::Bag;
use crate::treiber::Link;

/// Treiber's stack with a mailbox in front, proved to be a [`Bag`].
#[hocap::invariant(
    resource(element(value: T)),
    predicate(readable(link: *const Link<T>) =
        link.is_null() || exists(|next: *const Link<T>| points_to((*link).next, next, forever))
    ),
    predicate(list(link: *const Link<T>, values: Vec<T>) =
        if let Some((value, rest)) = split_first(values) {
            exists(|next: *const Link<T>| {
                points_to((*link).value, value)
                    && element(value)
                    && points_to((*link).next, next, forever)
                    && readable(next)
                    && list(next, rest)
            })
        } else {
            link.is_null()
        }
    ),
    shared = exists(|top: *const Link<T>, values: Vec<T>| {
        points_to(self.top, top) && readable(top) && list(top, values)
    }),
    always = valid(self.mailbox, |value: T| element(value)),
)]
pub struct HelpingStack<T> {
    mailbox: Mailbox<T>,
    top: Atomic<Link<T>>,
}

// SAFETY: the stack owns its links, offers and values, so sending it sends the values.
unsafe impl<T: Send> Send for HelpingStack<T> {}
// SAFETY: a shared stack moves values between threads, and never lends one out.
unsafe impl<T: Send> Sync for HelpingStack<T> {}

#[hocap::verify]
impl<T> Bag<T> for HelpingStack<T> {
    fn new() -> Self {
        Self { mailbox: Mailbox::new(), top: Atomic::null() }
    }

    fn insert(&self, mut value: T) {
        let guard = &pin();
        while let Some(refused) = self.mailbox.put(value) {
            hocap::loop_invariant!(self.ghost.element(value));
            let top = self.top.load(SeqCst, guard);
            let link = Owned::new(Link { value: ManuallyDrop::new(refused), next: top.as_raw() });
            match self.top.compare_exchange(top, link, SeqCst, SeqCst, guard) {
                Ok(_) => return,
                Err(failure) => value = ManuallyDrop::into_inner(failure.new.into_box().value),
            }
        }
    }

    fn remove(&self) -> Option<T> {
        let guard = &pin();
        loop {
            if let Some(value) = self.mailbox.get() {
                return Some(value);
            }
            let top = self.top.load(SeqCst, guard);
            // SAFETY: the link was on the stack while we were pinned, so it has not been freed.
            let link = unsafe { top.as_ref() }?;
            let next = Shared::from(link.next);
            if self.top.compare_exchange(top, next, SeqCst, SeqCst, guard).is_ok() {
                // SAFETY: only the thread that took the link off retires it and takes its value.
                unsafe {
                    guard.defer_destroy(top);
                    return Some(ptr::read(&*link.value));
                }
            }
        }
    }
}

impl<T> Drop for HelpingStack<T> {
    fn drop(&mut self) {
        while self.remove().is_some() {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bag::tests::{conserves_values, drops_what_is_left};

    #[test]
    fn each_value_comes_out_once_with_helping() {
        let stack = HelpingStack::new();
        conserves_values(|value| stack.insert(value), || stack.remove());
    }

    #[test]
    fn refused_values_are_dropped_with_the_stack() {
        drops_what_is_left(HelpingStack::new(), Bag::insert);
    }
}
