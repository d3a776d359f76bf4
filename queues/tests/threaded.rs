//! Many threads. `make test` also runs these under valgrind.

mod support;

use std::sync::Arc;
use std::thread;

const EACH: usize = 2000;

fn wait_for<T>(mut next: impl FnMut() -> Option<T>) -> T {
    loop {
        match next() {
            Some(value) => return value,
            None => thread::yield_now(),
        }
    }
}

for_each_queue! {
    #[test]
    fn every_value_arrives_once_and_in_its_producers_order() {
        let queue = &Q::new();
        let mut all: Vec<(usize, usize)> = thread::scope(|scope| {
            for producer in 0..3 {
                scope.spawn(move || (0..EACH).for_each(|number| queue.enqueue(Box::new((producer, number)))));
            }
            let consume = || {
                let seen: Vec<_> = (0..EACH).map(|_| *wait_for(|| queue.dequeue())).collect();
                assert!((0..3).all(|producer| seen.iter().filter(|(from, _)| *from == producer).is_sorted()));
                seen
            };
            [(); 3].map(|()| scope.spawn(consume)).into_iter().flat_map(|consumer| consumer.join().unwrap()).collect()
        });
        all.sort_unstable();
        assert!(all.into_iter().eq((0..3).flat_map(|producer| (0..EACH).map(move |number| (producer, number)))));
        assert!(queue.is_empty());
    }

    /// Retired nodes are freed as early as can be, while the queue is nearly empty.
    #[test]
    fn eager_reclamation_loses_no_value() {
        let (queue, shared) = (Q::new(), Arc::new(()));
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    for _ in 0..EACH {
                        queue.enqueue(shared.clone());
                        assert!(queue.dequeue().is_some());
                        crossbeam_epoch::pin().flush();
                    }
                });
            }
        });
        assert_eq!(Arc::strong_count(&shared), 1);
    }
}
