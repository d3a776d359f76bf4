//! How values lie in memory. A closure is laid out as its captures, which this stage finds.

mod bytes;
mod measure;
mod offsets;
mod reach;

use num_bigint::BigInt;

pub use bytes::Certainty;
pub use measure::Measure;

use super::Program;
use crate::resolve::DefId;
use crate::types::{Head, Predicate, Ty};

/// A type as a HeapLang value, one level deep.
pub enum Shape {
    /// One cell.
    Scalar,
    /// A struct, a tuple, a closure, or nothing at all.
    Product(Vec<Ty>),
    /// The fields of each variant of an enum with data.
    Sum(Vec<Vec<Ty>>),
    Array(Ty, Ty),
    Slice(Ty),
    /// The cells of this type, initialised or not.
    Cells(Ty),
    Abstract,
}

impl Program {
    /// `owner` gives the bounds that decide associated types.
    pub fn field_types(&self, ty: &Ty, variant: usize, owner: DefId) -> Vec<Ty> {
        let instantiate = |field: &Ty| self.instantiate(field, &ty.args, owner);
        match ty.head {
            Head::Tuple => ty.args.to_vec(),
            _ if self.is_wide(ty) => vec![Ty::unit().pointer(), self.usize()],
            Head::Adt(adt) => self
                .fields(adt)
                .get(variant)
                .into_iter()
                .flatten()
                .map(|field| instantiate(&field.ty))
                .collect(),
            Head::Closure(id) => {
                self.captures_of(id).list.iter().map(|capture| instantiate(&capture.ty)).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn shape(&self, ty: &Ty, owner: DefId) -> Shape {
        match ty.head {
            Head::Ref { .. } | Head::Ptr { .. } if !self.is_wide(ty) => Shape::Scalar,
            Head::Bool | Head::Int(_) => Shape::Scalar,
            Head::Slice => Shape::Slice(ty.args[0].clone()),
            Head::Adt(_) if self.is_plain_enum(ty) => Shape::Scalar,
            Head::Adt(adt) if adt == self.known.maybe_uninit => Shape::Cells(ty.args[0].clone()),
            Head::Adt(adt) if self.variants(adt).len() > 1 => Shape::Sum(
                (0..self.variants(adt).len())
                    .map(|variant| self.field_types(ty, variant, owner))
                    .collect(),
            ),
            Head::Array => Shape::Array(ty.args[0].clone(), ty.args[1].clone()),
            Head::Param(_) | Head::Projection(_) | Head::Foreign(_) => Shape::Abstract,
            _ => Shape::Product(self.field_types(ty, 0, owner)),
        }
    }

    /// The number of cells, unless it depends on a parameter.
    pub fn size(&self, ty: &Ty, owner: DefId) -> Option<BigInt> {
        let total = |fields: &[Ty]| {
            fields.iter().map(|field| self.size(field, owner)).sum::<Option<BigInt>>()
        };
        match self.shape(ty, owner) {
            Shape::Scalar => Some(1.into()),
            Shape::Product(fields) => total(&fields),
            Shape::Cells(inner) => self.size(&inner, owner),
            Shape::Abstract | Shape::Slice(_) => None,
            Shape::Array(element, length) => Some(self.size(&element, owner)? * length.constant()?),
            Shape::Sum(variants) => {
                let sizes: Option<Vec<BigInt>> =
                    variants.iter().rev().map(|fields| total(fields)).collect();
                sizes?.into_iter().reduce(|rest, first| first.max(rest) + 1)
            }
        }
    }

    pub fn is_empty_type(&self, ty: &Ty, owner: DefId) -> bool {
        self.size(ty, owner) == Some(BigInt::ZERO)
    }

    pub fn needs_drop(&self, ty: &Ty, owner: DefId) -> bool {
        let any = |fields: &[Ty]| fields.iter().any(|field| self.needs_drop(field, owner));
        if let Some(adt) = ty.adt() {
            if adt == self.known.boxed || self.drop_impl(ty).is_some() {
                return true;
            } else if self[adt].model.leaks {
                return false;
            }
        }
        match self.shape(ty, owner) {
            Shape::Scalar | Shape::Cells(_) => false,
            Shape::Product(fields) => any(&fields),
            Shape::Sum(variants) => variants.iter().any(|fields| any(fields)),
            Shape::Array(element, _) | Shape::Slice(element) => self.needs_drop(&element, owner),
            Shape::Abstract if let Head::Foreign(name) = &ty.head => {
                !["char", "f32", "f64"].contains(&&**name)
            }
            Shape::Abstract => !self
                .environment(owner)
                .contains(&Predicate::Trait(self.known.copy, [ty.clone()].into())),
        }
    }

    /// Whether `test` holds of the type or of a part that is stored inside it.
    pub fn contains(&self, ty: &Ty, owner: DefId, test: &impl Fn(&Ty) -> bool) -> bool {
        let any = |fields: &[Ty]| fields.iter().any(|field| self.contains(field, owner, test));
        test(ty)
            || match self.shape(ty, owner) {
                Shape::Scalar | Shape::Abstract => false,
                Shape::Product(fields) => any(&fields),
                Shape::Sum(variants) => variants.iter().any(|fields| any(fields)),
                Shape::Array(inner, _) | Shape::Slice(inner) | Shape::Cells(inner) => {
                    self.contains(&inner, owner, test)
                }
            }
    }

    /// Data that nobody else can change while it is borrowed.
    pub fn is_plain(&self, ty: &Ty, owner: DefId) -> bool {
        !self.is_empty_type(ty, owner)
            && !self.contains(ty, owner, &|part| {
                self.is_interior(part) || (part.is_abstract() && self.is_specified(part, owner))
            })
    }

    /// The fields of a type that only groups values, and has no rules of its own about them.
    pub fn open_parts(&self, ty: &Ty, owner: DefId) -> Option<Vec<Ty>> {
        let variants = match ty.head {
            Head::Tuple => 1,
            Head::Adt(adt) if [self.known.option, self.known.result].contains(&adt) => 2,
            Head::Adt(adt) if !self.is_model(adt) && !self.is_specified_type(adt) => {
                self.variants(adt).len()
            }
            _ => return None,
        };
        Some((0..variants).flat_map(|variant| self.field_types(ty, variant, owner)).collect())
    }
}
