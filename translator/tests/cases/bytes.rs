//! Sizes, raw allocation, `transmute`, and the other models of the library's lower level.
use crate::log::{Log, Mark, logged};
use std::alloc::{Layout, alloc, alloc_zeroed, dealloc, handle_alloc_error};
use std::mem::{MaybeUninit, align_of, needs_drop, size_of, transmute};
use std::num::{NonZeroI8, NonZeroUsize};
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, OnceLock, RwLock};
use std::task::Waker;

struct Loose(u8, u32, u8);
#[repr(C)]
struct Ordered(u8, u32, u8);
#[repr(align(64))]
struct Padded<T>(T);
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State { Idle, Busy = 200 }
#[repr(transparent)]
struct Wrapper(u32);
struct Node<T> { next: AtomicPtr<Node<T>>, flags: [AtomicBool; 2], child: Option<Box<u8>>, value: MaybeUninit<T> }

fn measure<T>() -> (usize, usize, bool) { (size_of::<(T, u8)>(), align_of::<T>(), needs_drop::<Option<T>>()) }
fn zeroed<T>(count: usize) -> Box<[T]> {
    let layout = Layout::array::<T>(count).unwrap();
    let start = unsafe { alloc_zeroed(layout) };
    if start.is_null() { handle_alloc_error(layout) }
    unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(start.cast(), count)) }
}

pub fn sizes() -> [usize; 10] {
    [size_of::<Loose>(), size_of::<Ordered>(), size_of::<Padded<u8>>(), size_of::<State>(), size_of::<[u16; 3]>(), size_of::<&[u8]>(),
     size_of::<Option<Box<u8>>>(), size_of::<Option<u32>>(), size_of::<()>(), size_of::<Node<u16>>()]
}
pub fn generic_sizes() -> [(usize, usize, bool); 3] { [measure::<u64>(), measure::<()>(), measure::<Box<u8>>()] }
pub fn layouts() -> [bool; 4] {
    [Layout::array::<u16>(usize::MAX / 3).is_err(), Layout::from_size_align(1, 3).is_err(), Layout::from_size_align(1, 0).is_err(),
     Layout::from_size_align(isize::MAX as usize, 1).is_ok()]
}
pub fn allocated() -> (u32, u8) {
    unsafe {
        let layout = Layout::array::<(u32, u8)>(2).unwrap();
        let start = alloc(layout) as *mut (u32, u8);
        start.add(1).write((7, 8));
        let value = start.add(1).read();
        dealloc(start as *mut u8, layout);
        value
    }
}
pub fn allocated_as_bytes() -> u8 { unsafe { let layout = Layout::new::<[u8; 2]>(); let bytes = alloc_zeroed(layout); let last = *bytes.add(1); dealloc(bytes, layout); last } }
pub fn zeros() -> (u64, bool, bool, bool, State) {
    let nodes = zeroed::<Node<u8>>(2);
    (zeroed::<u64>(3)[2], nodes[1].next.load(SeqCst).is_null(), nodes[1].flags[1].load(SeqCst), nodes[0].child.is_none(), unsafe { std::mem::zeroed() })
}
pub fn transmuted() -> (State, i8, i8, bool, u8, u32, [u8; 2]) {
    unsafe {
        (transmute(200u8), transmute(State::Busy), transmute(255u8), transmute(1u8), transmute(true), transmute(Wrapper(4)),
         transmute([MaybeUninit::new(1u8), MaybeUninit::new(2u8)]))
    }
}
pub fn transmuted_is_dropped_once() -> u128 { logged(|log| { let _mark: Mark = unsafe { transmute(MaybeUninit::new(log.mark(1))) }; log.note(2) }) }
pub fn an_enum_as_its_tag() -> State { let mut tag = 0u8; unsafe { *(&raw mut tag).cast::<State>() = State::Busy; transmute(tag) } }
pub fn overlapping_copy() -> [u8; 4] { let mut a = [1, 2, 3, 4]; let p = a.as_mut_ptr(); unsafe { std::ptr::copy(p, p.add(1), 3) }; a }
pub fn volatile() -> u8 { let mut n = 1; unsafe { std::ptr::write_volatile(&mut n, 2); (&raw const n).read_volatile() } }
pub fn not_zero() -> (bool, usize, i8, u32) { (NonZeroUsize::new(0).is_none(), NonZeroUsize::MIN.get(), NonZeroI8::MIN.get(), NonZeroUsize::new(9).unwrap().ilog2()) }
pub fn pinned() -> u128 { logged(|log| { let mut it = Box::pin(log.mark(1)); it.set(log.mark(2)); log.note(Pin::new(&3).get_ref() + it.as_ref().id()) }) }
pub fn a_waker() -> u8 { let waker = Waker::noop().clone(); waker.wake_by_ref(); waker.wake(); 1 }
pub fn parked() -> u8 { std::thread::current().unpark(); std::thread::park(); 1 }
pub fn readers_and_a_writer() -> (u8, bool, bool, u8) {
    let lock = RwLock::new(1);
    let (a, b) = (lock.read().unwrap(), lock.read().unwrap());
    let (sum, blocked) = (*a + *b, lock.try_write().is_err());
    drop((a, b));
    let mut writer = lock.write().unwrap();
    *writer = 5;
    let kept_out = lock.try_read().is_err();
    drop(writer);
    (sum, blocked, kept_out, lock.into_inner().unwrap())
}
pub fn no_need_to_wait() -> u8 { let (lock, ready) = (Mutex::new(3), Condvar::new()); ready.notify_all(); let guard = ready.wait_while(lock.lock().unwrap(), |n| *n == 0).unwrap(); *guard }
pub fn set_once() -> u128 { logged(|log| { let cell = OnceLock::new(); cell.set(log.mark(1)); cell.set(log.mark(2)); log.note(3) }) }
pub fn a_box_filled_in_place() -> (u8, u16) { let mut it = Box::<(u8, u16)>::new_uninit(); it.write((1, 2)); *unsafe { it.assume_init() } }
