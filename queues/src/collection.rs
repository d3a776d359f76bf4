//! The standard traits of a collection. They only call the proved operations.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

#[cfg(target_has_atomic = "64")]
use crate::SegmentedQueue;
use crate::{CcFreeQueue, LockFreeQueue, Queue, TwoLockQueue};

/// Takes the values out of a queue, front first.
pub struct IntoIter<T, Q>(Q, PhantomData<fn() -> T>);

impl<T, Q: Queue<T>> Iterator for IntoIter<T, Q> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.dequeue()
    }
}

impl<T, Q: Queue<T>> FusedIterator for IntoIter<T, Q> {}

impl<T, Q: fmt::Debug> fmt::Debug for IntoIter<T, Q> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("IntoIter").field(&self.0).finish()
    }
}

macro_rules! collection {
    ($name:ident) => {
        /// Calls `new`. Not proved itself.
        impl<T> Default for $name<T> {
            fn default() -> Self {
                Self::new()
            }
        }

        /// Shows no values: another thread may take them at any time.
        impl<T> fmt::Debug for $name<T> {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }

        /// Calls `enqueue` for each value. Not proved itself.
        impl<T> Extend<T> for $name<T> {
            fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
                values.into_iter().for_each(|value| self.enqueue(value));
            }
        }

        /// Calls `new`, and `enqueue` for each value. Not proved itself.
        impl<T> FromIterator<T> for $name<T> {
            fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
                let mut queue = Self::new();
                queue.extend(values);
                queue
            }
        }

        /// Calls `dequeue` for each value. Not proved itself.
        impl<T> IntoIterator for $name<T> {
            type Item = T;
            type IntoIter = IntoIter<T, Self>;

            fn into_iter(self) -> Self::IntoIter {
                IntoIter(self, PhantomData)
            }
        }
    };
}

collection!(TwoLockQueue);
collection!(LockFreeQueue);
collection!(CcFreeQueue);
#[cfg(target_has_atomic = "64")]
collection!(SegmentedQueue);
