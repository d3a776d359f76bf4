//! The tests that the specification generates.

use hocap_queues::{CcFreeQueue, LockFreeQueue, Queue, SegmentedQueue, TwoLockQueue};

hocap::linearizable!(two_lock: TwoLockQueue<Box<u8>>);
hocap::linearizable!(lock_free: LockFreeQueue<Box<u8>>);
hocap::linearizable!(cc_free: CcFreeQueue<Box<u8>>);
hocap::linearizable!(segmented: SegmentedQueue<Box<u8>>);
