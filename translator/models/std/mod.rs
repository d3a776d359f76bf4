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

pub mod marker {
    pub trait Copy: Clone {}

    pub struct PhantomData<T>;
    impl<T> Copy for PhantomData<T> {}
    impl<T> Clone for PhantomData<T> { fn clone(&self) -> Self { PhantomData } }
    impl<T> Default for PhantomData<T> { fn default() -> Self { PhantomData } }
    impl<T> PartialEq for PhantomData<T> { fn eq(&self, other: &Self) -> bool { true } }

    #[derive(Clone, Copy, Default, PartialEq, Eq)]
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

    pub fn identity<T>(value: T) -> T { value }
}

pub mod hint {
    pub fn spin_loop() {}
    pub fn black_box<T>(value: T) -> T { value }
    pub fn unreachable_unchecked() -> ! { panic!() }
}

pub mod process {
    pub fn abort() -> ! { panic!() }
}
