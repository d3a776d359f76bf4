//! Coercions, and dereferencing by type.

use super::{Expr, ExprKind, Inference};
use crate::diagnostic::Diagnostic;
use crate::text::Site;
use crate::types::solve::Selection;
use crate::types::{Head, Ty};

/// A `Deref` whose target is itself never ends.
pub(super) const MOST_DEREFS: usize = 32;

impl Inference<'_> {
    pub(super) fn coerced(&mut self, syntax: &syn::Expr, target: &Ty) -> Expr {
        let value = self.expr(syntax, Some(target));
        self.coerce(value, target)
    }

    pub(super) fn coerce(&mut self, value: Expr, target: &Ty) -> Expr {
        self.try_coerce(value, target).unwrap_or_else(|value| {
            self.mismatch(&value.ty, target, value.site);
            Expr { kind: ExprKind::Error, ty: Head::Error.into(), site: value.site }
        })
    }

    pub(super) fn equate(&mut self, found: &Ty, wanted: &Ty, site: Site) {
        if !self.solver.table.unify(found, wanted) {
            self.mismatch(found, wanted, site);
        }
    }

    fn mismatch(&mut self, found: &Ty, wanted: &Ty, site: Site) {
        let both = [found, wanted].map(|ty| self.solver.table.resolve(ty));
        let problem = both.iter().find_map(|ty| self.program.problem(ty, site)).unwrap_or_else(|| {
            Diagnostic::at(site, format!("expected `{}`, found `{}`", self.show(wanted), self.show(found)))
                .help("run `cargo check`; if rustc accepts this, it is a coercion that hocap lacks, so convert explicitly")
        });
        self.errors.push(problem);
    }

    /// Gives the value back if it does not fit.
    pub(super) fn try_coerce(&mut self, mut value: Expr, target: &Ty) -> Result<Expr, Box<Expr>> {
        let source = self.solver.table.shallow(&value.ty);
        let source = if self.solver.table.is_open(&source) { self.known(&source) } else { source };
        let target = self.solver.table.shallow(target);
        if self.unsizes(&source, &target) {
            return Ok(self.widened(value, target));
        }
        let table = &mut self.solver.table;
        match (&source.head, &target.head) {
            (Head::Never, _) => {
                self.diverging.push(target);
                Ok(value)
            }
            (Head::Ref { mutable: from }, Head::Ref { mutable }) if from >= mutable => {
                let Some(steps) = self.steps_to(&source, &target.args[0]) else {
                    return Err(Box::new(value));
                };
                // A `&mut` is reborrowed, which asks for `DerefMut` on the way to it.
                if steps.len() == 1 && !from {
                    return Ok(value);
                }
                Ok(self.dereference(value, &steps).borrowed(*mutable))
            }
            (Head::Ref { mutable: from } | Head::Ptr { mutable: from }, Head::Ptr { mutable })
                if from >= mutable && table.unify(&source.args[0], &target.args[0]) =>
            {
                if *mutable && source.is_ref() {
                    value.use_mutably();
                }
                Ok(Expr { site: value.site, kind: ExprKind::Cast(Box::new(value)), ty: target })
            }
            (Head::Item(_) | Head::Closure(_), Head::Adt(adt))
                if *adt == self.program.known.function =>
            {
                Ok(self.function_pointer(value, &target))
            }
            _ if table.unify(&source, &target) => Ok(value),
            _ => Err(Box::new(value)),
        }
    }

    /// The types that dereferencing passes through until it reaches `target`.
    fn steps_to(&mut self, source: &Ty, target: &Ty) -> Option<Vec<Ty>> {
        let mut steps: Vec<Ty> = Vec::new();
        while steps.len() < MOST_DEREFS {
            let next = self.pointee(steps.last().unwrap_or(source))?;
            steps.push(next.clone());
            if self.solver.table.unify(&next, target) {
                return Some(steps);
            }
        }
        None
    }

    /// What `*` gives, raw pointers apart.
    pub(super) fn pointee(&mut self, ty: &Ty) -> Option<Ty> {
        let (ty, known) = (self.known(ty), &self.program.known);
        if ty.is_ref() || ty.adt() == Some(known.boxed) {
            return Some(ty.args[0].clone());
        }
        let may = ty.adt().is_some() || ty.is_abstract();
        let selection = may.then(|| {
            self.solver.probe(|solver| solver.select(known.deref, std::slice::from_ref(&ty)))
        });
        matches!(selection, Some(Selection::Impl(..) | Selection::Assumed))
            .then(|| self.solver.normalize(&Ty::new(Head::Projection(known.target), [ty])))
    }

    pub(super) fn dereference(&mut self, value: Expr, steps: &[Ty]) -> Expr {
        steps.iter().fold(value, |mut pointer, ty| {
            pointer.ty = self.solver.table.shallow(&pointer.ty);
            let is_builtin = matches!(pointer.ty.head, Head::Ref { .. } | Head::Ptr { .. })
                || pointer.ty.adt() == Some(self.program.known.boxed);
            let (site, pointer) = (pointer.site, Box::new(pointer));
            let kind = if is_builtin {
                ExprKind::Deref(pointer)
            } else {
                ExprKind::Through { pointer, mutable: false }
            };
            Expr { kind, ty: ty.clone(), site }
        })
    }

    /// Dereferences `value` until `find` has an answer for its type.
    pub(super) fn search<T>(
        &mut self,
        value: Expr,
        mut find: impl FnMut(&mut Self, &Ty) -> crate::diagnostic::Result<Option<T>>,
    ) -> crate::diagnostic::Result<Option<(Expr, T)>> {
        let mut steps: Vec<Ty> = Vec::new();
        while steps.len() < MOST_DEREFS {
            let ty = self.definite(steps.last().unwrap_or(&value.ty), value.site)?;
            if let Some(found) = find(self, &ty)? {
                return Ok(Some((self.dereference(value, &steps), found)));
            }
            match self.pointee(&ty) {
                Some(next) => steps.push(next),
                None => break,
            }
        }
        Ok(None)
    }
}
