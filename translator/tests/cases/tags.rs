//! Tags in the low bits of a pointer.
use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
use std::ptr;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};

const MASK: usize = 3;

fn tagged<T>(pointer: *mut T, tag: usize) -> *mut T { (pointer as usize | tag) as *mut T }
fn parts<T>(pointer: *mut T) -> (*mut T, usize) { let bits = pointer as usize; ((bits & !MASK) as *mut T, bits & MASK) }

pub fn through_casts() -> (u32, usize, bool, bool) {
    let plain = &mut 7u32 as *mut u32;
    let (back, tag) = parts(tagged(plain, 2));
    (unsafe { *back }, tag, back == plain, tagged(plain, 2) == plain)
}
pub fn one_name_for_each_tag() -> [bool; 3] {
    let (a, b) = (&mut 1u32 as *mut u32, &mut 2u32 as *mut u32);
    [tagged(a, 3) == tagged(tagged(a, 1), 2), tagged(a, 1) == tagged(a, 2), tagged(a, 1) == tagged(b, 1)]
}
pub fn on_null() -> (bool, usize, usize, bool, bool) {
    let marked = tagged(ptr::null_mut::<u32>(), 1);
    (marked.is_null(), marked as usize, parts(marked).1, parts(marked).0.is_null(), (0 as *const u8).is_null())
}
pub fn through_map_addr() -> (usize, u64) {
    let marked = Box::into_raw(Box::new(5u64)).map_addr(|bits| bits ^ 6).map_addr(|bits| 2 ^ bits);
    (marked.addr() & 7, *unsafe { Box::from_raw(marked.map_addr(|bits| bits & !7)) })
}
pub fn exchanged() -> (bool, bool, usize, usize) {
    let plain = &mut 7u32 as *mut u32;
    let cell = AtomicPtr::new(plain);
    let marks = || cell.compare_exchange(plain, tagged(plain, 1), SeqCst, SeqCst).is_ok();
    (marks(), marks(), parts(cell.fetch_or(2, SeqCst)).1, parts(cell.load(SeqCst)).1)
}
pub fn kept_in_a_word() -> (usize, bool, u32) {
    let word = AtomicUsize::new(Box::into_raw(Box::new(9u32)) as usize);
    word.fetch_or(1, SeqCst);
    let seen = word.swap(0, SeqCst);
    (seen & MASK, seen == 0, *unsafe { Box::from_raw((seen & !MASK) as *mut u32) })
}

struct Node { value: Option<u8>, next: Atomic<Node> }
fn value_of(node: Shared<Node>) -> Option<u8> { unsafe { node.as_ref() }?.value }

pub fn of_epochs() -> (usize, Option<u8>, bool, bool, usize) {
    let guard = &epoch::pin();
    let node = Owned::new(Node { value: Some(4), next: Atomic::null() }).into_shared(guard);
    let marked = node.with_tag(5);
    (marked.tag(), value_of(marked), marked == node, marked.as_raw() == node.as_raw(), node.tag())
}
pub fn a_marked_link() -> (usize, bool, Option<u8>, bool, usize) {
    let guard = &epoch::pin();
    let node = Node { value: None, next: Atomic::null() };
    let before = node.next.fetch_or(3, SeqCst, guard);
    let marked = node.next.fetch_and(!2, SeqCst, guard);
    let is_linked = node.next.compare_exchange(before, before, SeqCst, SeqCst, guard).is_ok();
    (before.tag(), marked.is_null(), value_of(marked), is_linked, node.next.load(SeqCst, guard).tag())
}
