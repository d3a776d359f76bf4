//! Unbounded queues whose operations are proved linearizable, in Iris.
//!
//! ```
//! use hocap_queues::SegmentedQueue;
//!
//! let queue = SegmentedQueue::new();
//! std::thread::scope(|scope| {
//!     scope.spawn(|| queue.enqueue(1));
//!     scope.spawn(|| queue.enqueue(2));
//! });
//! assert_eq!(queue.into_iter().sum::<i32>(), 3);
//! ```
//!
//! | queue | pick it | lock-free | the proofs also assume |
//! | --- | --- | --- | --- |
//! | [`SegmentedQueue`] | by default: it is the fastest | no | `no_overflow` |
//! | [`LockFreeQueue`], [`CcFreeQueue`] | if a suspended thread must not hold up the others | yes | `epoch_reclamation`, and their `Drop` |
//! | [`TwoLockQueue`] | if waiting threads should sleep, or without 64-bit atomics | no | nothing |
//!
//! # What is proved
//!
//! `new`, `enqueue`, `dequeue` and `is_empty` of each queue meet the specification on [`Queue`],
//! for every element type and any number of threads. They never panic, race, or use freed memory.
//! The proofs are about a translation of this very code, and the Coq kernel checks them. Using the
//! crate needs no Coq.
//!
//! The `Drop` of [`SegmentedQueue`] and [`TwoLockQueue`] is proved too: in any state it uses no
//! freed memory and frees nothing twice, if no element's destructor panics. That of the lock-free
//! queues is tested and trusted. For all four, a test shows that the other elements are dropped if
//! one destructor panics.
//!
//! The proofs do not show that a call returns, or that nothing leaks. They assume `unsafe_rules`:
//! that the `unsafe` code keeps Rust's rules on aliasing, alignment, `Send` and `Sync`.
//! `epoch_reclamation` is the assumption that crossbeam-epoch frees a node only when no thread can
//! reach it. The other methods are safe code that calls the four.
//!
//! [`SegmentedQueue`] keeps its elements in blocks. The others are Michael and Scott's, and
//! allocate a node for each.

#![warn(missing_docs)]

mod cc_free;
mod collection;
mod inherent;
mod link;
mod lock_free;
mod node;
mod queue;
#[cfg(target_has_atomic = "64")]
mod segmented;
mod teardown;
mod two_lock;

pub use cc_free::CcFreeQueue;
pub use collection::IntoIter;
pub use lock_free::LockFreeQueue;
pub use queue::Queue;
#[cfg(target_has_atomic = "64")]
pub use segmented::SegmentedQueue;
pub use two_lock::TwoLockQueue;
