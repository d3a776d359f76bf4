//! What the primitives of the library models mean in a specification.

use super::operator::arithmetic;
use super::value::{Environment, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::BinaryOp;
use crate::resolve::DefId;
use crate::resolve::builtin::{Primitive, Support};
use crate::resolve::models::Meaning;
use crate::text::Site;
use crate::types::Ty;

/// The function of the support library that counts these bits of an integer.
fn bit_count(function: &Support) -> Option<&'static str> {
    match function {
        Support::CountOnesIn => Some("ones_in"),
        Support::CountZerosAfter => Some("zeros_after"),
        Support::CountWidthOf => Some("width_of"),
        _ => None,
    }
}

impl Logic<'_> {
    pub(super) fn call_primitive(
        &self,
        environment: Environment,
        id: DefId,
        args: &[Ty],
        operands: &[Value],
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        let impure = || {
            refuse(
                site,
                "an operation on memory or threads",
                "say what a place holds with `points_to`",
            )
        };
        let Some(ty) = args.first() else { return impure() };
        let term = |index: usize| self.term(ty, &operands[index], site);
        let primitive = match &self.program[id].model.meaning {
            Meaning::Primitive(primitive) => *primitive,
            Meaning::Library { function, .. } if let Some(count) = bit_count(function) => {
                return then(environment, Value::Data(Coq::apply(count, [term(0)?, term(1)?])));
            }
            _ => return impure(),
        };
        let value = match (primitive, ty.int()) {
            (Primitive::Add, _) => arithmetic(BinaryOp::Add, term(0)?, term(1)?),
            (Primitive::Subtract, _) => arithmetic(BinaryOp::Sub, term(0)?, term(1)?),
            (Primitive::Multiply, _) => arithmetic(BinaryOp::Mul, term(0)?, term(1)?),
            (Primitive::Quotient, _) => arithmetic(BinaryOp::Div, term(0)?, term(1)?),
            (Primitive::Remainder, _) => arithmetic(BinaryOp::Rem, term(0)?, term(1)?),
            (Primitive::ShiftLeft, _) => arithmetic(BinaryOp::Shl, term(0)?, term(1)?),
            (Primitive::ShiftRight, _) => arithmetic(BinaryOp::Shr, term(0)?, term(1)?),
            (Primitive::Wrap, _) => self.wrapped(ty, term(0)?),
            (Primitive::Within, Some(int)) => Value::Fact(match term(0)?.as_int() {
                Some(value) => Coq::truth(int.contains(&value)),
                None => arithmetic(BinaryOp::Le, Coq::int(int.min()), term(0)?)
                    .fact()
                    .and(arithmetic(BinaryOp::Le, term(0)?, Coq::int(int.max())).fact()),
            }),
            (Primitive::Minimum, Some(int)) => Value::Data(Coq::int(int.min())),
            (Primitive::Maximum, Some(int)) => Value::Data(Coq::int(int.max())),
            (Primitive::Bits, Some(int)) => Value::Data(Coq::int(int.bits)),
            (Primitive::Same, _) if self.sort(ty) == self.sort(&args[1]) => Value::Data(term(0)?),
            (Primitive::NeverWraps, _) => Value::Fact(Coq::truth(false)),
            (Primitive::Null, _) => Value::Variant(0, Vec::new()),
            (Primitive::IsNull, _) => Value::Fact(match &operands[0] {
                Value::Variant(index, _) => Coq::truth(*index == 0),
                other => {
                    self.term(&ty.clone().pointer(), other, site)?.infix("=", Coq::atom("None"))
                }
            }),
            (Primitive::Overwrite, _) => {
                let (ty, pointer) = (ty.clone().pointer(), operands[0].clone());
                return self.follow(environment, &ty, pointer, site, &|mut environment, spot| {
                    self.write(&mut environment, &spot, operands[1].clone(), site)?;
                    then(environment, Value::unit())
                });
            }
            _ => return impure(),
        };
        then(environment, value)
    }
}
