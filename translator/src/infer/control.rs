//! Blocks, branches and jumps.

use std::rc::Rc;

use syn::Stmt;

use super::{
    Arm, Block, Choice, Expr, ExprKind, Inference, Label, Let, Pattern, PatternKind, Statement,
    Target, effect, unit,
};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::name;
use crate::source::lead;
use crate::text::Site;
use crate::types::{Head, Ty};

/// A word for what a statement does.
fn summary(syntax: &syn::Expr) -> String {
    use syn::Expr as Syntax;
    let last =
        |path: &syn::Path| path.segments.last().map(|last| name(&last.ident)).unwrap_or_default();
    match syntax {
        Syntax::MethodCall(it) => name(&it.method),
        Syntax::Call(it) => summary(&it.func),
        Syntax::Path(it) => last(&it.path),
        Syntax::Macro(it) => last(&it.mac.path),
        Syntax::Field(it) => super::expr::member_name(&it.member),
        Syntax::Unary(it) => summary(&it.expr),
        Syntax::Index(it) => summary(&it.expr),
        Syntax::Try(it) => summary(&it.expr),
        Syntax::Assign(it) => format!("set_{}", summary(&it.left)),
        Syntax::Binary(it) if super::BinaryOp::from_syntax(&it.op).is_none() => {
            format!("update_{}", summary(&it.left))
        }
        Syntax::If(_) => "if".into(),
        Syntax::Match(_) => "match".into(),
        Syntax::Loop(_) => "loop".into(),
        Syntax::While(_) => "while".into(),
        Syntax::ForLoop(_) => "for".into(),
        Syntax::Return(_) => "return".into(),
        Syntax::Break(_) => "break".into(),
        Syntax::Continue(_) => "continue".into(),
        _ => "value".into(),
    }
}

