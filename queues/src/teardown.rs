//! What the destructors share.

use std::marker::PhantomData;

use crate::Queue;

/// Drops the values one by one, and then calls `free_sentinel`.
///
/// If a value's destructor panics, the rest is still done while unwinding, as in `Vec`.
pub(crate) fn drain<T, Q: Queue<T>>(queue: &Q, free_sentinel: fn(&Q)) {
    struct Rest<'a, T, Q: Queue<T>>(&'a Q, fn(&Q), PhantomData<T>);

    impl<T, Q: Queue<T>> Drop for Rest<'_, T, Q> {
        fn drop(&mut self) {
            while self.0.dequeue().is_some() {}
            self.1(self.0);
        }
    }

    let _rest = Rest(queue, free_sentinel, PhantomData);
    while queue.dequeue().is_some() {}
}
