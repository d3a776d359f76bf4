//! The first token of a node. `Spanned` prints the whole node to find it, which is too slow
//! to do for every expression.

use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, Pat};

pub fn path(path: &syn::Path) -> Span {
    path.segments.first().map_or_else(Span::call_site, |first| first.ident.span())
}

/// The last word before the `!`.
pub fn macro_name(call: &syn::Macro) -> Span {
    call.path.segments.last().map_or_else(Span::call_site, |last| last.ident.span())
}

/// The operand that an expression begins with.
pub fn leftmost(expr: &Expr) -> &Expr {
    match expr {
        Expr::Assign(it) => leftmost(&it.left),
        Expr::Binary(it) => leftmost(&it.left),
        Expr::Call(it) => leftmost(&it.func),
        Expr::Cast(it) => leftmost(&it.expr),
        Expr::Field(it) => leftmost(&it.base),
        Expr::Index(it) => leftmost(&it.expr),
        Expr::MethodCall(it) => leftmost(&it.receiver),
        Expr::Try(it) => leftmost(&it.expr),
        other => other,
    }
}

pub fn expr(expr: &Expr) -> Span {
    match leftmost(expr) {
        Expr::Array(it) => it.bracket_token.span.open(),
        Expr::Block(it) => it.block.brace_token.span.open(),
        Expr::Break(it) => it.break_token.span,
        Expr::Closure(it) => it.inputs_begin.span,
        Expr::ForLoop(it) => it.for_token.span,
        Expr::If(it) => it.if_token.span,
        Expr::Let(it) => it.let_token.span,
        Expr::Lit(it) => it.lit.span(),
        Expr::Loop(it) => it.loop_token.span,
        Expr::Macro(it) => path(&it.mac.path),
        Expr::Match(it) => it.match_token.span,
        Expr::Paren(it) => it.paren_token.span.open(),
        Expr::Path(it) => path(&it.path),
        Expr::Reference(it) => it.and_token.span,
        Expr::Return(it) => it.return_token.span,
        Expr::Struct(it) => path(&it.path),
        Expr::Tuple(it) => it.paren_token.span.open(),
        Expr::Unary(it) => it.op.span(),
        Expr::Unsafe(it) => it.unsafe_token.span,
        Expr::While(it) => it.while_token.span,
        other => other.span(),
    }
}

pub fn pattern(pattern: &Pat) -> Span {
    match pattern {
        Pat::Ident(it) => it.ident.span(),
        other => other.span(),
    }
}
