//! `#[hocap::handle(..)]`.

use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, Ident, ImplItemFn, Token, parenthesized, parse_quote_spanned};

use crate::assertion::{Reader, Rewriter};
use crate::invariant::{Parameter, Role, assigned, method};

/// `target(place, |value: Type| condition)`.
#[derive(Clone)]
struct Target {
    place: Expr,
    value: Parameter,
    condition: Expr,
}

impl Parse for Target {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let content;
        parenthesized!(content in input);
        let place = content.parse()?;
        let value = |content: ParseStream| {
            content.parse::<Token![,]>()?;
            content.parse::<Token![|]>()?;
            let value: Parameter = content.parse()?;
            content.parse::<Token![|]>().map(|_| value)
        };
        let usage = "expected `target(place, |value: Type| assertion)`";
        let value = value(&content).map_err(|error| Error::new(error.span(), usage))?;
        let condition = content.parse()?;
        content.parse::<Option<Token![,]>>()?;
        Ok(Self { place, value, condition })
    }
}

#[derive(Clone, Default)]
pub struct Handle {
    owns: Option<Expr>,
    target: Option<Target>,
}

impl Parse for Handle {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let mut handle = Self::default();
        while !input.is_empty() {
            let key: Ident = input.parse()?;
            let is_repeated = match key.to_string().as_str() {
                "owns" => handle.owns.replace(assigned(input)?).is_some(),
                "target" => handle.target.replace(input.parse()?).is_some(),
                _ => return Err(crate::unknown("clause", &key, &["owns", "target"])),
            };
            if is_repeated {
                return Err(Error::new(key.span(), format!("`{key}` is given twice")));
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        match handle {
            Self { owns: None, target: None } => Err(input.error("expected `owns = assertion`")),
            _ => Ok(handle),
        }
    }
}

impl Handle {
    /// One hidden method of the struct for each clause.
    pub fn methods(&self, reader: Reader) -> syn::Result<Vec<(Role, ImplItemFn)>> {
        let clause = |name: &str, inputs: &[Parameter], body: &Expr| {
            let name = crate::hidden("clause", &Ident::new(name, body.span()));
            Ok::<_, Error>(method(
                name,
                inputs,
                None,
                Some(Rewriter::new(reader, &[]).rewrite(body)?),
            ))
        };
        let mut methods = Vec::new();
        if let Some(owns) = &self.owns {
            methods.push((Role::Owns, clause("owns", &[], owns)?));
        }
        if let Some(Target { place, value, condition }) = &self.target {
            let name = &value.name;
            let body =
                parse_quote_spanned!(place.span()=> points_to(#place, #name) && (#condition));
            methods.push((Role::Target, clause("target", std::slice::from_ref(value), &body)?));
        }
        Ok(methods)
    }
}
