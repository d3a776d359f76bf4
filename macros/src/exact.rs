//! Rewrites an annotation so that a test computes as the proof does: without overflow.
//!
//! Types are not known here. So the operands of each run of arithmetic are bound once, and the
//! expression as written stays beside its exact form, to be typed and to serve any other type.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, ExprLit, Ident, Lit, Type, UnOp, parse_quote};

pub struct Exact;

fn runtime() -> TokenStream {
    quote!(::hocap::testing::exact)
}

/// The method of `i128` for an operator, also in its assigning form.
fn checked(operator: &BinOp) -> Option<TokenStream> {
    Some(match operator {
        BinOp::Add(_) | BinOp::AddAssign(_) => quote!(checked_add),
        BinOp::Sub(_) | BinOp::SubAssign(_) => quote!(checked_sub),
        BinOp::Mul(_) | BinOp::MulAssign(_) => quote!(checked_mul),
        BinOp::Div(_) | BinOp::DivAssign(_) => quote!(checked_div),
        BinOp::Rem(_) | BinOp::RemAssign(_) => quote!(checked_rem),
        _ => return None,
    })
}

fn assigns(operator: &BinOp) -> bool {
    use BinOp::{AddAssign, DivAssign, MulAssign, RemAssign, SubAssign};
    matches!(operator, AddAssign(_) | SubAssign(_) | MulAssign(_) | DivAssign(_) | RemAssign(_))
}

fn compares(operator: &BinOp) -> bool {
    use BinOp::{Eq, Ge, Gt, Le, Lt, Ne};
    matches!(operator, Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_))
}

fn is_arithmetic(expr: &Expr) -> bool {
    match expr {
        Expr::Paren(inner) => is_arithmetic(&inner.expr),
        Expr::Group(inner) => is_arithmetic(&inner.expr),
        Expr::Binary(it) => checked(&it.op).is_some() && !assigns(&it.op),
        Expr::Unary(it) => matches!(it.op, UnOp::Neg(_)),
        Expr::MethodCall(it)
            if it.args.len() == 1 && (it.method == "min" || it.method == "max") =>
        {
            is_arithmetic(&it.receiver) || is_arithmetic(&it.args[0])
        }
        Expr::MethodCall(it) => it.args.len() == 1 && it.method == "pow",
        _ => false,
    }
}

/// The operands of one run of arithmetic, in the order in which they are evaluated.
#[derive(Default)]
struct Operands {
    names: Vec<Ident>,
    values: Vec<TokenStream>,
}

impl Operands {
    fn bind(&mut self, borrow: TokenStream, expr: &Expr) -> Ident {
        let (name, mut value) =
            (format_ident!("operand{}", self.names.len(), span = Span::mixed_site()), expr.clone());
        Exact.visit_expr_mut(&mut value);
        self.names.push(name.clone());
        self.values.push(quote!(#borrow (#value)));
        name
    }

    /// The expression over its operands: as written, and as an `i128` with a `?` at each step.
    fn forms(&mut self, expr: &Expr) -> [TokenStream; 2] {
        let runtime = runtime();
        if let Expr::Lit(ExprLit { lit: Lit::Int(literal), .. }) = expr
            && let Ok(value) = literal.base10_parse::<i128>()
        {
            return [quote!(#literal), quote!(#value)];
        }
        match expr {
            _ if !is_arithmetic(expr) => {
                let name = self.bind(quote!(), expr);
                [quote!(#name), quote!(#runtime::widened(&#name)?)]
            }
            Expr::Paren(inner) => self.forms(&inner.expr),
            Expr::Group(inner) => self.forms(&inner.expr),
            Expr::Unary(it) => {
                let [written, exact] = self.forms(&it.expr);
                [quote!((-#written)), quote!(#exact.checked_neg()?)]
            }
            Expr::Binary(it) => {
                let ([left, a], [right, b]) = (self.forms(&it.left), self.forms(&it.right));
                let (operator, method) = (&it.op, checked(&it.op));
                [quote!((#left #operator #right)), quote!(#a.#method(#b)?)]
            }
            Expr::MethodCall(it) => {
                let ([left, a], [right, b]) = (self.forms(&it.receiver), self.forms(&it.args[0]));
                let method = &it.method;
                let exact = match method == "pow" {
                    true => quote!(#a.checked_pow(#b.try_into().ok()?)?),
                    false => quote!(#a.#method(#b)),
                };
                [quote!(#left.#method(#right)), exact]
            }
            _ => unreachable!("no other form is arithmetic"),
        }
    }

    /// A comparison only borrows what it compares.
    fn compared(&mut self, expr: &Expr) -> [TokenStream; 2] {
        if is_arithmetic(expr) || matches!(expr, Expr::Lit(_)) {
            return self.forms(expr);
        }
        let (runtime, name) = (runtime(), self.bind(quote!(&), expr));
        [quote!((*#name)), quote!(#runtime::widened(#name)?)]
    }

    /// `finish` says what becomes of the exact value, `value`.
    fn around(self, [written, exact]: [TokenStream; 2], finish: TokenStream) -> Expr {
        let (names, values) = (self.names, self.values);
        parse_quote!((match (#(#values,)*) {
            (#(#names,)*) => match (|| ::core::option::Option::Some(#exact))() {
                ::core::option::Option::Some(value) => #finish,
                ::core::option::Option::None => #written,
            }
        }))
    }
}

fn rewritten(expr: &Expr) -> Option<Expr> {
    let (mut operands, runtime) = (Operands::default(), runtime());
    let (forms, finish) = match expr {
        Expr::Binary(it)
            if compares(&it.op) && (is_arithmetic(&it.left) || is_arithmetic(&it.right)) =>
        {
            let ([left, a], [right, b]) =
                (operands.compared(&it.left), operands.compared(&it.right));
            let operator = &it.op;
            ([quote!(#left #operator #right), quote!((#a) #operator (#b))], quote!(value))
        }
        Expr::Binary(it) if assigns(&it.op) => {
            let ([right, b], place) =
                (operands.forms(&it.right), operands.bind(quote!(&mut), &it.left));
            let (operator, method) = (&it.op, checked(&it.op));
            let exact = quote!(#runtime::widened(&*#place)?.#method(#b)?);
            ([quote!(*#place #operator #right), exact], quote!(*#place = #runtime::narrowed(value)))
        }
        Expr::Cast(it) if is_arithmetic(&it.expr) => {
            let ([written, exact], ty) = (operands.forms(&it.expr), &it.ty);
            ([quote!(#written as #ty), exact], quote!(#runtime::wrapped::<#ty>(value)))
        }
        _ if is_arithmetic(expr) => (operands.forms(expr), quote!(#runtime::narrowed(value))),
        _ => return None,
    };
    // Literals alone may be a constant, as a negative number is.
    (!operands.names.is_empty()).then(|| operands.around(forms, finish))
}

impl VisitMut for Exact {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Const(_) => {}
            Expr::Repeat(it) => self.visit_expr_mut(&mut it.expr),
            _ => match rewritten(expr) {
                Some(new) => *expr = new,
                None => visit_mut::visit_expr_mut(self, expr),
            },
        }
    }

    fn visit_type_mut(&mut self, _: &mut Type) {}

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}
