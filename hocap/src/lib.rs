//! Specifications and invariants for concurrent Rust.
//!
//! The annotations here are type-checked by rustc and compile to nothing. `cargo hocap verify`
//! translates the annotated code to HeapLang and has Coq check Iris proofs about it.
//!
//! ```
//! use std::sync::Mutex;
//!
//! #[hocap::invariant(state = bool, protects(self.raised, |raised| raised == state))]
//! pub struct Flag {
//!     raised: Mutex<bool>,
//! }
//!
//! #[hocap::spec(state = bool)]
//! impl Flag {
//!     #[creates(false)]
//!     pub fn lowered() -> Self {
//!         Self { raised: Mutex::new(false) }
//!     }
//!
//!     #[atomically(*state = true)]
//!     pub fn raise(&self) {
//!         *self.raised.lock().unwrap() = true;
//!     }
//! }
//! ```
//!
//! The manual, in the repository's `docs/`, has the full reference.

#[doc(hidden)]
#[path = "logic.rs"]
pub mod __logic;
mod prophecy;
pub mod sync;
#[cfg(feature = "testing")]
pub mod testing;

/// `assume(seq_cst)` reads every memory ordering as `SeqCst`; `assume(no_overflow)` makes
/// integers unbounded. Either is listed beside each result that rests on it.
pub use hocap_macros::assume;
/// Annotates the structs, methods and traits of a dependency, private fields included.
pub use hocap_macros::beside;
/// `constraint(views => condition)`: what holds of the struct while these views are held.
pub use hocap_macros::constraint;
/// What holds when the function returns; `result` is its result.
pub use hocap_macros::ensures;
/// What each value of a guard, or of a channel's end, owns of the structure that it borrows.
pub use hocap_macros::handle;
/// What a struct shares between threads, and what each of its locks protects.
pub use hocap_macros::invariant;
/// Evaluates an atomic step, and marks it as the point where the operation takes effect.
pub use hocap_macros::linearize;
/// First in a loop's body: what holds whenever the loop's head is reached.
pub use hocap_macros::loop_invariant;
/// Proves the methods of an `impl` from the views that each `takes` and `gives`.
pub use hocap_macros::outline;
/// What must hold when the function is called.
pub use hocap_macros::requires;
/// Specifies a trait or an `impl` by what each method `creates`, or does `atomically`, to a state.
pub use hocap_macros::spec;
/// Asks for the HeapLang program alone.
pub use hocap_macros::translate;
/// Assumes a function's contract, or leaves a destructor out. Listed beside each result.
pub use hocap_macros::trusted;
/// Asks for the proof that this `impl` meets its trait's specification.
pub use hocap_macros::verify;
/// The view that this thread holds at this point of an outline.
pub use hocap_macros::view;
/// Declares the views of a struct of atomics.
pub use hocap_macros::views;
pub use prophecy::Prophecy;

/// Keeps what `spec` generates for tests out of other builds.
#[cfg(not(feature = "testing"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __testing {
    ($($item:tt)*) => {};
}
