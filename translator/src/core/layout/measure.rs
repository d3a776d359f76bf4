//! What `size_of` and `align_of` give, where that is certain.
//!
//! Rust does not promise the order of a struct's fields, but rustc leaves no padding that another
//! order would save. It is asked to confirm each measure that is used.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Shape;
use crate::core::Program;
use crate::resolve::DefId;
use crate::types::{Head, IntTy, Ty};

/// On these, each integer is aligned to its size.
const REGULAR: [&str; 2] = ["target_arch=\"x86_64\"", "target_arch=\"aarch64\""];

/// In bytes.
#[derive(Clone, Copy)]
pub struct Measure {
    pub size: u64,
    pub align: u64,
}

impl Measure {
    const NOTHING: Self = Self { size: 0, align: 1 };

    fn aligned(self, align: u64) -> Option<Self> {
        let align = self.align.max(align);
        Some(Self { size: self.size.checked_next_multiple_of(align)?, align })
    }
}

impl Program {
    /// `None` if it depends on a parameter, or is not certain.
    pub fn measure(&self, ty: &Ty) -> Option<Measure> {
        self.measures.get(ty, || self.find_measure(ty))?
    }

    /// If something has depended on it.
    pub fn used_measure(&self, ty: &Ty) -> Option<Measure> {
        self.measures.known(ty)?
    }

    /// A struct is at least as aligned as each of its fields.
    pub fn least_alignment(&self, ty: &Ty) -> u64 {
        match (self.measure(ty), self.shape(ty, self.known.option)) {
            (Some(measure), _) => measure.align,
            (None, Shape::Product(fields)) if self.is_exact(ty) => {
                fields.iter().map(|field| self.least_alignment(field)).max().unwrap_or(1)
            }
            (None, _) => 1,
        }
    }

    /// Whether the real type has the fields of its model.
    pub fn is_exact(&self, ty: &Ty) -> bool {
        match ty.head {
            Head::Adt(adt) if self.is_model(adt) => self[adt].model.is_exact,
            Head::Closure(_) | Head::Foreign(_) | Head::Str => false,
            _ => true,
        }
    }

    fn scalar(&self, bits: u32) -> Option<Measure> {
        let options = &self.crates.last()?.input.configuration.options;
        let is_regular = bits == 8 || REGULAR.iter().any(|it| options.contains(*it));
        is_regular.then_some(Measure { size: (bits / 8).into(), align: (bits / 8).into() })
    }

    fn find_measure(&self, ty: &Ty) -> Option<Measure> {
        let owner = self.known.option;
        match (&ty.head, self.shape(ty, owner)) {
            _ if !self.is_exact(ty) => None,
            (Head::Bool, _) => self.scalar(8),
            (Head::Int(int), _) => self.scalar(int.bits),
            _ if ty.is_pointer()
                && matches!(self.tail(&ty.args[0]).head, Head::Foreign(_) | Head::Str) =>
            {
                None
            }
            (_, Shape::Scalar) if ty.is_pointer() => self.scalar(self.pointer_bits),
            (Head::Adt(adt), Shape::Scalar) => self.tag(*adt)?.aligned(self.asked_alignment(*adt)?),
            (Head::Adt(adt), Shape::Sum(_)) if *adt == self.known.option => {
                self.optional(&ty.args[0])
            }
            (Head::Adt(adt), _) if self.is_enum(*adt) || self.is_union(*adt) => None,
            (Head::Adt(adt), Shape::Product(fields)) => {
                let in_order = self.has_representation(*adt, "C");
                self.together(&fields, in_order)?.aligned(self.asked_alignment(*adt)?)
            }
            (_, Shape::Product(fields)) => self.together(&fields, false),
            (_, Shape::Cells(inner)) => self.measure(&inner),
            (_, Shape::Array(element, length)) => {
                let Measure { size, align } = self.measure(&element)?;
                Some(Measure { size: size.checked_mul(length.constant()?.to_u64()?)?, align })
            }
            _ => None,
        }
    }

    fn together(&self, fields: &[Ty], in_order: bool) -> Option<Measure> {
        let add = |before: Measure, field: &Ty| {
            let Measure { size, align } = self.measure(field)?;
            let start = before.size.checked_next_multiple_of(if in_order { align } else { 1 })?;
            Some(Measure { size: start.checked_add(size)?, align: before.align.max(align) })
        };
        fields.iter().try_fold(Measure::NOTHING, add)?.aligned(1)
    }

    /// Of an enum without data.
    fn tag(&self, adt: DefId) -> Option<Measure> {
        let variants = 0..self.variants(adt).len();
        match self.tag_type(adt) {
            Some(int) => self.scalar(int.bits),
            None if self.has_representation(adt, "C") => None,
            None if variants.len() < 2 => Some(Measure::NOTHING),
            None => {
                let values: Vec<BigInt> =
                    variants.map(|it| self.discriminant(adt, it)).collect::<Option<_>>()?;
                let signed = values.iter().any(|value| *value < BigInt::ZERO);
                let holds = |bits: &u32| {
                    values
                        .iter()
                        .all(|it| IntTy { signed, bits: *bits, is_size: false }.contains(it))
                };
                self.scalar([8, 16, 32, 64].into_iter().find(holds)?)
            }
        }
    }

    /// Whether the `None` of an `Option` of this type is guaranteed to be all zeros.
    pub fn has_zero_niche(&self, ty: &Ty) -> bool {
        let known = &self.known;
        ty.is_ref()
            || ty.adt().is_some_and(|adt| {
                [known.boxed, known.non_null, known.non_zero, known.function].contains(&adt)
            })
    }

    fn optional(&self, content: &Ty) -> Option<Measure> {
        let measure = self.measure(content)?;
        match content.head {
            _ if self.has_zero_niche(content) => Some(measure),
            Head::Int(_) => Some(Measure { size: 2 * measure.size, ..measure }),
            _ => None,
        }
    }

    /// What `repr(align(..))` asks for.
    fn asked_alignment(&self, adt: DefId) -> Option<u64> {
        let options = self.representation(adt);
        let mut asked = options.iter().filter(|it| it.path().is_ident("align"));
        asked.try_fold(1, |least: u64, it| {
            let written: syn::LitInt = it.require_list().ok()?.parse_args().ok()?;
            Some(least.max(written.base10_parse().ok()?))
        })
    }
}
