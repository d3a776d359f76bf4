//! A record of effects for the other files: one decimal digit an event.
use std::cell::Cell;

pub struct Log(Cell<u128>);

impl Log {
    pub fn note(&self, digit: u8) { self.0.set(self.0.get() * 10 + digit as u128) }
    pub fn at<T>(&self, digit: u8, value: T) -> T { self.note(digit); value }
    pub fn mark(&self, digit: u8) -> Mark<'_> { Mark(self, digit) }
}

/// Notes its digit when it is dropped, cloned or compared.
pub struct Mark<'a>(pub &'a Log, pub u8);

impl Mark<'_> {
    pub fn id(&self) -> u8 { self.1 }
    pub fn yes(&self) -> bool { true }
    pub fn some(&self) -> Option<u8> { Some(self.1) }
    pub fn none(&self) -> Option<u8> { None }
}
impl Drop for Mark<'_> {
    fn drop(&mut self) { self.0.note(self.1) }
}
impl Clone for Mark<'_> {
    fn clone(&self) -> Self { self.0.at(self.1, Mark(self.0, 9)) }
}
impl PartialEq for Mark<'_> {
    fn eq(&self, other: &Self) -> bool { self.0.at(self.1, self.1 == other.1) }
}

pub fn logged(body: impl FnOnce(&Log)) -> u128 {
    let log = Log(Cell::new(0));
    body(&log);
    log.0.get()
}
