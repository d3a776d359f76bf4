//! Names and paths that only edition 2015 has.
use log::logged;
use std::num::TryFromIntError;
use std::convert::TryFrom;

trait Doubles { fn double(&self, u8) -> u8; }
impl Doubles for () { fn double(&self, n: u8) -> u8 { 2 * n } }

fn narrow(n: u32) -> Result<u8, TryFromIntError> { Ok(try!(u8::try_from(n)) + 1) }

pub fn keywords_as_names() -> u8 { let (async, dyn) = (1, 2); async + dyn }
pub fn the_macro_try() -> (Option<u8>, bool) { (narrow(1).ok(), narrow(256).is_err()) }
pub fn paths_from_the_root() -> u128 { ::log::logged(|log| log.note(::std::cmp::max(1, 2))) + logged(|_| {}) }
pub fn old_ranges() -> u8 { match 3 { 1...3 => ().double(2), _ => 0 } }
