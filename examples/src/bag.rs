//! The bag specification, and a bag behind one lock.

use std::cell::UnsafeCell;

use crate::raw_lock::RawLock;

/// A container that promises no order: whatever comes out has the property that the client
/// asked of all that went in. The property may own resources, so nothing comes out twice.
#[hocap::spec(state = Vec<T>, styles(concurrent))]
pub trait Bag<T> {
    /// Creates an empty bag.
    #[creates(Vec::new())]
    fn new() -> Self;

    /// Puts `value` in.
    #[atomically(state.push(value))]
    fn insert(&self, value: T);

    /// Takes some value out, if it finds one.
    #[atomically(state.pop())]
    fn remove(&self) -> Option<T>;
}

/// A linked list that a [`RawLock`] guards.
#[hocap::invariant(
    resource(element(value: T)),
    predicate(list(first: Option<Box<Item<T>>>, values: Vec<T>) =
        match (split_first(values), first) {
            (Some((value, rest)), Some(item)) => exists(|next: Option<Box<Item<T>>>| {
                points_to(item.value, value)
                    && element(value)
                    && points_to(item.next, next)
                    && list(next, rest)
            }),
            (None, None) => true,
            _ => false,
        }
    ),
    always = valid(self.lock, || exists(|first: Option<Box<Item<T>>>, values: Vec<T>| {
        points_to(self.first, first) && list(first, values)
    })),
)]
pub struct CoarseBag<T> {
    lock: RawLock,
    first: UnsafeCell<Option<Box<Item<T>>>>,
}

// SAFETY: the list is only touched under the lock, and values are moved, never lent.
unsafe impl<T: Send> Sync for CoarseBag<T> {}

struct Item<T> {
    value: T,
    next: Option<Box<Item<T>>>,
}

#[hocap::verify]
impl<T> Bag<T> for CoarseBag<T> {
    fn new() -> Self {
        Self { lock: RawLock::new(), first: UnsafeCell::new(None) }
    }

    fn insert(&self, value: T) {
        self.lock.acquire();
        // SAFETY: we hold the lock, which guards the list.
        let first = unsafe { &mut *self.first.get() };
        *first = Some(Box::new(Item { value, next: first.take() }));
        // SAFETY: acquired above.
        unsafe { self.lock.release() };
    }

    fn remove(&self) -> Option<T> {
        self.lock.acquire();
        // SAFETY: we hold the lock, which guards the list.
        let first = unsafe { &mut *self.first.get() };
        let removed = first.take().map(|item| {
            *first = item.next;
            item.value
        });
        // SAFETY: acquired above.
        unsafe { self.lock.release() };
        removed
    }
}

impl<T> Drop for CoarseBag<T> {
    /// Dropping the boxes recursively would overflow the stack on a long list.
    fn drop(&mut self) {
        while self.remove().is_some() {}
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use std::sync::Arc;
    use std::{iter, thread};

    use super::*;

    /// Four threads insert and remove at once, and each value comes out exactly once.
    pub(crate) fn conserves_values(
        insert: impl Fn(Box<u32>) + Sync,
        remove: impl Fn() -> Option<Box<u32>> + Sync,
    ) {
        let work = |first: u32| {
            let round = |number| {
                insert(Box::new(number));
                if number % 3 == 0 { None } else { remove() }
            };
            (first..first + 5_000).filter_map(round).collect::<Vec<_>>()
        };
        let mut removed: Vec<_> = thread::scope(|scope| {
            let workers = [0, 5_000, 10_000, 15_000].map(|first| scope.spawn(move || work(first)));
            workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
        });
        removed.extend(iter::from_fn(&remove));
        removed.sort();
        assert!(removed.into_iter().map(|number| *number).eq(0..20_000));
    }

    /// The list is long enough to overflow the stack of a recursive destructor.
    pub(crate) fn drops_what_is_left<B>(bag: B, insert: fn(&B, Arc<()>)) {
        let value = Arc::new(());
        (0..100_000).for_each(|_| insert(&bag, value.clone()));
        assert_eq!(Arc::strong_count(&value), 100_001);
        drop(bag);
        assert_eq!(Arc::strong_count(&value), 1);
    }

    #[test]
    fn each_value_comes_out_once() {
        let bag = CoarseBag::new();
        conserves_values(|value| bag.insert(value), || bag.remove());
    }

    #[test]
    fn dropping_the_bag_drops_its_values() {
        drops_what_is_left(CoarseBag::new(), Bag::insert);
    }
}
