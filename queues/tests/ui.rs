//! A queue may cross threads only if its values may.

use std::cell::Cell;

use hocap_queues::{CcFreeQueue, LockFreeQueue, SegmentedQueue, TwoLockQueue};

#[test]
fn values_must_be_send_and_need_not_be_sync() {
    fn shared<T: Send + Sync>() {}
    shared::<(TwoLockQueue<Cell<u8>>, LockFreeQueue<Cell<u8>>, CcFreeQueue<Cell<u8>>)>();
    shared::<SegmentedQueue<Cell<u8>>>();
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
