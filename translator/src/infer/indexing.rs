//! `base[index]`: built in for a position in an array or a slice, and otherwise by `Index`.

use super::{Expr, ExprKind, Inference, Selector};
use crate::diagnostic::Result;
use crate::text::Site;
use crate::types::solve::Selection;
use crate::types::{Head, Predicate, Ty};

enum Indexing {
    BuiltIn(Ty),
    Overloaded(Ty),
}

impl Inference<'_> {
    pub(super) fn index(&mut self, syntax: &syn::ExprIndex, site: Site) -> Result<Expr> {
        let (base, index) = (self.expr(&syntax.expr, None), self.expr(&syntax.index, None));
        let key = self.known(&index.ty);
        let found = self.search(base, |this, ty| Ok(this.indexing_of(ty, &key)))?;
        let instead =
            "index an array, a slice, a `Vec`, a `VecDeque` or a type with an `impl Index`";
        let (base, how) =
            found.ok_or_else(|| self.unsupported(syntax, "this indexing", instead))?;
        Ok(match how {
            Indexing::BuiltIn(ty) => {
                Expr { kind: ExprKind::Index(Box::new(base), Box::new(index)), ty, site }
            }
            Indexing::Overloaded(whole) => {
                let (known, wanted) = (&self.program.known, self.fresh());
                self.solver
                    .pending
                    .push(Predicate::Trait(known.index, [whole.clone(), wanted.clone()].into()));
                self.settle();
                let selector = Selector::Key(Box::new(self.coerce(index, &wanted)));
                let ty = self
                    .solver
                    .normalize(&Ty::new(Head::Projection(known.indexed), [whole, wanted]));
                Expr {
                    kind: ExprKind::Part { whole: Box::new(base), selector, mutable: false },
                    ty,
                    site,
                }
            }
        })
    }

    fn indexing_of(&mut self, ty: &Ty, key: &Ty) -> Option<Indexing> {
        let program = self.program;
        let is_annotation = self.logic && !program.is_model(self.owner);
        let is_list = is_annotation && ty.adt().is_some_and(|adt| program[adt].model.is_list);
        if (is_list || matches!(ty.head, Head::Array | Head::Slice))
            && self.solver.table.unify(key, &program.usize())
        {
            return Some(Indexing::BuiltIn(ty.args[0].clone()));
        }
        // A `Vec` is indexed as its slice, which gives a proof the same code as for an array.
        let own_impls = || {
            program
                .impls_for(program.known.index, ty)
                .into_iter()
                .any(|it| !program.is_model(it) && program.header(it).self_ty.head == ty.head)
        };
        if ty.is_ref() || (ty.adt() == Some(program.known.vec) && !own_impls()) {
            return None;
        }
        let args = [ty.clone(), self.fresh()];
        let selection = self.solver.probe(|solver| solver.select(program.known.index, &args));
        (!matches!(selection, Selection::None)).then(|| Indexing::Overloaded(ty.clone()))
    }
}
