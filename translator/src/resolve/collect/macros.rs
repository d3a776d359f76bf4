//! Defines macros, finds the one that a call means, and collects what it expands to.
//!
//! A macro is in scope in the text after its definition, and a call of such a one is expanded at
//! once. Any other call waits until the crate's imports are known.

use std::cell::Cell;
use std::path::PathBuf;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream, Parser};
use syn::visit::Visit;
use syn::visit_mut::VisitMut;
use syn::{Expr, Stmt};

use super::{Collector, Folders};
use crate::diagnostic::Diagnostic;
use crate::expand::{Failure, Home, Rules, Ungroup};
use crate::resolve::builtin::Macro;
use crate::resolve::models::Meaning;
use crate::resolve::{
    DefId, DefKind, Expanded, MODELS, Namespace, Resolution, ScopeId, leak, name,
};
use crate::source::{lead, oversized, words};
use crate::text::{Site, Source};

/// The macros that the text so far has defined, latest first.
pub(super) enum Defined {
    Macro(DefId, Textual),
    /// A call that waits, and may yet define some.
    Call(Cell<Textual>),
}

pub(super) type Textual = Option<&'static Defined>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Items,
    /// Of this `impl` or trait.
    Members(DefId),
    /// `true` if a `;` follows the call.
    Statements(bool),
    Expr,
    Pattern,
    Type,
}

/// A call that waits, with all that the collector knew there.
pub(super) struct Waiting {
    call: &'static syn::Macro,
    position: Position,
    source: Source,
    scope: ScopeId,
    folders: Folders,
    open: Vec<PathBuf>,
    current: Option<DefId>,
    textual: &'static Defined,
}

