//! The fast queue: the two-lock queue, with blocks in place of nodes.

use std::cell::UnsafeCell;
use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;

use crossbeam_utils::CachePadded;
use hocap::sync::atomic::AtomicU64;

use crate::Queue;
use crate::teardown::Finally;

/// The unit tests have blocks so small that a short scenario crosses them.
const SLOTS: usize = if cfg!(test) { 2 } else { 64 };

/// A thread that finds an end taken spins this long, then twice as long, and then yields. A long
/// wait lets the other thread do many operations while the end is in its cache.
const SPINS: u32 = 128;
/// A dequeue that finds nothing while an enqueue is under way waits this long before it says so.
/// Its caller would otherwise ask again at once, and take the tail out of the enqueuer's cache.
const SPINS_BEHIND_AN_ENQUEUE: u32 = 32;

/// A queue that keeps its values in blocks of 64, and so seldom allocates.
///
/// It is not lock-free: each end takes a lock bit. A thread that is suspended inside an operation
/// holds up the others at that end, which spin and then yield. An enqueue and a dequeue never wait
/// for each other's lock.
///
/// A new queue allocates nothing, and a drained one keeps at most one block. All four operations
/// and the destructor are [proved](crate#what-is-proved), the frees included. The proofs assume
/// `no_overflow`: that fewer than 2<sup>63</sup> values pass through one queue.
#[hocap::invariant(
    state = VecDeque<T>,
    // Each lock shares with the values between them the knowledge of where its end is.
    names(front, back),
    shared = exists(|dequeued: u64, enqueued: u64| {
        coq::blocks::lock(&self.head.end, dequeued, |n: u64| coq::blocks::at_head(self, front, n))
            && coq::blocks::lock(&self.tail, enqueued, |n: u64| coq::blocks::at_tail(self, back, n))
            && coq::blocks::between(self, front, back, dequeued, enqueued, state)
    }),
)]
pub struct SegmentedQueue<T> {
    head: CachePadded<Head<T>>,
    tail: CachePadded<End<T>>,
    /// Where the first enqueue leaves the first block, for the first dequeue.
    first: UnsafeCell<*mut Segment<T>>,
}

// SAFETY: the queue owns its blocks and values, so sending it sends the values.
unsafe impl<T: Send> Send for SegmentedQueue<T> {}
// SAFETY: a shared queue moves values between threads, and never lends one out.
unsafe impl<T: Send> Sync for SegmentedQueue<T> {}

// No code of the caller's runs while an end is locked, so its panics leave the queue whole.
impl<T> UnwindSafe for SegmentedQueue<T> {}
impl<T> RefUnwindSafe for SegmentedQueue<T> {}

struct End<T> {
    /// Twice the number of values that have passed this end, and one more while it is locked.
    word: AtomicU64,
    /// The block of the last value that passed, or null before the first.
    block: UnsafeCell<*mut Segment<T>>,
}

struct Head<T> {
    end: End<T>,
    /// At least so many values have been enqueued. It saves most dequeues a look at the tail.
    known: UnsafeCell<u64>,
}

/// A block. The value number `count` is in its slot `count % SLOTS`.
struct Segment<T> {
    next: *mut Segment<T>,
    slots: [MaybeUninit<T>; SLOTS],
}

impl<T> Segment<T> {
    /// In place, since a block of large values would not fit on the stack.
    fn allocate() -> *mut Self {
        let block = Box::into_raw(Box::<Self>::new_uninit()).cast::<Self>();
        // SAFETY: the block is new. Its slots need no value.
        unsafe { (*block).next = ptr::null_mut() };
        block
    }
}

fn spin(times: u32) {
    for _ in 0..times {
        std::hint::spin_loop();
    }
}

#[hocap::assume(no_overflow)]
impl<T> End<T> {
    const fn new() -> Self {
        Self { word: AtomicU64::new(0), block: UnsafeCell::new(ptr::null_mut()) }
    }

    /// Returns the number of values that have passed.
    #[inline]
    fn lock(&self) -> u64 {
        let count = self.word.load(SeqCst) / 2;
        if self.try_lock(count) { count } else { self.wait_and_lock() }
    }

    #[inline]
    fn try_lock(&self, count: u64) -> bool {
        self.word.compare_exchange(2 * count, 2 * count + 1, SeqCst, SeqCst).is_ok()
    }

