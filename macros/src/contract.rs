//! `requires`, `ensures`, and the ghost code inside a function.

use hocap_syntax::assertion::{Reader, Rewriter, split_given};
use hocap_syntax::ghost::Linearize;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::{Attribute, Block, Expr, ImplItemFn, TraitItemFn, parse_quote};

use crate::check;

fn checked(assertion: &Expr) -> syn::Result<TokenStream> {
    let assertion = Rewriter::new(Reader::Rustc, &[]).rewrite(assertion)?;
    Ok(quote!(let _: bool = #assertion;))
}

fn function(item: TokenStream, annotation: &str) -> syn::Result<ImplItemFn> {
    syn::parse2(item).map_err(|_| check::misplaced(annotation, "a function"))
}

/// All clauses share one block, so that an `ensures` sees what a `requires` has named.
fn with_check(mut function: ImplItemFn, code: TokenStream) -> syn::Result<TokenStream> {
    match function.block.stmts.first_mut().and_then(check::reopen) {
        Some(earlier) => earlier.extend(Block::parse_within.parse2(code)?),
        None => function.block.stmts.insert(0, check::unreachable(code)),
    }
    Ok(function.into_token_stream())
}

/// A trait's method without a body has its clauses checked on a hidden copy.
fn on_required_method(clause: Attribute, item: &TokenStream) -> Option<TokenStream> {
    let mut method: TraitItemFn = syn::parse2(item.clone()).ok()?;
    method.attrs.insert(0, clause);
    let hidden = crate::spec::take_contract(&mut method)?;
    Some(quote!(#method #hidden))
}

pub fn requires(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    if let Some(both) = on_required_method(parse_quote!(#[::hocap::requires(#arguments)]), &item) {
        return Ok(both);
    }
    let assertion = hocap_syntax::parse(arguments)?;
    let (given, assertion) = split_given(&assertion)?;
    let assertion = checked(assertion)?;
    let function = function(item, "requires")?;
    // A constructor may ask for the resources of its result.
    let result = check::result(&function.sig);
    with_check(function, quote!(#(#given)* { #result #assertion }))
}

pub fn ensures(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    if let Some(both) = on_required_method(parse_quote!(#[::hocap::ensures(#arguments)]), &item) {
        return Ok(both);
    }
    let assertion = checked(&hocap_syntax::parse(arguments)?)?;
    let function = function(item, "ensures")?;
    let result = check::result(&function.sig);
    with_check(function, quote!({ #result #assertion }))
}

pub fn loop_invariant(arguments: TokenStream) -> syn::Result<TokenStream> {
    let code = check::unreachable(checked(&hocap_syntax::parse(arguments)?)?);
    Ok(quote!({ #code }))
}

pub fn linearize(arguments: TokenStream) -> syn::Result<TokenStream> {
    let Linearize { step, condition } = hocap_syntax::parse(arguments)?;
    Ok(match condition {
        None => step.into_token_stream(),
        Some(test) => {
            let code = check::unreachable(quote!(::hocap::__logic::tests(&__hocap_seen, #test);));
            // A `let` would drop the step's temporaries sooner than they are without the mark.
            quote!((match (#step) { __hocap_seen => { #code __hocap_seen } }))
        }
    })
}
