//! What the tests of the queues share.
#![allow(dead_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// Repeats the tests for each queue, which they know as `Q`.
#[macro_export]
macro_rules! for_each_queue {
    ($($test:item)*) => {
        mod two_lock { use super::*; type Q<T> = hocap_queues::TwoLockQueue<T>; $($test)* }
        mod lock_free { use super::*; type Q<T> = hocap_queues::LockFreeQueue<T>; $($test)* }
        mod cc_free { use super::*; type Q<T> = hocap_queues::CcFreeQueue<T>; $($test)* }
        mod segmented { use super::*; type Q<T> = hocap_queues::SegmentedQueue<T>; $($test)* }
    };
}

/// The system's allocator, counting the bytes that are live.
pub struct Counting {
    live: AtomicIsize,
    peak: AtomicIsize,
}

impl Counting {
    pub const fn new() -> Self {
        Self { live: AtomicIsize::new(0), peak: AtomicIsize::new(0) }
    }

    pub fn live(&self) -> isize {
        self.live.load(Relaxed)
    }

    /// The most that was live since the last call.
    pub fn take_peak(&self) -> isize {
        self.peak.swap(0, Relaxed)
    }
}

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let size = layout.size() as isize;
        self.peak.fetch_max(self.live.fetch_add(size, Relaxed) + size, Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        self.live.fetch_sub(layout.size() as isize, Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Has crossbeam-epoch free what this thread has retired.
pub fn collect_garbage() {
    (0..1024).for_each(|_| crossbeam_epoch::pin().flush());
}
