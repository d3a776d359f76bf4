//! Where the parts of a value are in memory.

use crate::core::{Constant, Program, Shape};
use crate::resolve::DefId;
use crate::types::{Field, Head, Ty};

impl Program {
    /// A scalar, or a wrapper around one.
    pub fn is_one_cell(&self, ty: &Ty, owner: DefId) -> bool {
        match self.shape(ty, owner) {
            Shape::Scalar => true,
            Shape::Product(fields) => fields.len() == 1 && self.is_one_cell(&fields[0], owner),
            _ => false,
        }
    }

    /// Whether the layout and the offsets of this type have names in Coq.
    pub fn is_named(&self, ty: &Ty) -> bool {
        ty.adt().is_some_and(|adt| {
            !self.is_model(adt) && !self.has_projection(adt) && !self.is_specialised(adt, &ty.args)
        })
    }

    /// Whether a field's type has an associated type in it, or one is stored further inside.
    fn has_projection(&self, adt: DefId) -> bool {
        let is_projection = |part: &Ty| matches!(part.head, Head::Projection(_));
        let has_one = |field: &Field| {
            field.ty.any(&is_projection)
                || (field.ty.any(&Ty::is_abstract) && self.contains(&field.ty, adt, &is_projection))
        };
        self.fields(adt).iter().flatten().any(has_one)
    }

    /// Of a field from the start of its struct, or of its variant's payload.
    pub fn offset(&self, ty: &Ty, variant: usize, index: usize, owner: DefId) -> Constant {
        let fields = self.field_types(ty, variant, owner);
        let has_name =
            self.is_named(ty) && fields.len() > 1 && !ty.adt().is_some_and(|adt| self.is_enum(adt));
        let known = fields[..index].iter().map(|field| self.size(field, owner)).sum::<Option<_>>();
        known
            .filter(|_| !has_name)
            .map_or_else(|| Constant::Offset { owner: ty.clone(), variant, index }, Constant::Int)
    }
}
