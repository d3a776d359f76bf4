//! One thread: order, the collection traits, and what happens to the values.

mod support;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Counts its drops, and may panic in one.
struct Tracked<'a>(&'a Cell<u32>, bool);

impl Drop for Tracked<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() + 1);
        assert!(!self.1, "a destructor that panics");
    }
}

fn counts(drops: &[Cell<u32>]) -> Vec<u32> {
    drops.iter().map(Cell::get).collect()
}

#[repr(align(4096))]
struct Page(u8);

for_each_queue! {
    #[test]
    fn values_come_out_in_order() {
        let mut queue: Q<_> = (1..=2).collect();
        assert_eq!((queue.is_empty(), queue.dequeue()), (false, Some(1)));
        queue.extend([3, 4]);
        queue.enqueue(5);
        assert_eq!(queue.into_iter().collect::<Vec<_>>(), [2, 3, 4, 5]);
    }

    #[test]
    fn an_emptied_queue_is_like_a_new_one() {
        let queue = Q::default();
        for round in 0..3 {
            assert_eq!((queue.is_empty(), queue.dequeue()), (true, None));
            queue.enqueue(round);
            assert_eq!(queue.dequeue(), Some(round));
        }
        assert!(format!("{queue:?}").ends_with("Queue { .. }"));
    }

    #[test]
    fn each_value_is_dropped_once() {
        let drops = [const { Cell::new(0) }; 4];
        let queue: Q<_> = drops.iter().map(|count| Tracked(count, false)).collect();
        drop(queue.dequeue());
        let mut rest = queue.into_iter();
        let kept = rest.next();
        assert_eq!(counts(&drops), [1, 0, 0, 0]);
        drop(rest);
        assert_eq!(counts(&drops), [1, 0, 1, 1]);
        drop(kept);
        support::collect_garbage();
        assert_eq!(counts(&drops), [1; 4]);
    }

    #[test]
    fn a_destructor_that_panics_leaves_the_queue_usable() {
        let drops = [const { Cell::new(0) }; 2];
        let queue = Q::from_iter([Tracked(&drops[0], true)]);
        assert!(catch_unwind(AssertUnwindSafe(|| drop(queue.dequeue()))).is_err());
        queue.enqueue(Tracked(&drops[1], false));
        assert!(queue.dequeue().is_some() && queue.is_empty());
        assert_eq!(counts(&drops), [1, 1]);
    }

    #[test]
    fn a_panic_while_the_queue_is_dropped_drops_the_rest_once() {
        let drops = [const { Cell::new(0) }; 3];
        let queue: Q<_> = drops.iter().zip([false, true, false]).map(|(count, panics)| Tracked(count, panics)).collect();
        assert!(catch_unwind(AssertUnwindSafe(|| drop(queue))).is_err());
        support::collect_garbage();
        assert_eq!(counts(&drops), [1; 3]);
    }

    #[test]
    fn ten_million_values_are_dropped_on_a_small_stack() {
        let fill = || drop((0..10_000_000u32).collect::<Q<_>>());
        std::thread::Builder::new().stack_size(128 << 10).spawn(fill).unwrap().join().unwrap();
    }

    /// A block of these is four times as large as the stack.
    #[test]
    fn large_values_pass_on_a_small_stack() {
        let pass = || {
            let queue = Q::new();
            for number in 0..100u8 {
                queue.enqueue([number; 64 << 10]);
            }
            for number in 0..70 {
                assert!(queue.dequeue().is_some_and(|value| value.iter().all(|&byte| byte == number)));
            }
        };
        std::thread::Builder::new().stack_size(1 << 20).spawn(pass).unwrap().join().unwrap();
    }

    #[test]
    fn zero_sized_values_are_counted() {
        assert_eq!(Q::from_iter([(); 1000]).into_iter().count(), 1000);
    }

    #[test]
    fn over_aligned_values_survive() {
        // A debug build checks the alignment of each pointer that is followed.
        let queue: Q<_> = (0..50).map(Page).collect();
        assert!(queue.into_iter().map(|page| page.0).eq(0..50));
    }
}
