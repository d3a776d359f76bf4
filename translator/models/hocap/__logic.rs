//! The forms that assertions are rewritten to.

#[logic]
pub struct Name { name: usize }

pub trait Sequence { type Item; }

#[logic] pub fn exists<T>() -> T {}
#[logic] pub fn given<T>() -> T {}
#[logic] pub fn parameter<T>() -> T {}
#[logic] pub fn predicate(body: bool) -> Name {}
#[logic] pub fn forall<T>(low: T, high: T, body: Name) -> bool {}
#[logic] pub fn old<T>(value: T) -> T {}
#[logic] pub fn same<T>(a: &T, b: &T) -> bool {}
#[logic] pub fn points_to<P, V>(place: &P, value: V, numerator: u32, denominator: u32) -> bool {}
#[logic] pub fn uninit<P>(place: &P) -> bool {}
#[logic] pub fn valid<P, R>(place: &P, resources: R) -> bool {}
#[logic] pub fn coq<A>(file: &str, name: &str, arguments: A) -> bool {}
#[logic] pub fn split_first<S: Sequence>(items: S) -> Option<(S::Item, S)> {}
#[logic] pub fn protected<T>(lock: &std::sync::Mutex<T>) -> T {}
