use primitive::Int;

#[loose] pub trait Index<K> { type Output: ?Sized; fn index(&self, key: K) -> &Self::Output; }
#[loose] pub trait IndexMut<K>: Index<K> { fn index_mut(&mut self, key: K) -> &mut Self::Output; }
#[loose] pub trait Neg { type Output; fn neg(self) -> Self::Output; }
#[loose] pub trait Not { type Output; fn not(self) -> Self::Output; }

impl<I: Int> Neg for I { type Output = I; fn neg(self) -> I { -self } }
impl<I: Int> Not for I { type Output = I; fn not(self) -> I { !self } }
impl Not for bool { type Output = bool; fn not(self) -> bool { !self } }

/// Each with the type of its right side: a shift takes any integer there.
macro_rules! binary {
    ($($interface:ident $method:ident $assigning:ident $assign:ident $sign:tt $right:ident $($other:ident)?;)*) => {$(
        #[loose] pub trait $interface<R = Self> { type Output; fn $method(self, right: R) -> Self::Output; }
        #[loose] pub trait $assigning<R = Self> { fn $assign(&mut self, right: R); }

        impl<I: Int $(, $other: Int)?> $interface<$right> for I { type Output = I; fn $method(self, right: $right) -> I { self $sign right } }
        impl<I: Int $(, $other: Int)?> $interface<&$right> for I { type Output = I; fn $method(self, right: &$right) -> I { self $sign right } }
        impl<I: Int $(, $other: Int)?> $assigning<$right> for I { fn $assign(&mut self, right: $right) { *self = *self $sign right } }
    )*};
}

binary! {
    Add add AddAssign add_assign + I;
    Sub sub SubAssign sub_assign - I;
    Mul mul MulAssign mul_assign * I;
    Div div DivAssign div_assign / I;
    Rem rem RemAssign rem_assign % I;
    BitAnd bitand BitAndAssign bitand_assign & I;
    BitOr bitor BitOrAssign bitor_assign | I;
    BitXor bitxor BitXorAssign bitxor_assign ^ I;
    Shl shl ShlAssign shl_assign << J J;
    Shr shr ShrAssign shr_assign >> J J;
}

impl BitAnd for bool { type Output = bool; fn bitand(self, right: bool) -> bool { self & right } }
impl BitOr for bool { type Output = bool; fn bitor(self, right: bool) -> bool { self | right } }
impl BitXor for bool { type Output = bool; fn bitxor(self, right: bool) -> bool { self ^ right } }
