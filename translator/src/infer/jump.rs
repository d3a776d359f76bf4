//! `break`, `continue`, `return` and `?`.

use super::{Arm, Expr, ExprKind, Inference, Label, Pattern, PatternKind, Target, unit};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::name;
use crate::text::Site;
use crate::types::{Head, Ty};

impl Inference<'_> {
    pub(super) fn enter(&mut self, label: Option<&syn::Label>, is_loop: bool, ty: Ty) -> Label {
        self.labels += 1;
        let name = label.map(|it| (name(&it.name.ident), self.at(it.name.ident.span())));
        self.targets.push(Target { name, label: Label(self.labels), is_loop, ty, is_left: false });
        Label(self.labels)
    }

    /// Whether a `break` leaves it.
    pub(super) fn exit(&mut self) -> bool {
        self.targets.pop().is_some_and(|target| target.is_left)
    }

    fn target(&mut self, label: Option<&syn::Lifetime>, site: Site) -> Result<&mut Target> {
        let found = match label {
            Some(label) => self.label_at(&name(&label.ident), self.at(label.ident.span())),
            None => self.targets.iter().rposition(|target| target.is_loop),
        };
        let found =
            found.ok_or_else(|| Diagnostic::at(site, "there is no such loop around this"))?;
        Ok(&mut self.targets[found])
    }

    pub(super) fn leave(&mut self, syntax: &syn::ExprBreak, site: Site) -> Result<ExprKind> {
        let target = self.target(syntax.label.as_ref(), site)?;
        target.is_left = true;
        let (label, ty) = (target.label, target.ty.clone());
        let value =
            syntax.expr.as_ref().map_or_else(|| unit(site), |value| self.expr(value, Some(&ty)));
        Ok(ExprKind::Break(label, Box::new(self.coerce(value, &ty))))
    }

    pub(super) fn again(&mut self, syntax: &syn::ExprContinue, site: Site) -> Result<ExprKind> {
        Ok(ExprKind::Continue(self.target(syntax.label.as_ref(), site)?.label))
    }

    pub(super) fn returning(&mut self, value: Option<&syn::Expr>, site: Site) -> ExprKind {
        let ty = self.returns.clone();
        let value = value.map_or_else(|| unit(site), |value| self.expr(value, Some(&ty)));
        ExprKind::Return(Box::new(self.coerce(value, &ty)))
    }

    /// `Variant(x)` for a new variable `x`, or the bare variant if there is no `payload`.
    pub(super) fn variant_pattern(
        &mut self,
        ty: &Ty,
        variant: usize,
        payload: Option<&Ty>,
        site: Site,
    ) -> (Pattern, Option<Expr>) {
        let variable = payload.map(|payload| self.declare(None, payload.clone(), site));
        let fields = variable.map(|variable| (0, self.pattern_of(variable))).into_iter().collect();
        (
            Pattern { kind: PatternKind::Fields { variant, fields }, ty: ty.clone(), site },
            variable.map(|variable| self.value_of(variable)),
        )
    }

    pub(super) fn question_mark(&mut self, syntax: &syn::ExprTry) -> Result<Expr> {
        let (site, known) = (self.at(syntax.question_token.span), &self.program.known);
        let subject = self.expr(&syntax.expr, None);
        let ty = self.definite(&subject.ty, site)?;
        let (success, failure) = match ty.adt() {
            Some(adt) if adt == known.option => (1, 0),
            Some(adt) if adt == known.result => (0, 1),
            _ => {
                return Err(Diagnostic::unsupported(
                    site,
                    "`?` on this type",
                    "use it on an `Option` or a `Result`",
                ));
            }
        };
        let returned = Ty::new(ty.head.clone(), ty.args.iter().map(|_| self.fresh()));
        self.equate(&returned, &self.returns.clone(), site);
        let (passed, value) = self.variant_pattern(&ty, success, ty.args.first(), site);
        let (failed, error) = self.variant_pattern(&ty, failure, ty.args.get(1), site);
        let error = error.map(|error| {
            let converted = self.implied_call(known.from, vec![error], site);
            (0, self.coerce(converted, &returned.args[1]))
        });
        let early = Expr {
            kind: ExprKind::Construct {
                variant: failure,
                fields: error.into_iter().collect(),
                rest: None,
            },
            ty: returned,
            site,
        };
        let early = Expr { kind: ExprKind::Return(Box::new(early)), ty: Head::Never.into(), site };
        let arms = vec![
            Arm { pattern: passed, guard: None, body: value.unwrap_or_else(|| unit(site)) },
            Arm { pattern: failed, guard: None, body: early },
        ];
        Ok(Expr { kind: ExprKind::Match(Box::new(subject), arms), ty: ty.args[0].clone(), site })
    }
}
