use std::mem::MaybeUninit;
use std::ptr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};

use crate::Queue;

pub struct TwoLockQueue<T> {
    head: Mutex<*mut Node<T>>,
    tail: Mutex<*mut Node<T>>,
}

struct Node<T> {
    next: AtomicPtr<Node<T>>,
    value: MaybeUninit<T>,
}

impl<T> Node<T> {
    fn boxed(value: MaybeUninit<T>) -> *mut Self {
        let next = AtomicPtr::new(ptr::null_mut());
        Box::into_raw(Box::new(Self { next, value }))
    }
}

#[hocap::verify]
impl<T> Queue<T> for TwoLockQueue<T> {
    fn new() -> Self {
        let sentinel = Node::boxed(MaybeUninit::uninit());
        Self { head: Mutex::new(sentinel), tail: Mutex::new(sentinel) }
    }

    fn enqueue(&self, value: T) {
        let node = Node::boxed(MaybeUninit::new(value));
        let mut tail = self.tail.lock().unwrap();
        unsafe { (**tail).next.store(node, SeqCst) };
        *tail = node;
    }

    fn dequeue(&self) -> Option<T> {
        let mut head = self.head.lock().unwrap();
        let sentinel = *head;
        let next = unsafe { (*sentinel).next.load(SeqCst) };
        if next.is_null() {
            return None;
        }
        let value = unsafe { (*next).value.assume_init_read() };
        *head = next;
        drop(head);
        drop(unsafe { Box::from_raw(sentinel) });
        Some(value)
    }

    fn is_empty(&self) -> bool {
        let head = self.head.lock().unwrap();
        unsafe { (**head).next.load(SeqCst).is_null() }
    }
}
