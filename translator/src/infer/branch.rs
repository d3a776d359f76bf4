//! `if` and `match`, and the one type that their branches meet in.

use super::{Arm, Expr, ExprKind, Inference, Pattern, unit};
use crate::text::Site;
use crate::types::{Head, Ty};

impl Inference<'_> {
    /// The type that the branches of an `if` or a `match` are coerced to.
    pub(super) fn meeting_type(&mut self, expected: Option<&Ty>) -> Ty {
        expected.filter(|ty| self.is_coercion_target(ty)).cloned().unwrap_or_else(|| self.fresh())
    }

    /// What an earlier branch says of a later one. A pointer may yet be coerced to the later type.
    fn hint_from<'t>(&self, earlier: &'t Expr) -> Option<&'t Ty> {
        Some(&earlier.ty).filter(|ty| ty.head != Head::Never && !self.is_coercion_target(ty))
    }

    /// A `bool`, or a `let` whose variables stay in scope.
    pub(super) fn condition(&mut self, syntax: &syn::Expr) -> Expr {
        let syn::Expr::Let(test) = syntax else { return self.coerced(syntax, &Ty::bool()) };
        let mut value = self.expr(&test.expr, None);
        let (pattern, mutates) = self.pattern(&test.pat, &value.ty);
        if mutates {
            value.use_mutably();
        }
        Expr {
            kind: ExprKind::Let(Box::new(pattern), Box::new(value)),
            ty: Ty::bool(),
            site: self.at(test.let_token.span),
        }
    }

    /// Coerces the branches to one type. The result is `!` if each of them is.
    pub(super) fn meet(&mut self, branches: Vec<Expr>, ty: Ty) -> (Vec<Expr>, Ty) {
        let heads: Vec<Head> = branches
            .iter()
            .map(|branch| self.solver.table.shallow(&branch.ty).head.clone())
            .collect();
        if heads.iter().all(|head| *head == Head::Never) {
            return (branches, Head::Never.into());
        }
        // `&mut T` beside `&T` is `&T`, whichever comes first; and so for a raw pointer.
        let weakest = [
            Head::Ptr { mutable: false },
            Head::Ptr { mutable: true },
            Head::Ref { mutable: false },
        ]
        .iter()
        .find_map(|weak| heads.iter().position(|head| head == weak));
        if let Some(index) = weakest.filter(|_| self.solver.table.is_open(&ty)) {
            self.solver.table.unify(&ty, &branches[index].ty);
        }
        let mut functions =
            heads.iter().filter(|it| matches!(it, Head::Item(_) | Head::Closure(_)));
        if let Some(first) = functions.next()
            && functions.any(|other| other != first)
        {
            let pointer =
                Ty::new(Head::Adt(self.program.known.function), [self.fresh(), self.fresh()]);
            self.solver.table.unify(&ty, &pointer);
        }
        (branches.into_iter().map(|branch| self.coerce(branch, &ty)).collect(), ty)
    }

    pub(super) fn conditional(
        &mut self,
        syntax: &syn::ExprIf,
        expected: Option<&Ty>,
        site: Site,
    ) -> Expr {
        if let (syn::Expr::Let(test), Some((word, _))) = (&*syntax.cond, &syntax.else_branch) {
            self.check_one_edition(syntax.if_token.span, test.let_token.span);
            self.check_one_edition(syntax.if_token.span, word.span);
        }
        let ty = self.meeting_type(expected);
        let (test, before, then) = self.scoped(|this| {
            let test = this.condition(&syntax.cond);
            (
                test,
                std::mem::take(&mut this.diverges),
                this.block(&syntax.then_branch, None, expected),
            )
        });
        let then_diverges = std::mem::take(&mut self.diverges);
        let otherwise = match &syntax.else_branch {
            Some((_, syntax)) => {
                let otherwise = self.expr(syntax, expected.or(self.hint_from(&then)));
                self.marked(syntax, otherwise)
            }
            None => unit(site),
        };
        self.diverges = before || (then_diverges && self.diverges);
        let (mut branches, ty) = self.meet(vec![then, otherwise], ty);
        let (otherwise, then) = (branches.remove(1), branches.remove(0));
        Expr { kind: ExprKind::If(Box::new(test), Box::new(then), Box::new(otherwise)), ty, site }
    }

    /// The pattern and the guard of an arm.
    pub(super) fn arm_head(
        &mut self,
        syntax: &syn::Pat,
        subject: &mut Expr,
    ) -> (Pattern, Option<Expr>) {
        let (written, guard) = if let syn::Pat::Guard(it) = syntax {
            (&*it.pat, Some(&*it.guard))
        } else {
            (syntax, None)
        };
        let (pattern, mutates) = self.pattern(written, &subject.ty);
        if mutates {
            subject.use_mutably();
        }
        (pattern, guard.map(|guard| self.condition(guard)))
    }

    pub(super) fn matching(
        &mut self,
        syntax: &syn::ExprMatch,
        expected: Option<&Ty>,
        site: Site,
    ) -> Expr {
        let mut subject = self.expr(&syntax.expr, None);
        let (ty, before, mut all_diverge) = (self.meeting_type(expected), self.diverges, true);
        let (mut heads, mut bodies) = (Vec::new(), Vec::<Expr>::new());
        for arm in &syntax.arms {
            self.scoped(|this| {
                heads.push(this.arm_head(&arm.pat, &mut subject));
                this.diverges = false;
                let earlier = bodies.iter().find_map(|body| this.hint_from(body));
                let body = this.expr(&arm.body, expected.or(earlier));
                bodies.push(this.marked(&arm.body, body));
                all_diverge &= this.diverges;
            });
        }
        self.diverges = before || all_diverge;
        let (bodies, ty) = self.meet(bodies, ty);
        let arms = heads
            .into_iter()
            .zip(bodies)
            .map(|((pattern, guard), body)| Arm { pattern, guard, body })
            .collect();
        Expr { kind: ExprKind::Match(Box::new(subject), arms), ty, site }
    }
}
