//! Arithmetic as the proofs have it, for the models that `#[hocap::spec]` writes.

use std::panic::resume_unwind;

/// The payload of a panic: the model has come to a value that the test cannot hold or compare.
pub struct Beyond;

pub fn give_up() -> ! {
    resume_unwind(Box::new(Beyond))
}

/// The value at the type `U`, which is an integer or a reference to one, if that is its type.
fn as_type<T, U: Copy>(value: &T) -> Option<U> {
    // SAFETY: the types are the same but for a lifetime, and no caller keeps a reference.
    (typeid::of::<T>() == typeid::of::<U>()).then(|| unsafe { std::mem::transmute_copy(value) })
}

/// The integer at the type `T`, if that is its type.
fn into_type<U, T>(integer: U) -> Option<T> {
    // SAFETY: the types are the same, and an integer has no destructor.
    (typeid::of::<T>() == typeid::of::<U>()).then(|| unsafe { std::mem::transmute_copy(&integer) })
}

macro_rules! conversions {
    ($($integer:ty)*) => {
        /// `None` unless it is an integer, or a reference to one.
        #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
        pub fn widened<T>(value: &T) -> Option<i128> {
            $(if let Some(n) = as_type::<T, $integer>(value).or(as_type::<T, &$integer>(value).copied()) {
                return n.try_into().ok();
            })*
            None
        }

        /// As a cast to `T` gives it.
        #[allow(clippy::unnecessary_cast)]
        pub fn wrapped<T>(value: i128) -> T {
            None$(.or_else(|| into_type(value as $integer)))*.unwrap_or_else(|| give_up())
        }
    };
}

conversions!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// The same number, which has to fit.
pub fn narrowed<T>(value: i128) -> T {
    let narrow = wrapped(value);
    if widened(&narrow) == Some(value) { narrow } else { give_up() }
}
