//! The grammar of hocap's annotations, shared by the macros and the translator.
//!
//! This crate is not a public API: it changes with the two that use it.
#![doc(hidden)]

pub mod assertion;
pub mod assumption;
pub mod beside;
pub mod ghost;
pub mod handle;
pub mod invariant;
pub mod limits;
pub mod outline;
pub mod spec;

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::Ident;
use syn::ext::IdentExt;
use syn::parse::Parse;

/// Starts the name of every hidden method that stands for something an annotation declares.
pub const HIDDEN: &str = "__hocap_";

/// Parses the arguments of an annotation.
pub fn parse<T: Parse>(tokens: TokenStream) -> syn::Result<T> {
    limits::ANNOTATION.check(&tokens)?;
    syn::parse2(tokens)
}

/// The hidden method for `name`, at the span of `name`.
pub fn hidden(kind: &str, name: &Ident) -> Ident {
    format_ident!("{HIDDEN}{kind}_{}", name.unraw(), span = name.span())
}

fn unknown(what: &str, found: &Ident, known: &[&str]) -> syn::Error {
    let message = format!("unknown {what} `{found}`; expected one of `{}`", known.join("`, `"));
    syn::Error::new(found.span(), message)
}
