//! Undefined behaviour that the model catches. These are never run natively; each must be stuck.
#![allow(deref_nullptr)]
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr::{self, NonNull};
use std::sync::Arc;

fn freed() -> *mut (u8, u8) {
    let pointer = Box::into_raw(Box::new((1, 2)));
    drop(unsafe { Box::from_raw(pointer) });
    pointer
}
fn of_a_local() -> *const u8 { let n = 1; &raw const n }
fn of_a_parameter(n: u8) -> *const u8 { &n }

pub fn read_after_free() -> u8 { unsafe { (*freed()).1 } }
pub fn write_after_free() { unsafe { (*freed()).0 = 3 } }
pub fn unused_read_after_free() { let _n = unsafe { (*freed()).1 }; }
pub fn double_free() { drop(unsafe { Box::from_raw(freed()) }) }
pub fn double_free_by_a_copy() { let a = Box::new(1); let _b = unsafe { ptr::read(&a) }; }
pub fn double_drop() { let mut a = ManuallyDrop::new(Box::new(1)); unsafe { ManuallyDrop::drop(&mut a); ManuallyDrop::drop(&mut a) } }
pub fn read_after_a_move_out_of_the_box() -> u8 { let b = Box::new(1); let p = &raw const *b; drop(b); unsafe { *p } }
pub fn read_after_the_last_arc() -> u8 { let a = Arc::new(1); let p = Arc::as_ptr(&a); drop(a); unsafe { *p } }
pub fn arc_released_twice() { let p = Arc::into_raw(Arc::new(1)); unsafe { drop(Arc::from_raw(p)); drop(Arc::from_raw(p)) } }
pub fn epoch_node_freed_twice() { let a = crossbeam_epoch::Atomic::new(1); let b = a.clone(); unsafe { a.into_owned(); b.into_owned(); } }
pub fn local_of_a_finished_call() -> u8 { unsafe { *of_a_local() } }
pub fn parameter_of_a_finished_call() -> u8 { unsafe { *of_a_parameter(1) } }
pub fn local_of_a_finished_block() -> u8 { let p = { let n = 1; &raw const n }; unsafe { *p } }
pub fn write_to_a_finished_block() { let p = { let mut n = 1; &raw mut n }; unsafe { *p = 2 } }
pub fn local_of_an_earlier_round() -> u8 {
    let mut p: *const u8 = ptr::null();
    for round in 0..2 { let n = round; if round == 1 { return unsafe { *p }; } p = &n; }
    0
}
pub fn finished_temporary() -> u8 { let p = ptr::from_ref(&std::hint::black_box(1)); unsafe { *p } }
pub fn null_read() -> u8 { unsafe { *ptr::null() } }
pub fn null_write() { unsafe { (*ptr::null_mut::<(u8, u8)>()).1 = 1 } }
pub fn null_as_non_null() { unsafe { NonNull::<u8>::new_unchecked(ptr::null_mut()); } }
pub fn null_shared() -> u8 { unsafe { *crossbeam_epoch::Shared::null().deref() } }
pub fn past_the_end() -> u8 { let a = [1, 2]; unsafe { *a.as_ptr().add(2) } }
pub fn uninitialised_value() -> u8 { unsafe { MaybeUninit::uninit().assume_init() } }
pub fn uninitialised_behind_a_pointer() -> bool { let a = MaybeUninit::uninit(); unsafe { *a.as_ptr() } }
pub fn uninitialised_field() -> (u8, u8) { let mut a = MaybeUninit::<(u8, u8)>::uninit(); unsafe { (*a.as_mut_ptr()).0 = 1; a.assume_init() } }
pub fn uninitialised_enum() -> bool { let a = MaybeUninit::<Option<u8>>::uninit(); unsafe { a.assume_init_ref().is_some() } }
pub fn unchecked_none() -> u8 { unsafe { None.unwrap_unchecked() } }
pub fn a_pointer_kept_over_reserve() -> u8 { let mut all = vec![7u8]; let first = &all[0] as *const u8; all.reserve(1 << 20); unsafe { *first } }
pub fn a_pointer_kept_over_boxing() -> u8 { let all = vec![7u8]; let first = &all[0] as *const u8; let _all = all.into_boxed_slice(); unsafe { *first } }
