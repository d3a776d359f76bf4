//! HeapLang's values. The values of Coq that annotations speak of have the same shapes, and lists.

use std::rc::Rc;

use super::frame::{Frame, Scope};
use super::number::Number;
use super::search::{Halt, Run};
use crate::core::sides;
use crate::heaplang::Term;
use crate::infer::BinaryOp;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Address {
    pub block: usize,
    pub offset: i64,
}

impl Address {
    /// Of what has no cells.
    pub const NOWHERE: Self = Self { block: usize::MAX, offset: 0 };

    pub fn plus(self, cells: i64) -> Self {
        Self { offset: self.offset.wrapping_add(cells), ..self }
    }
}

#[derive(Clone)]
pub enum Value<'a> {
    Unit,
    Int(Number),
    Bool(Number),
    Address(Address),
    Pair(Rc<[Value<'a>; 2]>),
    /// On the right if `true`.
    Injected(bool, Rc<Value<'a>>),
    List(Vec<Value<'a>>),
    /// A `Lambda` or a `Loop`.
    Code(&'a Term, Scope<'a>),
    Function(Rc<Frame<'a>>),
    NoDrop,
    Uninitialised,
}

impl<'a> Value<'a> {
    pub fn int(value: i64) -> Self {
        Self::Int(Number::of(value))
    }

    pub fn bool(value: bool) -> Self {
        Self::Bool(Number::of(value))
    }

    /// Also `null`.
    pub fn none() -> Self {
        Self::Unit.injected(false)
    }

    pub fn injected(self, is_right: bool) -> Self {
        Self::Injected(is_right, Rc::new(self))
    }

    pub fn pair(self, second: Self) -> Self {
        Self::Pair(Rc::new([self, second]))
    }

    pub fn tuple(fields: impl IntoIterator<Item = Self>) -> Self {
        fields.into_iter().reduce(Self::pair).unwrap_or(Self::Unit)
    }

    pub fn array(elements: Vec<Self>) -> Self {
        elements.into_iter().rfold(Self::Unit, |rest, element| element.pair(rest))
    }

    pub fn variant(self, index: usize, count: usize) -> Self {
        sides(index, count).rfold(self, Self::injected)
    }

    pub fn number(&self) -> Run<&Number> {
        if let Self::Int(number) | Self::Bool(number) = self {
            Ok(number)
        } else {
            Err(Halt::Abandoned)
        }
    }

    pub fn address(&self) -> Run<Address> {
        match self {
            Self::Address(address) => Ok(*address),
            Self::Injected(false, _) => Err(Halt::Fault("it follows a null pointer", None)),
            _ => Err(Halt::Abandoned),
        }
    }

    pub fn halves(&self) -> Run<&[Self; 2]> {
        if let Self::Pair(both) = self { Ok(both) } else { Err(Halt::Abandoned) }
    }

    pub fn fields(&self, count: usize) -> Run<Vec<Self>> {
        if count < 2 {
            return Ok(vec![self.clone(); count]);
        }
        let [others, last] = self.halves()?;
        Ok([others.fields(count - 1)?, vec![last.clone()]].concat())
    }

    pub fn elements(&self) -> Vec<Self> {
        let rests = std::iter::successors(self.halves().ok(), |[_, rest]| rest.halves().ok());
        rests.map(|[element, _]| element.clone()).collect()
    }

    /// Which of so many variants it is, and that variant's fields as one value.
    pub fn which(&self, count: usize) -> Run<(usize, &Self)> {
        match self {
            _ if count < 2 => Ok((0, self)),
            Self::Injected(false, inner) => Ok((0, inner)),
            Self::Injected(true, inner) => {
                inner.which(count - 1).map(|(index, it)| (index + 1, it))
            }
            _ => Err(Halt::Abandoned),
        }
    }

    pub fn equals(&self, other: &Self) -> Run<Number> {
        let all = |left: &[Self], right: &[Self]| {
            let mut pairs = left.iter().zip(right);
            pairs.try_fold(Number::of(left.len() == right.len()), |all, (a, b)| {
                Ok(all.and(&a.equals(b)?))
            })
        };
        match (self, other) {
            (Self::Unit, Self::Unit) => Ok(Number::of(true)),
            (Self::Int(a), Self::Int(b)) | (Self::Bool(a), Self::Bool(b)) => {
                Ok(a.compare(BinaryOp::Eq, b))
            }
            // Real addresses of values without a size may be equal or not.
            (Self::Address(a), Self::Address(b)) if ![a, b].contains(&&Address::NOWHERE) => {
                Ok(Number::of(a == b))
            }
            (Self::Pair(a), Self::Pair(b)) => all(&a[..], &b[..]),
            (Self::List(a), Self::List(b)) => all(a, b),
            (Self::Injected(side, a), Self::Injected(other, b)) if side == other => a.equals(b),
            (Self::Injected(..), Self::Injected(..) | Self::Address(_))
            | (Self::Address(_), Self::Injected(..)) => Ok(Number::of(false)),
            _ => Err(Halt::Abandoned),
        }
    }
}
