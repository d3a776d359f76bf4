//! `#[hocap::assume(..)]`.

use syn::parse::{Parse, ParseStream};
use syn::{Ident, Token, parenthesized};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Assumptions {
    pub seq_cst: bool,
    pub no_overflow: bool,
    /// `no_overflow(wrapping)`: nor does a `wrapping_add` or a `wrapping_sub` wrap.
    pub no_wrapping: bool,
}

impl Assumptions {
    pub const NAMES: [&str; 2] = ["seq_cst", "no_overflow"];

    pub fn named(name: &str) -> Option<Self> {
        let (seq_cst, no_overflow) = (name == "seq_cst", name == "no_overflow");
        let found = Self { seq_cst, no_overflow, no_wrapping: false };
        (found != Self::default()).then_some(found)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            seq_cst: self.seq_cst || other.seq_cst,
            no_overflow: self.no_overflow || other.no_overflow,
            no_wrapping: self.no_wrapping || other.no_wrapping,
        }
    }
}

fn one(input: ParseStream) -> syn::Result<Assumptions> {
    let name: Ident = input.parse()?;
    let unknown = || crate::unknown("assumption", &name, &Assumptions::NAMES);
    let mut found = Assumptions::named(&name.to_string()).ok_or_else(unknown)?;
    if found.no_overflow && input.peek(syn::token::Paren) {
        let content;
        parenthesized!(content in input);
        let word: Ident = content.parse()?;
        if word != "wrapping" {
            return Err(crate::unknown("option", &word, &["wrapping"]));
        }
        found.no_wrapping = true;
    }
    Ok(found)
}

impl Parse for Assumptions {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        if input.is_empty() {
            return Err(input.error("expected `seq_cst` or `no_overflow`"));
        }
        let all = input.parse_terminated(one, Token![,])?;
        Ok(all.into_iter().fold(Self::default(), Self::union))
    }
}
