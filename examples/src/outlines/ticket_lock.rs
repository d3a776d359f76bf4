//! A view with a parameter, and a view that depends on what a step has read.

use std::hint;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

/// A lock that serves threads in the order in which they ask.
#[hocap::views(Ticket(t: u64), Held)]
#[hocap::constraint(emp => self.serving <= self.next)]
#[hocap::constraint(Ticket(t) => t < self.next)]
#[hocap::constraint(Held => self.serving != self.next)]
#[hocap::constraint(Ticket(a) * Ticket(b) => a != b)]
#[hocap::constraint(Held * Ticket(t) => self.serving != t)]
#[hocap::constraint(Held * Held => false)]
pub struct TicketLock {
    next: AtomicU64,
    serving: AtomicU64,
}

// If `next` could wrap around, two waiting threads could have the same ticket.
#[hocap::outline]
#[hocap::assume(no_overflow)]
impl TicketLock {
    pub fn new() -> Self {
        Self { next: AtomicU64::new(0), serving: AtomicU64::new(0) }
    }

    #[gives(Held)]
    pub fn lock(&self) {
        let mine = self.next.fetch_add(1, SeqCst);
        loop {
            hocap::view!(Ticket(mine));
            let now = self.serving.load(SeqCst);
            hocap::view!(if now == mine { Held } else { Ticket(mine) });
            if now == mine {
                return;
            }
            hint::spin_loop();
        }
    }

    #[takes(Held)]
    pub fn unlock(&self) {
        self.serving.fetch_add(1, SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::thread;

    use super::*;
    use crate::outlines::contention::assert_exclusive;

    #[test]
    fn excludes() {
        let lock = TicketLock::new();
        assert_exclusive(|_| lock.lock(), |_| lock.unlock());
    }

    #[test]
    fn serves_in_order_of_arrival() {
        let (lock, served) = (&TicketLock::new(), &Mutex::new(Vec::new()));
        lock.lock();
        thread::scope(|scope| {
            for ticket in 1..=3 {
                scope.spawn(move || {
                    lock.lock();
                    served.lock().unwrap().push(ticket);
                    lock.unlock();
                });
                while lock.next.load(SeqCst) == ticket {
                    thread::yield_now();
                }
            }
            lock.unlock();
        });
        assert_eq!(*served.lock().unwrap(), [1, 2, 3]);
    }
}
