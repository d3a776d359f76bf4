#[iterates]
#[derive(Clone)]
pub struct Map<I, F> { pub(crate) items: I, pub(crate) f: F }

impl<B, I: Iterator, F: FnMut(I::Item) -> B> Iterator for Map<I, F> {
    type Item = B;
    fn next(&mut self) -> Option<B> { Some((self.f)(self.items.next()?)) }
}
impl<B, I: DoubleEndedIterator, F: FnMut(I::Item) -> B> DoubleEndedIterator for Map<I, F> {
    fn next_back(&mut self) -> Option<B> { Some((self.f)(self.items.next_back()?)) }
}
impl<B, I: ExactSizeIterator, F: FnMut(I::Item) -> B> ExactSizeIterator for Map<I, F> {
    fn len(&self) -> usize { self.items.len() }
}

#[adapts]
#[derive(Clone)]
pub struct Filter<I, P> { pub(crate) items: I, pub(crate) test: P }

impl<I: Iterator, P: FnMut(&I::Item) -> bool> Iterator for Filter<I, P> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> { loop { let item = self.items.next()?; if (self.test)(&item) { return Some(item); } } }
}
impl<I: DoubleEndedIterator, P: FnMut(&I::Item) -> bool> DoubleEndedIterator for Filter<I, P> {
    fn next_back(&mut self) -> Option<I::Item> { loop { let item = self.items.next_back()?; if (self.test)(&item) { return Some(item); } } }
}

#[adapts]
#[derive(Clone)]
pub struct FilterMap<I, F> { pub(crate) items: I, pub(crate) f: F }

impl<B, I: Iterator, F: FnMut(I::Item) -> Option<B>> Iterator for FilterMap<I, F> {
    type Item = B;
    fn next(&mut self) -> Option<B> { loop { if let Some(found) = (self.f)(self.items.next()?) { return Some(found); } } }
}

#[adapts]
#[derive(Clone)]
pub struct TakeWhile<I, P> { pub(crate) items: I, pub(crate) is_done: bool, pub(crate) test: P }

impl<I: Iterator, P: FnMut(&I::Item) -> bool> Iterator for TakeWhile<I, P> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> {
        if self.is_done { return None; }
        let item = self.items.next()?;
        self.is_done = !(self.test)(&item);
        if self.is_done { None } else { Some(item) }
    }
}

#[adapts]
#[derive(Clone)]
pub struct Take<I> { pub(crate) items: I, pub(crate) left: usize }

impl<I: Iterator> Iterator for Take<I> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> { self.left = self.left.checked_sub(1)?; self.items.next() }
}

#[adapts]
#[derive(Clone)]
pub struct Skip<I> { pub(crate) items: I, pub(crate) left: usize }

impl<I: Iterator> Iterator for Skip<I> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> { self.items.nth(std::mem::take(&mut self.left)) }
}

#[adapts]
#[derive(Clone)]
pub struct Zip<A, B> { pub(crate) first: A, pub(crate) second: B }

impl<A: Iterator, B: Iterator> Iterator for Zip<A, B> {
    type Item = (A::Item, B::Item);
    fn next(&mut self) -> Option<(A::Item, B::Item)> { Some((self.first.next()?, self.second.next()?)) }
}

/// The first is dropped as soon as it ends.
#[adapts]
#[derive(Clone)]
pub struct Chain<A, B> { pub(crate) first: Option<A>, pub(crate) second: Option<B> }

impl<A: Default, B: Default> Default for Chain<A, B> {}
impl<A: Iterator, B: Iterator<Item = A::Item>> Iterator for Chain<A, B> {
    type Item = A::Item;
    fn next(&mut self) -> Option<A::Item> {
        if let Some(item) = self.first.as_mut().and_then(|it| it.next()) { return Some(item); }
        self.first = None;
        self.second.as_mut()?.next()
    }
}

#[adapts]
#[derive(Clone, Default)]
pub struct Rev<I>(pub(crate) I);

impl<I: DoubleEndedIterator> Iterator for Rev<I> { type Item = I::Item; fn next(&mut self) -> Option<I::Item> { self.0.next_back() } }
impl<I: DoubleEndedIterator> DoubleEndedIterator for Rev<I> { fn next_back(&mut self) -> Option<I::Item> { self.0.next() } }
impl<I: DoubleEndedIterator + ExactSizeIterator> ExactSizeIterator for Rev<I> { fn len(&self) -> usize { self.0.len() } }

#[iterates]
#[derive(Clone, Default)]
pub struct Cloned<I>(pub(crate) I);

#[adapts]
#[derive(Clone, Default)]
pub struct Copied<I>(pub(crate) I);

macro_rules! of_references {
    ($($adapter:ident $bound:ident $method:ident;)*) => {$(
        impl<T: $bound, I: Iterator<Item = &T>> Iterator for $adapter<I> {
            type Item = T;
            fn next(&mut self) -> Option<T> { self.0.next().$method() }
        }
        impl<T: $bound, I: DoubleEndedIterator<Item = &T>> DoubleEndedIterator for $adapter<I> {
            fn next_back(&mut self) -> Option<T> { self.0.next_back().$method() }
        }
        impl<T: $bound, I: ExactSizeIterator<Item = &T>> ExactSizeIterator for $adapter<I> {
            fn len(&self) -> usize { self.0.len() }
        }
    )*};
}
of_references! { Cloned Clone cloned; Copied Copy copied; }
