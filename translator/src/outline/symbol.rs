//! Symbolic values, and the linear operations on them.

use super::formula::{Form, Formula};
use crate::heaplang::Term;
use crate::infer::BinaryOp;
use crate::types::{Head, Ty};

/// A value that is known up to its integers and booleans.
#[derive(Clone)]
pub enum Symbol {
    Int(Formula),
    Bool(Formula),
    Unit,
    Pair(Box<[Symbol; 2]>),
    Inject(bool, Box<Symbol>),
    /// An array of copies.
    Repeat(Box<Symbol>),
    /// `self`, plus a number of cells and an index.
    Address(num_bigint::BigInt, Formula),
    /// In a statement, a result that is an `Option` or a `Result`.
    Sum(String, Ty),
}

impl Symbol {
    /// A variable of Coq, or a part of one.
    pub fn named(term: &str, ty: &Ty) -> Self {
        match ty.head {
            Head::Bool => Self::Bool(Formula::new(Form::Flag(term.into()), [])),
            Head::Int(_) => Self::Int(Formula::variable(term)),
            Head::Tuple => {
                let path = |index| {
                    Term::field_path(index, ty.args.len())
                        .map(|second| if second { ".2" } else { ".1" })
                        .collect::<String>()
                };
                let parts = ty
                    .args
                    .iter()
                    .enumerate()
                    .map(|(index, part)| Self::named(&format!("{term}{}", path(index)), part));
                parts
                    .reduce(|left, right| Self::Pair(Box::new([left, right])))
                    .unwrap_or(Self::Unit)
            }
            _ => Self::Sum(term.into(), ty.clone()),
        }
    }

    /// An integer, or a boolean as 1 or 0.
    pub fn number(&self) -> Option<Formula> {
        match self {
            Self::Int(number) => Some(number.clone()),
            Self::Bool(fact) => Some(fact.as_number()),
            _ => None,
        }
    }

    pub fn project(&self, second: bool) -> Option<Self> {
        if let Self::Pair(both) = self { Some(both[usize::from(second)].clone()) } else { None }
    }

    /// `None` unless it is linear.
    pub fn operate(&self, op: BinaryOp, other: &Self) -> Option<Self> {
        Some(match (self, op, other) {
            (Self::Int(left), _, Self::Int(right)) if op.compares() => {
                Self::Bool(left.with(op, right))
            }
            (Self::Int(left), BinaryOp::Add | BinaryOp::Sub, Self::Int(right)) => {
                Self::Int(left.with(op, right))
            }
            (Self::Int(left), BinaryOp::Mul, Self::Int(right))
                if left.as_int().or(right.as_int()).is_some() =>
            {
                Self::Int(left.with(op, right))
            }
            (Self::Int(left), BinaryOp::Div | BinaryOp::Rem, Self::Int(right))
                if *right.as_int()? != 0.into() =>
            {
                Self::Int(left.with(op, right))
            }
            (Self::Int(left), _, Self::Int(right)) => {
                Self::Int(Formula::int(op.apply(left.as_int()?, right.as_int()?)?))
            }
            (Self::Bool(left), BinaryOp::And | BinaryOp::Or, Self::Bool(right)) => {
                Self::Bool(left.with(op, right))
            }
            (Self::Bool(left), BinaryOp::Eq, Self::Bool(right)) => Self::Bool(left.iff(right)),
            (Self::Bool(left), BinaryOp::Ne | BinaryOp::Xor, Self::Bool(right)) => {
                Self::Bool(left.iff(&right.not()))
            }
            _ => return None,
        })
    }

    pub fn choose(test: &Formula, then: &Self, otherwise: &Self) -> Option<Self> {
        match (then, otherwise) {
            (Self::Int(then), Self::Int(otherwise)) => {
                Some(Self::Int(test.choose(then, otherwise)))
            }
            (Self::Bool(then), Self::Bool(otherwise)) if otherwise.as_truth() == Some(false) => {
                Some(Self::Bool(test.and(then)))
            }
            (Self::Bool(then), Self::Bool(otherwise)) if then.as_truth() == Some(true) => {
                Some(Self::Bool(test.or(otherwise)))
            }
            (Self::Bool(then), Self::Bool(otherwise)) => {
                Some(Self::Bool(test.and(then).or(&test.not().and(otherwise))))
            }
            _ => None,
        }
    }
}
