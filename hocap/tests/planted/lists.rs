use std::collections::VecDeque;
use std::ptr;

use hocap::sync::Mutex;
use hocap::sync::atomic::{AtomicPtr, Ordering::SeqCst};

use crate::report;

struct Node(u8, *mut Node);

/// Treiber's stack. It leaks its nodes, so no bug here reads freed memory.
struct Stack<const BUG: u8>(AtomicPtr<Node>);

const NO_BUG: u8 = 0;
const STORE_IN_PUSH: u8 = 1;
const IGNORES_FAILURE: u8 = 2;

#[hocap::spec(state = Vec<u8>)]
impl<const BUG: u8> Stack<BUG> {
    #[creates(Vec::new())]
    fn new() -> Self {
        Self(AtomicPtr::new(ptr::null_mut()))
    }

    #[atomically(state.push(value))]
    fn push(&self, value: u8) {
        loop {
            let top = self.0.load(SeqCst);
            let node = Box::into_raw(Box::new(Node(value, top)));
            if BUG == STORE_IN_PUSH {
                return self.0.store(node, SeqCst);
            } else if self.0.compare_exchange(top, node, SeqCst, SeqCst).is_ok() {
                return;
            }
        }
    }

    #[atomically(state.pop())]
    fn pop(&self) -> Option<u8> {
        loop {
            let top = self.0.load(SeqCst);
            // SAFETY: nodes are never freed or changed.
            let Node(value, next) = unsafe { top.as_ref() }?;
            if self.0.compare_exchange(top, *next, SeqCst, SeqCst).is_ok() || BUG == IGNORES_FAILURE
            {
                return Some(*value);
            }
        }
    }
}

hocap::linearizable!(a_correct_stack_passes: Stack<NO_BUG>);

#[test]
fn a_store_in_place_of_a_compare_exchange_is_found() {
    assert!(report!(Stack<STORE_IN_PUSH>).contains("push("));
}

#[test]
fn a_failed_compare_exchange_that_is_ignored_is_found() {
    assert!(report!(Stack<IGNORES_FAILURE>).contains("pop()"));
}

/// Says that it is empty when it is only busy.
struct Impatient(Mutex<VecDeque<u8>>);

#[hocap::spec(state = VecDeque<u8>)]
impl Impatient {
    #[creates(VecDeque::new())]
    fn new() -> Self {
        Self(Mutex::default())
    }

    #[atomically(state.push_back(value))]
    fn enqueue(&self, value: u8) {
        self.0.lock().unwrap().push_back(value);
    }

    #[atomically(state.pop_front())]
    fn dequeue(&self) -> Option<u8> {
        self.0.try_lock().ok()?.pop_front()
    }
}

#[test]
fn a_busy_lock_taken_for_an_empty_queue_is_found() {
    assert!(report!(Impatient).contains("None"));
}
