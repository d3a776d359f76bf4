pub trait PartialEq<Rhs = Self> {
    fn eq(&self, other: &Rhs) -> bool;
    fn ne(&self, other: &Rhs) -> bool { !<Self as PartialEq<Rhs>>::eq(self, other) }
}

pub trait Eq: PartialEq {}

impl<A: PartialEq<B>, B> PartialEq<&B> for &A {
    fn eq(&self, other: &&B) -> bool { **self == **other }
    fn ne(&self, other: &&B) -> bool { **self != **other }
}
impl<A: PartialEq<B>, B> PartialEq<&mut B> for &mut A {
    fn eq(&self, other: &&mut B) -> bool { **self == **other }
    fn ne(&self, other: &&mut B) -> bool { **self != **other }
}
impl<A: PartialEq<B>, B> PartialEq<&B> for &mut A {
    fn eq(&self, other: &&B) -> bool { **self == **other }
    fn ne(&self, other: &&B) -> bool { **self != **other }
}
impl<A: PartialEq<B>, B> PartialEq<&mut B> for &A {
    fn eq(&self, other: &&mut B) -> bool { **self == **other }
    fn ne(&self, other: &&mut B) -> bool { **self != **other }
}
impl<T: Eq> Eq for &T {}
impl<T: Eq> Eq for &mut T {}

#[loose]
pub trait PartialOrd<Rhs = Self>: PartialEq<Rhs> {
    fn partial_cmp(&self, other: &Rhs) -> Option<Ordering>;
    fn lt(&self, other: &Rhs) -> bool { is_lt(<Self as PartialOrd<Rhs>>::partial_cmp(self, other)) }
    fn le(&self, other: &Rhs) -> bool { is_le(<Self as PartialOrd<Rhs>>::partial_cmp(self, other)) }
    fn gt(&self, other: &Rhs) -> bool { is_gt(<Self as PartialOrd<Rhs>>::partial_cmp(self, other)) }
    fn ge(&self, other: &Rhs) -> bool { is_ge(<Self as PartialOrd<Rhs>>::partial_cmp(self, other)) }
}

pub(crate) fn is_lt(order: Option<Ordering>) -> bool { match order { Some(it) => it.is_lt(), None => false } }
pub(crate) fn is_le(order: Option<Ordering>) -> bool { match order { Some(it) => it.is_le(), None => false } }
pub(crate) fn is_gt(order: Option<Ordering>) -> bool { match order { Some(it) => it.is_gt(), None => false } }
pub(crate) fn is_ge(order: Option<Ordering>) -> bool { match order { Some(it) => it.is_ge(), None => false } }

#[loose]
pub trait Ord: Eq + PartialOrd {
    fn cmp(&self, other: &Self) -> Ordering;
    fn min(self, other: Self) -> Self { if other < self { other } else { self } }
    fn max(self, other: Self) -> Self { if other < self { self } else { other } }
    fn clamp(self, low: Self, high: Self) -> Self {
        assert!(low <= high);
        if self < low { low } else if self > high { high } else { self }
    }
}

pub fn min<T: Ord>(a: T, b: T) -> T { Ord::min(a, b) }
pub fn max<T: Ord>(a: T, b: T) -> T { Ord::max(a, b) }

/// The order of a pointer is that of its target.
macro_rules! order_of_target {
    ($($pointer:ty),*) => {$(
        impl<T: PartialOrd> PartialOrd for $pointer {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> { PartialOrd::partial_cmp(&**self, &**other) }
            fn lt(&self, other: &Self) -> bool { **self < **other }
            fn le(&self, other: &Self) -> bool { **self <= **other }
            fn gt(&self, other: &Self) -> bool { **self > **other }
            fn ge(&self, other: &Self) -> bool { **self >= **other }
        }
        impl<T: Ord> Ord for $pointer { fn cmp(&self, other: &Self) -> Ordering { Ord::cmp(&**self, &**other) } }
    )*};
}
order_of_target!(&T, &mut T, Box<T>, std::sync::Arc<T>);

macro_rules! order_of_scalar {
    ($($parameter:ident)?: $scalar:ty) => {
        impl$(<$parameter: primitive::Int>)? PartialOrd for $scalar {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> { Some(Ord::cmp(self, other)) }
            fn lt(&self, other: &Self) -> bool { *self < *other }
            fn le(&self, other: &Self) -> bool { *self <= *other }
            fn gt(&self, other: &Self) -> bool { *self > *other }
            fn ge(&self, other: &Self) -> bool { *self >= *other }
        }
        impl$(<$parameter: primitive::Int>)? Ord for $scalar {
            fn cmp(&self, other: &Self) -> Ordering {
                if *self < *other { Ordering::Less } else if *self == *other { Ordering::Equal } else { Ordering::Greater }
            }
        }
    };
}
order_of_scalar!(I: I);
order_of_scalar!(: bool);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Reverse<T>(pub T);

impl<T: PartialOrd> PartialOrd for Reverse<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> { PartialOrd::partial_cmp(&other.0, &self.0) }
    fn lt(&self, other: &Self) -> bool { other.0 < self.0 }
    fn le(&self, other: &Self) -> bool { other.0 <= self.0 }
    fn gt(&self, other: &Self) -> bool { other.0 > self.0 }
    fn ge(&self, other: &Self) -> bool { other.0 >= self.0 }
}
impl<T: Ord> Ord for Reverse<T> { fn cmp(&self, other: &Self) -> Ordering { Ord::cmp(&other.0, &self.0) } }

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[exact]
pub enum Ordering { Less = -1, Equal = 0, Greater = 1 }

impl Ordering {
    pub fn is_eq(self) -> bool { self as i8 == 0 }
    pub fn is_ne(self) -> bool { self as i8 != 0 }
    pub fn is_lt(self) -> bool { (self as i8) < 0 }
    pub fn is_le(self) -> bool { self as i8 <= 0 }
    pub fn is_gt(self) -> bool { self as i8 > 0 }
    pub fn is_ge(self) -> bool { self as i8 >= 0 }
    pub fn reverse(self) -> Self { 0i8.cmp(&(self as i8)) }
    pub fn then_with<F: FnOnce() -> Self>(self, other: F) -> Self { if self.is_eq() { other() } else { self } }
    pub fn then(self, other: Self) -> Self { if self.is_eq() { other } else { self } }
}
