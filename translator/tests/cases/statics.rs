//! Statics, function pointers, unions and generic associated types. Each case has statics of its own.
use crate::log::{Log, logged};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicU8, Ordering::SeqCst};
use std::sync::{Mutex, Once, OnceLock};

static TABLE: [u8; 3] = [1, 2, 3];
static NAMES: &[u8] = &TABLE;
pub fn a_table() -> (u8, usize, u8) { (TABLE[1], NAMES.len(), TABLE.iter().sum()) }

static COUNT: AtomicU8 = AtomicU8::new(5);
fn next<T>() -> u8 { COUNT.fetch_add(1, SeqCst) }
pub fn one_for_all_callers() -> [u8; 3] { [next::<u8>(), next::<bool>(), [0].map(|_| next::<()>())[0]] }

static SHARED: AtomicU8 = AtomicU8::new(0);
pub fn behind_a_reference() -> u8 { let it: &'static AtomicU8 = &SHARED; it.store(4, SeqCst); SHARED.load(SeqCst) }

static mut TOTAL: u32 = 1;
pub fn mutable() -> u32 { unsafe { TOTAL += 2; TOTAL *= 2; TOTAL } }

static LIST: Mutex<Vec<u8>> = Mutex::new(Vec::new());
pub fn locked() -> usize { LIST.lock().unwrap().push(1); LIST.lock().unwrap().len() }

static START: Once = Once::new();
static VALUE: OnceLock<u8> = OnceLock::new();
pub fn once() -> (u8, bool, Option<u8>, u8, Result<(), u8>) {
    let mut runs = 0;
    START.call_once(|| runs += 1);
    START.call_once(|| runs += 1);
    (runs, START.is_completed(), VALUE.get().copied(), *VALUE.get_or_init(|| 3), VALUE.set(4))
}

fn double(n: u8) -> u8 { n * 2 }
fn square(n: u8) -> u8 { n * n }
fn apply(f: fn(u8) -> u8, n: u8) -> u8 { f(n) }
fn apply_generic(f: impl Fn(u8) -> u8) -> u8 { f(3) }
struct Methods { first: fn(u8) -> u8, make: fn(u8) -> Option<u8>, both: fn(u8, u8) -> u8 }
static METHODS: Methods = Methods { first: square, make: Some, both: |a, b| a - b };

pub fn function_pointers() -> [u8; 5] {
    let all = [double, square];
    let chosen = if TABLE[0] == 1 { square } else { double };
    [apply(double, 4), apply(|n| n + 1, 4), all[1](5), chosen(2), apply_generic(double as fn(u8) -> u8)]
}
pub fn a_table_of_methods() -> (u8, Option<u8>, u8) { ((METHODS.first)(3), (METHODS.make)(1), (METHODS.both)(5, 2)) }
pub fn a_panic_through_a_pointer() -> u8 { apply(square, 16) }

union Slot<T> { empty: (), value: ManuallyDrop<T> }
#[derive(Clone, Copy)]
union Word { number: u32, pair: (u8, bool) }

pub fn a_union_drops_nothing() -> u128 { logged(|log| { let _slot = Slot { value: ManuallyDrop::new(log.mark(1)) }; log.note(2) }) }
pub fn written_through_a_pointer() -> u128 {
    logged(|log| unsafe {
        let mut slot = Slot::<super::log::Mark> { empty: () };
        std::ptr::addr_of_mut!(slot.value).write(ManuallyDrop::new(log.mark(1)));
        log.note(slot.value.id() + 1);
        ManuallyDrop::drop(&mut slot.value)
    })
}
pub fn one_field_at_a_time() -> (u32, (u8, bool)) {
    let mut word = Word { number: 7 };
    let copy = word;
    word.pair = (1, true);
    unsafe { word.pair.0 += 1; (copy.number, word.pair) }
}

trait Family { type Of<T>: AsRef<[T]>; fn two<T: Copy>(value: T) -> Self::Of<T>; }
struct Arrays;
struct Vectors;
impl Family for Arrays { type Of<T> = [T; 2]; fn two<T: Copy>(value: T) -> [T; 2] { [value; 2] } }
impl Family for Vectors { type Of<T> = Vec<T>; fn two<T: Copy>(value: T) -> Vec<T> { vec![value, value] } }
struct Inner<F: Family> { items: F::Of<u8> }
struct Outer<F: Family> { inner: Inner<F>, tag: u8 }
fn family<F: Family>() -> u8 { let it = Box::new(Outer::<F> { inner: Inner { items: F::two(3) }, tag: 1 }); it.inner.items.as_ref()[1] + it.tag }

pub fn generic_associated_types() -> (u8, u8) { (family::<Arrays>(), family::<Vectors>()) }

fn flagged<const ON: bool>() -> u8 { if ON { 1 } else { 2 } }
const fn triangle(mut n: usize) -> usize { let mut sum = 0; while n > 0 { sum += n; n -= 1 } sum }
struct Ring<const N: usize = 3>([u8; N]);

pub fn const_arguments() -> (u8, u8, usize, usize) { let ring: Ring = Ring([0; 3]); (flagged::<true>(), flagged::<{ 1 > 2 }>(), [0u8; triangle(3)].len(), ring.0.len()) }
