//! Treiber's lock-free stack, in all four styles.

use std::collections::VecDeque;
use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;

use crossbeam_epoch::{Atomic, Owned, Shared, pin};

/// A last-in, first-out stack that any number of threads may use at once.
#[hocap::invariant(
    // The top is at the front.
    state = VecDeque<T>,
    // A thread that saw a link on top may read its `next` after another has popped it.
    predicate(readable(link: *const Link<T>) =
        link.is_null() || exists(|next: *const Link<T>| points_to((*link).next, next, forever))
    ),
    predicate(list(link: *const Link<T>, values: VecDeque<T>) =
        if let Some((value, rest)) = split_first(values) {
            exists(|next: *const Link<T>| {
                points_to((*link).value, value)
                    && points_to((*link).next, next, forever)
                    && readable(next)
                    && list(next, rest)
            })
        } else {
            link.is_null()
        }
    ),
    shared = exists(|top: *const Link<T>| {
        points_to(self.top, top) && readable(top) && list(top, state)
    }),
)]
pub struct TreiberStack<T> {
    top: Atomic<Link<T>>,
}

// SAFETY: the stack owns its links and values, so sending it sends the values.
unsafe impl<T: Send> Send for TreiberStack<T> {}
// SAFETY: a shared stack moves values between threads, and never lends one out.
unsafe impl<T: Send> Sync for TreiberStack<T> {}

pub(crate) struct Link<T> {
    /// Moved out by the thread that pops the link.
    pub(crate) value: ManuallyDrop<T>,
    /// Never changes once the link is on the stack.
    pub(crate) next: *const Link<T>,
}

#[hocap::spec(state = VecDeque<T>, styles(sequential, concurrent, hocap, logically_atomic))]
impl<T> TreiberStack<T> {
    /// Creates an empty stack.
    #[creates(VecDeque::new())]
    pub fn new() -> Self {
        Self { top: Atomic::null() }
    }

    /// Puts `value` on top.
    #[atomically(state.push_front(value))]
    pub fn push(&self, value: T) {
        let guard = &pin();
        let mut link = Owned::new(Link { value: ManuallyDrop::new(value), next: ptr::null() });
        loop {
            hocap::loop_invariant!(points_to(link.value, old(value)) && uninit(link.next));
            let top = self.top.load(SeqCst, guard);
            link.next = top.as_raw();
            match self.top.compare_exchange(top, link, SeqCst, SeqCst, guard) {
                Ok(_) => return,
                Err(failure) => link = failure.new,
            }
        }
    }

    /// Removes the value on top, or returns `None` if there is none.
    #[atomically(state.pop_front())]
    pub fn pop(&self) -> Option<T> {
        let guard = &pin();
        loop {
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

impl<T> Default for TreiberStack<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Drop for TreiberStack<T> {
    fn drop(&mut self) {
        while self.pop().is_some() {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bag::tests::{conserves_values, drops_what_is_left};

    #[test]
    fn last_in_is_first_out() {
        let stack = TreiberStack::new();
        stack.push('a');
        stack.push('b');
        assert_eq!(stack.pop(), Some('b'));
        stack.push('c');
        assert_eq!([stack.pop(), stack.pop(), stack.pop()], [Some('c'), Some('a'), None]);
    }

    #[test]
    fn each_value_is_popped_once() {
        let stack = TreiberStack::new();
        conserves_values(|value| stack.push(value), || stack.pop());
    }

    #[test]
    fn dropping_the_stack_drops_its_values() {
        drops_what_is_left(TreiberStack::new(), TreiberStack::push);
    }
}
