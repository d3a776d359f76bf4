//! What inference decided, kept so that rustc can be asked whether it agrees.

use proc_macro2::Span;
use syn::spanned::Spanned;

use super::{Inference, Variable};
use crate::resolve::DefId;
use crate::source::lead;
use crate::types::Ty;

pub enum Choice {
    /// The type of a literal or a call, which runs from the start of one span to the end of the other.
    Value { first: Span, last: Span, ty: Ty },
    /// The type of a variable whose `let` ends here.
    Variable { semicolon: Span, variable: Variable },
    /// The function or constant that a name means. `last` ends its type arguments.
    Item { name: Span, last: Span, item: DefId },
    /// The type whose `impl` of a trait has the method that is called after this dot.
    Receiver { dot: Span, method: DefId, self_ty: Ty },
}

impl Inference<'_> {
    pub(super) fn choose(&mut self, choice: Choice) {
        // Neither an annotation nor what a `derive` stands for is in the source as it is here.
        let parent = self.program[self.owner].parent;
        if !self.logic && parent.is_none_or(|block| self.program[block].derived_from.is_none()) {
            self.choices.push(choice);
        }
    }

    pub(super) fn choose_type(&mut self, syntax: &syn::Expr, ty: &Ty) {
        if let Some(last) = last_token(syntax).filter(|_| !self.logic) {
            let first = lead::leftmost(syntax).span();
            self.choose(Choice::Value { first, last, ty: ty.clone() });
        }
    }

    /// For an expression that has just been read, and that rustc cannot be asked about.
    pub(super) fn withdraw_type(&mut self, mut syntax: &syn::Expr) {
        while let syn::Expr::Paren(inner) = syntax {
            syntax = &inner.expr;
        }
        if last_token(syntax).is_some() {
            self.choices.pop_if(|choice| matches!(choice, Choice::Value { .. }) && !self.logic);
        }
    }
}

/// Of a literal or a call. Every other expression has its type from these, from variables and
/// from declarations.
fn last_token(syntax: &syn::Expr) -> Option<Span> {
    match syntax {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(literal), .. }) => Some(literal.span()),
        syn::Expr::Call(call) => Some(call.paren_token.span.close()),
        syn::Expr::MethodCall(call) => Some(call.paren_token.span.close()),
        _ => None,
    }
}
