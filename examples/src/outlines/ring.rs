//! A long array, indices that wrap around, and views that remember what a thread has read.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU64, AtomicUsize};

const SLOTS: usize = 100;

/// A circular buffer for one producer and one consumer.
///
/// The items lie from `head` up to `tail`. One slot stays empty, to tell full from empty. The
/// outline shows that no index is out of bounds, that the producer never overtakes the consumer,
/// and that the item which the consumer has read stays in its slot until the consumer moves on.
#[hocap::views(
    Producer,
    Writing(at: usize, room: bool),
    Consumer,
    Reading(at: usize, ready: bool),
    Seen(at: usize, item: u64),
)]
#[hocap::constraint(emp => self.head < SLOTS && self.tail < SLOTS)]
#[hocap::constraint(
    Writing(at, room) => self.tail == at && (!room || (at + 1) % SLOTS != self.head)
)]
#[hocap::constraint(Reading(at, ready) => self.head == at && (!ready || at != self.tail))]
#[hocap::constraint(Seen(at, item) => self.head == at && at != self.tail && self.slots[at] == item)]
// There is one producer,
#[hocap::constraint(Producer * Producer => false)]
#[hocap::constraint(Producer * Writing(at, room) => false)]
#[hocap::constraint(Writing(a, p) * Writing(b, q) => false)]
// and one consumer.
#[hocap::constraint(Consumer * Consumer => false)]
#[hocap::constraint(Consumer * Reading(at, ready) => false)]
#[hocap::constraint(Consumer * Seen(at, item) => false)]
#[hocap::constraint(Reading(a, p) * Reading(b, q) => false)]
#[hocap::constraint(Reading(a, ready) * Seen(b, item) => false)]
#[hocap::constraint(Seen(a, x) * Seen(b, y) => false)]
pub struct Ring {
    slots: [AtomicU64; SLOTS],
    head: AtomicUsize,
    tail: AtomicUsize,
}

#[hocap::outline]
impl Ring {
    #[gives(Producer * Consumer)]
    pub fn new() -> Self {
        Self {
            slots: [const { AtomicU64::new(0) }; SLOTS],
            head: AtomicUsize::new(0),
            tail: AtomicUsize::new(0),
        }
    }

    /// Returns `false` if the buffer is full.
    #[takes(Producer)]
    #[gives(Producer)]
    pub fn push(&self, item: u64) -> bool {
        let at = self.tail.load(SeqCst);
        hocap::view!(Writing(at, false));
        let room = after(at) != self.head.load(SeqCst);
        hocap::view!(Writing(at, room));
        if room {
            self.slots[at].store(item, SeqCst);
            hocap::view!(Writing(at, true));
            self.tail.store(after(at), SeqCst);
        }
        room
    }

    #[takes(Consumer)]
    #[gives(Consumer)]
    pub fn pop(&self) -> Option<u64> {
        let at = self.head.load(SeqCst);
        hocap::view!(Reading(at, false));
        let ready = at != self.tail.load(SeqCst);
        hocap::view!(Reading(at, ready));
        if !ready {
            return None;
        }
        let item = self.slots[at].load(SeqCst);
        hocap::view!(Seen(at, item));
        self.head.store(after(at), SeqCst);
        Some(item)
    }
}

fn after(at: usize) -> usize {
    (at + 1) % SLOTS
}

#[cfg(test)]
mod tests {
    use std::{iter, thread};

    use super::*;

    #[test]
    fn holds_one_item_fewer_than_it_has_slots() {
        let ring = Ring::new();
        assert_eq!(ring.pop(), None);
        assert_eq!((0..).take_while(|&item| ring.push(item)).count(), SLOTS - 1);
        assert!(iter::from_fn(|| ring.pop()).eq(0..SLOTS as u64 - 1));
    }

    #[test]
    fn passes_items_between_threads_in_order() {
        let (ring, items) = (Ring::new(), 0..2000);
        let received = thread::scope(|scope| {
            scope.spawn(|| {
                for item in items.clone() {
                    while !ring.push(item) {
                        thread::yield_now();
                    }
                }
            });
            let polls = iter::repeat_with(|| ring.pop()).inspect(|_| thread::yield_now());
            polls.flatten().take(items.clone().count()).collect::<Vec<_>>()
        });
        assert!(received.into_iter().eq(items));
    }
}