impl Collector<'_> {
    pub(super) fn define_macro(&mut self, ident: &syn::Ident, item: &'static syn::ItemMacro) {
        let krate = self.krate();
        let export = item.attrs.iter().find(|it| it.path().is_ident("macro_export"));
        let home = Home {
            krate: krate.0,
            edition: self.items.krate(krate).edition,
            has_inner_macros: export.is_some_and(|it| it.meta.require_list().is_ok()),
        };
        let (site, tokens) = (self.source.at(ident.span()), item.mac.tokens.clone());
        let rules = leak(Rules::new(name(ident), site, tokens.clone(), home));
        let id = self.named(ident, DefKind::Macro(rules), &[]);
        self.textual = Some(leak(Defined::Macro(id, self.textual)));
        let krate = &mut self.items.crates[krate.0];
        krate.macros.entry(name(ident)).or_default().extend(words(tokens));
        if export.is_some() {
            self.items.scopes[krate.scope.0].items.insert((name(ident), Namespace::Macro), id);
        }
    }

    pub(super) fn textual_macro(&self, wanted: &str) -> Option<DefId> {
        let mut link = self.textual;
        loop {
            link = match link? {
                Defined::Macro(id, _) if self.items[*id].name == wanted => return Some(*id),
                Defined::Macro(_, earlier) => *earlier,
                Defined::Call(earlier) => earlier.get(),
            };
        }
    }

    pub(super) fn call(&mut self, call: &'static syn::Macro, position: Position) {
        if let Some(id) = call.path.get_ident().and_then(|it| self.textual_macro(&name(it))) {
            return self.expand(id, call, position);
        } else if self.krate() == MODELS {
            return;
        }
        let krate = self.krate();
        self.items.crates[krate.0].has_oversized_code |= oversized::reason(call).is_some();
        let textual = leak(Defined::Call(Cell::new(self.textual)));
        if matches!(position, Position::Items | Position::Statements(_)) {
            self.textual = Some(textual);
        }
        let (folders, open) = (self.folders.clone(), self.open.clone());
        let Self { source, scope, current, .. } = *self;
        self.waiting.push(Waiting {
            call,
            position,
            source,
            scope,
            folders,
            open,
            current,
            textual,
        });
    }

    /// What the call means as far as is known now. It puts the collector back where the call is.
    fn revisit(&mut self, waiting: &Waiting) -> Option<DefId> {
        (self.source, self.scope, self.current) = (waiting.source, waiting.scope, waiting.current);
        (self.folders, self.open) = (waiting.folders.clone(), waiting.open.clone());
        self.textual = match waiting.textual {
            Defined::Call(earlier) => earlier.get(),
            Defined::Macro(_, earlier) => *earlier,
        };
        let path = &waiting.call.path;
        let by_path =
            || match self.items.resolve(self.scope, path, path.segments.len(), Namespace::Macro) {
                Some((Resolution::Def(id), used)) if used == path.segments.len() => Some(id),
                _ => None,
            };
        path.get_ident().and_then(|it| self.textual_macro(&name(it))).or_else(by_path)
    }

    /// One expansion may import the macro that another call means.
    pub(super) fn expand_waiting(&mut self) {
        let mut has_progress = true;
        while !self.waiting.is_empty() {
            let is_final = !std::mem::take(&mut has_progress);
            for waiting in std::mem::take(&mut self.waiting) {
                let (called, Waiting { call, position, .. }) = (self.revisit(&waiting), &waiting);
                match called.map(|id| (id, &self.items[id])) {
                    Some((id, def)) if matches!(def.kind, DefKind::Macro(_)) => {
                        self.expand(id, call, *position);
                        if let Defined::Call(after) = waiting.textual {
                            after.set(self.textual);
                        }
                        self.items.lookups.take();
                        has_progress = true;
                    }
                    _ if !is_final => self.waiting.push(waiting),
                    Some((_, def)) if def.model.meaning == Meaning::Macro(Macro::Beside) => {
                        let (krate, site) = (self.krate(), self.source.at(lead::macro_name(call)));
                        self.items.crates[krate.0].beside.push((self.scope, call, site));
                    }
                    Some((_, def)) if matches!(def.model.meaning, Meaning::Macro(_)) => {
                        self.calls_in_arguments(call.tokens.clone(), false);
                        has_progress = true;
                    }
                    _ => self.leave_unexpanded(call, *position),
                }
            }
        }
        self.items.lookups.take();
    }

    /// The arguments of `assert!` and its like are parsed only if they are reached.
    fn calls_in_arguments(&mut self, tokens: TokenStream, is_block: bool) {
        let tokens = Vec::from_iter(tokens);
        for (index, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            match call_ending(&tokens[..=index]).map(leak) {
                Some(call) if is_block && is_statement(&tokens, index) => {
                    self.statement_in_arguments(call)
                }
                Some(call) => self.call(call, Position::Expr),
                None => {
                    self.calls_in_arguments(group.stream(), group.delimiter() == Delimiter::Brace)
                }
            }
        }
    }

    /// Its block has no scope, so it must not define an item.
    fn statement_in_arguments(&mut self, call: &'static syn::Macro) {
        let (outer, count) = ((self.scope, self.textual), self.items.defs.len());
        self.scope = self.new_scope(self.current, true);
        self.call(call, Position::Statements(true));
        (self.scope, self.textual) = outer;
        if self.items.defs.len() > count {
            let site = self.source.at(lead::macro_name(call));
            let what = "a macro that defines an item inside the arguments of another";
            let problem = Diagnostic::unsupported(site, what, "move it out");
            self.items.expansions.insert(site.identity(), Err(problem));
        }
    }

    fn leave_unexpanded(&mut self, call: &'static syn::Macro, position: Position) {
        match position {
            Position::Items => self.leave_macro_unread(call, None),
            Position::Members(owner) => self.leave_macro_unread(call, Some(owner)),
            _ => {}
        }
        if matches!(position, Position::Items | Position::Statements(_)) {
            self.items.note_unexpanded(self.scope, call, self.source);
        }
    }

    fn expand(&mut self, id: DefId, call: &'static syn::Macro, position: Position) {
        let DefKind::Macro(rules) = self.items[id].kind else { return };
        let site = self.source.at(lead::macro_name(call));
        let colons = call.path.leading_colon.map(|it| it.spans[0]);
        let start = self.source.at(colons.unwrap_or_else(|| lead::path(&call.path)));
        let outcome = rules.expand(&call.tokens, site, self.krate().0).and_then(|tokens| {
            self.current
                .iter()
                .for_each(|owner| self.items.defs[owner.0].expansions.push(tokens.clone()));
            self.collect(tokens, position, start)
                .map_err(|error| Failure::Other(unparsed(site, &error)))
        });
        let (site, outcome) = match outcome {
            Ok(expanded) => (site, Ok(expanded)),
            Err(Failure::Other(problem)) => (site, Err(problem)),
            Err(Failure::OverLimit(problem)) => {
                let outermost = site.outermost_expansion().map_or(site, |it| it.call);
                let is_new = !self.items.expansions.contains_key(&outermost.identity());
                // What it would have defined, nobody can say.
                if is_new && self.current.is_none() {
                    self.errors.push(problem.clone());
                }
                (outermost, Err(problem))
            }
        };
        if outcome.is_err() {
            self.leave_unexpanded(call, position);
        }
        self.items.expansions.entry(site.identity()).or_insert(outcome);
    }

    /// Parses an expansion, and searches it like any other code.
    fn collect(
        &mut self,
        tokens: TokenStream,
        position: Position,
        start: Site,
    ) -> syn::Result<Expanded> {
        let mut configuration = &self.items.krate(self.krate()).configuration;
        macro_rules! ready {
            ($visit:ident, $node:expr) => {{
                let mut node = $node;
                Ungroup.$visit(&mut node);
                configuration.$visit(&mut node);
                leak(node)
            }};
        }
        let declared = Expanded::Items(self.scope, start);
        Ok(match position {
            Position::Items => {
                let file = ready!(visit_file_mut, syn::parse2::<syn::File>(tokens)?);
                file.items.iter().for_each(|item| self.item(item));
                declared
            }
            Position::Members(owner) => {
                let block = match self.items[owner].kind {
                    DefKind::Trait(_) => quote::quote!(trait Members { #tokens }),
                    _ => quote::quote!(impl Members { #tokens }),
                };
                match ready!(visit_item_mut, syn::parse2::<syn::Item>(block)?) {
                    syn::Item::Trait(it) => self.trait_members(owner, &it.items),
                    syn::Item::Impl(it) => self.impl_members(owner, &it.items),
                    _ => {}
                }
                declared
            }
            Position::Statements(is_closed) => {
                let block = ready!(visit_block_mut, statements(tokens, is_closed)?);
                block.stmts.iter().for_each(|statement| self.visit_stmt(statement));
                Expanded::Statements(&block.stmts, self.scope, start)
            }
            Position::Expr => {
                let expr = ready!(visit_expr_mut, expression.parse2(tokens)?);
                self.visit_expr(expr);
                Expanded::Expr(expr)
            }
            Position::Pattern => {
                let pattern = syn::Pat::parse_multi_with_leading_vert.parse2(tokens)?;
                let pattern = ready!(visit_pat_mut, pattern);
                self.visit_pat(pattern);
                Expanded::Pattern(pattern)
            }
            Position::Type => {
                let ty = ready!(visit_type_mut, syn::parse2::<syn::Type>(tokens)?);
                self.visit_type(ty);
                Expanded::Type(ty)
            }
        })
    }
}

/// Whether `name!(..);`, with its brackets at `index`, is a whole statement of these.
fn is_statement(tokens: &[TokenTree], index: usize) -> bool {
    let is_semicolon = |it: &TokenTree| matches!(it, TokenTree::Punct(it) if it.as_char() == ';');
    let is_block =
        |it: &TokenTree| matches!(it, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
    let before = index.checked_sub(3).map(|at| &tokens[at]);
    tokens.get(index + 1).is_some_and(is_semicolon)
        && before.is_none_or(|it| is_semicolon(it) || is_block(it))
}

fn unparsed(call: Site, error: &syn::Error) -> Diagnostic {
    Diagnostic::unsupported(call, "what this macro expands to", "write it out")
        .note(format!("it cannot be parsed here: {error}"))
}

/// rustc ignores a `;` after the expression.
fn expression(input: ParseStream) -> syn::Result<Expr> {
    let expr = Expr::parse(input)?;
    input.parse::<Option<syn::Token![;]>>().map(|_| expr)
}

/// The call's own `;` goes to the last of them.
fn statements(tokens: TokenStream, is_closed: bool) -> syn::Result<syn::Block> {
    let mut stmts = syn::Block::parse_within.parse2(tokens)?;
    let semicolon = is_closed.then(Default::default);
    if let Some(last) = stmts.last_mut() {
        match last {
            Stmt::Expr(Expr::Macro(syn::ExprMacro { attrs, mac }), None) => {
                let (attrs, mac) = (attrs.clone(), mac.clone());
                *last = Stmt::Macro(syn::StmtMacro { attrs, mac, semi_token: semicolon });
            }
            Stmt::Expr(_, own) | Stmt::Macro(syn::StmtMacro { semi_token: own, .. }) => {
                *own = own.or(semicolon)
            }
            Stmt::Local(_) | Stmt::Item(_) => {}
        }
    }
    Ok(syn::Block { brace_token: Default::default(), stmts })
}

/// The longest `path!(..)` that the tokens end in.
fn call_ending(tokens: &[TokenTree]) -> Option<syn::Macro> {
    let [path @ .., TokenTree::Punct(mark), _] = tokens else { return None };
    let is_of_path = |token: &&TokenTree| match token {
        TokenTree::Punct(mark) => mark.as_char() == ':',
        other => matches!(other, TokenTree::Ident(_)),
    };
    let length = path.iter().rev().take_while(is_of_path).count();
    let mut starts = (path.len() - length..path.len()).filter(|_| mark.as_char() == '!');
    starts.find_map(|start| syn::parse2(tokens[start..].iter().cloned().collect()).ok())
}
