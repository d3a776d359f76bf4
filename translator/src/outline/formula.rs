//! Linear integer arithmetic over the cells of a struct: what both Z3 and Coq are asked.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::infer::BinaryOp;
use crate::logic::{self, Coq};
use crate::types::IntTy;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Int(BigInt),
    Truth(bool),
    /// An integer, by its name in Coq.
    Variable(Rc<str>),
    /// A variable that is a `bool` in Coq.
    Flag(Rc<str>),
    /// A field in a state; the part is the index, if it is an array. State 0 is a constraint's own.
    Cell {
        state: usize,
        field: usize,
    },
    /// Arithmetic, comparisons, `And` and `Or`. Never `Ne`, `Gt` or `Ge`.
    Binary(BinaryOp),
    Not,
    If,
    Wrap(IntTy),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula(Rc<(Form, Vec<Formula>)>);

impl Formula {
    pub fn new(form: Form, parts: impl Into<Vec<Self>>) -> Self {
        Self(Rc::new((form, parts.into())))
    }

    pub fn form(&self) -> &Form {
        &self.0.0
    }

    pub fn parts(&self) -> &[Self] {
        &self.0.1
    }

    pub fn int(value: impl Into<BigInt>) -> Self {
        Self::new(Form::Int(value.into()), [])
    }

    pub fn truth(holds: bool) -> Self {
        Self::new(Form::Truth(holds), [])
    }

    pub fn variable(name: &str) -> Self {
        Self::new(Form::Variable(name.into()), [])
    }

    pub fn as_int(&self) -> Option<&BigInt> {
        if let Form::Int(value) = self.form() { Some(value) } else { None }
    }

    pub fn as_truth(&self) -> Option<bool> {
        if let Form::Truth(holds) = self.form() { Some(*holds) } else { None }
    }

    pub fn not(&self) -> Self {
        match self.form() {
            Form::Truth(holds) => Self::truth(!holds),
            Form::Not => self.parts()[0].clone(),
            _ => Self::new(Form::Not, [self.clone()]),
        }
    }

