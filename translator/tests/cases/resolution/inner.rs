use std::ops::Deref;

pub fn value() -> u8 { 1 }
fn private() -> u8 { 2 }

pub mod deep {
    pub use self::deeper::*;
    pub fn up() -> u8 { super::private() }
    pub fn shadowed() -> u8 { 4 }

    mod deeper {
        pub fn shadowed() -> u8 { 5 }
    }
}

/// From outside, its own `get` cannot be seen, and its target's is meant.
pub struct Private(std::cell::Cell<u8>);

impl Private {
    pub fn new() -> Self { Self(6.into()) }
    fn get(&self) -> u8 { 7 }
}
impl Deref for Private {
    type Target = std::cell::Cell<u8>;
    fn deref(&self) -> &Self::Target { &self.0 }
}
