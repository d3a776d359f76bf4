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

pub fn min<I: primitive::Int>(a: I, b: I) -> I { if b < a { b } else { a } }
pub fn max<I: primitive::Int>(a: I, b: I) -> I { if b < a { a } else { b } }

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ordering { Less = -1, Equal = 0, Greater = 1 }

impl Ordering {
    pub fn is_eq(self) -> bool { self as i8 == 0 }
    pub fn is_ne(self) -> bool { self as i8 != 0 }
    pub fn is_lt(self) -> bool { (self as i8) < 0 }
    pub fn is_le(self) -> bool { self as i8 <= 0 }
    pub fn is_gt(self) -> bool { self as i8 > 0 }
    pub fn is_ge(self) -> bool { self as i8 >= 0 }
    pub fn reverse(self) -> Self { 0i8.cmp(&(self as i8)) }
    pub fn then(self, other: Self) -> Self { if self.is_eq() { other } else { self } }
}
