//! `#[hocap::assume(..)]`.

use syn::parse::{Parse, ParseStream};
use syn::{Ident, Token};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Assumptions {
    pub seq_cst: bool,
    pub no_overflow: bool,
}

impl Assumptions {
    pub const NAMES: [&str; 2] = ["seq_cst", "no_overflow"];

    pub fn named(name: &str) -> Option<Self> {
        let found = Self { seq_cst: name == "seq_cst", no_overflow: name == "no_overflow" };
        (found != Self::default()).then_some(found)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            seq_cst: self.seq_cst || other.seq_cst,
            no_overflow: self.no_overflow || other.no_overflow,
        }
    }
}

impl Parse for Assumptions {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        if input.is_empty() {
            return Err(input.error("expected `seq_cst` or `no_overflow`"));
        }
        let mut all = Self::default();
        for name in input.parse_terminated(Ident::parse, Token![,])? {
            let one = Self::named(&name.to_string());
            all = all.union(one.ok_or_else(|| crate::unknown("assumption", &name, &Self::NAMES))?);
        }
        Ok(all)
    }
}
