#[as_macro] pub fn assert() {}
#[as_macro] pub fn assert_eq() {}
#[as_macro] pub fn assert_ne() {}
#[as_macro] pub fn cfg() {}
#[as_macro] pub fn debug_assert() {}
#[as_macro] pub fn debug_assert_eq() {}
#[as_macro] pub fn debug_assert_ne() {}
#[as_macro] pub fn matches() {}
#[as_macro] pub fn panic() {}
#[as_macro] pub fn todo() {}
#[as_macro] pub fn unimplemented() {}
#[as_macro] pub fn unreachable() {}

pub use crate::{r#try, vec};

#[macro_export]
macro_rules! r#try {
    ($result:expr $(,)?) => {
        match $result {
            $crate::std::result::Result::Ok(value) => value,
            $crate::std::result::Result::Err(error) => {
                return $crate::std::result::Result::Err($crate::std::convert::From::from(error))
            }
        }
    };
}

pub mod marker {
    use std::cmp::Ordering;

    pub trait Copy: Clone {}

    #[exact]
    pub struct PhantomData<T>;
    impl<T> Copy for PhantomData<T> {}
    impl<T> Eq for PhantomData<T> {}
    impl<T> Clone for PhantomData<T> { fn clone(&self) -> Self { PhantomData } }
    impl<T> Default for PhantomData<T> { fn default() -> Self { PhantomData } }
    impl<T> PartialEq for PhantomData<T> { fn eq(&self, other: &Self) -> bool { true } }

    impl<T> PartialOrd for PhantomData<T> { fn partial_cmp(&self, other: &Self) -> Option<Ordering> { Some(Ordering::Equal) } }
    impl<T> Ord for PhantomData<T> { fn cmp(&self, other: &Self) -> Ordering { Ordering::Equal } }

    #[exact]
    #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
    pub struct PhantomPinned;
}

pub mod clone {
    pub trait Clone { fn clone(&self) -> Self; }

    impl<T> Copy for &T {}
    impl<T> Clone for &T { fn clone(&self) -> Self { *self } }
}

pub mod default {
    pub trait Default { fn default() -> Self; }
}

pub mod convert {
    pub trait From<T> { fn from(value: T) -> Self; }
    pub trait Into<T> { fn into(self) -> T; }

    impl<T> From<T> for T { fn from(value: T) -> T { value } }
    impl<T, U: From<T>> Into<U> for T { fn into(self) -> U { <U as From<T>>::from(self) } }

    pub trait TryFrom<T> { type Error; fn try_from(value: T) -> Result<Self, Self::Error>; }
    pub trait TryInto<T> { type Error; fn try_into(self) -> Result<T, Self::Error>; }

    impl<T, U: TryFrom<T>> TryInto<U> for T {
        type Error = U::Error;
        fn try_into(self) -> Result<U, U::Error> { <U as TryFrom<T>>::try_from(self) }
    }

    #[exact]
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub enum Infallible {}

    #[loose] pub trait AsRef<T> { fn as_ref(&self) -> &T; }
    #[loose] pub trait AsMut<T> { fn as_mut(&mut self) -> &mut T; }

    impl<T: AsRef<U>, U> AsRef<U> for &T { fn as_ref(&self) -> &U { T::as_ref(*self) } }
    impl<T: AsRef<U>, U> AsRef<U> for &mut T { fn as_ref(&self) -> &U { T::as_ref(*self) } }
    impl<T: AsMut<U>, U> AsMut<U> for &mut T { fn as_mut(&mut self) -> &mut U { T::as_mut(*self) } }

    pub fn identity<T>(value: T) -> T { value }
}

pub mod borrow {
    #[loose] pub trait Borrow<T> { fn borrow(&self) -> &T; }
    #[loose] pub trait BorrowMut<T>: Borrow<T> { fn borrow_mut(&mut self) -> &mut T; }

    impl<T> Borrow<T> for T { fn borrow(&self) -> &T { self } }
    impl<T> Borrow<T> for &T { fn borrow(&self) -> &T { *self } }
    impl<T> Borrow<T> for &mut T { fn borrow(&self) -> &T { *self } }
    impl<T> BorrowMut<T> for T { fn borrow_mut(&mut self) -> &mut T { self } }
    impl<T> BorrowMut<T> for &mut T { fn borrow_mut(&mut self) -> &mut T { *self } }
}

pub mod hint {
    pub fn spin_loop() {}
    pub fn black_box<T>(value: T) -> T { value }
    pub fn assert_unchecked(condition: bool) { assert!(condition) }
    pub fn unreachable_unchecked() -> ! { panic!() }
}

pub mod process {
    pub fn abort() -> ! { panic!() }
}

pub mod u8 { pub const MIN: u8 = u8::MIN; pub const MAX: u8 = u8::MAX; }
pub mod u16 { pub const MIN: u16 = u16::MIN; pub const MAX: u16 = u16::MAX; }
pub mod u32 { pub const MIN: u32 = u32::MIN; pub const MAX: u32 = u32::MAX; }
pub mod u64 { pub const MIN: u64 = u64::MIN; pub const MAX: u64 = u64::MAX; }
pub mod u128 { pub const MIN: u128 = u128::MIN; pub const MAX: u128 = u128::MAX; }
pub mod usize { pub const MIN: usize = usize::MIN; pub const MAX: usize = usize::MAX; }
pub mod i8 { pub const MIN: i8 = i8::MIN; pub const MAX: i8 = i8::MAX; }
pub mod i16 { pub const MIN: i16 = i16::MIN; pub const MAX: i16 = i16::MAX; }
pub mod i32 { pub const MIN: i32 = i32::MIN; pub const MAX: i32 = i32::MAX; }
pub mod i64 { pub const MIN: i64 = i64::MIN; pub const MAX: i64 = i64::MAX; }
pub mod i128 { pub const MIN: i128 = i128::MIN; pub const MAX: i128 = i128::MAX; }
pub mod isize { pub const MIN: isize = isize::MIN; pub const MAX: isize = isize::MAX; }
