pub(super) fn value() -> u8 { crate::resolution::inner::value() + 2 }
