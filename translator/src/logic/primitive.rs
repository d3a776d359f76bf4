//! What the primitives of the library models mean in a specification.

use super::operator::arithmetic;
use super::value::{Environment, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::BinaryOp;
use crate::resolve::DefId;
use crate::text::Site;
use crate::types::Ty;

/// Those of `models/primitive.rs` that a specification may use.
#[derive(Clone, Copy)]
enum Primitive {
    Arithmetic(BinaryOp),
    /// A function of two integers that the support library defines under the same name.
    CountBits,
    Wrap,
    Within,
    Minimum,
    Maximum,
    Bits,
    Same,
    Null,
    IsNull,
    Overwrite,
}

impl Primitive {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "ones_in" | "zeros_after" | "width_of" => Self::CountBits,
            "wrap" => Self::Wrap,
            "within" => Self::Within,
            "minimum" => Self::Minimum,
            "maximum" => Self::Maximum,
            "bits" => Self::Bits,
            "same" => Self::Same,
            "null" => Self::Null,
            "is_null" => Self::IsNull,
            "overwrite" => Self::Overwrite,
            _ => Self::Arithmetic(crate::core::arithmetic(name)?),
        })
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
        let name = self.program[id].name.as_str();
        let (Some(primitive), Some(ty)) = (Primitive::named(name), args.first()) else {
            return impure();
        };
        let term = |index: usize| self.term(ty, &operands[index], site);
        let value = match (primitive, ty.int()) {
            (Primitive::Arithmetic(op), _) => arithmetic(op, term(0)?, term(1)?),
            (Primitive::CountBits, _) => Value::Data(Coq::apply(name, [term(0)?, term(1)?])),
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
            (
                Primitive::Within | Primitive::Minimum | Primitive::Maximum | Primitive::Bits,
                None,
            )
            | (Primitive::Same, _) => return impure(),
        };
        then(environment, value)
    }
}
