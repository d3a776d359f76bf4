//! The standard library's primitives.
pub use std::sync::{Arc, Mutex, MutexGuard, atomic};
