//! Code that rustc type-checks and never runs.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, ItemStruct, ReturnType, Signature, Stmt, Type, parse_quote};

pub fn quiet() -> TokenStream {
    quote!(#[allow(warnings, unused, unreachable_code, clippy::all, clippy::pedantic)])
}

/// rustc infers types after `loop {}` but checks no borrows there, so an assertion may
/// mention a value as often as it likes.
pub fn unreachable(code: TokenStream) -> Stmt {
    let quiet = quiet();
    parse_quote!(#quiet if false { loop {} unsafe { #code } })
}

/// The statements inside `statement`, if [`unreachable`] made it.
pub fn reopen(statement: &mut Stmt) -> Option<&mut Vec<Stmt>> {
    let Stmt::Expr(syn::Expr::If(dead), _) = statement else { return None };
    match &mut dead.then_branch.stmts[..] {
        [Stmt::Expr(syn::Expr::Loop(_), _), Stmt::Expr(syn::Expr::Unsafe(code), _)]
            if !dead.attrs.is_empty() =>
        {
            Some(&mut code.block.stmts)
        }
        _ => None,
    }
}

/// `let result: Output = ..;`
pub fn result(signature: &Signature) -> TokenStream {
    struct Opaque;
    impl VisitMut for Opaque {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::ImplTrait(_) | Type::Never(_) => *ty = parse_quote!(()),
                _ => visit_mut::visit_type_mut(self, ty),
            }
        }
    }
    let mut output = match &signature.output {
        ReturnType::Default => parse_quote!(()),
        ReturnType::Type(_, output) => (**output).clone(),
    };
    Opaque.visit_type_mut(&mut output);
    quote!(let result: #output = ::hocap::__logic::exists();)
}

pub fn structure(item: &TokenStream, annotation: &str) -> syn::Result<ItemStruct> {
    syn::parse2(item.clone()).map_err(|_| misplaced(annotation, "a struct"))
}

/// An inherent `impl` of `structure`.
pub fn methods(structure: &ItemStruct, methods: TokenStream) -> TokenStream {
    let (name, quiet) = (&structure.ident, quiet());
    let (generics, arguments, bounds) = structure.generics.split_for_impl();
    quote!(#[doc(hidden)] #quiet impl #generics #name #arguments #bounds { #methods })
}

pub fn misplaced(annotation: &str, place: &str) -> Error {
    Error::new(Span::call_site(), format!("`#[hocap::{annotation}]` goes on {place}"))
}

pub fn no_arguments(arguments: TokenStream, annotation: &str) -> syn::Result<()> {
    match arguments.is_empty() {
        true => Ok(()),
        false => Err(Error::new_spanned(
            arguments,
            format!("`#[hocap::{annotation}]` takes no arguments"),
        )),
    }
}
