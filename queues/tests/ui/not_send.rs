use hocap_queues::{CcFreeQueue, LockFreeQueue, SegmentedQueue, TwoLockQueue};

/// May be shared, and may not be sent.
struct Local(*const ());
unsafe impl Sync for Local {}

fn send<T: Send>() {}
fn sync<T: Sync>() {}

fn two_lock() {
    send::<TwoLockQueue<Local>>();
    sync::<TwoLockQueue<Local>>();
}

fn lock_free() {
    send::<LockFreeQueue<Local>>();
    sync::<LockFreeQueue<Local>>();
}

fn cc_free() {
    send::<CcFreeQueue<Local>>();
    sync::<CcFreeQueue<Local>>();
}

fn segmented() {
    send::<SegmentedQueue<Local>>();
    sync::<SegmentedQueue<Local>>();
}

fn main() {}
