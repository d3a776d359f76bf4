//! Any number of copies of a view, and assertions that the views show cannot fail.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// The count of a shared pointer. `freed` stands for its data having been freed.
///
/// The data is never used after it is freed, and never freed twice.
#[hocap::views(Ref, Last)]
#[hocap::constraint(Ref[n] => n <= self.count && !self.freed)]
#[hocap::constraint(Last => self.count == 0 && !self.freed)]
#[hocap::constraint(Last * Last => false)]
pub struct RefCount {
    count: AtomicUsize,
    freed: AtomicBool,
}

#[hocap::outline]
#[hocap::assume(no_overflow)]
impl RefCount {
    #[gives(Ref)]
    pub fn new() -> Self {
        Self { count: AtomicUsize::new(1), freed: AtomicBool::new(false) }
    }

    /// Makes `more` references from one.
    #[takes(Ref)]
    #[gives(Ref * Ref[more])]
    pub fn retain(&self, more: usize) {
        self.count.fetch_add(more, SeqCst);
    }

    #[takes(Ref)]
    #[gives(Ref)]
    pub fn access(&self) {
        assert!(!self.freed.load(SeqCst), "used after free");
    }

    /// Gives up a reference. If it was the last, frees the data and returns `true`.
    #[takes(Ref)]
    pub fn release(&self) -> bool {
        let last = self.count.fetch_sub(1, SeqCst) == 1;
        hocap::view!(if last { Last } else { emp });
        if last {
            let again = self.freed.swap(true, SeqCst);
            assert!(!again, "freed twice");
        }
        last
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn exactly_one_thread_frees() {
        for _ in 0..100 {
            let shared = RefCount::new();
            shared.retain(3);
            let user = || {
                shared.access();
                shared.release()
            };
            let frees = thread::scope(|scope| {
                let users = [(); 4].map(|()| scope.spawn(user));
                users.into_iter().map(|user| usize::from(user.join().unwrap())).sum::<usize>()
            });
            assert_eq!(frees, 1);
        }
    }

    #[test]
    #[should_panic = "used after free"]
    fn access_without_a_reference_is_caught() {
        let shared = RefCount::new();
        shared.release();
        shared.access();
    }
}
