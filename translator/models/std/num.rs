use primitive::{Int, add, multiply, quotient, remainder, same, shift_left, shift_right, subtract, within, wrap};
use std::cmp::Ordering;

fn checked<I: Int>(exact: I) -> Option<I> { if within(exact) { Some(exact) } else { None } }

/// A run that never ends is one that no claim is about.
fn unless_wrapped<I: Int>(exact: I) -> I { if within(exact) { exact } else { loop {} } }

fn saturated<I: Int>(exact: I) -> I {
    if exact < I::MIN { I::MIN } else if I::MAX < exact { I::MAX } else { exact }
}

#[library = "count_ones_in()"] fn ones_in<I>(bits: u32, n: I) -> u32 {}
#[library = "count_zeros_after()"] fn zeros_after<I>(bits: u32, n: I) -> u32 {}
#[library = "count_width_of()"] fn width_of<I>(bits: u32, n: I) -> u32 {}

impl<I: Int> I {
    pub const MIN: I = primitive::minimum();
    pub const MAX: I = primitive::maximum();
    pub const BITS: u32 = primitive::bits::<I>();

    pub fn wrapping_add(self, other: I) -> I { if primitive::never_wraps::<I>() { unless_wrapped(add(self, other)) } else { wrap(add(self, other)) } }
    pub fn wrapping_sub(self, other: I) -> I { if primitive::never_wraps::<I>() { unless_wrapped(subtract(self, other)) } else { wrap(subtract(self, other)) } }
    pub fn wrapping_mul(self, other: I) -> I { wrap(multiply(self, other)) }
    pub fn wrapping_div(self, other: I) -> I { assert!(other != 0); wrap(quotient(self, other)) }
    pub fn wrapping_rem(self, other: I) -> I { assert!(other != 0); remainder(self, other) }
    pub fn wrapping_neg(self) -> I { wrap(subtract(0, self)) }
    #[loose] pub fn wrapping_abs(self) -> I { if self < 0 { self.wrapping_neg() } else { self } }
    pub fn wrapping_shl(self, by: u32) -> I { wrap(shift_left(self, remainder(by, I::BITS))) }
    pub fn wrapping_shr(self, by: u32) -> I { shift_right(self, remainder(by, I::BITS)) }

    pub fn checked_add(self, other: I) -> Option<I> { checked(add(self, other)) }
    pub fn checked_sub(self, other: I) -> Option<I> { checked(subtract(self, other)) }
    pub fn checked_mul(self, other: I) -> Option<I> { checked(multiply(self, other)) }
    pub fn checked_div(self, other: I) -> Option<I> { if other == 0 { None } else { checked(quotient(self, other)) } }
    pub fn checked_rem(self, other: I) -> Option<I> {
        if other == 0 || !within(quotient(self, other)) { None } else { Some(remainder(self, other)) }
    }
    pub fn checked_neg(self) -> Option<I> { checked(subtract(0, self)) }
    #[loose] pub fn checked_abs(self) -> Option<I> { if self < 0 { self.checked_neg() } else { Some(self) } }
    pub fn checked_shl(self, by: u32) -> Option<I> { if by < I::BITS { Some(wrap(shift_left(self, by))) } else { None } }
    pub fn checked_shr(self, by: u32) -> Option<I> { if by < I::BITS { Some(shift_right(self, by)) } else { None } }

    pub fn saturating_add(self, other: I) -> I { saturated(add(self, other)) }
    pub fn saturating_sub(self, other: I) -> I { saturated(subtract(self, other)) }
    pub fn saturating_mul(self, other: I) -> I { saturated(multiply(self, other)) }
    #[loose] pub fn saturating_neg(self) -> I { saturated(subtract(0, self)) }

    pub fn overflowing_add(self, other: I) -> (I, bool) { (wrap(add(self, other)), !within(add(self, other))) }
    pub fn overflowing_sub(self, other: I) -> (I, bool) { (wrap(subtract(self, other)), !within(subtract(self, other))) }
    pub fn overflowing_mul(self, other: I) -> (I, bool) { (self.wrapping_mul(other), !within(multiply(self, other))) }

