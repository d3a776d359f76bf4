//! The types of the forms that assertions are rewritten to. They occur only in dead code.

use std::collections::VecDeque;
use std::ops::Deref;

pub struct Name;

pub trait Sequence {
    type Item;
}

impl<T> Sequence for Vec<T> {
    type Item = T;
}

impl<T> Sequence for VecDeque<T> {
    type Item = T;
}

macro_rules! forms {
    ($(fn $name:ident[$($generics:tt)*]($($input:ty),*) -> $output:ty;)*) => {$(
        pub fn $name<$($generics)*>($(_: $input),*) -> $output {
            unreachable!("an assertion is never run")
        }
    )*};
}

forms! {
    fn exists[T]() -> T;
    fn given[T]() -> T;
    fn parameter[T]() -> T;
    fn predicate[](bool) -> Name;
    fn forall[T](T, T, Name) -> bool;
    fn old[T](T) -> T;
    fn same[T](&T, &T) -> bool;
    fn points_to[P, V](&P, V, u32, u32) -> bool;
    fn uninit[P](&P) -> bool;
    fn valid[P, R](&P, R) -> bool;
    fn coq[A](&str, &str, A) -> bool;
    fn split_first[S: Sequence](S) -> Option<(S::Item, S)>;
    fn guarded[T, G: Deref<Target = T>, E](Result<G, E>) -> T;
    fn tests[T, F: FnOnce(T) -> bool](&T, F) -> ();
}
