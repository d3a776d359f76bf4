//! `std`'s atomics, with a schedule point on each side of each operation.

use std::ops::{Deref, DerefMut};
use std::sync::atomic as real;
// The types below hide those of the same names.
pub use std::sync::atomic::*;

use crate::testing::schedule_point;

macro_rules! operations {
    ($(fn $name:ident($($argument:ident: $input:ty),*) -> $output:ty;)*) => {$(
        #[doc = concat!("See `", stringify!($name), "` in `std`.")]
        pub fn $name(&self, $($argument: $input),*) -> $output {
            schedule_point();
            let result = self.0.$name($($argument),*);
            schedule_point();
            result
        }
    )*};
}

macro_rules! atomics {
    ($($name:ident$(<$parameter:ident>)?($value:ty): $($update:ident)*;)*) => {$(
        #[doc = concat!("`std`'s [`", stringify!($name), "`](real::", stringify!($name), ").")]
        #[repr(transparent)]
        pub struct $name$(<$parameter>)?(real::$name$(<$parameter>)?);

        impl$(<$parameter>)? $name$(<$parameter>)? {
            /// See `new` in `std`.
            pub const fn new(value: $value) -> Self {
                Self(real::$name::new(value))
            }

            /// See `into_inner` in `std`.
            pub const fn into_inner(self) -> $value {
                self.0.into_inner()
            }

            /// See `from_ptr` in `std`.
            ///
            /// # Safety
            ///
            /// As there.
            pub const unsafe fn from_ptr<'a>(pointer: *mut $value) -> &'a Self {
                // SAFETY: the caller's promise, and this type is transparent.
                unsafe { &*pointer.cast() }
            }

            /// See `as_ptr` in `std`.
            pub const fn as_ptr(&self) -> *mut $value {
                self.0.as_ptr()
            }

            /// See `get_mut` in `std`.
            pub fn get_mut(&mut self) -> &mut $value {
                self.0.get_mut()
            }

            /// See `fetch_update` in `std`. Another thread may come between its load and its exchange.
            pub fn fetch_update<F>(&self, set: Ordering, fetch: Ordering, mut change: F) -> Result<$value, $value>
            where
                F: FnMut($value) -> Option<$value>,
            {
                let mut seen = self.load(fetch);
                while let Some(new) = change(seen) {
                    match self.compare_exchange_weak(seen, new, set, fetch) {
                        Ok(old) => return Ok(old),
                        Err(other) => seen = other,
                    }
                }
                Err(seen)
            }

            /// See `try_update` in `std`.
            pub fn try_update(&self, set: Ordering, fetch: Ordering, change: impl FnMut($value) -> Option<$value>) -> Result<$value, $value> {
                self.fetch_update(set, fetch, change)
            }

            /// See `update` in `std`.
            pub fn update(&self, set: Ordering, fetch: Ordering, mut change: impl FnMut($value) -> $value) -> $value {
                self.fetch_update(set, fetch, |old| Some(change(old))).unwrap_or_else(|old| old)
            }

            operations! {
                fn load(order: Ordering) -> $value;
                fn store(value: $value, order: Ordering) -> ();
                fn swap(value: $value, order: Ordering) -> $value;
                fn compare_exchange(old: $value, new: $value, success: Ordering, failure: Ordering) -> Result<$value, $value>;
                fn compare_exchange_weak(old: $value, new: $value, success: Ordering, failure: Ordering) -> Result<$value, $value>;
                $(fn $update(value: $value, order: Ordering) -> $value;)*
            }
        }

        impl$(<$parameter>)? Deref for $name$(<$parameter>)? {
            type Target = real::$name$(<$parameter>)?;

            fn deref(&self) -> &Self::Target {
                schedule_point();
                &self.0
            }
        }

        impl$(<$parameter>)? DerefMut for $name$(<$parameter>)? {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }

        impl$(<$parameter>)? Default for $name$(<$parameter>)? {
            fn default() -> Self {
                Self(Default::default())
            }
        }

        impl$(<$parameter>)? From<$value> for $name$(<$parameter>)? {
            fn from(value: $value) -> Self {
                Self::new(value)
            }
        }

        impl$(<$parameter>)? std::fmt::Debug for $name$(<$parameter>)? {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                self.0.fmt(out)
            }
        }
    )*};
}

macro_rules! integers {
    ($($name:ident($value:ty))*) => {
        atomics! { $($name($value): fetch_add fetch_sub fetch_and fetch_nand fetch_or fetch_xor fetch_max fetch_min;)* }
    };
}

atomics! {
    AtomicBool(bool): fetch_and fetch_nand fetch_or fetch_xor;
    AtomicPtr<T>(*mut T):;
}

impl AtomicBool {
    operations! { fn fetch_not(order: Ordering) -> bool; }
}

impl<T> std::fmt::Pointer for AtomicPtr<T> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        std::fmt::Pointer::fmt(&self.0, out)
    }
}

integers! {
    AtomicU8(u8) AtomicU16(u16) AtomicU32(u32) AtomicU64(u64) AtomicUsize(usize)
    AtomicI8(i8) AtomicI16(i16) AtomicI32(i32) AtomicI64(i64) AtomicIsize(isize)
}
