//! spin's `TicketMutex` guards any resource.

use spin::mutex::{TicketMutex, TicketMutexGuard};

hocap::beside! {
    #[hocap::invariant(
        resource(guarded(value: T)),
        // Half of it is the lock's key.
        ghost(turn: usize),
        names(tickets),
        shared = exists(|next: usize, serving: usize| {
            points_to(self.next_ticket, next)
                && points_to(self.next_serving, serving)
                && coq::tickets::issued(tickets, next)
                && points_to(turn, serving, 1/2)
                && (points_to(turn, serving, 1/2)
                    && exists(|value: T| points_to(self.data, value) && guarded(value))
                    || coq::tickets::ticket(tickets, serving))
        }),
    )]
    struct TicketMutex;

    #[hocap::assume(seq_cst, no_overflow)]
    impl TicketMutex {
        #[hocap::requires(result.ghost.guarded(data))]
        fn new(data: T) -> Self;
        #[hocap::ensures(true)]
        fn lock(&self) -> TicketMutexGuard<'_, T, R>;
    }

    #[hocap::handle(
        owns = points_to(self.inner.ghost.turn, self.ticket, 1/2),
        target(self.inner.data, |value: T| self.inner.ghost.guarded(value)),
    )]
    struct TicketMutexGuard;

    #[hocap::verify]
    #[hocap::assume(no_overflow)]
    impl Deref for TicketMutexGuard {}
    #[hocap::verify]
    #[hocap::assume(no_overflow)]
    impl DerefMut for TicketMutexGuard {}
    #[hocap::verify]
    #[hocap::assume(seq_cst, no_overflow)]
    impl Drop for TicketMutexGuard {}
}

/// The lowest and the highest number so far, which are out of order only while the lock is held.
#[hocap::invariant(always = valid(self.ends, |ends: (i32, i32)| ends.0 <= ends.1))]
pub struct Span {
    ends: TicketMutex<(i32, i32)>,
}

#[hocap::assume(seq_cst, no_overflow)]
impl Span {
    /// Has seen one number.
    #[hocap::ensures(true)]
    pub fn of(first: i32) -> Self {
        Self { ends: TicketMutex::new((first, first)) }
    }

    /// Forgets all numbers but this one, and returns the ends as they were.
    #[hocap::ensures(result.0 <= result.1)]
    pub fn restart(&self, first: i32) -> (i32, i32) {
        let mut ends = self.ends.lock();
        let before = *ends;
        ends.0 = first;
        ends.1 = first;
        before
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_thread_sees_the_ends_out_of_order() {
        let span = Span::of(0);
        let work = || assert!((0..100).map(|n| span.restart(n)).all(|(low, high)| low <= high));
        std::thread::scope(|scope| _ = [scope.spawn(work), scope.spawn(work)]);
        assert_eq!(span.restart(0), (99, 99));
    }
}