    #[loose] pub fn wrapping_add_signed(self, other: I::Signed) -> I { wrap(add(self, same(other))) }
    #[loose] pub fn checked_add_signed(self, other: I::Signed) -> Option<I> { self.checked_add(same(other)) }
    #[loose] pub fn saturating_add_signed(self, other: I::Signed) -> I { self.saturating_add(same(other)) }
    #[loose] pub fn cast_signed(self) -> I::Signed { wrap(same(self)) }
    #[loose] pub fn cast_unsigned(self) -> I::Unsigned { wrap(same(self)) }

    pub fn min_value() -> I { I::MIN }
    pub fn max_value() -> I { I::MAX }
    #[loose] pub fn cmp(&self, other: &I) -> Ordering {
        if *self < *other { Ordering::Less } else if *self == *other { Ordering::Equal } else { Ordering::Greater }
    }
    #[loose] pub fn min(self, other: I) -> I { if other < self { other } else { self } }
    #[loose] pub fn max(self, other: I) -> I { if other < self { self } else { other } }
    #[loose] pub fn clamp(self, low: I, high: I) -> I { assert!(low <= high); self.max(low).min(high) }
    #[loose] pub fn abs(self) -> I { if self < 0 { -self } else { self } }
    #[loose] pub fn signum(self) -> I { if self < 0 { -1 } else if self == 0 { 0 } else { 1 } }
    #[loose] pub fn is_negative(self) -> bool { self < 0 }
    #[loose] pub fn is_positive(self) -> bool { 0 < self }
    pub fn abs_diff(self, other: I) -> I::Unsigned { same(subtract(self.max(other), self.min(other))) }
    #[loose] pub fn unsigned_abs(self) -> I::Unsigned { self.abs_diff(0) }

    pub fn rem_euclid(self, other: I) -> I {
        let rest = self % other;
        if rest < 0 { add(rest, same(other.unsigned_abs())) } else { rest }
    }
    pub fn div_euclid(self, other: I) -> I {
        if self % other < 0 { subtract(self / other, other.signum()) } else { self / other }
    }
    #[loose] pub fn div_ceil(self, other: I) -> I { if self % other == 0 { self / other } else { add(self / other, 1) } }
    #[loose] pub fn next_multiple_of(self, other: I) -> I { self.div_ceil(other) * other }
    #[loose] pub fn is_multiple_of(self, other: I) -> bool { if other == 0 { self == 0 } else { remainder(self, other) == 0 } }

    #[power] pub fn pow(self, mut exponent: u32) -> I {
        let (mut base, mut power): (I, I) = (self, 1);
        loop {
            if exponent % 2 == 1 { power *= base; }
            exponent /= 2;
            if exponent == 0 { return power; }
            base *= base;
        }
    }
    pub fn checked_pow(self, exponent: u32) -> Option<I> {
        let mut power: I = if exponent % 2 == 1 { self } else { 1 };
        let (mut base, mut rest) = (self, exponent / 2);
        while rest != 0 {
            base = base.checked_mul(base)?;
            if rest % 2 == 1 { power = power.checked_mul(base)?; }
            rest /= 2;
        }
        Some(power)
    }
    pub fn saturating_pow(self, exponent: u32) -> I {
        self.checked_pow(exponent).unwrap_or(if self < 0 && exponent % 2 == 1 { I::MIN } else { I::MAX })
    }
    pub fn wrapping_pow(self, mut exponent: u32) -> I {
        let (mut base, mut power): (I, I) = (self, 1);
        while exponent != 0 {
            if exponent % 2 == 1 { power = power.wrapping_mul(base); }
            (base, exponent) = (base.wrapping_mul(base), exponent / 2);
        }
        power
    }
    pub fn midpoint(self, other: I) -> I { quotient(add(self, other), 2) }
    pub fn ilog2(self) -> u32 { assert!(0 < self); I::BITS - 1 - self.leading_zeros() }

    #[loose] pub fn is_power_of_two(self) -> bool { self != 0 && self & subtract(self, 1) == 0 }
    #[loose] pub fn next_power_of_two(self) -> I {
        let mut power: I = 1;
        while power < self { power *= 2; }
        power
    }
    #[loose] pub fn checked_next_power_of_two(self) -> Option<I> {
        if add(I::MAX / 2, 1) < self { None } else { Some(self.next_power_of_two()) }
    }

    pub fn count_ones(self) -> u32 { ones_in(I::BITS, self) }
    pub fn count_zeros(self) -> u32 { subtract(I::BITS, self.count_ones()) }
    pub fn trailing_zeros(self) -> u32 { zeros_after(I::BITS, self) }
    pub fn leading_zeros(self) -> u32 { subtract(I::BITS, width_of(I::BITS, self)) }
    pub fn trailing_ones(self) -> u32 { (!self).trailing_zeros() }
    pub fn leading_ones(self) -> u32 { (!self).leading_zeros() }
    pub fn rotate_left(self, by: u32) -> I {
        let (pattern, by): (I, u32) = (same(wrap::<I::Unsigned>(same(self))), by % I::BITS);
        wrap(shift_left(pattern, by) | shift_right(pattern, I::BITS - by))
    }
    pub fn rotate_right(self, by: u32) -> I { self.rotate_left(I::BITS - by % I::BITS) }
}

