//! Whether a type takes up memory in Rust. Values that take none may all have one address, while
//! in the model each allocation has its own.

use super::Shape;
use crate::core::Program;
use crate::resolve::DefId;
use crate::types::{Head, Ty};

/// `Perhaps` means that it depends on a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    No,
    Perhaps,
    Yes,
}

fn any(answers: impl IntoIterator<Item = Certainty>) -> Certainty {
    answers.into_iter().max().unwrap_or(Certainty::No)
}

fn all(answers: impl IntoIterator<Item = Certainty>) -> Certainty {
    answers.into_iter().min().unwrap_or(Certainty::Yes)
}

fn is_positive(length: &Ty) -> Certainty {
    match length.constant() {
        Some(length) if *length == 0.into() => Certainty::No,
        Some(_) => Certainty::Yes,
        None => Certainty::Perhaps,
    }
}

impl Program {
    /// For a const argument: whether an array of that length can have bytes.
    pub fn has_bytes(&self, ty: &Ty, owner: DefId) -> Certainty {
        let in_fields = |fields: &[Ty]| any(fields.iter().map(|it| self.has_bytes(it, owner)));
        if ty.adt().is_some_and(|adt| self[adt].model.is_zero_sized) {
            return Certainty::No;
        } else if ty.constant().is_some() {
            return is_positive(ty);
        }
        match self.shape(ty, owner) {
            Shape::Scalar if ty.adt().is_some_and(|adt| self.variants(adt).len() < 2) => {
                Certainty::No
            }
            Shape::Scalar => Certainty::Yes,
            Shape::Abstract | Shape::Slice(_) => Certainty::Perhaps,
            Shape::Product(fields) => in_fields(&fields),
            Shape::Cells(inner) => self.has_bytes(&inner, owner),
            Shape::Array(element, length) => {
                all([self.has_bytes(&element, owner), is_positive(&length)])
            }
            Shape::Sum(variants) => {
                // rustc needs no tag to tell a variant from those that cannot exist.
                let mut possible: Vec<Certainty> =
                    variants.iter().map(|fields| self.have_values(fields, owner)).collect();
                possible.sort();
                let has_tag = possible[possible.len() - 2];
                any(variants.iter().map(|fields| in_fields(fields)).chain([has_tag]))
            }
        }
    }

    fn have_values(&self, types: &[Ty], owner: DefId) -> Certainty {
        all(types.iter().map(|ty| match self.shape(ty, owner) {
            _ if ty.head == Head::Never => Certainty::No,
            Shape::Scalar if ty.adt().is_some_and(|adt| self.variants(adt).is_empty()) => {
                Certainty::No
            }
            Shape::Scalar | Shape::Cells(_) | Shape::Slice(_) => Certainty::Yes,
            Shape::Abstract => Certainty::Perhaps,
            Shape::Product(fields) => self.have_values(&fields, owner),
            Shape::Array(element, _) => self.have_values(&[element], owner),
            Shape::Sum(variants) => any(variants.iter().map(|it| self.have_values(it, owner))),
        }))
    }
}
