//! Lamport's ring buffer, for one producer and one consumer.

use std::cell::UnsafeCell;
use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

/// A bounded queue in `N` slots. One stays empty, so that a full queue differs from an empty one:
/// the capacity is `N - 1`. Values that are still in it when it is dropped are leaked.
///
/// Its state is the capacity and the items. Each end owns half of its index. The producer borrows
/// the slot at `tail` while it is `writing`, and the consumer the one at `head` while it is
/// `reading` the first item.
#[hocap::invariant(
    state = (usize, VecDeque<T>),
    ghost(writing: bool, reading: Option<T>),
    predicate(slots(head: usize, tail: usize, items: VecDeque<T>, busy: bool, first: Option<T>) =
        forall(0..N, |at: usize| coq::slots::slot(self.slots[at].get(), at, head, items)
            || (busy && at == tail || first != None && at == head))
    ),
    predicate(unclaimed() =
        (points_to(self.has_producer, true) || points_to(self.has_producer, false)
            && exists(|tail: usize| points_to(self.tail, tail, 1/2))
            && points_to(writing, false, 1/2))
        && (points_to(self.has_consumer, true) || points_to(self.has_consumer, false)
            && exists(|head: usize| points_to(self.head, head, 1/2))
            && points_to(reading, None, 1/2))
    ),
    shared = unclaimed() && exists(|head: usize, tail: usize, busy: bool, first: Option<T>| {
        let (capacity, items) = state;
        points_to(self.head, head, 1/2) && points_to(reading, first, 1/2)
            && points_to(self.tail, tail, 1/2) && points_to(writing, busy, 1/2)
            && slots(head, tail, items, busy, first)
            && capacity + 1 == N && head < N && tail < N
            && items.len() == if head <= tail { tail - head } else { N - head + tail }
            && (!busy || items.len() < capacity)
            && first.is_none_or(|value| items.get(0) == Some(&value))
    }),
)]
pub struct Spsc<T, const N: usize> {
    /// The slot of the first item. Only the consumer writes it.
    head: AtomicUsize,
    /// The slot after the last item. Only the producer writes it.
    tail: AtomicUsize,
    has_producer: AtomicBool,
    has_consumer: AtomicBool,
    slots: [UnsafeCell<MaybeUninit<T>>; N],
}

// SAFETY: one end at a time uses a slot, and values only move from one end to the other.
unsafe impl<T: Send, const N: usize> Sync for Spsc<T, N> {}

/// The end of an [`Spsc`] that pushes.
#[hocap::handle(owns = exists(|tail: usize| points_to(self.queue.tail, tail, 1/2))
    && points_to(self.queue.ghost.writing, false, 1/2))]
pub struct Producer<'a, T, const N: usize> {
    queue: &'a Spsc<T, N>,
}

/// The end of an [`Spsc`] that pops.
#[hocap::handle(owns = exists(|head: usize| points_to(self.queue.head, head, 1/2))
    && points_to(self.queue.ghost.reading, None, 1/2))]
pub struct Consumer<'a, T, const N: usize> {
    queue: &'a Spsc<T, N>,
}

#[hocap::ensures(result == if at + 1 < slots { at + 1 } else { 0 })]
fn next(at: usize, slots: usize) -> usize {
    if at < slots.saturating_sub(1) { at + 1 } else { 0 }
}

#[hocap::spec(state = (usize, VecDeque<T>), styles(hocap, logically_atomic))]
impl<T, const N: usize> Spsc<T, N> {
    /// Makes an empty queue. This does not compile if `N` is 0.
    #[expect(clippy::new_without_default, reason = "`default` could not require `N > 0`")]
    #[hocap::requires(N > 0)]
    #[creates((N - 1, VecDeque::new()))]
    pub fn new() -> Self {
        const { assert!(N > 0) };
        Self {
            head: AtomicUsize::new(0),
            tail: AtomicUsize::new(0),
            has_producer: AtomicBool::new(false),
            has_consumer: AtomicBool::new(false),
            slots: [const { UnsafeCell::new(MaybeUninit::uninit()) }; N],
        }
    }
}

impl<T, const N: usize> Spsc<T, N> {
    /// Claims the end that pushes, unless somebody has it.
    #[hocap::ensures(true)]
    pub fn producer(&self) -> Option<Producer<'_, T, N>> {
        if self.has_producer.swap(true, SeqCst) { None } else { Some(Producer { queue: self }) }
    }

    /// Claims the end that pops, unless somebody has it.
    #[hocap::ensures(true)]
    pub fn consumer(&self) -> Option<Consumer<'_, T, N>> {
        if self.has_consumer.swap(true, SeqCst) { None } else { Some(Consumer { queue: self }) }
    }
}

#[hocap::spec(state = (usize, VecDeque<T>), styles(hocap, logically_atomic))]
impl<T, const N: usize> Producer<'_, T, N> {
    /// Adds a value at the back, or returns it if the queue is full.
    #[atomically({
        let (capacity, items) = state;
        if items.len() == *capacity { Err(value) } else { items.push_back(value); Ok(()) }
    })]
    pub fn push(&mut self, value: T) -> Result<(), T> {
        let tail = self.queue.tail.load(SeqCst);
        let after = next(tail, N);
        if after == self.queue.head.load(SeqCst) {
            return Err(value);
        }
        // SAFETY: the consumer stays out of this slot until `tail` has passed it.
        unsafe { (*self.queue.slots[tail].get()).write(value) };
        self.queue.tail.store(after, SeqCst);
        Ok(())
    }
}

