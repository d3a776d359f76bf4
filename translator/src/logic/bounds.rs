//! Arithmetic in an assertion is mathematical, so a term may lie outside its Rust type. These
//! bounds tell when a cast can leave out the wrapping, which a proof would have to undo.

use num_bigint::BigInt;

use super::Coq;
use super::coq::Form;
use crate::types::IntTy;

struct Bounds {
    least: BigInt,
    greatest: BigInt,
}

impl Bounds {
    fn of_type(int: IntTy) -> Self {
        Self { least: int.min(), greatest: int.max() }
    }

    fn around(values: impl IntoIterator<Item = BigInt>) -> Option<Self> {
        let values: Vec<BigInt> = values.into_iter().collect();
        Some(Self { least: values.iter().min()?.clone(), greatest: values.iter().max()?.clone() })
    }

    fn ends(&self) -> [BigInt; 2] {
        [self.least.clone(), self.greatest.clone()]
    }

    /// For an operator that takes its extremes at the ends of its operands.
    fn corners(&self, other: &Self, apply: fn(&BigInt, &BigInt) -> BigInt) -> Option<Self> {
        Self::around(self.ends().iter().flat_map(|a| other.ends().map(|b| apply(a, &b))))
    }

    fn is_within(&self, int: IntTy) -> bool {
        int.contains(&self.least) && int.contains(&self.greatest)
    }
}

fn has_arithmetic(term: &Coq) -> bool {
    matches!(term.form(), Form::Infix(op) if ["+", "-", "*", "`quot`"].contains(&op.symbol))
        || matches!(term.form(), Form::Apply(head) if head == "Z.pow")
        || term.parts().iter().any(has_arithmetic)
}

/// `int` is the term's Rust type, which bounds the variables in it.
fn bounds(term: &Coq, int: IntTy) -> Option<Bounds> {
    if let Some(value) = term.as_int() {
        return Bounds::around([value]);
    } else if !has_arithmetic(term) {
        return Some(Bounds::of_type(int));
    }
    let part = |index: usize| bounds(&term.parts()[index], int);
    match term.form() {
        Form::Apply(head) if head == "wrapped" => Some(Bounds::of_type(int)),
        Form::Apply(head) if head == "Z.shiftr" => {
            Bounds::around(part(0)?.ends().into_iter().chain([BigInt::ZERO]))
        }
        Form::If => Bounds::around([part(1)?.ends(), part(2)?.ends()].concat()),
        Form::Infix(op) => {
            let (left, right) = (part(0)?, part(1)?);
            let is_positive = right.least >= BigInt::ZERO;
            let with_zero = |ends: &[BigInt]| Bounds::around([ends, &[BigInt::ZERO]].concat());
            match op.symbol {
                "+" => left.corners(&right, |a, b| a + b),
                "-" => left.corners(&right, |a, b| a - b),
                "*" => left.corners(&right, |a, b| a * b),
                "`quot`" if right.least > BigInt::ZERO => left.corners(&right, |a, b| a / b),
                "`quot`" if is_positive => with_zero(&left.ends()),
                "`rem`" if is_positive && left.least >= BigInt::ZERO => with_zero(&right.ends()),
                _ => None,
            }
        }
        _ => None,
    }
}

impl Coq {
    /// Whether this term of type `source` is certain to be a value of type `target`.
    pub fn fits(&self, source: IntTy, target: IntTy) -> bool {
        bounds(self, source).is_some_and(|bounds| bounds.is_within(target))
    }
}
