pub trait Drop { fn drop(&mut self); }

pub trait Deref { type Target; fn deref(&self) -> &Self::Target; }
pub trait DerefMut: Deref { fn deref_mut(&mut self) -> &mut Self::Target; }

impl<T> Deref for &T { type Target = T; fn deref(&self) -> &T { *self } }
impl<T> Deref for &mut T { type Target = T; fn deref(&self) -> &T { &**self } }
impl<T> DerefMut for &mut T { fn deref_mut(&mut self) -> &mut T { *self } }

pub trait FnOnce<Args> { type Output; fn call_once(self, args: Args) -> Self::Output; }
pub trait FnMut<Args>: FnOnce<Args> { fn call_mut(&mut self, args: Args) -> Self::Output; }
pub trait Fn<Args>: FnMut<Args> { fn call(&self, args: Args) -> Self::Output; }

impl<A, F: Fn<A>> FnOnce<A> for &F {
    type Output = F::Output;
    fn call_once(self, args: A) -> F::Output { <F as Fn<A>>::call(self, args) }
}
impl<A, F: Fn<A>> FnMut<A> for &F {
    fn call_mut(&mut self, args: A) -> F::Output { <F as Fn<A>>::call(*self, args) }
}
impl<A, F: Fn<A>> Fn<A> for &F {
    fn call(&self, args: A) -> F::Output { <F as Fn<A>>::call(*self, args) }
}
impl<A, F: FnMut<A>> FnOnce<A> for &mut F {
    type Output = F::Output;
    fn call_once(self, args: A) -> F::Output { <F as FnMut<A>>::call_mut(self, args) }
}
impl<A, F: FnMut<A>> FnMut<A> for &mut F {
    fn call_mut(&mut self, args: A) -> F::Output { <F as FnMut<A>>::call_mut(*self, args) }
}

/// What is behind a returned `impl Fn`: it has the traits of its bounds and no others.
/// `CALLS` is 1 for `FnMut` and 2 for `Fn`; `COPIES` is 1 for `Clone` and 2 for `Copy`.
pub(crate) struct Opaque<F, const CALLS: usize, const COPIES: usize>(F);

impl<A, F: FnOnce<A>, const M: usize, const N: usize> FnOnce<A> for Opaque<F, M, N> {
    type Output = F::Output;
    fn call_once(self, args: A) -> F::Output { <F as FnOnce<A>>::call_once(self.0, args) }
}
impl<A, F: FnMut<A>, const N: usize> FnMut<A> for Opaque<F, 1, N> {
    fn call_mut(&mut self, args: A) -> F::Output { <F as FnMut<A>>::call_mut(&mut self.0, args) }
}
impl<A, F: FnMut<A>, const N: usize> FnMut<A> for Opaque<F, 2, N> {
    fn call_mut(&mut self, args: A) -> F::Output { <F as FnMut<A>>::call_mut(&mut self.0, args) }
}
impl<A, F: Fn<A>, const N: usize> Fn<A> for Opaque<F, 2, N> {
    fn call(&self, args: A) -> F::Output { <F as Fn<A>>::call(&self.0, args) }
}
impl<F: Clone, const M: usize> Clone for Opaque<F, M, 1> { fn clone(&self) -> Self { Opaque(<F as Clone>::clone(&self.0)) } }
impl<F: Clone, const M: usize> Clone for Opaque<F, M, 2> { fn clone(&self) -> Self { Opaque(<F as Clone>::clone(&self.0)) } }
impl<F, const M: usize> Copy for Opaque<F, M, 2> {}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Range<I> { pub start: I, pub end: I }

impl<I: primitive::Int> Range<I> {
    pub fn contains(&self, item: &I) -> bool { self.start <= *item && *item < self.end }
    pub fn is_empty(&self) -> bool { self.end <= self.start }
    #[loose] pub fn len(&self) -> usize { primitive::same(primitive::subtract(self.end, self.start).max(0)) }
    #[loose] pub fn rev(self) -> std::iter::Steps<I> {
        std::iter::Steps { next: primitive::subtract(self.end, 1), last: self.start, step: -1 }
    }
    #[loose] pub fn step_by(self, step: usize) -> std::iter::Steps<I> {
        std::iter::Steps { next: self.start, last: primitive::subtract(self.end, 1), step: 1 }.step_by(step)
    }
}

impl<I: primitive::Int> Iterator for Range<I> {
    type Item = I;
    fn next(&mut self) -> Option<I> {
        if self.end <= self.start { return None; }
        Some(std::mem::replace(&mut self.start, primitive::add(self.start, 1)))
    }
}

/// When it is exhausted, `start` is past `end`, and perhaps outside `I`.
#[derive(Clone)]
pub struct RangeInclusive<I> { start: I, end: I }

impl<I: PartialEq> PartialEq for RangeInclusive<I> {}
impl<I: Eq> Eq for RangeInclusive<I> {}

impl<I: primitive::Int> RangeInclusive<I> {
    pub fn contains(&self, item: &I) -> bool { self.start <= *item && *item <= self.end }
    pub fn is_empty(&self) -> bool { self.end < self.start }
    #[loose] pub fn rev(self) -> std::iter::Steps<I> { std::iter::Steps { next: self.end, last: self.start, step: -1 } }
    #[loose] pub fn step_by(self, step: usize) -> std::iter::Steps<I> {
        std::iter::Steps { next: self.start, last: self.end, step: 1 }.step_by(step)
    }
}

impl<I: primitive::Int> Iterator for RangeInclusive<I> {
    type Item = I;
    fn next(&mut self) -> Option<I> {
        if self.end < self.start { return None; }
        Some(std::mem::replace(&mut self.start, primitive::add(self.start, 1)))
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct RangeFrom<I> { pub start: I }

impl<I: primitive::Int> Iterator for RangeFrom<I> {
    type Item = I;
    fn next(&mut self) -> Option<I> { Some(std::mem::replace(&mut self.start, self.start + 1)) }
}
