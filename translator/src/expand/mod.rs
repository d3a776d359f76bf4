//! `macro_rules!`: from a definition and the tokens of a call to the tokens that it stands for.
//!
//! What was matched as an expression, a type or the like stays one opaque token when it is passed
//! on, as in rustc. That decides which rule applies, and rust-analyzer's expander does not keep it.

mod fragment;
mod matcher;
mod rules;
mod token;
mod transcribe;

use std::cell::Cell;

use hocap_syntax::limits;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::visit_mut::{self, VisitMut};

pub use rules::{Home, Rules};
pub use transcribe::crate_number;

use crate::diagnostic::{Diagnostic, Result};
use crate::text::{Expansion, Site};

/// Of calls inside expansions.
const DEEPEST: usize = 1024;
/// The tokens that one call in a file may expand to, with those of every step on the way.
const MOST_TOKENS: usize = 500_000;

pub enum Failure {
    /// It is about the call in the file, and no part of that call is worth expanding.
    OverLimit(Diagnostic),
    Other(Diagnostic),
}

impl Rules {
    /// `call` is the macro's name where it is called, in the crate of this number.
    pub fn expand(
        &self,
        arguments: &TokenStream,
        call: Site,
        krate: usize,
    ) -> std::result::Result<TokenStream, Failure> {
        let around = call.origin().map(|origin| origin.made_by);
        let fresh_budget = || &*Box::leak(Box::new(Cell::new(MOST_TOKENS)));
        let expansion = Box::leak(Box::new(Expansion {
            name: self.name.clone(),
            call,
            definition: self.site,
            edition: self.home.edition,
            is_foreign: self.home.krate != krate,
            depth: around.map_or(0, |outer| outer.depth + 1),
            budget: around.map_or_else(fresh_budget, |outer| outer.budget),
        }));
        if expansion.depth >= DEEPEST {
            expansion.budget.set(0);
            return Err(over_limit(expansion, format!("goes more than {DEEPEST} macros deep")));
        }
        let tokens = self.apply(arguments, expansion).map_err(Failure::Other)?;
        if expansion.budget.get() == 0 {
            return Err(over_limit(expansion, format!("makes more than {MOST_TOKENS} tokens")));
        }
        let checked = limits::SOURCE.check(&tokens);
        checked.map_err(|error| over_limit(expansion, format!("is too large: {error}")))?;
        Ok(open_lets(tokens))
    }

    fn apply(&self, arguments: &TokenStream, expansion: &'static Expansion) -> Result<TokenStream> {
        let unreadable = |why: String| {
            let what = format_args!("this call of `{}!`", self.name);
            Diagnostic::unsupported(expansion.call, what, "write out what it expands to").note(why)
        };
        for rule in self.rules().map_err(|error| unreadable(error.to_string()))? {
            let matched = rule.matcher.bindings(arguments, expansion.call);
            if let Some(bindings) = matched.map_err(|error| unreadable(error.to_string()))? {
                return transcribe::transcribe(&rule.body, &bindings, expansion, self.home)
                    .map_err(unreadable);
            }
        }
        Err(unreadable("no rule matches it".into()))
    }
}

fn over_limit(expansion: &'static Expansion, why: String) -> Failure {
    let Expansion { name, call, .. } = expansion.call.outermost_expansion().unwrap_or(expansion);
    let what = format_args!("this call of `{name}!`, whose expansion {why}");
    let instead = "if it does end, split it into smaller calls";
    Failure::OverLimit(Diagnostic::unsupported(*call, what, instead))
}

/// syn takes all that is in invisible brackets for an expression, which a `let` is not. In the
/// arguments of another call they stay, since its rules can see them.
fn open_lets(tokens: TokenStream) -> TokenStream {
    let mut out: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let is_call = matches!(out.last(), Some(TokenTree::Punct(mark)) if mark.as_char() == '!');
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None && is_let(&group) => {
                out.extend(open_lets(group.stream()));
            }
            TokenTree::Group(group) if !is_call => {
                let mut opened = Group::new(group.delimiter(), open_lets(group.stream()));
                opened.set_span(group.span());
                out.push(opened.into());
            }
            other => out.push(other),
        }
    }
    out.into_iter().collect()
}

fn is_let(group: &Group) -> bool {
    matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(word)) if word == "let")
}

/// Takes the invisible brackets out of a tree, which has their grouping by now.
pub struct Ungroup;

impl VisitMut for Ungroup {
    fn visit_expr_mut(&mut self, expr: &mut syn::Expr) {
        while let syn::Expr::Group(group) = expr
            && group.attrs.is_empty()
        {
            *expr = std::mem::replace(&mut group.expr, syn::Expr::PLACEHOLDER);
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        while let syn::Type::Group(group) = ty {
            *ty = std::mem::replace(&mut group.elem, syn::Type::Verbatim(TokenStream::new()));
        }
        visit_mut::visit_type_mut(self, ty);
    }
}
