//! The arguments of `linearize!`.

use syn::parse::{Parse, ParseStream};
use syn::{Expr, ExprClosure, Token};

pub struct Linearize {
    pub step: Expr,
    /// A test of the value that the step read.
    pub condition: Option<ExprClosure>,
}

impl Parse for Linearize {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let step = input.parse()?;
        let mut condition: Option<ExprClosure> = None;
        if input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            condition = Some(input.parse()?);
            input.parse::<Option<Token![,]>>()?;
        }
        match condition {
            Some(test) if test.inputs.len() != 1 => {
                Err(syn::Error::new_spanned(test, "expected `|seen| condition`"))
            }
            _ => Ok(Self { step, condition }),
        }
    }
}
