//! `std`'s mutex, which gives way to other threads while schedules are explored.
//!
//! Its guard is `std`'s own, since a `Condvar` takes no other.

use std::ops::{Deref, DerefMut};
use std::sync::{self as real, LockResult, MutexGuard, TryLockError, TryLockResult};

use crate::testing::turns::{is_exploring, schedule_point};

/// `std`'s [`Mutex`](real::Mutex).
#[derive(Default)]
#[repr(transparent)]
pub struct Mutex<T: ?Sized>(real::Mutex<T>);

impl<T> Mutex<T> {
    /// See `new` in `std`.
    pub const fn new(value: T) -> Self {
        Self(real::Mutex::new(value))
    }

    /// See `into_inner` in `std`.
    pub fn into_inner(self) -> LockResult<T> {
        self.0.into_inner()
    }
}

impl<T: ?Sized> Mutex<T> {
    /// See `lock` in `std`.
    pub fn lock(&self) -> LockResult<MutexGuard<'_, T>> {
        // A thread that blocks keeps its turn until that is noticed.
        while is_exploring() {
            match self.try_lock() {
                Ok(guard) => return Ok(guard),
                Err(TryLockError::Poisoned(error)) => return Err(error),
                Err(TryLockError::WouldBlock) => {}
            }
        }
        self.0.lock()
    }

    /// See `try_lock` in `std`.
    pub fn try_lock(&self) -> TryLockResult<MutexGuard<'_, T>> {
        schedule_point();
        let outcome = self.0.try_lock();
        // While the lock is held, so that others can find it taken.
        schedule_point();
        outcome
    }

    /// See `get_mut` in `std`.
    pub fn get_mut(&mut self) -> LockResult<&mut T> {
        self.0.get_mut()
    }

    /// See `is_poisoned` in `std`.
    pub fn is_poisoned(&self) -> bool {
        self.0.is_poisoned()
    }

    /// See `clear_poison` in `std`.
    pub fn clear_poison(&self) {
        self.0.clear_poison();
    }
}

impl<T> From<T> for Mutex<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: ?Sized + std::fmt::Debug> std::fmt::Debug for Mutex<T> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

/// For a function that takes a reference to `std`'s.
impl<T: ?Sized> Deref for Mutex<T> {
    type Target = real::Mutex<T>;

    fn deref(&self) -> &Self::Target {
        schedule_point();
        &self.0
    }
}

impl<T: ?Sized> DerefMut for Mutex<T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
