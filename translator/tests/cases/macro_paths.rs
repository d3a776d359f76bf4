//! Macros that are imported by a path, which the edition 2015 cannot do.

trait Width { const BITS: u32; width!(); }
macro_rules! widths { ($($t:ty),*) => { $(impl Width for $t { const BITS: u32 = <$t>::MAX.count_ones(); })* } }
widths!(u8, u32);
use self::inner::width;

mod inner {
    pub fn helper() -> u8 { 4 }
    macro_rules! width { () => { fn bytes() -> u32 { <Self as $crate::macro_paths::Width>::BITS / 8 } } }
    macro_rules! helped { () => { $crate::macro_paths::inner::helper() } }
    pub(crate) use {helped, width};
}

pub fn by_path() -> (u8, u32, u32) { (inner::helped!(), u8::bytes(), u32::bytes()) }
