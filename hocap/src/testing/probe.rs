//! Asks whether a type has a trait, in code that must compile either way.
//!
//! A call on `&Probe` finds the method of `Probe` if its bound holds, and else that of `&Probe`.

use std::fmt::Debug;
use std::marker::PhantomData;

use super::{Sample, Source, exact};

pub struct Probe<T>(PhantomData<T>);

impl<T> Default for Probe<T> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

pub struct Shown<'a, T>(pub &'a T);

pub struct Both<'a, T>(pub &'a T, pub &'a T);

pub mod prelude {
    pub use super::{MayCompare as _, MayPrint as _, MaySample as _, MayShow as _};
}

pub trait MaySample<T> {
    fn can_sample(&self) -> bool {
        false
    }

    fn sample(&self, _: &mut Source) -> T {
        unreachable!("the method is left out")
    }
}

impl<T> MaySample<T> for &Probe<T> {}

impl<T: Sample> MaySample<T> for Probe<T> {
    fn can_sample(&self) -> bool {
        true
    }

    fn sample(&self, source: &mut Source) -> T {
        T::sample(source)
    }
}

pub trait MayShow {
    fn can_show(&self) -> bool {
        false
    }
}

impl<T> MayShow for &Probe<T> {}

impl<T: Debug> MayShow for Probe<T> {
    fn can_show(&self) -> bool {
        true
    }
}

pub trait MayPrint {
    fn text(&self) -> String {
        unreachable!("the method is left out")
    }
}

impl<T> MayPrint for &Shown<'_, T> {}

impl<T: Debug> MayPrint for Shown<'_, T> {
    fn text(&self) -> String {
        format!("{:?}", self.0)
    }
}

pub trait MayCompare {
    fn are_equal(&self) -> bool {
        exact::give_up()
    }
}

impl<T> MayCompare for &Both<'_, T> {}

impl<T: PartialEq> MayCompare for Both<'_, T> {
    fn are_equal(&self) -> bool {
        self.0 == self.1
    }
}
