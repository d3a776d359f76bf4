//! The coercions that change how a value is represented: an array to a slice behind a pointer, and
//! a function or a closure to a function pointer.

use super::{Expr, ExprKind, Inference};
use crate::types::{Head, Ty};

impl Inference<'_> {
    /// What a reference, a raw pointer, a box, a `NonNull` or an `Arc` points to.
    fn target_type<'t>(&self, pointer: &'t Ty) -> Option<&'t Ty> {
        let known = &self.program.known;
        let is_smart = |adt| [known.boxed, known.non_null, known.arc].contains(&adt);
        pointer.args.first().filter(|_| pointer.is_pointer() || pointer.adt().is_some_and(is_smart))
    }

    /// Whether something else may have to be coerced to it.
    pub(super) fn is_coercion_target(&self, ty: &Ty) -> bool {
        let ty = self.solver.table.resolve(ty);
        ty.is_pointer()
            || ty.adt() == Some(self.program.known.function)
            || self.target_type(&ty).is_some_and(|target| self.program.is_unsized(target))
    }

    /// Whether `source` becomes `target` by forgetting the length of an array.
    pub(super) fn unsizes(&mut self, source: &Ty, target: &Ty) -> bool {
        let is_allowed = match (&source.head, &target.head) {
            (Head::Ref { mutable: from }, Head::Ref { mutable } | Head::Ptr { mutable })
            | (Head::Ptr { mutable: from }, Head::Ptr { mutable }) => from >= mutable,
            (from, to) => from == to,
        };
        let (Some(from), Some(to), true) =
            (self.target_type(source), self.target_type(target), is_allowed)
        else {
            return false;
        };
        let (program, table) = (self.program, &mut self.solver.table);
        let (from, to) = (table.resolve(from), table.resolve(to));
        if !program.is_unsized(&to) || (from.head != to.head && to.head != Head::Slice) {
            return false;
        }
        let (array, slice) = (program.tail(&from), program.tail(&to));
        let fits = array.head == Head::Array && table.unify(&array.args[0], &slice.args[0]);
        // The parameter that holds the array differs, and all others are the same.
        for (from, to) in from.args.iter().zip(to.args.iter()).filter(|_| fits) {
            table.unify(from, to);
        }
        fits
    }

    pub(super) fn widened(&mut self, mut value: Expr, target: Ty) -> Expr {
        value.ty = self.solver.table.shallow(&value.ty);
        if value.ty.is_ref()
            && matches!(target.head, Head::Ref { mutable: true } | Head::Ptr { mutable: true })
        {
            value.use_mutably();
        }
        Expr { site: value.site, kind: ExprKind::Cast(Box::new(value)), ty: target }
    }

    pub(super) fn function_pointer(&mut self, function: Expr, target: &Ty) -> Expr {
        let site = function.site;
        let pointer = self.implied_call(self.program.known.pointer_to, vec![function], site);
        self.settle();
        self.equate(&pointer.ty, target, site);
        pointer
    }
}
