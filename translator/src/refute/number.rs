//! A number in a run: its value, and how that follows from the run's inputs.

use std::hash::BuildHasher;
use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use crate::infer::BinaryOp;
use crate::types::IntTy;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operator {
    Input(usize),
    Constant(BigInt),
    /// A comparison gives 0 or 1.
    Binary(BinaryOp),
    /// Of two numbers that are 0 or 1.
    Both,
    Wrap(IntTy),
}

pub struct Formula {
    pub operator: Operator,
    pub parts: Vec<Rc<Formula>>,
    /// Equal for formulas of the same shape.
    pub digest: u64,
    /// A bit for each input that it has. The last stands for all later ones.
    pub inputs: u64,
}

impl Formula {
    fn new(operator: Operator, parts: Vec<Rc<Self>>) -> Rc<Self> {
        let own = if let Operator::Input(index) = operator { 1 << index.min(63) } else { 0 };
        let digests: Vec<u64> = parts.iter().map(|part| part.digest).collect();
        let digest = FxBuildHasher.hash_one((&operator, digests)).rotate_left(23);
        let inputs = parts.iter().fold(own, |all, part| all | part.inputs);
        Rc::new(Self { operator, parts, digest, inputs })
    }
}

/// A `bool` is 0 or 1.
#[derive(Clone)]
pub struct Number {
    pub value: BigInt,
    /// `None` if no input bears on it.
    pub formula: Option<Rc<Formula>>,
}

impl Number {
    pub fn of(value: impl Into<BigInt>) -> Self {
        Self { value: value.into(), formula: None }
    }

    pub fn input(index: usize, value: BigInt) -> Self {
        Self { value, formula: Some(Formula::new(Operator::Input(index), Vec::new())) }
    }

    pub fn is_true(&self) -> bool {
        self.value != BigInt::ZERO
    }

    fn derived(value: BigInt, operator: Operator, parts: &[&Self]) -> Self {
        let formula = |part: &&Self| {
            let constant = || Formula::new(Operator::Constant(part.value.clone()), Vec::new());
            part.formula.clone().unwrap_or_else(constant)
        };
        let is_known = parts.iter().all(|part| part.formula.is_none());
        Self {
            value,
            formula: (!is_known)
                .then(|| Formula::new(operator, parts.iter().map(formula).collect())),
        }
    }

    /// `None` for a division by zero, or a shift that is too long.
    pub fn apply(&self, op: BinaryOp, other: &Self) -> Option<Self> {
        let value = op.apply(&self.value, &other.value)?;
        if op == BinaryOp::Eq
            && self
                .formula
                .as_ref()
                .zip(other.formula.as_ref())
                .is_some_and(|(a, b)| Rc::ptr_eq(a, b))
        {
            return Some(Self::of(value));
        }
        Some(Self::derived(value, Operator::Binary(op), &[self, other]))
    }

    pub fn compare(&self, op: BinaryOp, other: &Self) -> Self {
        self.apply(op, other).expect("a comparison has a value")
    }

    pub fn not(&self) -> Self {
        self.compare(BinaryOp::Eq, &Self::of(0))
    }

    pub fn and(&self, other: &Self) -> Self {
        match [self, other] {
            [known, rest] | [rest, known] if known.formula.is_none() => {
                if known.is_true() { rest } else { known }.clone()
            }
            both => {
                Self::derived((self.is_true() && other.is_true()).into(), Operator::Both, &both)
            }
        }
    }

    pub fn or(&self, other: &Self) -> Self {
        self.not().and(&other.not()).not()
    }

    pub fn is_within(&self, int: IntTy) -> Self {
        Self::of(int.min())
            .compare(BinaryOp::Le, self)
            .and(&self.compare(BinaryOp::Le, &Self::of(int.max())))
    }

    pub fn wrapped(&self, int: IntTy) -> Self {
        Self::derived(int.wrap(&self.value), Operator::Wrap(int), &[self])
    }
}