impl bool {
    pub fn then<T, F: FnOnce() -> T>(self, make: F) -> Option<T> { if self { Some(make()) } else { None } }
    pub fn then_some<T>(self, value: T) -> Option<T> { if self { Some(value) } else { None } }
}

impl<I: Int> Copy for I {}
impl<I: Int> Eq for I {}
impl<I: Int> Clone for I { fn clone(&self) -> I { *self } }
impl<I: Int> Default for I { fn default() -> I { 0 } }
impl<I: Int> PartialEq for I { fn eq(&self, other: &I) -> bool { *self == *other } }
impl<I: Int> From<bool> for I { fn from(value: bool) -> I { if value { 1 } else { 0 } } }

/// Also for a conversion that cannot fail, whose real error type is `Infallible`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TryFromIntError {}
#[loose] impl PartialOrd for TryFromIntError {}
#[loose] impl Ord for TryFromIntError {}

impl<I: Int, J: Int> TryFrom<J> for I {
    type Error = TryFromIntError;
    fn try_from(value: J) -> Result<I, TryFromIntError> { checked::<I>(same(value)).ok_or(TryFromIntError {}) }
}

impl Copy for bool {}
impl Eq for bool {}
impl Clone for bool { fn clone(&self) -> bool { *self } }
impl Default for bool { fn default() -> bool { false } }
impl PartialEq for bool { fn eq(&self, other: &bool) -> bool { *self == *other } }

// The widening conversions, one by one: which of them exist guides type inference.
impl From<u8> for u16 { fn from(value: u8) -> Self { same(value) } }
impl From<u8> for i16 { fn from(value: u8) -> Self { same(value) } }
impl From<u8> for u32 { fn from(value: u8) -> Self { same(value) } }
impl From<u8> for i32 { fn from(value: u8) -> Self { same(value) } }
impl From<u8> for u64 { fn from(value: u8) -> Self { same(value) } }
impl From<u8> for i64 { fn from(value: u8) -> Self { same(value) } }
impl From<u8> for u128 { fn from(value: u8) -> Self { same(value) } }
impl From<u8> for i128 { fn from(value: u8) -> Self { same(value) } }
impl From<u16> for u32 { fn from(value: u16) -> Self { same(value) } }
impl From<u16> for i32 { fn from(value: u16) -> Self { same(value) } }
impl From<u16> for u64 { fn from(value: u16) -> Self { same(value) } }
impl From<u16> for i64 { fn from(value: u16) -> Self { same(value) } }
impl From<u16> for u128 { fn from(value: u16) -> Self { same(value) } }
impl From<u16> for i128 { fn from(value: u16) -> Self { same(value) } }
impl From<u32> for u64 { fn from(value: u32) -> Self { same(value) } }
impl From<u32> for i64 { fn from(value: u32) -> Self { same(value) } }
impl From<u32> for u128 { fn from(value: u32) -> Self { same(value) } }
impl From<u32> for i128 { fn from(value: u32) -> Self { same(value) } }
impl From<u64> for u128 { fn from(value: u64) -> Self { same(value) } }
impl From<u64> for i128 { fn from(value: u64) -> Self { same(value) } }
impl From<i8> for i16 { fn from(value: i8) -> Self { same(value) } }
impl From<i8> for i32 { fn from(value: i8) -> Self { same(value) } }
impl From<i8> for i64 { fn from(value: i8) -> Self { same(value) } }
impl From<i8> for i128 { fn from(value: i8) -> Self { same(value) } }
impl From<i16> for i32 { fn from(value: i16) -> Self { same(value) } }
impl From<i16> for i64 { fn from(value: i16) -> Self { same(value) } }
impl From<i16> for i128 { fn from(value: i16) -> Self { same(value) } }
impl From<i32> for i64 { fn from(value: i32) -> Self { same(value) } }
impl From<i32> for i128 { fn from(value: i32) -> Self { same(value) } }
impl From<i64> for i128 { fn from(value: i64) -> Self { same(value) } }
impl From<u8> for usize { fn from(value: u8) -> Self { same(value) } }
impl From<u16> for usize { fn from(value: u16) -> Self { same(value) } }
impl From<u8> for isize { fn from(value: u8) -> Self { same(value) } }
impl From<i8> for isize { fn from(value: i8) -> Self { same(value) } }
impl From<i16> for isize { fn from(value: i16) -> Self { same(value) } }

