//! The `impl`s that the standard `derive`s stand for.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::visit::Visit;
use syn::{Attribute, ItemImpl, Token, parse_quote};

use super::{DefId, Items, Namespace, Resolution, Variant, name};
use crate::source::words;

fn derive_lists(attributes: &[Attribute]) -> Vec<Punctuated<syn::Path, Token![,]>> {
    let derives = attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
    derives.filter_map(|it| it.parse_args_with(Punctuated::parse_terminated).ok()).collect()
}

impl Items {
    /// The paths in the type's `derive`s, each with its name and whether it is the standard macro.
    pub fn derives(&self, adt: DefId) -> Vec<(String, bool, Span)> {
        let paths = derive_lists(self[adt].attributes).into_iter().flatten();
        let describe = |path: syn::Path| {
            let last = &path.segments.last()?.ident;
            let standard =
                match self.resolve(self[adt].scope, &path, path.segments.len(), Namespace::Macro) {
                    Some((Resolution::Foreign(found), _)) => {
                        found.trim_start_matches("*::").starts_with("std::")
                    }
                    _ => true,
                };
            Some((name(last), standard, last.span()))
        };
        paths.filter_map(describe).collect()
    }
}

fn type_name(items: &Items, adt: DefId) -> Ident {
    Ident::new_raw(&items[adt].name, items[adt].site.span)
}

/// Finds the types such as `T::Item`, on which a derived `impl` has bounds too.
struct Associated<'a>(&'a syn::Generics, Vec<syn::TypePath>);

impl Visit<'_> for Associated<'_> {
    fn visit_type_path(&mut self, ty: &syn::TypePath) {
        let segments = &ty.path.segments;
        if segments.len() > 1 && self.0.type_params().any(|it| it.ident == segments[0].ident) {
            self.1.push(ty.clone());
        }
        syn::visit::visit_type_path(self, ty);
    }
}

