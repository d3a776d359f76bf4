//! What generated programs are built from. This is their source text, not a module of the test.
pub use std::cell::Cell;
pub use std::collections::VecDeque;
pub use std::mem;
use std::ops::{Deref, DerefMut};
pub use std::sync::atomic::{Ordering::SeqCst, *};

/// A hash of everything that has happened, in order.
pub struct Log(Cell<u64>);

fn mix(hash: u64, event: u64) -> u64 {
    hash.wrapping_mul(1_000_003).wrapping_add(event)
}

impl Log {
    pub fn new() -> Self { Self(Cell::new(1)) }
    pub fn get(&self) -> u64 { self.0.get() }
    pub fn note(&self, event: u64) { self.0.set(mix(self.0.get(), event)) }
    pub fn see<T: Digest + ?Sized>(&self, value: &T) { self.note(value.digest()) }
    pub fn mark(&self, id: u8) -> Mark<'_> { self.note(id.into()); Mark { log: self, id } }

    /// The value, which the translator cannot fold, and an effect.
    pub fn at<T>(&self, event: u64, value: T) -> T { self.note(event); value }
}

pub struct Mark<'a> { log: &'a Log, id: u8 }

impl Drop for Mark<'_> {
    fn drop(&mut self) { self.log.note(1000 + self.id as u64) }
}
impl Clone for Mark<'_> {
    fn clone(&self) -> Self { self.log.mark(self.id.wrapping_add(100)) }
}
impl PartialEq for Mark<'_> {
    fn eq(&self, other: &Self) -> bool { self.log.at(self.id.into(), self.id % 2 == other.id % 2) }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Pair<A, B> { pub first: A, pub second: B }

#[derive(Clone, Copy, PartialEq)]
pub enum Shape<A, B> { Empty, One(A), Two { left: A, right: B } }

#[derive(Clone, Copy, PartialEq)]
pub enum Level { Low = -2, Middle, High = 300 }

/// It has a destructor of its own, and is reached through `Deref`.
#[derive(Clone, PartialEq)]
pub struct Guard<'a, T>(pub T, pub Mark<'a>);

impl<T> Drop for Guard<'_, T> {
    fn drop(&mut self) { self.1.log.note(2000) }
}
impl<T> Deref for Guard<'_, T> {
    type Target = T;
    fn deref(&self) -> &T { self.1.log.at(2001, &self.0) }
}
impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T { self.1.log.at(2002, &mut self.0) }
}

pub fn choose<T>(first: bool, a: T, b: T) -> T { if first { a } else { b } }
pub fn once<A, R>(argument: A, f: impl FnOnce(A) -> R) -> R { f(argument) }
pub fn twice<A: Clone, R, F: FnMut(A) -> R>(argument: A, mut f: F) -> R { f(argument.clone()); f(argument) }

// Their variables have the names of generated ones, and only hygiene keeps them apart.
macro_rules! second {
    ($l:ident, $first:expr, $second:expr) => {({ let v1 = $first; let v2 = $second; $l.see(&v1); v2 })};
}
macro_rules! last {
    ($l:ident: => $value:expr) => { $value };
    ($l:ident: $first:expr; $($rest:expr;)* => $value:expr) => {
        match $first { v3 => { $l.see(&v3); last!($l: $($rest;)* => $value) } }
    };
}
macro_rules! typed { ($ty:ty, $value:expr) => { $crate::prelude::same::<$ty>($value) } }
macro_rules! keep { ($l:ident, $value:expr) => { let v1 = $value; $l.see(&v1); } }
macro_rules! define { ($name:ident: $ty:ty = $value:expr) => { let mut $name: $ty = $value; } }

pub fn same<T>(value: T) -> T { value }

pub trait Digest {
    fn digest(&self) -> u64;
    fn then_digest(&self, next: &impl Digest) -> u64 { mix(self.digest(), next.digest()) }
    fn into_digest(self) -> u64 where Self: Sized { self.digest() }
}

impl Digest for u8 { fn digest(&self) -> u64 { *self as u64 } }
impl Digest for i8 { fn digest(&self) -> u64 { (*self as i128).digest() } }
impl Digest for u16 { fn digest(&self) -> u64 { *self as u64 } }
impl Digest for i16 { fn digest(&self) -> u64 { (*self as i128).digest() } }
impl Digest for u32 { fn digest(&self) -> u64 { *self as u64 } }
impl Digest for i32 { fn digest(&self) -> u64 { (*self as i128).digest() } }
impl Digest for u64 { fn digest(&self) -> u64 { (*self as i128).digest() } }
impl Digest for i64 { fn digest(&self) -> u64 { (*self as i128).digest() } }
impl Digest for usize { fn digest(&self) -> u64 { (*self as i128).digest() } }
impl Digest for isize { fn digest(&self) -> u64 { (*self as i128).digest() } }
impl Digest for u128 { fn digest(&self) -> u64 { (*self % 1_000_000_007) as u64 } }
impl Digest for i128 { fn digest(&self) -> u64 { (*self % 1_000_000_007) as u64 } }
impl Digest for bool { fn digest(&self) -> u64 { *self as u64 } }
impl Digest for Level { fn digest(&self) -> u64 { *self as u64 } }
impl Digest for Mark<'_> { fn digest(&self) -> u64 { self.id.digest() } }
impl Digest for AtomicU8 { fn digest(&self) -> u64 { self.load(SeqCst).digest() } }
impl Digest for AtomicI16 { fn digest(&self) -> u64 { self.load(SeqCst).digest() } }
impl Digest for AtomicI32 { fn digest(&self) -> u64 { self.load(SeqCst).digest() } }
impl Digest for AtomicU64 { fn digest(&self) -> u64 { self.load(SeqCst).digest() } }
impl<T: Digest + Copy> Digest for Cell<T> { fn digest(&self) -> u64 { self.get().digest() } }
impl<T: Digest> Digest for Box<T> { fn digest(&self) -> u64 { T::digest(self) } }
impl<T: Digest> Digest for Guard<'_, T> { fn digest(&self) -> u64 { self.0.then_digest(&self.1) } }
impl<A: Digest, B: Digest> Digest for (A, B) { fn digest(&self) -> u64 { self.0.then_digest(&self.1) } }
impl<A: Digest, B: Digest> Digest for Pair<A, B> {
    fn digest(&self) -> u64 { self.first.then_digest(&self.second) }
}
impl<T: Digest> Digest for Option<T> {
    fn digest(&self) -> u64 { self.as_ref().map_or(7, T::digest) }
}
impl<A: Digest, B: Digest> Digest for Result<A, B> {
    fn digest(&self) -> u64 { match self { Ok(a) => a.digest(), Err(b) => !b.digest() } }
}
impl<A: Digest, B: Digest> Digest for Shape<A, B> {
    fn digest(&self) -> u64 {
        match self { Self::Empty => 9, Self::One(a) => a.digest(), Self::Two { left, right } => left.then_digest(right) }
    }
}
impl<T: Digest> Digest for [T] {
    fn digest(&self) -> u64 { self.iter().fold(5, |hash, it| mix(hash, it.digest())) }
}
impl<T: Digest, const N: usize> Digest for [T; N] {
    fn digest(&self) -> u64 {
        let mut hash = 3;
        for index in 0..N { hash = mix(hash, self[index].digest()); }
        hash
    }
}