#[hocap::spec(state = (usize, VecDeque<T>), styles(hocap, logically_atomic))]
impl<T, const N: usize> Consumer<'_, T, N> {
    /// Takes the value at the front, unless the queue is empty.
    #[atomically(state.1.pop_front())]
    pub fn pop(&mut self) -> Option<T> {
        let head = self.queue.head.load(SeqCst);
        if head == self.queue.tail.load(SeqCst) {
            return None;
        }
        // SAFETY: the producer has filled this slot, and stays out until `head` has passed it.
        let value = unsafe { (*self.queue.slots[head].get()).assume_init_read() };
        self.queue.head.store(next(head, N), SeqCst);
        Some(value)
    }
}

#[hocap::verify]
impl<T, const N: usize> Drop for Producer<'_, T, N> {
    fn drop(&mut self) {
        self.queue.has_producer.store(false, SeqCst);
    }
}

#[hocap::verify]
impl<T, const N: usize> Drop for Consumer<'_, T, N> {
    fn drop(&mut self) {
        self.queue.has_consumer.store(false, SeqCst);
    }
}

/// A queue with room for two refuses a third value, and gives the first one out first.
#[hocap::ensures(result == None || result == Some((Err(third), Some(first))))]
pub fn overfill(first: u32, second: u32, third: u32) -> Option<(Result<(), u32>, Option<u32>)> {
    let queue = Spsc::<u32, 3>::new();
    let (mut producer, mut consumer) = (queue.producer()?, queue.consumer()?);
    assert!(producer.push(first).is_ok() && producer.push(second).is_ok());
    Some((producer.push(third), consumer.pop()))
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;
    use std::{iter, thread};

    use super::*;

    #[test]
    fn values_leave_in_the_order_that_they_came() {
        let queue = Spsc::<String, 4>::new();
        let (mut producer, mut consumer) = (queue.producer().unwrap(), queue.consumer().unwrap());
        for word in ["one", "two", "three"] {
            producer.push(word.into()).unwrap();
        }
        assert_eq!(iter::from_fn(|| consumer.pop()).collect::<Vec<_>>(), ["one", "two", "three"]);
    }

    #[test]
    fn it_is_full_and_empty_at_the_right_times_as_it_wraps_around() {
        let queue = Spsc::<u32, 3>::new();
        let (mut producer, mut consumer) = (queue.producer().unwrap(), queue.consumer().unwrap());
        for round in 0..10 {
            let values = [round, round + 10, round + 20];
            assert_eq!(values.map(|it| producer.push(it)), [Ok(()), Ok(()), Err(round + 20)]);
            assert_eq!(values.map(|_| consumer.pop()), [Some(round), Some(round + 10), None]);
        }
        assert_eq!(overfill(1, 2, 3), Some((Err(3), Some(1))));
    }

    #[test]
    fn one_slot_has_room_for_nothing() {
        let queue = Spsc::<u8, 1>::new();
        assert_eq!(queue.producer().unwrap().push(7), Err(7));
        assert_eq!(queue.consumer().unwrap().pop(), None);
    }

    #[test]
    fn an_end_has_one_owner_at_a_time() {
        let queue = Spsc::<u8, 2>::new();
        let mut ends = (queue.producer().unwrap(), queue.consumer().unwrap());
        assert!(queue.producer().is_none() && queue.consumer().is_none());
        ends.0.push(7).unwrap();
        drop(ends);
        assert_eq!(queue.producer().unwrap().push(8), Err(8));
        assert_eq!(queue.consumer().unwrap().pop(), Some(7));
    }

    #[test]
    fn a_value_that_has_left_is_dropped_once() {
        let value = Rc::new(());
        {
            let queue = Spsc::<Rc<()>, 2>::new();
            queue.producer().unwrap().push(value.clone()).unwrap();
            assert_eq!(Rc::strong_count(&value), 2);
            queue.consumer().unwrap().pop();
        }
        assert_eq!(Rc::strong_count(&value), 1);
    }

    #[test]
    fn one_thread_gets_all_that_another_sends() {
        const COUNT: u32 = 20_000;
        let queue = Spsc::<Box<u32>, 8>::new();
        let mut received = Vec::new();
        thread::scope(|scope| {
            scope.spawn(|| {
                let mut producer = queue.producer().unwrap();
                for mut value in (0..COUNT).map(Box::new) {
                    while let Err(refused) = producer.push(value) {
                        value = refused;
                        thread::yield_now();
                    }
                }
            });
            let mut consumer = queue.consumer().unwrap();
            while received.len() < COUNT as usize {
                match consumer.pop() {
                    Some(value) => received.push(*value),
                    None => thread::yield_now(),
                }
            }
        });
        assert!(received.into_iter().eq(0..COUNT));
    }
}