/// `impl<T: Trait> Trait for Type<T>`.
pub(super) fn header(items: &Items, adt: DefId, interface: Option<TokenStream>) -> TokenStream {
    let mut generics = items[adt].generics.cloned().unwrap_or_default();
    for parameter in generics.type_params_mut() {
        parameter
            .bounds
            .extend(interface.iter().map(|bound| -> syn::TypeParamBound { parse_quote!(#bound) }));
    }
    let mut associated = Associated(&generics, Vec::new());
    let fields = items.variants(adt).iter().flat_map(|variant| variant.fields);
    fields.for_each(|field| associated.visit_type(&field.ty));
    for (ty, bound) in associated.1.into_iter().zip(interface.iter().cycle()) {
        generics.make_where_clause().predicates.push(parse_quote!(#ty: #bound));
    }
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (name, interface) = (type_name(items, adt), interface.into_iter());
    quote_spanned!(name.span()=> impl #parameters #(#interface for)* #name #arguments #bounds)
}

/// `Self::Variant { field: prefix0, .. }`, and those names.
fn pattern(
    items: &Items,
    adt: DefId,
    variant: &Variant,
    prefix: &str,
) -> (TokenStream, Vec<Ident>) {
    let span = items[adt].site.span;
    let names: Vec<Ident> = (0..variant.fields.len())
        .map(|index| format_ident!("{prefix}{index}", span = span))
        .collect();
    (construct(items, adt, variant, names.iter().map(|name| quote!(#name))), names)
}

fn construct(
    items: &Items,
    adt: DefId,
    variant: &Variant,
    values: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let span = items[adt].site.span;
    let name = items.is_enum(adt).then(|| Ident::new_raw(&variant.name, span)).into_iter();
    let members = variant.fields.members();
    quote_spanned!(span=> Self #(::#name)* { #(#members: #values),* })
}

pub(super) fn implementations(items: &Items, adt: DefId) -> Vec<ItemImpl> {
    let derives = items.derives(adt);
    let is_generic =
        items[adt].generics.is_some_and(|generics| generics.type_params().next().is_some());
    // rustc expands one attribute at a time, so `Clone` knows of no `Copy` in a later one.
    let lists = derive_lists(items[adt].attributes);
    let first_with = |word: &str| {
        lists.iter().position(|list| {
            list.iter().any(|path| path.segments.last().is_some_and(|it| it.ident == word))
        })
    };
    let copies =
        !is_generic && first_with("Copy").is_some_and(|copy| Some(copy) <= first_with("Clone"));
    let variants = items.variants(adt);
    let implement = |(derive, standard, span): &(String, bool, Span)| {
        let span = *span;
        let (interface, members) = match derive.as_str() {
            _ if !standard => return None,
            "Copy" => (quote_spanned!(span=> ::core::marker::Copy), quote!()),
            "Eq" => (quote_spanned!(span=> ::core::cmp::Eq), quote!()),
            "Clone" => {
                let arms = variants.iter().map(|variant| {
                    let (pattern, names) = pattern(items, adt, variant, "field");
                    let clones = names
                        .iter()
                        .map(|name| quote_spanned!(span=> ::core::clone::Clone::clone(#name)));
                    let clone = construct(items, adt, variant, clones);
                    quote!(#pattern => #clone,)
                });
                let body = if copies || items.is_union(adt) {
                    quote_spanned!(span=> *self)
                } else {
                    quote_spanned!(span=> match self { #(#arms)* })
                };
                (
                    quote_spanned!(span=> ::core::clone::Clone),
                    quote_spanned!(span=> fn clone(&self) -> Self { #body }),
                )
            }
            "Default" => {
                let chosen = |variant: &&Variant| {
                    !items.is_enum(adt)
                        || variant.attributes.iter().any(|a| a.path().is_ident("default"))
                };
                let variant = variants.iter().find(chosen)?;
                let defaults = variant
                    .fields
                    .iter()
                    .map(|_| quote_spanned!(span=> ::core::default::Default::default()));
                let body = construct(items, adt, variant, defaults);
                (
                    quote_spanned!(span=> ::core::default::Default),
                    quote_spanned!(span=> fn default() -> Self { #body }),
                )
            }
            "PartialEq" => {
                let body = equality(items, adt, span);
                (
                    quote_spanned!(span=> ::core::cmp::PartialEq),
                    quote_spanned!(span=> fn eq(&self, other: &Self) -> bool { #body }),
                )
            }
            "PartialOrd" => {
                let (compare, known) = (
                    quote_spanned!(span=> PartialOrd::partial_cmp),
                    quote_spanned!(span=> ::core::option::Option::Some),
                );
                let body = order(items, adt, &compare, &known, span)?;
                let result = quote_spanned!(span=> ::core::option::Option<::core::cmp::Ordering>);
                (
                    quote_spanned!(span=> ::core::cmp::PartialOrd),
                    quote_spanned!(span=> fn partial_cmp(&self, other: &Self) -> #result { #body }),
                )
            }
            "Ord" => {
                let body = order(items, adt, &quote_spanned!(span=> Ord::cmp), &quote!(), span)?;
                (
                    quote_spanned!(span=> ::core::cmp::Ord),
                    quote_spanned!(span=> fn cmp(&self, other: &Self) -> ::core::cmp::Ordering { #body }),
                )
            }
            _ => return None,
        };
        let header = header(items, adt, Some(interface));
        syn::parse2(quote!(#header { #members })).ok()
    };
    derives.iter().filter_map(implement).collect()
}

fn equality(items: &Items, adt: DefId, span: Span) -> TokenStream {
    let variants = items.variants(adt);
    if items.is_enum(adt) && variants.iter().all(|variant| variant.fields.is_empty()) {
        return quote_spanned!(span=> *self as i128 == *other as i128);
    }
    let arms = variants.iter().map(|variant| {
        let (left, lefts) = pattern(items, adt, variant, "left");
        let (right, rights) = pattern(items, adt, variant, "right");
        // rustc compares the scalar fields first, which an `eq` with effects can tell.
        let mut pairs: Vec<_> = variant.fields.iter().zip(lefts.iter().zip(&rights)).collect();
        pairs.sort_by_key(|(field, _)| !looks_scalar(&field.ty));
        let tests =
            pairs.iter().map(|(_, (left, right))| quote_spanned!(span=> && *#left == *#right));
        quote_spanned!(span=> (#left, #right) => true #(#tests)*,)
    });
    let rest = (variants.len() > 1).then(|| quote_spanned!(span=> _ => false,));
    quote_spanned!(span=> match (self, other) { #(#arms)* #rest })
}

/// By variant, and then field by field. `known` goes around an ordering.
fn order(
    items: &Items,
    adt: DefId,
    compare: &TokenStream,
    known: &TokenStream,
    span: Span,
) -> Option<TokenStream> {
    let (variants, compare) = (items.variants(adt), quote_spanned!(span=> ::core::cmp::#compare));
    if items.is_enum(adt) && variants.iter().all(|variant| variant.fields.is_empty()) {
        let says_u128 =
            |it: &Attribute| words(it.to_token_stream()).iter().any(|word| word == "u128");
        let widest = if items[adt].attributes.iter().any(says_u128) { "u128" } else { "i128" };
        let int = Ident::new(widest, span);
        return Some(quote_spanned!(span=> #compare(&(*self as #int), &(*other as #int))));
    } else if variants.iter().any(|variant| variant.discriminant.is_some()) {
        return None;
    }
    let [equal, less, greater] = ["Equal", "Less", "Greater"]
        .map(|name| Ident::new(name, span))
        .map(|name| quote_spanned!(span=> #known(::core::cmp::Ordering::#name)));
    let arms = variants.iter().map(|variant| {
        let (left, lefts) = pattern(items, adt, variant, "left");
        let (right, rights) = pattern(items, adt, variant, "right");
        let fields = lefts.iter().zip(&rights).rfold(equal.clone(), |rest, (left, right)| {
            quote_spanned!(span=> match #compare(#left, #right) { #equal => #rest, unequal => unequal })
        });
        quote_spanned!(span=> (#left, #right) => #fields, (#left, _) => #less, (_, #right) => #greater,)
    });
    Some(quote_spanned!(span=> match (self, other) { #(#arms)* }))
}

fn looks_scalar(ty: &syn::Type) -> bool {
    match ty {
        syn::Type::Reference(reference) => looks_scalar(&reference.elem),
        syn::Type::Tuple(tuple) => tuple.elems.is_empty(),
        syn::Type::Path(path) => {
            path.path.get_ident().map(name).is_some_and(|name| super::is_primitive(&name))
        }
        _ => false,
    }
}
