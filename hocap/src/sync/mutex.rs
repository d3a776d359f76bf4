//! `std`'s mutex, which gives way to other threads while schedules are explored.

use std::ops::{Deref, DerefMut};
use std::sync::{self as real, LockResult, PoisonError, TryLockError, TryLockResult};

use crate::testing::schedule::{is_exploring, switch};

/// `std`'s [`Mutex`](real::Mutex).
#[derive(Debug, Default)]
pub struct Mutex<T: ?Sized>(real::Mutex<T>);

/// `std`'s [`MutexGuard`](real::MutexGuard).
#[derive(Debug)]
pub struct MutexGuard<'a, T: ?Sized> {
    guard: real::MutexGuard<'a, T>,
    /// Dropped second, so that another thread may run right after the unlock.
    _then: Switch,
}

#[derive(Debug)]
struct Switch;

impl Drop for Switch {
    fn drop(&mut self) {
        switch();
    }
}

fn wrapped<T: ?Sized>(guard: real::MutexGuard<'_, T>) -> MutexGuard<'_, T> {
    MutexGuard { guard, _then: Switch }
}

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
        // The explored threads share one of the system's, which must not block.
        while is_exploring() {
            match self.try_lock() {
                Ok(guard) => return Ok(guard),
                Err(TryLockError::Poisoned(error)) => return Err(error),
                Err(TryLockError::WouldBlock) => {}
            }
        }
        self.0.lock().map(wrapped).map_err(|error| PoisonError::new(wrapped(error.into_inner())))
    }

    /// See `try_lock` in `std`.
    pub fn try_lock(&self) -> TryLockResult<MutexGuard<'_, T>> {
        switch();
        let outcome = self.0.try_lock();
        // While the lock is held, so that others can find it taken.
        switch();
        outcome.map(wrapped).map_err(|error| match error {
            TryLockError::Poisoned(error) => PoisonError::new(wrapped(error.into_inner())).into(),
            TryLockError::WouldBlock => TryLockError::WouldBlock,
        })
    }

    /// See `get_mut` in `std`.
    pub fn get_mut(&mut self) -> LockResult<&mut T> {
        self.0.get_mut()
    }

    /// See `is_poisoned` in `std`.
    pub fn is_poisoned(&self) -> bool {
        self.0.is_poisoned()
    }
}

impl<T> From<T> for Mutex<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: ?Sized> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.guard
    }
}

impl<T: ?Sized> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.guard
    }
}
