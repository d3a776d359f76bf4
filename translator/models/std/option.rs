use std::mem;
use std::ops::{Deref, DerefMut};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[exact]
pub enum Option<T> { None, Some(T) }

impl<T> Default for Option<T> { fn default() -> Self { None } }
impl<T> From<T> for Option<T> { fn from(value: T) -> Self { Some(value) } }

impl<T> Option<T> {
    pub fn is_some(&self) -> bool { match *self { Some(_) => true, None => false } }
    pub fn is_none(&self) -> bool { match *self { Some(_) => false, None => true } }
    pub fn is_some_and<F: FnOnce(T) -> bool>(self, test: F) -> bool { match self { Some(x) => test(x), None => false } }
    pub fn is_none_or<F: FnOnce(T) -> bool>(self, test: F) -> bool { match self { Some(x) => test(x), None => true } }
    pub fn as_ref(&self) -> Option<&T> { match self { Some(x) => Some(x), None => None } }
    pub fn as_mut(&mut self) -> Option<&mut T> { match self { Some(x) => Some(x), None => None } }
    pub fn as_deref(&self) -> Option<&T::Target> where T: Deref { match self { Some(x) => Some(&**x), None => None } }
    pub fn as_deref_mut(&mut self) -> Option<&mut T::Target> where T: DerefMut {
        match self { Some(x) => Some(&mut **x), None => None }
    }
    pub fn unwrap(self) -> T { match self { Some(x) => x, None => panic!() } }
    pub fn expect(self, message: &str) -> T { self.unwrap() }
    pub fn unwrap_unchecked(self) -> T { self.unwrap() }
    pub fn unwrap_or(self, default: T) -> T { match self { Some(x) => x, None => default } }
    pub fn unwrap_or_else<F: FnOnce() -> T>(self, make: F) -> T { match self { Some(x) => x, None => make() } }
    pub fn unwrap_or_default(self) -> T where T: Default { match self { Some(x) => x, None => T::default() } }
    pub fn map<U, F: FnOnce(T) -> U>(self, f: F) -> Option<U> { match self { Some(x) => Some(f(x)), None => None } }
    pub fn map_or<U, F: FnOnce(T) -> U>(self, default: U, f: F) -> U { match self { Some(x) => f(x), None => default } }
    pub fn map_or_else<U, D: FnOnce() -> U, F: FnOnce(T) -> U>(self, default: D, f: F) -> U {
        match self { Some(x) => f(x), None => default() }
    }
    pub fn inspect<F: FnOnce(&T)>(self, f: F) -> Self { if let Some(x) = &self { f(x); } self }
    pub fn ok_or<E>(self, error: E) -> Result<T, E> { match self { Some(x) => Ok(x), None => Err(error) } }
    pub fn ok_or_else<E, F: FnOnce() -> E>(self, error: F) -> Result<T, E> {
        match self { Some(x) => Ok(x), None => Err(error()) }
    }
    pub fn and<U>(self, other: Option<U>) -> Option<U> { match self { Some(_) => other, None => None } }
    pub fn and_then<U, F: FnOnce(T) -> Option<U>>(self, f: F) -> Option<U> { match self { Some(x) => f(x), None => None } }
    pub fn filter<P: FnOnce(&T) -> bool>(self, test: P) -> Self {
        if let Some(x) = self { if test(&x) { return Some(x); } }
        None
    }
    pub fn or(self, other: Self) -> Self { match self { Some(x) => Some(x), None => other } }
    pub fn or_else<F: FnOnce() -> Self>(self, other: F) -> Self { match self { Some(x) => Some(x), None => other() } }
    pub fn xor(self, other: Self) -> Self {
        match (self, other) { (Some(x), None) => Some(x), (None, Some(y)) => Some(y), _ => None }
    }
    pub fn zip<U>(self, other: Option<U>) -> Option<(T, U)> {
        match (self, other) { (Some(x), Some(y)) => Some((x, y)), _ => None }
    }
    pub fn take(&mut self) -> Self { mem::replace(self, None) }
    pub fn take_if<P: FnOnce(&mut T) -> bool>(&mut self, test: P) -> Self {
        if self.as_mut().is_some_and(test) { self.take() } else { None }
    }
    pub fn replace(&mut self, value: T) -> Self { mem::replace(self, Some(value)) }
    pub fn insert(&mut self, value: T) -> &mut T { *self = Some(value); self.as_mut().unwrap() }
    pub fn get_or_insert(&mut self, value: T) -> &mut T {
        if self.is_none() { *self = Some(value); }
        self.as_mut().unwrap()
    }
    pub fn get_or_insert_default(&mut self) -> &mut T where T: Default { self.get_or_insert_with(T::default) }
    pub fn get_or_insert_with<F: FnOnce() -> T>(&mut self, make: F) -> &mut T {
        if self.is_none() { *self = Some(make()); }
        self.as_mut().unwrap()
    }
}

impl<T> Option<&T> {
    pub fn copied(self) -> Option<T> where T: Copy { match self { Some(x) => Some(*x), None => None } }
    pub fn cloned(self) -> Option<T> where T: Clone { match self { Some(x) => Some(T::clone(x)), None => None } }
}

impl<T> Option<&mut T> {
    pub fn copied(self) -> Option<T> where T: Copy { match self { Some(x) => Some(*x), None => None } }
    pub fn cloned(self) -> Option<T> where T: Clone { match self { Some(x) => Some(T::clone(x)), None => None } }
}

impl<T> Option<Option<T>> {
    pub fn flatten(self) -> Option<T> { match self { Some(x) => x, None => None } }
}

impl<T, U> Option<(T, U)> {
    pub fn unzip(self) -> (Option<T>, Option<U>) { match self { Some((x, y)) => (Some(x), Some(y)), None => (None, None) } }
}

impl<T, E> Option<Result<T, E>> {
    pub fn transpose(self) -> Result<Option<T>, E> { match self { Some(x) => x.map(Some), None => Ok(None) } }
}

pub(crate) struct Single<T>(pub(crate) Option<T>);
impl<T> Iterator for Single<T> { type Item = T; fn next(&mut self) -> Option<T> { self.0.take() } }
impl<T> IntoIterator for Option<T> { type Item = T; type IntoIter = Single<T>; fn into_iter(self) -> Single<T> { Single(self) } }
