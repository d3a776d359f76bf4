#[as_attribute] pub fn assume() {}
#[as_macro] pub fn beside() {}
#[as_attribute] pub fn constraint() {}
#[as_attribute] pub fn ensures() {}
#[as_attribute] pub fn handle() {}
#[as_attribute] pub fn invariant() {}
#[as_macro] pub fn linearize() {}
#[as_macro] pub fn loop_invariant() {}
#[as_attribute] pub fn outline() {}
#[as_attribute] pub fn requires() {}
#[as_attribute] pub fn spec() {}
#[as_attribute] pub fn translate() {}
#[as_attribute] pub fn trusted() {}
#[as_attribute] pub fn verify() {}
#[as_macro] pub fn view() {}
#[as_attribute] pub fn views() {}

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