impl Int for u8 { type Unsigned = u8; type Signed = i8; }
impl Int for i8 { type Unsigned = u8; type Signed = i8; }
impl Int for u16 { type Unsigned = u16; type Signed = i16; }
impl Int for i16 { type Unsigned = u16; type Signed = i16; }
impl Int for u32 { type Unsigned = u32; type Signed = i32; }
impl Int for i32 { type Unsigned = u32; type Signed = i32; }
impl Int for u64 { type Unsigned = u64; type Signed = i64; }
impl Int for i64 { type Unsigned = u64; type Signed = i64; }
impl Int for u128 { type Unsigned = u128; type Signed = i128; }
impl Int for i128 { type Unsigned = u128; type Signed = i128; }
impl Int for usize { type Unsigned = usize; type Signed = isize; }
impl Int for isize { type Unsigned = usize; type Signed = isize; }

#[exact]
#[wrapper]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct NonZero<I> { value: I }

impl<I: Int> NonZero<I> {
    pub const MAX: Self = Self { value: I::MAX };
    pub const MIN: Self = Self { value: if I::MIN == 0 { 1 } else { I::MIN } };

    pub fn new(value: I) -> Option<Self> { if value == 0 { None } else { Some(Self { value }) } }
    pub fn new_unchecked(value: I) -> Self { Self::new(value).unwrap() }
    pub fn get(self) -> I { self.value }
    pub fn leading_zeros(self) -> u32 { self.value.leading_zeros() }
    pub fn trailing_zeros(self) -> u32 { self.value.trailing_zeros() }
    #[loose] pub fn ilog2(self) -> u32 { self.value.ilog2() }
    #[loose] pub fn is_power_of_two(self) -> bool { self.value.is_power_of_two() }
    #[loose] pub fn checked_add(self, other: I) -> Option<Self> { Some(Self { value: self.value.checked_add(other)? }) }
    #[loose] pub fn saturating_add(self, other: I) -> Self { Self { value: self.value.saturating_add(other) } }
}
impl<I: Int> From<NonZero<I>> for I { fn from(number: NonZero<I>) -> I { number.value } }

pub type NonZeroU8 = NonZero<u8>;
pub type NonZeroU16 = NonZero<u16>;
pub type NonZeroU32 = NonZero<u32>;
pub type NonZeroU64 = NonZero<u64>;
pub type NonZeroU128 = NonZero<u128>;
pub type NonZeroUsize = NonZero<usize>;
pub type NonZeroI8 = NonZero<i8>;
pub type NonZeroI16 = NonZero<i16>;
pub type NonZeroI32 = NonZero<i32>;
pub type NonZeroI64 = NonZero<i64>;
pub type NonZeroI128 = NonZero<i128>;
pub type NonZeroIsize = NonZero<isize>;
