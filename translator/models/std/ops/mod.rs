pub use self::operator::*;
pub use self::range::*;

pub trait Drop { fn drop(&mut self); }

pub trait Deref { type Target: ?Sized; fn deref(&self) -> &Self::Target; }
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

/// The type `fn(..) -> R`.
#[exact]
pub(crate) struct Function<A, R> { code: primitive::Lambda<R>, takes: std::marker::PhantomData<A> }

#[library = "call_pointer()"] fn call<A, R>(code: primitive::Lambda<R>, arguments: A) -> R {}

fn pointer_to<A, F: FnOnce<A>>(function: F) -> Function<A, F::Output> {
    let code = primitive::lambda(move |arguments: A| <F as FnOnce<A>>::call_once(function, arguments));
    Function { code, takes: std::marker::PhantomData }
}

impl<A, R> Copy for Function<A, R> {}
impl<A, R> Clone for Function<A, R> { fn clone(&self) -> Self { *self } }
impl<A, R> Eq for Function<A, R> {}
impl<A, R> PartialEq for Function<A, R> {}
impl<A, R> FnOnce<A> for Function<A, R> { type Output = R; fn call_once(self, args: A) -> R { call(self.code, args) } }
impl<A, R> FnMut<A> for Function<A, R> { fn call_mut(&mut self, args: A) -> R { call(self.code, args) } }
impl<A, R> Fn<A> for Function<A, R> { fn call(&self, args: A) -> R { call(self.code, args) } }
