//! Clients of the [`Queue`] specification. Each is proved once, for every queue that meets it.

use std::thread;

use hocap_queues::Queue;

/// Adds two numbers by passing them through a queue, on two threads.
///
/// Either thread may get either number, and neither finds the queue empty. The proof needs the
/// HOCAP style: the sequential one cannot share the queue, and the concurrent one cannot count.
#[hocap::requires(a.checked_add(b).is_some())]
#[hocap::ensures(result == a + b)]
pub fn queue_add<Q: Queue<i64> + Sync>(a: i64, b: i64) -> i64 {
    let queue = &Q::new();
    thread::scope(move |scope| {
        let left = scope.spawn(move || exchange(queue, a));
        let right = scope.spawn(move || exchange(queue, b));
        left.join().unwrap() + right.join().unwrap()
    })
}

fn exchange<Q: Queue<i64>>(queue: &Q, number: i64) -> i64 {
    queue.enqueue(number);
    queue.dequeue().unwrap()
}

/// Returns the number that went in first. The sequential style is enough to prove it.
#[hocap::ensures(result == Some(a))]
pub fn first_out<Q: Queue<i64>>(a: i64, b: i64) -> Option<i64> {
    let queue = Q::new();
    queue.enqueue(a);
    queue.enqueue(b);
    queue.dequeue()
}

/// Races a dequeue against another thread's enqueue, and gets the message or nothing.
///
/// The concurrent style is enough to prove it.
#[hocap::ensures(result == None || result == Some(message))]
pub fn poll_once<Q: Queue<i64> + Sync>(message: i64) -> Option<i64> {
    let queue = &Q::new();
    thread::scope(move |scope| {
        scope.spawn(move || queue.enqueue(message));
        queue.dequeue()
    })
}

#[cfg(test)]
mod tests {
    use hocap_queues::{CcFreeQueue, LockFreeQueue, TwoLockQueue};

    use super::*;

    fn clients_keep_their_contracts<Q: Queue<i64> + Sync>() {
        for a in -100..100 {
            assert_eq!(queue_add::<Q>(a, 7), a + 7);
            assert_eq!(first_out::<Q>(a, 1000), Some(a));
            assert!(poll_once::<Q>(a).is_none_or(|received| received == a));
        }
        assert_eq!(queue_add::<Q>(i64::MIN, i64::MAX), -1);
    }

    #[test]
    fn two_lock() {
        clients_keep_their_contracts::<TwoLockQueue<i64>>();
    }

    #[test]
    fn lock_free() {
        clients_keep_their_contracts::<LockFreeQueue<i64>>();
    }

    #[test]
    fn cc_free() {
        clients_keep_their_contracts::<CcFreeQueue<i64>>();
    }
}
