//! The standard library's primitives, for code whose schedules a test should explore.
//!
//! In a normal build these are `std`'s own, and so they are to the translator. With the feature
//! `testing` they wrap `std`'s, and let `linearizable!` switch threads at each operation. Anywhere
//! else, in an ordinary threaded test too, they behave as `std`'s do.

#[cfg(feature = "testing")]
pub mod atomic;
#[cfg(feature = "testing")]
mod mutex;

pub use std::sync::{Arc, MutexGuard};
#[cfg(not(feature = "testing"))]
pub use std::sync::{Mutex, atomic};

#[cfg(feature = "testing")]
pub use mutex::Mutex;
