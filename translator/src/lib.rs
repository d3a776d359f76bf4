//! The implementation of `cargo hocap`. It is not a public API.
//!
//! `docs/architecture.md` says how the stages fit together.
#![doc(hidden)]

mod assets;
mod assumption;
mod check;
mod cli;
mod confirm;
mod core;
mod custody;
mod diagnostic;
mod digest;
mod eval;
mod expand;
mod explain;
mod heaplang;
mod infer;
mod link;
mod lint;
mod logic;
mod obligation;
mod outline;
mod output;
mod print;
mod project;
mod refute;
mod resolve;
mod source;
mod text;
mod toolchain;
mod types;

pub use cli::main;
