//! Assertions, rewritten to plain Rust over `hocap::__logic` so that a type checker can read them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{
    BinOp, Error, Expr, ExprCall, Ident, Member, Pat, RangeLimits, Stmt, parse_quote_spanned,
};

/// Who type-checks the rewritten assertion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    /// Cannot tell what an atomic of another crate holds, so it gets a looser form.
    Rustc,
    Translator,
}

pub struct Rewriter<'a> {
    reader: Reader,
    /// What the enclosing invariant declares: these need no `self.ghost.`.
    declared: &'a [Ident],
    error: Option<Error>,
}

impl<'a> Rewriter<'a> {
    pub fn new(reader: Reader, declared: &'a [Ident]) -> Self {
        Self { reader, declared, error: None }
    }

    pub fn rewrite(mut self, assertion: &Expr) -> syn::Result<Expr> {
        let mut assertion = assertion.clone();
        self.visit_expr_mut(&mut assertion);
        self.error.map_or(Ok(assertion), Err)
    }

    fn inner(&self, assertion: &Expr) -> syn::Result<Expr> {
        Rewriter::new(self.reader, self.declared).rewrite(assertion)
    }

    fn all<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> syn::Result<Vec<Expr>> {
        exprs.into_iter().map(|expr| self.inner(expr)).collect()
    }