    #[cold]
    fn wait_and_lock(&self) -> u64 {
        let mut spins = SPINS;
        loop {
            if spins <= 2 * SPINS {
                spin(spins);
                spins *= 2;
            } else {
                std::thread::yield_now();
            }
            let word = self.word.load(SeqCst);
            if word & 1 == 0 && self.try_lock(word / 2) {
                return word / 2;
            }
        }
    }

    /// At the tail, this is also what publishes a value.
    #[inline]
    fn unlock(&self, count: u64) {
        self.word.store(2 * count, SeqCst);
    }
}

fn slot_of(count: u64) -> usize {
    (count % SLOTS as u64) as usize
}

#[hocap::assume(no_overflow)]
impl<T> SegmentedQueue<T> {
    /// The block for the value number `count`, which is a new one if the last is full.
    ///
    /// # Safety
    ///
    /// The caller has locked the tail at `count`, and has not called this since.
    #[inline]
    unsafe fn make_room(&self, count: u64) -> *mut Segment<T> {
        // SAFETY: the tail's lock guards its block pointer and the link out of that block. A block
        // is freed only once a value beyond it is published.
        unsafe {
            let block = *self.tail.block.get();
            if slot_of(count) != 0 {
                return block;
            }
            let next = Segment::allocate();
            if block.is_null() {
                *self.first.get() = next
            } else {
                (*block).next = next
            }
            *self.tail.block.get() = next;
            next
        }
    }

    /// Moves the value number `count` out, frees a block that is left behind, and unlocks the head.
    ///
    /// # Safety
    ///
    /// The caller has locked the head at `count`, and that value is published.
    #[inline]
    unsafe fn take(&self, count: u64) -> T {
        let head = &self.head.end;
        // SAFETY: the tail has let go of the value's slot, of the link to its block and of each
        // earlier block. The head's lock keeps other dequeues away.
        let value = unsafe {
            let mut block = *head.block.get();
            if slot_of(count) == 0 {
                block = if block.is_null() { *self.first.get() } else { Box::from_raw(block).next };
                *head.block.get() = block;
            }
            (*block).slots[slot_of(count)].assume_init_read()
        };
        head.unlock(count + 1);
        value
    }

    fn drain(&self) {
        while Queue::dequeue(self).is_some() {}
    }
}

#[hocap::verify]
#[hocap::assume(no_overflow)]
impl<T> Queue<T> for SegmentedQueue<T> {
    fn new() -> Self {
        Self {
            head: CachePadded::new(Head { end: End::new(), known: UnsafeCell::new(0) }),
            tail: CachePadded::new(End::new()),
            first: UnsafeCell::new(ptr::null_mut()),
        }
    }

    fn enqueue(&self, value: T) {
        let count = self.tail.lock();
        // SAFETY: the tail is locked at `count`, and its lock guards the slots from there on.
        unsafe {
            let block = self.make_room(count);
            (*block).slots[slot_of(count)] = MaybeUninit::new(value);
        }
        self.tail.unlock(count + 1);
    }

    fn dequeue(&self) -> Option<T> {
        let count = self.head.end.lock();
        // SAFETY: the head's lock guards `known`.
        if count == unsafe { *self.head.known.get() } {
            let tail = self.tail.word.load(SeqCst);
            if count == tail / 2 {
                self.head.end.unlock(count);
                if tail % 2 == 1 {
                    spin(SPINS_BEHIND_AN_ENQUEUE);
                }
                return None;
            }
            // SAFETY: as above.
            unsafe { *self.head.known.get() = tail / 2 };
        }
        // SAFETY: the head is locked at `count`, and more values than that are published.
        Some(unsafe { self.take(count) })
    }

    fn is_empty(&self) -> bool {
        let count = self.head.end.lock();
        let is_empty = count == self.tail.word.load(SeqCst) / 2;
        self.head.end.unlock(count);
        is_empty
    }
}

#[hocap::verify]
impl<T> Drop for SegmentedQueue<T> {
    fn drop(&mut self) {
        let queue = &*self;
        // If a value's destructor panics, the rest is still done while unwinding, as in `Vec`.
        let _rest = Finally(move || {
            queue.drain();
            // Each lock guards a part of the last block. They stay locked, so nothing can reach it.
            queue.head.end.lock();
            queue.tail.lock();
            // SAFETY: the queue is empty, so both ends are in its only block, if it has one.
            unsafe {
                let block = *queue.tail.block.get();
                if !block.is_null() {
                    drop(Box::from_raw(block));
                }
            }
        });
        queue.drain();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    hocap::linearizable!(linearizable_across_blocks: SegmentedQueue<Box<u8>>);
}
