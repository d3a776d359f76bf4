//! Arithmetic, comparisons and casts.

use super::sort::Sort;
use super::value::{Environment, Frame, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::{BinaryOp, Expr};
use crate::text::Site;
use crate::types::{Head, Ty};

/// An operator on integers, in mathematics.
pub fn arithmetic(op: BinaryOp, left: Coq, right: Coq) -> Value {
    if let Some(value) =
        left.as_int().zip(right.as_int()).and_then(|(left, right)| op.apply(&left, &right))
    {
        return if op.compares() {
            Value::Fact(Coq::truth(value == 1.into()))
        } else {
            Value::Data(Coq::int(value))
        };
    }
    let named = |name: &str| Value::Data(Coq::apply(name, [left.clone(), right.clone()]));
    let symbol = match op {
        BinaryOp::Add => "+",
        BinaryOp::Sub => "-",
        BinaryOp::Mul => "*",
        BinaryOp::Div => "`quot`",
        BinaryOp::Rem => "`rem`",
        BinaryOp::Eq => "=",
        BinaryOp::Lt => "<",
        BinaryOp::Le => "≤",
        BinaryOp::Ne => return Value::Fact(left.numeric("=", right).not()),
        BinaryOp::Gt => return arithmetic(BinaryOp::Lt, right, left),
        BinaryOp::Ge => return arithmetic(BinaryOp::Le, right, left),
        BinaryOp::And => return named("Z.land"),
        BinaryOp::Or => return named("Z.lor"),
        BinaryOp::Xor => return named("Z.lxor"),
        BinaryOp::Shl => return named("Z.shiftl"),
        BinaryOp::Shr => return named("Z.shiftr"),
    };
    let term = left.numeric(symbol, right);
    if op.compares() { Value::Fact(term) } else { Value::Data(term) }
}

impl Logic<'_> {
    /// The value behind any references.
    pub fn peel(
        &self,
        environment: &Environment,
        ty: &Ty,
        value: Value,
        site: Site,
    ) -> Result<Value> {
        if !ty.is_ref() {
            return Ok(value);
        }
        let target = self.read(environment, &*self.target(&value, &ty.args[0], site)?, site)?;
        self.peel(environment, &ty.args[0], target, site)
    }

    pub(super) fn scalars(
        &self,
        frame: &Frame,
        environment: Environment,
        exprs: &[&Expr],
        then: Then<Vec<Value>>,
    ) -> Result<Coq> {
        self.values(frame, environment, exprs, &|environment, values| {
            let each = exprs.iter().zip(values).map(|(expr, value)| {
                self.peel(&environment, &self.type_in(frame, &expr.ty), value, frame.site(expr))
            });
            let values = each.collect::<Result<_>>()?;
            then(environment, values)
        })
    }

    pub fn operate(
        &self,
        environment: Environment,
        op: BinaryOp,
        ty: &Ty,
        operands: &[Value],
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        let [left, right] = [&operands[0], &operands[1]];
        let fact = match op {
            BinaryOp::Eq => self.equal(&environment, ty, left, right, site)?,
            BinaryOp::Ne => self.equal(&environment, ty, left, right, site)?.not(),
            BinaryOp::And if ty.head == Head::Bool => left.fact().and(right.fact()),
            BinaryOp::Or if ty.head == Head::Bool => left.fact().or(right.fact()),
            BinaryOp::Xor if ty.head == Head::Bool => {
                self.equal(&environment, ty, left, right, site)?.not()
            }
            _ if ty.head == Head::Bool => {
                return refuse(site, "an order on `bool`", "use `&&` and `!`");
            }
            _ => {
                let (left, right) = (self.term(ty, left, site)?, self.term(ty, right, site)?);
                let is_defined = match op {
                    BinaryOp::Div | BinaryOp::Rem => {
                        arithmetic(BinaryOp::Ne, right.clone(), Coq::int(0)).fact()
                    }
                    _ => Coq::truth(true),
                };
                let mut result = arithmetic(op, left, right);
                // To Rust, bits that are shifted out are no overflow.
                if op == BinaryOp::Shl {
                    result = self.wrapped(ty, self.term(ty, &result, site)?);
                }
                return self.branch(
                    is_defined,
                    || then(environment, result),
                    || self.undefined(site),
                );
            }
        };
        then(environment, Value::Fact(fact))
    }

    /// `base.pow(exponent)`. A negative exponent is an overflow.
    pub(super) fn power(
        &self,
        environment: Environment,
        ty: &Ty,
        operands: &[Value],
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        let (base, exponent) =
            (self.term(ty, &operands[0], site)?, self.term(ty, &operands[1], site)?);
        let is_defined = arithmetic(BinaryOp::Le, Coq::int(0), exponent.clone()).fact();
        let power = Value::Data(Coq::apply("Z.pow", [base, exponent]));
        self.branch(is_defined, || then(environment, power), || self.undefined(site))
    }

    pub fn equal(
        &self,
        environment: &Environment,
        ty: &Ty,
        left: &Value,
        right: &Value,
        site: Site,
    ) -> Result<Coq> {
        let (program, left, right) =
            (self.program, environment.refine(left.clone()), environment.refine(right.clone()));
        let all = |types: &[Ty], left: &Value, right: &Value| {
            let each = |(index, ty)| {
                self.equal(
                    environment,
                    ty,
                    &left.field(index, types.len()),
                    &right.field(index, types.len()),
                    site,
                )
            };
            Ok(Coq::all(types.iter().enumerate().map(each).collect::<Result<Vec<_>>>()?))
        };
        if ty.any(&|part| part.adt().is_some() && self.has_own_equality(part)) {
            return refuse(
                site,
                format_args!("`==` on `{}`, which has a `PartialEq` of its own", self.show(ty)),
                "compare the fields",
            );
        }
        let is_unknown =
            |part: &Ty| part.is_foreign() || part.adt().is_some_and(|adt| program.is_union(adt));
        let opens = |_| true;
        if !matches!(ty.head, Head::Ptr { .. })
            && program.reachable(std::slice::from_ref(ty), self.owner, opens).iter().any(is_unknown)
        {
            let what = format_args!(
                "`==` on `{}`, which holds a type that it has no model of",
                self.show(ty)
            );
            return refuse(site, what, "compare the other fields");
        }
        let is_box = |ty: &Ty| ty.adt() == Some(program.known.boxed);
        match (self.classify(ty), &left, &right) {
            // Rust compares what references and boxes point to.
            _ if ty.is_ref() || is_box(ty) => {
                let [left, right] = [&left, &right].map(|side| {
                    self.read(environment, &*self.target(side, &ty.args[0], site)?, site)
                });
                self.equal(environment, &ty.args[0], &left?, &right?, site)
            }
            (Sort::Boolean, ..) => {
                Ok(match (left.fact(), right.fact()) {
                    (fact, known) | (known, fact) if let Some(holds) = known.as_truth() => {
                        if holds { fact } else { fact.not() }
                    }
                    (left, right) => left.decided().infix("=", right.decided()),
                })
            }
            (Sort::Integer, Value::Data(left), Value::Data(right)) => {
                Ok(arithmetic(BinaryOp::Eq, left.clone(), right.clone()).fact())
            }
            (_, Value::Variant(a, _), Value::Variant(b, _)) if a != b => Ok(Coq::truth(false)),
            (Sort::Optional(_) | Sort::Sum(_), Value::Variant(index, a), Value::Variant(_, b)) => {
                all(
                    &self.fields(ty, *index),
                    &Value::Product(a.clone()),
                    &Value::Product(b.clone()),
                )
            }
            (Sort::Product(types), ..) if ty.adt().is_none_or(|adt| !program.is_model(adt)) => {
                all(&types, &left, &right)
            }
            _ if self.compares_targets(ty, ty) => refuse(
                site,
                format_args!("`==` on `{}`", self.show(ty)),
                "take it apart with `match`, and compare what is inside",
            ),
            _ => Ok(self.term(ty, &left, site)?.infix("=", self.term(ty, &right, site)?)),
        }
    }

    /// Whether Rust's `==` on `whole` would follow a pointer in this part of it, or call code.
    fn compares_targets(&self, ty: &Ty, whole: &Ty) -> bool {
        let program = self.program;
        program.contains(ty, self.owner, &|part| match part.adt() {
            Some(adt) if program[adt].model.is_list => {
                self.is_recursive_list(part) || self.compares_targets(&part.args[0], whole)
            }
            Some(adt) => adt == program.known.boxed || self.has_own_equality(part),
            None => part.is_ref() && whole.any(&|written| written == part),
        })
    }

    fn has_own_equality(&self, ty: &Ty) -> bool {
        let program = self.program;
        program.impls_for(program.known.partial_eq, ty).iter().any(|it| {
            !program.is_model(*it)
                && program[*it].derived_from.is_none()
                && program.header(*it).self_ty.adt() == ty.adt()
        })
    }

    pub fn cast(&self, source: &Ty, target: &Ty, value: Value, site: Site) -> Result<Value> {
        Ok(match (&source.head, &target.head) {
            (Head::Bool, Head::Int(_)) => {
                Value::Data(Coq::choice(value.fact(), Coq::int(1), Coq::int(0)))
            }
            (&Head::Int(from), &Head::Int(to)) => {
                let term = self.term(source, &value, site)?;
                let is_widening = to.contains(&from.min()) && to.contains(&from.max());
                if is_widening && term.fits(from, to) { value } else { self.wrapped(target, term) }
            }
            (Head::Adt(_), Head::Int(_)) => self.wrapped(target, self.term(source, &value, site)?),
            (Head::Ref { .. }, Head::Ptr { .. }) if source.args == target.args => {
                Value::Variant(1, vec![value])
            }
            (Head::Ptr { .. }, Head::Ptr { .. }) if source.args == target.args => value,
            _ => return refuse(site, "this cast", "keep a pointer at its type"),
        })
    }

    pub fn wrapped(&self, ty: &Ty, term: Coq) -> Value {
        Value::Data(match (ty.int(), term.as_int()) {
            (Some(int), Some(value)) => Coq::int(int.wrap(&value)),
            (Some(int), None) => Coq::apply("wrapped", [Coq::atom(int.name()), term]),
            (None, _) => term,
        })
    }
}
