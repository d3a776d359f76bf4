//! `#[hocap::invariant]`.

use hocap_syntax::assertion::Reader;
use hocap_syntax::invariant::Invariant;
use proc_macro2::TokenStream;
use quote::quote;

use crate::check;

pub fn expand(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let invariant: Invariant = hocap_syntax::parse(arguments)?;
    let structure = check::structure(&item, "invariant")?;
    let methods = invariant.methods(Reader::Rustc)?.into_iter().map(|(_, method)| {
        let (signature, body) = (method.sig, method.block);
        quote!(pub #signature { loop {} unsafe #body })
    });
    let methods = check::methods(&structure, methods.collect());
    Ok(quote!(#item #methods))
}
