//! Types without a size: a slice, and a struct that ends in one. A pointer to such a type is
//! wide: it is an address paired with a length.

use syn::TypeParamBound;

use super::solve::settled;
use super::{DeclaredProgram, Head, Predicate, Ty};
use crate::resolve::{DefId, DefKind};

/// A struct that holds itself is refused elsewhere.
const DEEPEST: usize = 32;

impl DeclaredProgram {
    /// No bound can decide whether a type has a size, so none is assumed.
    fn without_bounds(&self, ty: &Ty, args: &[Ty]) -> Ty {
        let ty = ty.substitute(args);
        match ty.any(&|part| matches!(part.head, Head::Projection(_) | Head::Opaque(_))) {
            true => self.normalized(&settled(&ty), self.known.option),
            false => ty,
        }
    }

    /// The type of a struct's last field.
    pub fn last_field(&self, ty: &Ty) -> Option<Ty> {
        let adt = ty.adt().filter(|adt| !self.is_enum(*adt) && !self.is_union(*adt))?;
        Some(self.without_bounds(&self.fields(adt).first()?.last()?.ty, &ty.args))
    }

    /// The innermost last field, or else the type itself.
    pub fn tail(&self, ty: &Ty) -> Ty {
        let fields = std::iter::successors(Some(ty.clone()), |ty| self.last_field(ty));
        fields.take(DEEPEST).last().unwrap_or_else(|| ty.clone())
    }

    pub fn is_unsized(&self, ty: &Ty) -> bool {
        matches!(ty.head, Head::Slice | Head::Adt(_)) && self.tail(ty).head == Head::Slice
    }

    pub fn is_wide(&self, ty: &Ty) -> bool {
        ty.is_pointer() && self.is_unsized(&ty.args[0])
    }

    /// A generic item is translated once, for types that have a size. For any other it has to be
    /// written out again where it is used.
    pub fn is_specialised(&self, id: DefId, args: &[Ty]) -> bool {
        let has_unsized_member = |predicate: &Predicate| {
            let Predicate::Trait(interface, bound) = predicate else { return false };
            let members = self[*interface].members.iter();
            members.filter(|member| self.may_be_unsized(**member)).any(|member| {
                let own = self.identity(*member).len() - bound.len();
                let all = bound.iter().cloned().chain(std::iter::repeat_n(Ty::unit(), own));
                self.is_unsized(
                    &self.without_bounds(&Ty::new(Head::Projection(*member), all), args),
                )
            })
        };
        args.iter().any(|arg| self.is_unsized(arg))
            || (!args.is_empty() && self.environment(id).iter().any(has_unsized_member))
    }

    fn may_be_unsized(&self, member: DefId) -> bool {
        let is_relaxed = |bound: &&TypeParamBound| matches!(bound, TypeParamBound::Trait(it) if it.maybe.is_some());
        matches!(&self[member].kind, DefKind::Alias(_, bounds) if bounds.iter().any(is_relaxed))
    }
}
