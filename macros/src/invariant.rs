//! `#[hocap::invariant]` and `#[hocap::handle]`.

use hocap_syntax::assertion::Reader;
use hocap_syntax::handle::Handle;
use hocap_syntax::invariant::{Invariant, Role};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{ImplItemFn, ItemStruct};

use crate::check;

fn hidden_methods(structure: &ItemStruct, methods: Vec<(Role, ImplItemFn)>) -> TokenStream {
    let methods = methods.into_iter().map(|(_, method)| {
        let (signature, body) = (method.sig, method.block);
        quote!(pub #signature { loop {} unsafe #body })
    });
    check::methods(structure, methods.collect())
}

pub fn expand(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let invariant: Invariant = hocap_syntax::parse(arguments)?;
    let structure = check::structure(&item, "invariant")?;
    let methods = hidden_methods(&structure, invariant.methods(Reader::Rustc)?);
    Ok(quote!(#item #methods))
}

pub fn handle(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let handle: Handle = hocap_syntax::parse(arguments)?;
    let structure = check::structure(&item, "handle")?;
    let methods = hidden_methods(&structure, handle.methods(Reader::Rustc)?);
    Ok(quote!(#item #methods))
}
