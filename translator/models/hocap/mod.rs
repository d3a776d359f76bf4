#[as_macro] pub fn assume() {}
#[as_macro] pub fn constraint() {}
#[as_macro] pub fn ensures() {}
#[as_macro] pub fn invariant() {}
#[as_macro] pub fn linearize() {}
#[as_macro] pub fn loop_invariant() {}
#[as_macro] pub fn outline() {}
#[as_macro] pub fn requires() {}
#[as_macro] pub fn spec() {}
#[as_macro] pub fn translate() {}
#[as_macro] pub fn trusted() {}
#[as_macro] pub fn verify() {}
#[as_macro] pub fn view() {}
#[as_macro] pub fn views() {}

pub mod sync {
    pub use std::sync::{Arc, Mutex, MutexGuard, atomic};
}

#[leaks]
#[zero_sized]
pub struct Prophecy { name: usize }

impl Prophecy {
    #[library = "prophecy_new()"] pub fn new() -> Self {}
    #[library = "prophecy_resolve()"] pub fn resolve<T>(self, value: T) -> T {}
}
