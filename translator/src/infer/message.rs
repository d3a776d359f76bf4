//! A panic's message. Only a program that is about to be stuck computes it, so it may use any
//! Rust at all, unless it bears on the code around it.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::{Expr, ExprKind, Inference, effect, sequence, unit};
use crate::diagnostic::Result;
use crate::resolve::builtin::Macro;
use crate::resolve::name;
use crate::source::{called_macros, words};
use crate::text::Site;
use crate::types::{Head, Ty};

/// The variables in a format string: `{name}`, and `{:name$}`.
fn inline_names(text: &str) -> Vec<String> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let text = text.replace("{{", "");
    let values = text.split('{').skip(1).filter_map(|rest| rest.split(|c| !is_word(c)).next());
    let widths = text.rsplit('$').skip(1).filter_map(|rest| rest.rsplit(|c| !is_word(c)).next());
    values.chain(widths).map(String::from).collect()
}

/// What the message borrows: its arguments, then the variables that its text names.
fn borrowed(message: &[syn::Expr]) -> Vec<syn::Expr> {
    let (mut all, mut inline) = (Vec::new(), Vec::new());
    for (position, argument) in message.iter().enumerate() {
        match argument {
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) if position == 0 => {
                let names = inline_names(&text.value()).into_iter();
                let idents = names.filter_map(|name| syn::parse_str::<syn::Ident>(&name).ok());
                inline.extend(idents.map(|ident| syn::Ident::new(&name(&ident), text.span())));
            }
            syn::Expr::Assign(named) => {
                inline.retain(|ident| *ident != named.left.to_token_stream().to_string());
                all.push((*named.right).clone());
            }
            _ => all.push(argument.clone()),
        }
    }
    all.extend(inline.iter().map(|ident| syn::parse_quote!(#ident)));
    all
}

impl Inference<'_> {
    /// Whether a use of this name makes a closure capture it, or may decide its type.
    fn matters(&self, word: &str) -> bool {
        self.variables_named(word).any(|variable| {
            let ty = self.solver.table.resolve(&self.variables[variable.0].ty);
            variable < self.first_own || ty.any(&|part| matches!(part.head, Head::Var(_)))
        })
    }

    /// A macro may bring in any word of the body's expansions.
    fn words_after_expansion(&self, tokens: TokenStream) -> Vec<String> {
        let is_expanded = |name: &String| name.parse::<Macro>().is_err();
        let has_macro = called_macros(tokens.clone()).iter().any(is_expanded);
        let expansions = self.program[self.owner].expansions.iter().filter(|_| has_macro);
        expansions.cloned().chain([tokens]).flat_map(words).collect()
    }

    /// `{ if false { &argument; .. } panic }`, with the arguments that matter.
    pub(super) fn panic(&mut self, message: &[syn::Expr], site: Site) -> Result<Expr> {
        let mut uses = Vec::new();
        // Before edition 2021, a message on its own is not a format.
        let is_plain = message.len() == 1 && self.program.edition_at(site, self.owner) < 2021;
        let is_text = |it: &syn::Expr| matches!(it, syn::Expr::Lit(_));
        for argument in
            if is_plain && is_text(&message[0]) { Vec::new() } else { borrowed(message) }
        {
            let found = self.words_after_expansion(argument.to_token_stream());
            if found.iter().any(|it| ["return", "break", "continue", "?"].contains(&it.as_str())) {
                let what = "a jump inside a panic's message";
                return Err(self.unsupported(&argument, what, "compute the value first"));
            } else if found.iter().any(|word| self.matters(word)) {
                uses.push(effect(self.expr(&argument, None).borrowed(false)));
            } else {
                self.unread.extend(found);
            }
        }
        let panic = Expr { kind: ExprKind::Panic, ty: Head::Never.into(), site };
        if uses.is_empty() {
            return Ok(panic);
        }
        let never = Expr { kind: ExprKind::Bool(false), ty: Ty::bool(), site };
        let [never, then, otherwise] =
            [never, sequence(uses, unit(site)), unit(site)].map(Box::new);
        let unused = Expr { kind: ExprKind::If(never, then, otherwise), ty: Ty::unit(), site };
        Ok(sequence(vec![effect(unused)], panic))
    }
}
