use primitive::{Int, add, multiply, quotient, same, subtract};

pub use self::adapters::*;

pub trait Iterator {
    type Item;
    fn next(&mut self) -> Option<Self::Item>;

    fn by_ref(&mut self) -> &mut Self { self }
    fn chain<U: IntoIterator<Item = Self::Item>>(self, other: U) -> Chain<Self, U::IntoIter> {
        Chain { first: Some(self), second: Some(other.into_iter()) }
    }
    fn cloned<T: Clone>(self) -> Cloned<Self> where Self: Iterator<Item = &T> { Cloned(self) }
    fn copied<T: Copy>(self) -> Copied<Self> where Self: Iterator<Item = &T> { Copied(self) }
    #[walk = "numbered"]
    fn enumerate(self) -> Enumerate<Self> { Enumerate { items: self, count: 0 } }
    fn map<B, F: FnMut(Self::Item) -> B>(self, f: F) -> Map<Self, F> { Map { items: self, f } }
    fn rev(self) -> Rev<Self> where Self: DoubleEndedIterator { Rev(self) }
    fn take(self, count: usize) -> Take<Self> { Take { items: self, left: count } }
    fn take_while<P: FnMut(&Self::Item) -> bool>(self, test: P) -> TakeWhile<Self, P> {
        TakeWhile { items: self, is_done: false, test }
    }
    #[iterates] fn filter<P: FnMut(&Self::Item) -> bool>(self, test: P) -> Filter<Self, P> { Filter { items: self, test } }
    #[iterates] fn filter_map<B, F: FnMut(Self::Item) -> Option<B>>(self, f: F) -> FilterMap<Self, F> { FilterMap { items: self, f } }
    #[iterates] fn skip(self, count: usize) -> Skip<Self> {
        primitive::without_effects::<Self>();
        Skip { items: self, left: count }
    }
    fn zip<U: IntoIterator>(self, other: U) -> Zip<Self, U::IntoIter> {
        primitive::without_effects::<Self>();
        Zip { first: self, second: other.into_iter() }
    }

    #[iterates] fn collect<B: FromIterator<Self::Item>>(self) -> B { B::from_iter(self) }
    #[iterates] fn sum<S: Sum<Self::Item>>(self) -> S { S::sum(self) }
    #[iterates] fn product<P: Product<Self::Item>>(self) -> P { P::product(self) }
    #[iterates] fn count(self) -> usize { self.fold(0, |count, _| count + 1) }
    #[iterates] fn last(self) -> Option<Self::Item> { self.fold(None, |_, item| Some(item)) }
    #[iterates] fn for_each<F: FnMut(Self::Item)>(self, mut f: F) { for item in self { f(item) } }
    #[iterates] fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, mut result: B, mut f: F) -> B {
        while let Some(item) = self.next() { result = f(result, item); }
        result
    }
    #[iterates] fn reduce<F: FnMut(Self::Item, Self::Item) -> Self::Item>(mut self, f: F) -> Option<Self::Item> {
        let first = self.next()?;
        Some(self.fold(first, f))
    }
    #[iterates] fn max(self) -> Option<Self::Item> where Self::Item: Ord {
        self.reduce(|best, item| if Ord::cmp(&best, &item).is_gt() { best } else { item })
    }
    #[iterates] fn min(self) -> Option<Self::Item> where Self::Item: Ord {
        self.reduce(|best, item| if Ord::cmp(&best, &item).is_gt() { item } else { best })
    }
    #[iterates] fn all<F: FnMut(Self::Item) -> bool>(&mut self, mut test: F) -> bool {
        while let Some(item) = self.next() { if !test(item) { return false; } }
        true
    }
    #[iterates] fn any<F: FnMut(Self::Item) -> bool>(&mut self, mut test: F) -> bool {
        while let Some(item) = self.next() { if test(item) { return true; } }
        false
    }
    #[iterates] fn find<P: FnMut(&Self::Item) -> bool>(&mut self, mut test: P) -> Option<Self::Item> {
        loop { let item = self.next()?; if test(&item) { return Some(item); } }
    }
    #[iterates] fn find_map<B, F: FnMut(Self::Item) -> Option<B>>(&mut self, mut f: F) -> Option<B> {
        loop { if let Some(found) = f(self.next()?) { return Some(found); } }
    }
    #[iterates] fn position<P: FnMut(Self::Item) -> bool>(&mut self, mut test: P) -> Option<usize> {
        let mut position = 0;
        loop { if test(self.next()?) { return Some(position); } position += 1; }
    }
    #[iterates] fn nth(&mut self, count: usize) -> Option<Self::Item> {
        primitive::without_effects::<Self>();
        for _ in 0..count { self.next()?; }
        self.next()
    }
}

