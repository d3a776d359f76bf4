//! Assignments. `(a, b) = value` is `{ let (x, y) = value; a = x; b = y; }`, and so for every shape.

use proc_macro2::TokenStream;
use quote::{format_ident, quote_spanned};
use syn::parse::Parser;
use syn::punctuated::Punctuated;

use super::{Expr, ExprKind, Inference, binding, effect, sequence, unit};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::lead;
use crate::text::Site;
use crate::types::Ty;

fn part_name(index: usize) -> syn::Ident {
    format_ident!("{}part{index}", hocap_syntax::HIDDEN)
}

/// The left side as a pattern, with a variable for each of its `places`.
fn as_pattern<'s>(syntax: &'s syn::Expr, places: &mut Vec<&'s syn::Expr>) -> TokenStream {
    use syn::Expr as Syntax;
    let span = lead::expr(syntax);
    let mut list = |parts: &'s Punctuated<Syntax, _>| {
        let parts = parts.iter().map(|part| as_pattern(part, places));
        quote_spanned!(span=> #(#parts,)*)
    };
    match syntax {
        Syntax::Infer(_) => quote_spanned!(span=> _),
        Syntax::Range(it) if it.start.is_none() && it.end.is_none() => quote_spanned!(span=> ..),
        Syntax::Paren(it) => as_pattern(&it.expr, places),
        Syntax::Tuple(it) => {
            let parts = list(&it.elems);
            quote_spanned!(span=> (#parts))
        }
        Syntax::Array(it) => {
            let parts = list(&it.elems);
            quote_spanned!(span=> [#parts])
        }
        Syntax::Call(it) => {
            let (path, parts) = (&it.func, list(&it.args));
            quote_spanned!(span=> #path(#parts))
        }
        Syntax::Struct(it) => {
            let (path, members) = (&it.path, it.fields.iter().map(|field| &field.member));
            let parts = it.fields.iter().map(|field| as_pattern(&field.expr, places));
            quote_spanned!(span=> #path { #(#members: #parts,)* .. })
        }
        _ => {
            let name = part_name(places.len());
            places.push(syntax);
            quote_spanned!(span=> #name)
        }
    }
}

impl Inference<'_> {
    pub(super) fn assignment(&mut self, syntax: &syn::ExprAssign, site: Site) -> Result<Expr> {
        let mut places = Vec::new();
        let pattern = syn::Pat::parse_single
            .parse2(as_pattern(self.expanded(&syntax.left), &mut places))
            .map_err(|error| Diagnostic::from_syn(site, &error))?;
        if let syn::Pat::Ident(_) = pattern {
            let place = self.expr(&syntax.left, None);
            let value = self.coerced(&syntax.right, &place.ty.clone());
            return self.assign(place, value, site);
        }
        let value = self.expr(&syntax.right, None);
        let pattern = self.scoped(|this| this.pattern(&pattern, &value.ty).0);
        let parts = pattern.variables();
        let mut statements = vec![binding(pattern, value)];
        for (place, part) in places.into_iter().zip(parts) {
            let place = self.expr(place, None);
            (self.variables[part.0].name, self.variables[part.0].site) = (None, place.site);
            let value = self.coerce(self.value_of(part), &place.ty);
            statements.push(effect(self.assign(place, value, site)?));
        }
        Ok(sequence(statements, unit(site)))
    }

    fn assign(&mut self, mut place: Expr, value: Expr, site: Site) -> Result<Expr> {
        if !place.is_place() && !matches!(place.kind, ExprKind::Error) {
            return Err(Diagnostic::unsupported(
                site,
                "an assignment to this",
                "assign to a place, or to a tuple of places",
            ));
        }
        place.use_mutably();
        Ok(Expr { kind: ExprKind::Assign(Box::new(place), Box::new(value)), ty: Ty::unit(), site })
    }
}