    /// A closure among them is a predicate.
    fn arguments(&self, args: &[&Expr]) -> syn::Result<Vec<Expr>> {
        let each = |argument: &&Expr| {
            if !matches!(argument, Expr::Closure(_)) {
                return self.inner(argument);
            }
            let (binders, body) = binders(argument, "parameter")?;
            let (body, span) = (self.inner(body)?, argument.span());
            Ok(parse_quote_spanned!(span=> ::hocap::__logic::predicate({ #(#binders)* #body })))
        };
        args.iter().map(each).collect()
    }

    fn declared_name<'e>(&self, expr: &'e Expr) -> Option<&'e Ident> {
        name_of(expr).filter(|name| self.declared.contains(name))
    }

    fn ghost(&self, owner: TokenStream, name: &Ident, args: Vec<Expr>) -> Expr {
        let method = crate::hidden("ghost", name);
        parse_quote_spanned!(name.span()=> (#owner).#method(#(#args),*))
    }

    /// The replacement for `expr`, if it is one of the special forms.
    fn special(&self, expr: &Expr) -> syn::Result<Option<Expr>> {
        if let Some(name) = self.declared_name(expr) {
            return Ok(Some(self.ghost(quote!(self), name, Vec::new())));
        }
        Ok(match expr {
            Expr::Call(call) => return self.call(call),
            Expr::Field(field) => match (ghost_owner(&field.base), &field.member) {
                (Some(owner), Member::Named(name)) => {
                    Some(self.ghost(self.inner(owner)?.to_token_stream(), name, Vec::new()))
                }
                _ => None,
            },
            Expr::MethodCall(call) => match ghost_owner(&call.receiver) {
                Some(owner) => {
                    let owner = self.inner(owner)?.to_token_stream();
                    Some(self.ghost(owner, &call.method, self.all(&call.args)?))
                }
                None => None,
            },
            Expr::Binary(binary) if matches!(binary.op, BinOp::Eq(_) | BinOp::Ne(_)) => {
                let (left, right) = (self.inner(&binary.left)?, self.inner(&binary.right)?);
                let not = matches!(binary.op, BinOp::Ne(_)).then(|| quote!(!));
                let span = binary.op.span();
                Some(parse_quote_spanned!(span=> #not ::hocap::__logic::same(&(#left), &(#right))))
            }
            _ => None,
        })
    }

    fn call(&self, call: &ExprCall) -> syn::Result<Option<Expr>> {
        if let Some(name) = self.declared_name(&call.func) {
            return Ok(Some(self.ghost(quote!(self), name, self.all(&call.args)?)));
        }
        let Expr::Path(callee) = &*call.func else { return Ok(None) };
        let path: Vec<String> = callee.path.segments.iter().map(|s| s.ident.to_string()).collect();
        let path: Vec<&str> = path.iter().map(String::as_str).collect();
        let args: Vec<&Expr> = call.args.iter().collect();
        let span = callee.span();
        let usage = |form: &str| Err(Error::new_spanned(call, format!("expected `{form}`")));
        Ok(Some(match (&path[..], &args[..]) {
            (["protects"], [_, Expr::Closure(_)]) => {
                let message =
                    "`protects(..)` is a clause of its own, beside `shared = ..` or in its place";
                return Err(Error::new_spanned(call, message));
            }
            (["exists"], [binder]) => {
                let (binders, body) = binders(binder, "exists")?;
                let body = self.inner(body)?;
                parse_quote_spanned!(span=> ({ #(#binders)* #body }))
            }
            (["exists"], _) => return usage("exists(|name: Type| assertion)"),
            (["forall"], [Expr::Range(range), Expr::Closure(closure)]) => {
                let (Some(low), RangeLimits::HalfOpen(_), Some(high), [Pat::Type(index)]) =
                    (&range.start, range.limits, &range.end, &Vec::from_iter(&closure.inputs)[..])
                else {
                    return usage("forall(low..high, |index: Type| assertion)");
                };
                let (ty, parts) = (&index.ty, self.arguments(&[low, high, args[1]])?);
                parse_quote_spanned!(span=> ::hocap::__logic::forall::<#ty>(#(#parts),*))
            }
            (["points_to"], [place, value, share @ ..]) if share.len() < 2 => {
                let (numerator, denominator) = fraction(share.first().copied())?;
                let (place, mut value) = (self.inner(place)?, self.inner(value)?);
                if self.reader == Reader::Rustc {
                    value = leaves(value);
                }
                parse_quote_spanned! {span=>
                    ::hocap::__logic::points_to(&(#place), #value, #numerator, #denominator)
                }
            }
            (["points_to"], _) => return usage("points_to(place, value)"),
            (["uninit"], [place]) => {
                let place = self.inner(place)?;
                parse_quote_spanned!(span=> ::hocap::__logic::uninit(&(#place)))
            }
            (["valid"], [place, resources @ ..]) => {
                let (place, resources) = (self.inner(place)?, self.arguments(resources)?);
                parse_quote_spanned!(span=> ::hocap::__logic::valid(&(#place), (#(#resources,)*)))
            }
            (["old" | "split_first"], [value]) => {
                let value = self.inner(value)?;
                parse_quote_spanned!(span=> ::hocap::__logic::#callee(#value))
            }
            (["given"], _) => {
                return Err(Error::new(span, "`given` goes around the whole of a `requires`"));
            }
            (["coq", file @ .., name], _) if !file.is_empty() => {
                let (file, args) = (file.join("."), self.arguments(&args)?);
                parse_quote_spanned!(span=> ::hocap::__logic::coq(#file, #name, (#(#args,)*)))
            }
            _ => return Ok(None),
        }))
    }
}

impl VisitMut for Rewriter<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match self.special(expr) {
            Ok(Some(replacement)) => *expr = replacement,
            Ok(None) => visit_mut::visit_expr_mut(self, expr),
            Err(error) => match &mut self.error {
                Some(earlier) => earlier.combine(error),
                none => *none = Some(error),
            },
        }
    }
}

pub(crate) fn name_of(expr: &Expr) -> Option<&Ident> {
    match expr {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

fn ghost_owner(expr: &Expr) -> Option<&Expr> {
    let Expr::Field(field) = expr else { return None };
    matches!(&field.member, Member::Named(name) if name == "ghost").then_some(&field.base)
}

/// Turns the parameters of `|x: T, ..| body` into `let x: T = source();`.
fn binders<'e>(closure: &'e Expr, source: &str) -> syn::Result<(Vec<Stmt>, &'e Expr)> {
    let Expr::Closure(closure) = closure else {
        return Err(Error::new_spanned(closure, "expected `|name: Type| assertion`"));
    };
    let mut statements = Vec::new();
    for input in &closure.inputs {
        if !matches!(input, Pat::Type(typed) if matches!(*typed.pat, Pat::Ident(_))) {
            return Err(Error::new_spanned(input, "expected `name: Type`"));
        }
        let span = input.span();
        let source = Ident::new(source, span);
        statements.push(parse_quote_spanned!(span=> let #input = ::hocap::__logic::#source();));
    }
    Ok((statements, &closure.body))
}

/// Takes the names that `given(|..| ..)` introduces off the front of a `requires`.
pub fn split_given(requires: &Expr) -> syn::Result<(Vec<Stmt>, &Expr)> {
    match requires {
        Expr::Call(call)
            if call.args.len() == 1 && name_of(&call.func).is_some_and(|name| name == "given") =>
        {
            binders(&call.args[0], "given")
        }
        _ => Ok((Vec::new(), requires)),
    }
}

/// A share as numerator and denominator; `forever` is 0/1.
fn fraction(share: Option<&Expr>) -> syn::Result<(u32, u32)> {
    let number = |expr: &Expr| match expr {
        Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(n), .. }) => n.base10_parse::<u32>().ok(),
        _ => None,
    };
    let Some(share) = share else { return Ok((1, 1)) };
    let parts = match share {
        _ if name_of(share).is_some_and(|name| name == "forever") => return Ok((0, 1)),
        Expr::Binary(binary) if matches!(binary.op, BinOp::Div(_)) => {
            number(&binary.left).zip(number(&binary.right))
        }
        _ => number(share).zip(Some(1)),
    };
    parts.filter(|(above, below)| 0 < *above && above <= below).ok_or_else(|| {
        Error::new_spanned(share, "expected a fraction up to 1, such as `1/2`, or `forever`")
    })
}

/// Leaves out the constructors, whose types rustc cannot infer without the place's.
fn leaves(value: Expr) -> Expr {
    let last = |expr: &Expr| match expr {
        Expr::Path(path) => path.path.segments.last().map(|s| s.ident.to_string()),
        _ => None,
    };
    let open = |name: Option<String>| {
        name.is_some_and(|name| {
            ["None", "Some", "Ok", "Err", "null", "null_mut", "new"].contains(&&*name)
        })
    };
    let span = value.span();
    let parts: Vec<Expr> = match value {
        Expr::Tuple(tuple) => tuple.elems.into_iter().map(leaves).collect(),
        Expr::Call(call) if open(last(&call.func)) => call.args.into_iter().map(leaves).collect(),
        Expr::Lit(_) => Vec::new(),
        _ if open(last(&value)) => Vec::new(),
        _ => return value,
    };
    parse_quote_spanned!(span=> (#(#parts,)*))
}