#[loose] pub trait DoubleEndedIterator: Iterator { fn next_back(&mut self) -> Option<Self::Item>; }
#[loose] pub trait ExactSizeIterator: Iterator { fn len(&self) -> usize; }
#[loose] pub trait FromIterator<A> { fn from_iter<I: IntoIterator<Item = A>>(items: I) -> Self; }
#[loose] pub trait Extend<A> { fn extend<I: IntoIterator<Item = A>>(&mut self, items: I); }
#[loose] pub trait Sum<A = Self> { fn sum<I: Iterator<Item = A>>(items: I) -> Self; }
#[loose] pub trait Product<A = Self> { fn product<I: Iterator<Item = A>>(items: I) -> Self; }

#[loose]
pub trait IntoIterator {
    type Item;
    type IntoIter: Iterator<Item = Self::Item>;
    fn into_iter(self) -> Self::IntoIter;
}

impl<I: Iterator> IntoIterator for I { type Item = I::Item; type IntoIter = I; fn into_iter(self) -> I { self } }

impl<N: Int> Sum for N { fn sum<I: Iterator<Item = N>>(items: I) -> N { items.fold(0, |a, b| a + b) } }
impl<N: Int> Sum<&N> for N { fn sum<I: Iterator<Item = &N>>(items: I) -> N { items.fold(0, |a, b| a + *b) } }
impl<N: Int> Product for N { fn product<I: Iterator<Item = N>>(items: I) -> N { items.fold(1, |a, b| a * b) } }
impl<N: Int> Product<&N> for N { fn product<I: Iterator<Item = &N>>(items: I) -> N { items.fold(1, |a, b| a * *b) } }

pub fn once<T>(item: T) -> std::option::Single<T> { std::option::Single(Some(item)) }

impl<T: Iterator> Iterator for &mut T {
    type Item = T::Item;
    fn next(&mut self) -> Option<T::Item> { <T as Iterator>::next(*self) }
}

/// A range after `rev` or `step_by`.
#[derive(Clone)]
pub(crate) struct Steps<I> { pub(crate) next: I, pub(crate) last: I, pub(crate) step: I }

#[loose]
impl<I: Int> Steps<I> {
    pub(crate) fn is_done(&self) -> bool { if self.step < 0 { self.next < self.last } else { self.last < self.next } }

    pub fn step_by(self, step: usize) -> Self {
        assert!(step != 0);
        Self { step: multiply(self.step, same(step)), ..self }
    }

    pub fn rev(self) -> Self {
        if self.is_done() { return self; }
        let span = multiply(quotient(subtract(self.last, self.next), self.step), self.step);
        Self { next: add(self.next, span), last: self.next, step: subtract(0, self.step) }
    }
}

#[loose] impl<I> Default for Steps<I> {}
impl<I: Int> Iterator for Steps<I> {
    type Item = I;
    fn next(&mut self) -> Option<I> {
        if self.is_done() { return None; }
        Some(std::mem::replace(&mut self.next, add(self.next, self.step)))
    }
}

#[adapts]
#[derive(Clone, Default)]
pub struct Enumerate<I> { pub(crate) items: I, pub(crate) count: usize }

impl<I: Iterator> Iterator for Enumerate<I> {
    type Item = (usize, I::Item);
    fn next(&mut self) -> Option<(usize, I::Item)> {
        let item = <I as Iterator>::next(&mut self.items)?;
        Some((std::mem::replace(&mut self.count, add(self.count, 1)), item))
    }
}
impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Enumerate<I> {
    fn next_back(&mut self) -> Option<(usize, I::Item)> {
        let item = self.items.next_back()?;
        Some((add(self.count, self.items.len()), item))
    }
}
impl<I: ExactSizeIterator> ExactSizeIterator for Enumerate<I> { fn len(&self) -> usize { self.items.len() } }
