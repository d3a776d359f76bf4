//! Source files: reading, parsing, and conditional compilation.
//!
//! Files and their syntax trees are leaked. One run is one process, and everything after this
//! stage borrows from them.

pub mod cfg;
pub mod edition_2015;
mod file;
pub mod lead;
pub mod oversized;
mod words;

pub use file::{parse, read, tokens};
pub use words::{called_macros, words};
