//! Blocks, `let`, conditions and the arms of a `match`.

use std::rc::Rc;

use super::coq::Binder;
use super::intrinsic::Intrinsic;
use super::pattern::UNREACHED;
use super::value::{Environment, Frame, Spot, Then};
use super::{Coq, Logic, refuse};
use crate::diagnostic::Result;
use crate::infer::{Arm, Block, Expr, ExprKind, Let, Statement, Variable};

/// What to do with the expression that gives a block or a branch its value.
type Tail<'k> = &'k dyn Fn(Environment, Option<&Expr>) -> Result<Coq>;

impl Logic<'_> {
    /// `is_assertion` allows `exists`.
    pub fn control(
        &self,
        frame: &Frame,
        environment: Environment,
        expr: &Expr,
        is_assertion: bool,
        tail: Tail,
    ) -> Result<Coq> {
        match &expr.kind {
            ExprKind::Block(block) if block.label.is_none() => {
                self.statements(frame, environment, block, 0, is_assertion, tail)
            }
            ExprKind::If(test, then, otherwise) => self.condition(
                frame,
                environment,
                test,
                &|environment, ()| tail(environment, Some(then)),
                &|environment, ()| tail(environment, Some(otherwise)),
            ),
            ExprKind::Match(subject, arms) => {
                self.place(frame, environment, subject, &|environment, subject| {
                    self.arms(frame, environment, &subject, arms, tail)
                })
            }
            ExprKind::Marked(_, inner) => tail(environment, Some(inner)),
            _ => refuse(frame.site(expr), "a labelled block", "use `if`"),
        }
    }

    /// The variable and its name, if the statement is `let name: Type = source();`.
    pub fn introduced<'s>(
        &self,
        statement: &'s Statement,
        source: Intrinsic,
    ) -> Option<(&'s Let, Variable)> {
        let Statement::Let(it) = statement else { return None };
        let ExprKind::Call(id, ..) = it.value.as_ref()?.kind else { return None };
        it.pattern
            .simple()
            .filter(|_| self.intrinsic(id) == Some(source))
            .map(|variable| (&**it, variable))
    }

    /// Binds the leading `let name: Type = source();` of a block. Returns them, and what their types say.
    pub fn introduce(
        &self,
        frame: &Frame,
        environment: &mut Environment,
        statements: &[Statement],
        source: Intrinsic,
    ) -> Result<(Vec<Binder>, Coq)> {
        let (mut binders, mut typing) = (Vec::new(), Coq::truth(true));
        for (statement, variable) in
            statements.iter().map_while(|statement| self.introduced(statement, source))
        {
            let ty = self.type_in(frame, &statement.pattern.ty);
            let (binder, value) =
                self.variable(frame.body.variables[variable.0].name.as_deref().unwrap_or("x"), &ty);
            typing = typing.and(self.typing(&ty, &value, false, statement.pattern.site)?);
            environment.define(frame.depth, variable, ty, value);
            binders.push(binder);
        }
        Ok((binders, typing))
    }

    pub fn statements(
        &self,
        frame: &Frame,
        mut environment: Environment,
        block: &Block,
        from: usize,
        is_assertion: bool,
        tail: Tail,
    ) -> Result<Coq> {
        let Some(statement) = block.statements.get(from) else {
            return tail(environment, block.tail.as_ref());
        };
        if is_assertion && self.introduced(statement, Intrinsic::Exists).is_some() {
            return self.locally(|| {
                let (binders, typing) = self.introduce(
                    frame,
                    &mut environment,
                    &block.statements[from..],
                    Intrinsic::Exists,
                )?;
                let body =
                    self.statements(frame, environment, block, from + binders.len(), true, tail)?;
                // What is owned comes first: framing it finds the witnesses.
                Ok(Coq::bind("∃", binders, body.star(typing.pure())))
            });
        }
        let rest =
            |environment| self.statements(frame, environment, block, from + 1, is_assertion, tail);
        match statement {
            Statement::Expr(expr) => {
                self.value(frame, environment, expr, &|environment, _| rest(environment))
            }
            Statement::Let(it) => {
                let Some(value) = &it.value else {
                    return refuse(it.pattern.site, "a `let` without a value", "give it one");
                };
                let failed = |environment, ()| match &it.otherwise {
                    Some(otherwise) => self.value(frame, environment, otherwise, &|_, _| {
                        self.undefined(it.pattern.site)
                    }),
                    None => self.undefined(it.pattern.site),
                };
                self.place(frame, environment, value, &|environment, subject| {
                    self.matches(
                        frame,
                        environment,
                        &subject,
                        &it.pattern,
                        &|environment, ()| rest(environment),
                        &failed,
                    )
                })
            }
        }
    }

    pub fn condition(
        &self,
        frame: &Frame,
        environment: Environment,
        test: &Expr,
        yes: Then<()>,
        no: Then<()>,
    ) -> Result<Coq> {
        match &test.kind {
            ExprKind::AndAlso(left, right) => self.condition(
                frame,
                environment,
                left,
                &|environment, ()| self.condition(frame, environment, right, yes, no),
                no,
            ),
            ExprKind::OrElse(left, right) => {
                self.condition(frame, environment, left, yes, &|environment, ()| {
                    self.condition(frame, environment, right, yes, no)
                })
            }
            ExprKind::Let(pattern, subject) => {
                let names = pattern
                    .variables()
                    .into_iter()
                    .filter_map(|variable| frame.body.variables[variable.0].name.clone())
                    .collect();
                self.place(
                    frame,
                    Environment { names, ..environment },
                    subject,
                    &|environment, subject| {
                        self.matches(frame, environment, &subject, pattern, yes, no)
                    },
                )
            }
            _ => self.value(frame, environment, test, &|environment, holds| {
                self.branch(
                    holds.fact(),
                    || yes(environment.clone(), ()),
                    || no(environment.clone(), ()),
                )
            }),
        }
    }

    fn arms(
        &self,
        frame: &Frame,
        environment: Environment,
        subject: &Rc<Spot>,
        arms: &[Arm],
        tail: Tail,
    ) -> Result<Coq> {
        let Some((arm, rest)) = arms.split_first() else { return Ok(Coq::truth(false)) };
        let chosen = |environment, ()| tail(environment, Some(&arm.body));
        // rustc has checked that the last arm takes what is left.
        let next = |environment, ()| {
            if rest.is_empty() {
                Ok(Coq::atom(UNREACHED))
            } else {
                self.arms(frame, environment, subject, rest, tail)
            }
        };
        let guarded = |environment, ()| match &arm.guard {
            Some(guard) => self.condition(frame, environment, guard, &chosen, &next),
            None => chosen(environment, ()),
        };
        self.matches(frame, environment, subject, &arm.pattern, &guarded, &next)
    }
}
