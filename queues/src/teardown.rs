//! What the destructors share.

use crate::Queue;

/// Calls its closure when it is dropped, also while unwinding.
pub(crate) struct Finally<F: Fn()>(pub(crate) F);

impl<F: Fn()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// Drops the values one by one, and then calls `free_sentinel`.
///
/// If a value's destructor panics, the rest is still done while unwinding, as in `Vec`.
pub(crate) fn drain<T, Q: Queue<T>>(queue: &Q, free_sentinel: fn(&Q)) {
    let _rest = Finally(|| {
        while queue.dequeue().is_some() {}
        free_sentinel(queue);
    });
    while queue.dequeue().is_some() {}
}
