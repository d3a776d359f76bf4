//! Loops, all reduced to `loop`, with the invariant first in the body.

use syn::Stmt;

use super::{Expr, ExprKind, Inference, Label, Variable, effect, sequence, unit};
use crate::resolve::builtin::Macro;
use crate::text::Site;
use crate::types::{Head, Ty};

fn never(kind: ExprKind, site: Site) -> Expr {
    Expr { kind, ty: Head::Never.into(), site }
}

/// `if test { body } else { break }`
pub(super) fn guarded(label: Label, test: Expr, body: Expr, site: Site) -> Expr {
    let leave = never(ExprKind::Break(label, Box::new(unit(site))), site);
    Expr {
        kind: ExprKind::If(Box::new(test), Box::new(body), Box::new(leave)),
        ty: Ty::unit(),
        site,
    }
}

impl Expr {
    /// The variable that a place is in, or is reached from.
    pub fn root(&self) -> Option<Variable> {
        match &self.kind {
            ExprKind::Variable(variable) => Some(*variable),
            // The elements of a `Vec` are a part of it, unlike what any other `Deref` leads to.
            ExprKind::Through { .. } if self.ty.head != Head::Slice => None,
            _ => self.base()?.root(),
        }
    }

    /// Those that it assigns to or borrows mutably, or writes through.
    pub fn changed_variables(&self) -> Vec<Variable> {
        let mut changed = Vec::new();
        self.each(|part| match &part.kind {
            ExprKind::Assign(place, _) | ExprKind::Update(_, place, _) => {
                changed.extend(place.root())
            }
            ExprKind::Borrow { place, .. } if part.ty.head == (Head::Ref { mutable: true }) => {
                changed.extend(place.root())
            }
            _ => {}
        });
        changed
    }
}

impl Inference<'_> {
    /// An invariant also speaks of what the loop may change, if only to say that it is there.
    pub(super) fn repeat(
        &mut self,
        label: Label,
        invariant: Option<Expr>,
        body: Expr,
        ty: Ty,
        site: Site,
    ) -> Expr {
        if let Some(Expr { kind: ExprKind::Ghost(index), .. }) = invariant {
            let changed = body.changed_variables();
            let variables = &mut self.ghosts[index].variables;
            variables.extend(
                changed
                    .into_iter()
                    .filter(|it| self.in_scope.iter().any(|(_, outer)| *outer == Some(*it))),
            );
            variables.sort();
            variables.dedup();
        }
        let body = sequence(invariant.into_iter().map(effect).collect(), body);
        Expr { kind: ExprKind::Loop(label, Box::new(body)), ty, site }
    }

    /// Takes the `loop_invariant!` off the front of a body.
    fn split_invariant<'s>(&self, body: &'s syn::Block) -> (Option<&'s syn::Macro>, &'s [Stmt]) {
        match body.stmts.split_first() {
            Some((Stmt::Macro(first), rest))
                if matches!(self.called_macro(&first.mac), Ok(Macro::LoopInvariant)) =>
            {
                (Some(&first.mac), rest)
            }
            _ => (None, &body.stmts),
        }
    }

    pub(super) fn loop_body(&mut self, body: &syn::Block) -> Expr {
        let body = self.block_of(body, self.split_invariant(body).1, None, Some(&Ty::unit()));
        self.coerce(body, &Ty::unit())
    }

    pub(super) fn head_invariant(&mut self, body: &syn::Block) -> Option<Expr> {
        let call = self.split_invariant(body).0?;
        Some(self.loop_invariant(call).unwrap_or_else(|problem| self.refuse(problem)))
    }

    pub(super) fn endless(
        &mut self,
        syntax: &syn::ExprLoop,
        expected: Option<&Ty>,
        site: Site,
    ) -> Expr {
        let (ty, diverges) = (self.meeting_type(expected), self.diverges);
        let label = self.enter(syntax.label.as_ref(), true, ty.clone());
        let (invariant, body) = (self.head_invariant(&syntax.body), self.loop_body(&syntax.body));
        self.diverges = diverges;
        let ty = if self.exit() { ty } else { Head::Never.into() };
        self.repeat(label, invariant, body, ty, site)
    }

    pub(super) fn while_loop(&mut self, syntax: &syn::ExprWhile, site: Site) -> Expr {
        let (label, diverges) =
            (self.enter(syntax.label.as_ref(), true, Ty::unit()), self.diverges);
        let invariant = self.head_invariant(&syntax.body);
        let (test, body) =
            self.scoped(|this| (this.condition(&syntax.cond), this.loop_body(&syntax.body)));
        self.exit();
        self.diverges = diverges;
        self.repeat(label, invariant, guarded(label, test, body, site), Ty::unit(), site)
    }
}
