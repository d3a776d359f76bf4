//! From a view as it is written to what the thread holds.

use hocap_syntax::outline::{Part, View};
use syn::{Expr, Pat};

use super::holding::Holding;
use super::protocol::{Entry, Kind};
use super::reader::Reader;
use super::symbol::Symbol;
use crate::diagnostic::Result;
use crate::link::naming;
use crate::resolve::name;
use crate::types::Ty;

/// Of `Option` or `Result`.
#[derive(Clone, Copy)]
enum Variant {
    None,
    Some,
    Ok,
    Err,
}

impl Variant {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "None" => Self::None,
            "Some" => Self::Some,
            "Ok" => Self::Ok,
            "Err" => Self::Err,
            _ => return None,
        })
    }

    fn tested_by(method: &str) -> Option<Self> {
        Some(match method {
            "is_none" => Self::None,
            "is_some" => Self::Some,
            "is_ok" => Self::Ok,
            "is_err" => Self::Err,
            _ => return None,
        })
    }

    /// Whether it is HeapLang's right injection.
    fn is_right(self) -> bool {
        match self {
            Self::None | Self::Ok => false,
            Self::Some | Self::Err => true,
        }
    }
}

impl Reader<'_> {
    pub fn view(&self, view: &View) -> Result<Holding> {
        view.0.iter().try_fold(Holding::of(Vec::new()), |all, part| Ok(all.star(&self.part(part)?)))
    }

    fn part(&self, part: &Part) -> Result<Holding> {
        match part {
            Part::Local(fact) => Ok(Holding::Plain(Vec::new(), self.fact(fact)?)),
            Part::Atom(atom) => {
                let view = self.protocol.view(atom, self.site)?;
                let argument = |(expr, kind): (&Expr, &Kind)| {
                    if *kind == Kind::Boolean {
                        Ok(self.fact(expr)?.as_number())
                    } else {
                        self.integer(expr)
                    }
                };
                let arguments = atom
                    .arguments
                    .iter()
                    .zip(&self.protocol.views[view].parameters)
                    .map(argument)
                    .collect::<Result<_>>()?;
                Ok(Holding::of(vec![Entry {
                    view,
                    arguments,
                    count: atom.count.as_ref().map(|count| self.integer(count)).transpose()?,
                }]))
            }
            Part::If(test, then, otherwise) => match variant_test(test) {
                Some((subject, variant, binder)) => {
                    self.on_variant(subject, variant, binder, then, otherwise)
                }
                None => Ok(Holding::If(
                    self.fact(test)?,
                    Box::new([self.view(then)?, self.view(otherwise)?]),
                )),
            },
        }
    }

    fn on_variant(
        &self,
        subject: &Expr,
        variant: Variant,
        binder: Option<String>,
        then: &View,
        otherwise: &View,
    ) -> Result<Holding> {
        let inside = |payload: Symbol| {
            Reader {
                names: self
                    .names
                    .iter()
                    .cloned()
                    .chain(binder.clone().map(|name| (name, payload)))
                    .collect(),
                ..self.clone()
            }
            .view(then)
        };
        match self.symbol(subject)? {
            Symbol::Inject(side, payload) if side == variant.is_right() => inside(*payload),
            Symbol::Inject(..) => self.view(otherwise),
            Symbol::Sum(term, ty) if !ty.args.is_empty() => {
                let name =
                    binder.as_deref().map_or("_".into(), |name| naming::variable(name) + "'");
                let (pattern, payload) = match variant {
                    Variant::None => ("None".into(), Ty::unit()),
                    Variant::Some => (format!("Some {name}"), ty.args[0].clone()),
                    Variant::Ok => (format!("inl {name}"), ty.args[0].clone()),
                    Variant::Err => {
                        (format!("inr {name}"), ty.args.get(1).cloned().unwrap_or_else(Ty::unit))
                    }
                };
                Ok(Holding::Match(
                    term,
                    pattern,
                    Box::new([inside(Symbol::named(&name, &payload))?, self.view(otherwise)?]),
                ))
            }
            _ => Err(self.wrong(subject, "expected an `Option` or a `Result`")),
        }
    }
}

/// `let Some(x) = subject` or `subject.is_ok()`: the subject, the variant, and the name for its content.
fn variant_test(test: &Expr) -> Option<(&Expr, Variant, Option<String>)> {
    match test {
        Expr::MethodCall(call) => {
            Some((&call.receiver, Variant::tested_by(&call.method.to_string())?, None))
        }
        Expr::Let(test) => {
            let (variant, binder) = match &*test.pat {
                Pat::Ident(it) => (&it.ident, None),
                Pat::TupleStruct(it) => match it.elems.first()? {
                    Pat::Ident(inner) => (it.path.get_ident()?, Some(name(&inner.ident))),
                    Pat::Wild(_) => (it.path.get_ident()?, None),
                    _ => return None,
                },
                _ => return None,
            };
            Some((&test.expr, Variant::named(&name(variant))?, binder))
        }
        _ => None,
    }
}
