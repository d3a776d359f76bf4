//! Michael-Scott queues.

mod cc_free;
mod lock_free;
mod node;
mod queue;
mod teardown;
mod two_lock;

pub use cc_free::CcFreeQueue;
pub use lock_free::LockFreeQueue;
pub use queue::Queue;
pub use two_lock::TwoLockQueue;
