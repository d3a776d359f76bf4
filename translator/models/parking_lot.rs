//! Its mutex is the standard one without poisoning.

use std::ops::{Deref, DerefMut};

#[interior]
#[layout = "Lmutex"]
pub struct Mutex<T> { locked: bool, data: T }

#[library = "mutex_lock()"] fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<T> {}
#[library = "mutex_try_lock()"] fn try_lock<T>(mutex: &Mutex<T>) -> Option<MutexGuard<T>> {}
#[library = "mutex_unlock()"] fn unlock<T>(data: &T) {}

impl<T> Mutex<T> {
    pub fn new(data: T) -> Self { Self { locked: false, data } }
    pub fn lock(&self) -> MutexGuard<T> { lock(self) }
    pub fn try_lock(&self) -> Option<MutexGuard<T>> { try_lock(self) }
    pub fn into_inner(self) -> T { self.data }
    pub fn get_mut(&mut self) -> &mut T { &mut self.data }
}
impl<T: Default> Default for Mutex<T> { fn default() -> Self { Self::new(T::default()) } }
impl<T> From<T> for Mutex<T> { fn from(data: T) -> Self { Self::new(data) } }

pub struct MutexGuard<T> { data: &'static mut T }
impl<T> Deref for MutexGuard<T> { type Target = T; fn deref(&self) -> &T { self.data } }
impl<T> DerefMut for MutexGuard<T> { fn deref_mut(&mut self) -> &mut T { self.data } }
impl<T> Drop for MutexGuard<T> { fn drop(&mut self) { unlock(self.data) } }