    pub fn with(&self, op: BinaryOp, other: &Self) -> Self {
        if let Some(value) =
            self.as_int().zip(other.as_int()).and_then(|(left, right)| op.apply(left, right))
        {
            return if op.compares() { Self::truth(value == 1.into()) } else { Self::int(value) };
        }
        let is = |formula: &Self, value: u8| formula.as_int() == Some(&value.into());
        match (op, self.as_truth(), other.as_truth()) {
            (BinaryOp::Ne, ..) => self.with(BinaryOp::Eq, other).not(),
            (BinaryOp::Gt, ..) => other.with(BinaryOp::Lt, self),
            (BinaryOp::Ge, ..) => other.with(BinaryOp::Le, self),
            (BinaryOp::Eq | BinaryOp::Le, ..) if self == other => Self::truth(true),
            // A boolean that was stored as a number.
            (BinaryOp::Eq, ..)
                if *self.form() == Form::If
                    && is(other, 1)
                    && is(&self.parts()[1], 1)
                    && is(&self.parts()[2], 0) =>
            {
                self.parts()[0].clone()
            }
            (BinaryOp::Add, ..) if is(self, 0) => other.clone(),
            (BinaryOp::And | BinaryOp::Or, Some(holds), _) => {
                if holds == (op == BinaryOp::And) { other } else { self }.clone()
            }
            (BinaryOp::And | BinaryOp::Or, _, Some(holds)) => {
                if holds == (op == BinaryOp::And) { self } else { other }.clone()
            }
            _ => Self::new(Form::Binary(op), [self.clone(), other.clone()]),
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        self.with(BinaryOp::And, other)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.with(BinaryOp::Or, other)
    }

    pub fn equals(&self, other: &Self) -> Self {
        self.with(BinaryOp::Eq, other)
    }

    pub fn at_most(&self, other: &Self) -> Self {
        self.with(BinaryOp::Le, other)
    }

    pub fn implies(&self, other: &Self) -> Self {
        self.not().or(other)
    }

    pub fn iff(&self, other: &Self) -> Self {
        self.and(other).or(&self.not().and(&other.not()))
    }

    pub fn all(facts: impl IntoIterator<Item = Self>) -> Self {
        facts.into_iter().fold(Self::truth(true), |all, fact| all.and(&fact))
    }

    pub fn between(&self, low: BigInt, high: BigInt) -> Self {
        Self::int(low).at_most(self).and(&self.at_most(&Self::int(high)))
    }

    pub fn in_range(&self, int: IntTy) -> Self {
        self.between(int.min(), int.max())
    }

    /// One of two integers.
    pub fn choose(&self, then: &Self, otherwise: &Self) -> Self {
        match self.as_truth() {
            Some(holds) => if holds { then } else { otherwise }.clone(),
            None if then == otherwise => then.clone(),
            None => Self::new(Form::If, [self.clone(), then.clone(), otherwise.clone()]),
        }
    }

    /// A fact as 1 or 0.
    pub fn as_number(&self) -> Self {
        self.choose(&Self::int(1), &Self::int(0))
    }

    pub fn is_one(&self) -> Self {
        self.equals(&Self::int(1))
    }

    pub fn wrapped(&self, int: IntTy) -> Self {
        self.as_int().map_or_else(
            || Self::new(Form::Wrap(int), [self.clone()]),
            |value| Self::int(int.wrap(value)),
        )
    }

    /// `leaf` sees each variable and cell, the latter with its index already rewritten.
    pub fn rewrite(&self, leaf: &impl Fn(&Self) -> Option<Self>) -> Self {
        let parts: Vec<Self> = self.parts().iter().map(|part| part.rewrite(leaf)).collect();
        match self.form() {
            Form::Binary(op) => parts[0].with(*op, &parts[1]),
            Form::Not => parts[0].not(),
            Form::If => parts[0].choose(&parts[1], &parts[2]),
            Form::Wrap(int) => parts[0].wrapped(*int),
            form => {
                let whole = Self::new(form.clone(), parts);
                leaf(&whole).unwrap_or(whole)
            }
        }
    }

    pub fn substitute(&self, names: &[Rc<str>], values: &[Self]) -> Self {
        self.rewrite(&|leaf| match leaf.form() {
            Form::Variable(name) => {
                names.iter().position(|other| other == name).map(|index| values[index].clone())
            }
            _ => None,
        })
    }

    pub fn each(&self, visit: &mut impl FnMut(&Self)) {
        self.parts().iter().for_each(|part| part.each(visit));
        visit(self);
    }

    /// A `Z` or a `Prop`.
    pub fn coq(&self) -> Coq {
        let part = |index: usize| self.parts()[index].coq();
        match self.form() {
            Form::Int(value) => Coq::int(value.clone()),
            Form::Truth(holds) => Coq::truth(*holds),
            Form::Variable(name) => Coq::atom(&**name),
            Form::Flag(name) => Coq::atom(&**name).holds(),
            Form::Cell { field, .. } if self.parts().is_empty() => {
                Coq::apply("cell", [Coq::atom(STATE), Coq::int(*field)])
            }
            Form::Cell { field, .. } => {
                Coq::apply("element", [Coq::atom(STATE), Coq::int(*field), part(0)])
            }
            Form::Binary(BinaryOp::And) => part(0).and(part(1)),
            Form::Binary(BinaryOp::Or) => part(0).or(part(1)),
            Form::Binary(op) => logic::arithmetic(*op, part(0), part(1)).into_coq(),
            Form::Not => part(0).not(),
            Form::If => Coq::choice(part(0), part(1), part(2)),
            Form::Wrap(int) => Coq::apply("wrapped", [Coq::atom(int.name()), part(0)]),
        }
    }
}

/// The state's name in a constraint.
pub const STATE: &str = "state'";