impl Inference<'_> {
    fn marked(&self, syntax: &syn::Expr, expr: Expr) -> Expr {
        if matches!(expr.kind, ExprKind::Block(_))
            && matches!(syntax, syn::Expr::Block(_) | syn::Expr::Unsafe(_))
        {
            return expr;
        }
        Expr {
            ty: expr.ty.clone(),
            site: self.at(lead::expr(syntax)),
            kind: ExprKind::Marked(summary(syntax).into(), Box::new(expr)),
        }
    }

    /// The type that the branches of an `if` or a `match` are coerced to.
    pub(super) fn meeting_type(&mut self, expected: Option<&Ty>) -> Ty {
        expected.filter(|ty| self.is_pointer(ty)).cloned().unwrap_or_else(|| self.fresh())
    }

    pub(super) fn is_pointer(&self, ty: &Ty) -> bool {
        matches!(self.solver.table.shallow(ty).head, Head::Ref { .. } | Head::Ptr { .. })
    }

    /// What an earlier branch says of a later one. A pointer may yet be coerced to the later type.
    fn hint_from<'t>(&self, earlier: &'t Expr) -> Option<&'t Ty> {
        Some(&earlier.ty).filter(|ty| ty.head != Head::Never && !self.is_pointer(ty))
    }

    pub(super) fn enter(&mut self, label: Option<&syn::Label>, is_loop: bool, ty: Ty) -> Label {
        self.labels += 1;
        let name = label.map(|label| name(&label.name.ident));
        self.targets.push(Target { name, label: Label(self.labels), is_loop, ty, is_left: false });
        Label(self.labels)
    }

    /// Whether a `break` leaves it.
    pub(super) fn exit(&mut self) -> bool {
        self.targets.pop().is_some_and(|target| target.is_left)
    }

    pub(super) fn block(
        &mut self,
        syntax: &syn::Block,
        label: Option<&syn::Label>,
        expected: Option<&Ty>,
    ) -> Expr {
        self.block_of(syntax, &syntax.stmts, label, expected)
    }

    pub(super) fn block_of(
        &mut self,
        syntax: &syn::Block,
        statements: &[Stmt],
        label: Option<&syn::Label>,
        expected: Option<&Ty>,
    ) -> Expr {
        let site = self.at(syntax.brace_token.span.open());
        let (outer_scope, diverged) = (self.scope, std::mem::take(&mut self.diverges));
        self.scope = self.program.block_scope(syntax).unwrap_or(outer_scope);
        let mut ty = self.meeting_type(expected);
        let label = label.map(|label| self.enter(Some(label), false, ty.clone()));
        let mut block = Block { label, is_const: false, statements: Vec::new(), tail: None };
        self.scoped(|this| {
            this.hide_variables(statements, outer_scope);
            for (index, statement) in statements.iter().enumerate() {
                let is_last = index + 1 == statements.len();
                let as_expression;
                let (expr, is_closed) = match statement {
                    Stmt::Item(_) => continue,
                    Stmt::Local(local) => {
                        block.statements.push(this.local(local));
                        continue;
                    }
                    Stmt::Expr(expr, semicolon) => (expr, semicolon.is_some()),
                    Stmt::Macro(it) => {
                        as_expression = syn::Expr::Macro(syn::ExprMacro {
                            attrs: Vec::new(),
                            mac: it.mac.clone(),
                        });
                        (&as_expression, it.semi_token.is_some())
                    }
                };
                if is_last && !is_closed {
                    // A type that is still open may have bounds that a closure needs.
                    let tail = if expected.is_some_and(|ty| this.solver.table.is_open(ty)) {
                        let tail = this.expr(expr, expected);
                        this.coerce(tail, &ty)
                    } else {
                        this.argument(expr, expected, &ty)
                    };
                    block.tail = Some(this.marked(expr, tail));
                } else {
                    let value = if is_closed {
                        this.expr(expr, None)
                    } else {
                        this.coerced(expr, &Ty::unit())
                    };
                    block.statements.push(effect(this.marked(expr, value)));
                }
            }
        });
        let is_left = label.is_some() && self.exit();
        if block.tail.is_none() && !self.diverges {
            self.equate(&Ty::unit(), &ty, site);
        } else if !is_left
            && block
                .tail
                .as_ref()
                .is_none_or(|tail| self.solver.table.shallow(&tail.ty).head == Head::Never)
        {
            ty = Head::Never.into();
        }
        (self.scope, self.diverges) = (outer_scope, diverged || (self.diverges && !is_left));
        Expr { kind: ExprKind::Block(Box::new(block)), ty, site }
    }

    /// An item of a block hides an outer variable of its name.
    fn hide_variables(&mut self, statements: &[Stmt], outer: crate::resolve::ScopeId) {
        let Some(Stmt::Item(item)) =
            statements.iter().find(|statement| matches!(statement, Stmt::Item(_)))
        else {
            return;
        };
        if self.scope == outer {
            return self.errors.push(self.unsupported(
                item,
                "an item inside a macro's arguments",
                "move it out",
            ));
        }
        let value =
            |scope, name: &str| self.program.lookup(scope, name, crate::resolve::Namespace::Value);
        let is_hidden = |name: &str| {
            matches!(value(self.scope, name), Some(crate::resolve::Resolution::Def(_)))
                && value(self.scope, name) != value(outer, name)
        };
        let hidden: Vec<Rc<str>> = self
            .in_scope
            .iter()
            .map(|(name, _)| name.clone())
            .filter(|name| is_hidden(name))
            .collect();
        self.in_scope.extend(hidden.into_iter().map(|name| (name, None)));
    }

    fn local(&mut self, syntax: &syn::Local) -> Statement {
        let (written, declared) = match &syntax.pat {
            syn::Pat::Type(it) => (&*it.pat, Some(self.lower_type(&it.ty))),
            other => (other, None),
        };
        let mut value = syntax.init.as_ref().map(|init| match &declared {
            Some(ty) => self.coerced(&init.expr, ty),
            None => self.expr(&init.expr, None),
        });
        let ty = declared.or_else(|| value.as_ref().map(|value| value.ty.clone()));
        let ty = match ty.filter(|ty| self.solver.table.shallow(ty).head != Head::Never) {
            Some(ty) => ty,
            None => {
                let ty = self.fresh();
                self.diverging.extend(value.is_some().then(|| ty.clone()));
                ty
            }
        };
        let diverges = self.diverges;
        let otherwise = syntax
            .init
            .as_ref()
            .and_then(|init| init.diverge.as_ref())
            .map(|(_, otherwise)| self.expr(otherwise, None));
        self.diverges = diverges;
        let (mut pattern, mutates) = self.pattern(written, &ty);
        value.iter_mut().filter(|_| mutates).for_each(Expr::use_mutably);
        pattern.site = self.at(syntax.let_token.span);
        for variable in pattern.variables() {
            self.choose(Choice::Variable { semicolon: syntax.semi_token.span, variable });
        }
        let first = pattern
            .variables()
            .first()
            .and_then(|variable| self.variables[variable.0].name.clone());
        let mark = first.map_or("let".into(), |first| format!("let_{first}").into());
        Statement::Let(Box::new(Let { pattern, value, otherwise, mark: Some(mark) }))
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
        (branches.into_iter().map(|branch| self.coerce(branch, &ty)).collect(), ty)
    }

    pub(super) fn conditional(
        &mut self,
        syntax: &syn::ExprIf,
        expected: Option<&Ty>,
        site: Site,
    ) -> Expr {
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

    fn target(&mut self, label: Option<&syn::Lifetime>, site: Site) -> Result<&mut Target> {
        let wanted = label.map(|label| name(&label.ident));
        let found =
            self.targets.iter_mut().rev().find(|target| {
                if wanted.is_some() { target.name == wanted } else { target.is_loop }
            });
        found.ok_or_else(|| Diagnostic::at(site, "there is no such loop around this"))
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
