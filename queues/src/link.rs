//! The atomic pointer of the lock-free queues.

#[cfg(not(test))]
pub(crate) use crossbeam_epoch::Atomic;
#[cfg(test)]
pub(crate) use explored::Atomic;

/// In the unit tests, `linearizable!` may switch threads at each use of a pointer.
#[cfg(test)]
mod explored {
    use std::sync::atomic::Ordering;

    use crossbeam_epoch::{Guard, Shared};
    use hocap::testing::schedule_point;

    pub(crate) struct Atomic<T>(crossbeam_epoch::Atomic<T>);

    impl<T> Atomic<T> {
        pub(crate) fn null() -> Self {
            Self(crossbeam_epoch::Atomic::null())
        }

        pub(crate) fn from(target: Shared<'_, T>) -> Self {
            Self(target.into())
        }

        pub(crate) fn load<'g>(&self, order: Ordering, guard: &'g Guard) -> Shared<'g, T> {
            schedule_point();
            self.0.load(order, guard)
        }

        pub(crate) fn store(&self, new: Shared<'_, T>, order: Ordering) {
            schedule_point();
            self.0.store(new, order);
        }

        pub(crate) fn compare_exchange(
            &self,
            current: Shared<'_, T>,
            new: Shared<'_, T>,
            success: Ordering,
            failure: Ordering,
            guard: &Guard,
        ) -> Result<(), ()> {
            schedule_point();
            self.0.compare_exchange(current, new, success, failure, guard).map(drop).map_err(drop)
        }
    }
}
