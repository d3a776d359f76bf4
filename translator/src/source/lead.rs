//! The first token of a node. `Spanned` prints the whole node to find it, which is too slow
//! to do for every expression.

use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, Pat};

pub fn path(path: &syn::Path) -> Span {
    path.segments.first().map_or_else(Span::call_site, |first| first.ident.span())
}

pub fn expr(mut expr: &Expr) -> Span {
    loop {
        expr = match expr {
            Expr::Assign(it) => &it.left,
            Expr::Binary(it) => &it.left,
            Expr::Call(it) => &it.func,
            Expr::Cast(it) => &it.expr,
            Expr::Field(it) => &it.base,
            Expr::Index(it) => &it.expr,
            Expr::MethodCall(it) => &it.receiver,
            Expr::Try(it) => &it.expr,
            Expr::Array(it) => return it.bracket_token.span.open(),
            Expr::Block(it) => return it.block.brace_token.span.open(),
            Expr::Break(it) => return it.break_token.span,
            Expr::Closure(it) => return it.inputs_begin.span,
            Expr::ForLoop(it) => return it.for_token.span,
            Expr::If(it) => return it.if_token.span,
            Expr::Let(it) => return it.let_token.span,
            Expr::Lit(it) => return it.lit.span(),
            Expr::Loop(it) => return it.loop_token.span,
            Expr::Macro(it) => return path(&it.mac.path),
            Expr::Match(it) => return it.match_token.span,
            Expr::Paren(it) => return it.paren_token.span.open(),
            Expr::Path(it) => return path(&it.path),
            Expr::Reference(it) => return it.and_token.span,
            Expr::Return(it) => return it.return_token.span,
            Expr::Struct(it) => return path(&it.path),
            Expr::Tuple(it) => return it.paren_token.span.open(),
            Expr::Unary(it) => return it.op.span(),
            Expr::Unsafe(it) => return it.unsafe_token.span,
            Expr::While(it) => return it.while_token.span,
            other => return other.span(),
        };
    }
}

pub fn pattern(pattern: &Pat) -> Span {
    match pattern {
        Pat::Ident(it) => it.ident.span(),
        other => other.span(),
    }
}
