//! `#[hocap::spec]`.

use hocap_syntax::hidden;
use hocap_syntax::spec::{Operation, Spec, is_operation};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{
    Attribute, Error, ImplItem, Item, ReturnType, Signature, TraitItem, TraitItemFn, parse_quote,
};

use crate::check;

pub fn expand(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let mut item: Item = syn::parse2(item)?;
    let methods: Vec<(&mut Vec<Attribute>, &Signature)> = match &mut item {
        Item::Trait(interface) => (interface.items.iter_mut())
            .filter_map(|member| match member {
                TraitItem::Fn(method) => Some((&mut method.attrs, &method.sig)),
                _ => None,
            })
            .collect(),
        Item::Impl(block) if block.trait_.is_none() => (block.items.iter_mut())
            .filter_map(|member| match member {
                ImplItem::Fn(method) => Some((&mut method.attrs, &method.sig)),
                _ => None,
            })
            .collect(),
        _ => return Err(check::misplaced("spec", "a trait or an inherent `impl`")),
    };
    let mut errors: Vec<Error> = Vec::new();
    let mut operations = Vec::new();
    for (attributes, signature) in methods {
        match Operation::find(attributes, signature) {
            Ok(found) => {
                let cfg = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
                let cfg = quote!(#(#cfg)*);
                let is_demanding = attributes.iter().any(|it| is_named(it, "requires"));
                operations.extend(found.map(|operation| Method {
                    is_always_allowed: !is_demanding && operation.waits.is_none(),
                    operation,
                    cfg,
                    signature: signature.clone(),
                }));
            }
            Err(error) => errors.push(error),
        }
        attributes.retain(|attribute| !is_operation(attribute));
    }
    if let Item::Trait(interface) = &mut item {
        let contracts = interface.items.iter_mut().filter_map(|member| match member {
            TraitItem::Fn(method)
                if operations.iter().any(|it| it.signature.ident == method.sig.ident) =>
            {
                take_contract(method)
            }
            _ => None,
        });
        let contracts: TokenStream = contracts.collect();
        interface.items.push(TraitItem::Verbatim(contracts));
    }
    match hocap_syntax::parse::<Spec>(arguments) {
        Ok(spec) => add_models(&mut item, &spec, &operations),
        Err(error) => errors.push(error),
    }
    let errors = errors.iter().map(Error::to_compile_error);
    Ok(quote!(#item #(#errors)*))
}

fn is_named(attribute: &Attribute, name: &str) -> bool {
    attribute.path().segments.last().is_some_and(|last| last.ident == name)
}

/// rustc checks a contract inside a body, so that of a bare operation moves to a hidden method.
pub fn take_contract(method: &mut TraitItemFn) -> Option<TokenStream> {
    let is_clause = |it: &mut Attribute| is_named(it, "requires") || is_named(it, "ensures");
    if method.default.is_some() {
        return None;
    }
    let clauses: Vec<Attribute> = method.attrs.extract_if(.., is_clause).collect();
    let cfg = method.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let mut signature = method.sig.clone();
    signature.ident = hidden("contract", &signature.ident);
    signature.generics.make_where_clause().predicates.push(parse_quote!(Self: Sized));
    let quiet = check::quiet();
    let hidden = quote!(#(#cfg)* #[doc(hidden)] #quiet #(#clauses)* #signature { loop {} });
    (!clauses.is_empty()).then_some(hidden)
}

struct Method {
    operation: Operation,
    /// Whether a test may call it with any arguments, in any state.
    is_always_allowed: bool,
    cfg: TokenStream,
    signature: Signature,
}

fn add_models(item: &mut Item, spec: &Spec, methods: &[Method]) {
    let quiet = check::quiet();
    let public = matches!(item, Item::Impl(_)).then(|| quote!(pub));
    let mut added = TokenStream::new();
    for Method { operation, cfg, signature, .. } in methods {
        let mut model = operation.model(spec, signature);
        model.sig.generics.make_where_clause().predicates.push(parse_quote!(Self: Sized));
        added.extend(quote!(#cfg #[doc(hidden)] #quiet #model));
    }
    let subject = subject(spec, methods);
    added.extend(quote!(::hocap::__testing! { #[doc(hidden)] #quiet #public #subject }));
    match item {
        Item::Trait(interface) => interface.items.push(TraitItem::Verbatim(added)),
        Item::Impl(block) => block.items.push(ImplItem::Verbatim(added)),
        _ => {}
    }
}

/// The function that tells a linearizability test how to call each method and its model.
fn subject(spec: &Spec, methods: &[Method]) -> TokenStream {
    let testing = quote!(::hocap::testing);
    let state = &spec.state;
    let (mut bounds, mut entries) = (TokenStream::new(), TokenStream::new());
    let shared = |signature: &Signature| {
        signature.receiver().is_none_or(|receiver| {
            matches!(receiver.kind, syn::ReceiverKind::Reference(_, _, None))
        })
    };
    let callable = |method: &&Method| {
        let signature = &method.signature;
        method.is_always_allowed
            && signature.generics.params.is_empty()
            && matches!(signature.safety, syn::Safety::Default)
            && shared(signature)
    };
    for Method { operation, cfg, signature, .. } in methods.iter().filter(callable) {
        let (name, model) = (&signature.ident, hidden("model", &signature.ident));
        let types: Vec<_> = operation.parameters.iter().map(|(_, ty)| ty).collect();
        // `for<'a>` delays a bound on a concrete type until a test asks for it.
        bounds.extend(quote!(#(for<'hocap> #types: #testing::Sample,)*));
        bounds.extend(
            signature
                .generics
                .where_clause
                .iter()
                .flat_map(|clause| &clause.predicates)
                .map(|bound| quote!(#bound,)),
        );
        let arguments = quote!(#(<#types as #testing::Sample>::sample(&mut source)),*);
        let label = name.to_string();
        let describe = quote!(|mut source| #testing::describe(#label, &[#(&<#types as #testing::Sample>::sample(&mut source)),*]));
        if operation.creates {
            entries.extend(quote! {
                #cfg
                subject.constructor(#describe, |mut source| Self::#name(#arguments), |mut source| Self::#model(#arguments));
            });
            continue;
        }
        if let ReturnType::Type(_, output) = &signature.output {
            bounds.extend(quote!(for<'hocap> #output: ::core::fmt::Debug,));
        }
        entries.extend(quote! {
            #cfg
            subject.operation(
                #describe,
                |this, mut source| #testing::show(&Self::#name(this, #arguments)),
                |state, mut source| #testing::show(&Self::#model(state, #arguments)),
            );
        });
    }
    quote! {
        fn __hocap_subject() -> #testing::Subject<Self, #state> where Self: Sized, #bounds {
            let mut subject = #testing::Subject::<Self, #state>::default();
            #entries
            subject
        }
    }
}
