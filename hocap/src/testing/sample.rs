//! Arguments for the calls of a test.

use std::fmt::Debug;

/// The numbers that one call's arguments are made from.
#[derive(Clone, Copy, Debug)]
pub struct Source(pub(super) u8);

impl Source {
    /// A number below 128. In some scenarios the first differs from call to call, so that values
    /// can be told apart; in others it is often the same, so that they collide.
    pub fn number(&mut self) -> u8 {
        let next = fastrand::Rng::with_seed(self.0.into()).u8(..4);
        std::mem::replace(&mut self.0, next)
    }
}

/// A type that a test can make arguments of. The same source must give the same value.
pub trait Sample: Debug {
    /// Makes a value.
    fn sample(source: &mut Source) -> Self;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Sample for $integer {
            fn sample(source: &mut Source) -> Self {
                source.number() as Self
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl Sample for bool {
    fn sample(source: &mut Source) -> Self {
        source.number() % 2 == 1
    }
}

impl Sample for () {
    fn sample(_: &mut Source) {}
}

impl Sample for String {
    fn sample(source: &mut Source) -> Self {
        source.number().to_string()
    }
}

impl<T: Sample> Sample for Box<T> {
    fn sample(source: &mut Source) -> Self {
        Self::new(T::sample(source))
    }
}

/// The value is leaked.
impl<T: Sample> Sample for &'static T {
    fn sample(source: &mut Source) -> Self {
        Box::leak(Box::sample(source))
    }
}

impl<T: Sample> Sample for Option<T> {
    fn sample(source: &mut Source) -> Self {
        Some(T::sample(source)).filter(|_| source.number() > 0)
    }
}

impl<A: Sample, B: Sample> Sample for (A, B) {
    fn sample(source: &mut Source) -> Self {
        (A::sample(source), B::sample(source))
    }
}
