//! Constructors of pure terms that compute what is already known.

use num_traits::{One, Zero};

use super::{Form, Term};
use crate::core::{Callee, Constant, Static};
use crate::infer::BinaryOp;
use crate::resolve::builtin::Support;

impl Term {
    pub fn project(&self, second: bool) -> Self {
        match self.form {
            Form::Pair => self.parts[usize::from(second)].clone(),
            Form::If if self.parts[1..].iter().all(|branch| branch.form == Form::Pair) => {
                Self::choice(
                    self.parts[0].clone(),
                    self.parts[1].project(second),
                    self.parts[2].project(second),
                )
            }
            _ => Self::new(Form::Project(second), [self.clone()]),
        }
    }

    /// The projections that lead to a field: tuples nest to the left.
    pub fn field_path(index: usize, count: usize) -> impl Iterator<Item = bool> {
        std::iter::repeat_n(false, count.saturating_sub(index + 1))
            .chain((index > 0).then_some(true))
    }

    pub fn field(&self, index: usize, count: usize) -> Self {
        Self::field_path(index, count).fold(self.clone(), |term, second| term.project(second))
    }

    pub fn choice(test: Term, then: Term, otherwise: Term) -> Self {
        match (test.as_bool(), then.as_bool(), otherwise.as_bool()) {
            (Some(holds), ..) => {
                if holds {
                    then
                } else {
                    otherwise
                }
            }
            (_, Some(true), Some(false)) => test,
            (_, Some(false), Some(true)) => test.not(),
            _ if then.is_same(&otherwise) => then,
            _ => Self::new(Form::If, [test, then, otherwise]),
        }
    }

    pub fn not(&self) -> Self {
        match &self.form {
            Form::Constant(Constant::Bool(value)) => Self::bool(!value),
            Form::Constant(Constant::Int(value)) => Self::int(!value),
            Form::Not => self.parts[0].clone(),
            _ => Self::new(Form::Not, [self.clone()]),
        }
    }

    pub fn negate(&self) -> Self {
        self.as_int()
            .map_or_else(|| Self::new(Form::Negate, [self.clone()]), |value| Self::int(-value))
    }

    pub fn binary(op: BinaryOp, left: Term, right: Term) -> Self {
        if let Some(value) =
            left.as_int().zip(right.as_int()).and_then(|(left, right)| op.apply(left, right))
        {
            return if op.compares() { Self::bool(!value.is_zero()) } else { Self::int(value) };
        }
        match (op, right.as_bool()) {
            (BinaryOp::Gt, _) => Self::binary(BinaryOp::Lt, right, left),
            (BinaryOp::Ge, _) => Self::binary(BinaryOp::Le, right, left),
            (BinaryOp::Ne, _) => Self::binary(BinaryOp::Eq, left, right).not(),
            (BinaryOp::Eq, Some(wanted)) => {
                if wanted {
                    left
                } else {
                    left.not()
                }
            }
            (BinaryOp::Mul, _) if right.as_int().is_some_and(One::is_one) => left,
            _ => Self::new(Form::Binary(op), [left, right]),
        }
    }

    pub fn offset(self, cells: Term) -> Self {
        if cells.as_int().is_some_and(Zero::is_zero) {
            self
        } else {
            Self::new(Form::Offset, [self, cells])
        }
    }

    /// The value of a check or a wrap of integers that are known. A check that fails is left to fail.
    pub fn known_call(callee: &Callee, parts: &[Term]) -> Option<Self> {
        let Callee::Library(name, statics) = callee else { return None };
        let last = parts.last()?;
        match (name, statics.first(), last.as_int()) {
            (Support::Wrap, Some(Static::Int(int)), Some(value)) => {
                Some(Self::int(int.wrap(value)))
            }
            (Support::Within, Some(Static::Int(int)), Some(value)) => {
                Some(Self::bool(int.contains(value)))
            }
            (Support::Checked, Some(Static::Int(int)), Some(value)) => {
                int.contains(value).then(|| last.clone())
            }
            // Only a division by -1 can overflow.
            (Support::Checked, ..) if last.form == Form::Binary(BinaryOp::Div) => {
                last.parts[1].as_int().filter(|by| **by > 0.into()).map(|_| last.clone())
            }
            (Support::Nonzero, _, Some(value)) => (!value.is_zero()).then(|| last.clone()),
            (Support::Below, _, Some(value)) => {
                (*value >= 0.into() && value < parts[0].as_int()?).then(|| last.clone())
            }
            _ => None,
        }
    }
}
