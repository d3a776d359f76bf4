//! Blocks, conditions and patterns.

use std::rc::Rc;

use super::coq::Form;
use super::sort::Sort;
use super::value::{Environment, Frame, Home, Spot, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::{Arm, Block, Expr, ExprKind, Let, Pattern, PatternKind, Statement};
use crate::types::{Head, Ty};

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
        source: &str,
    ) -> Option<(&'s Let, crate::infer::Variable)> {
        let Statement::Let(it) = statement else { return None };
        let ExprKind::Call(id, ..) = it.value.as_ref()?.kind else { return None };
        it.pattern
            .simple()
            .filter(|_| self.logic_name(id) == Some(source))
            .map(|variable| (&**it, variable))
    }

    /// Binds the leading `let name: Type = source();` of a block. Returns them, and what their types say.
    pub fn introduce(
        &self,
        frame: &Frame,
        environment: &mut Environment,
        statements: &[Statement],
        source: &str,
    ) -> Result<(Vec<super::coq::Binder>, Coq)> {
        let (mut binders, mut typing) = (Vec::new(), Coq::truth(true));
        for (statement, variable) in
            statements.iter().map_while(|statement| self.introduced(statement, source))
        {
            let ty = self.type_in(frame, &statement.pattern.ty);
            let (binder, value) =
                self.variable(frame.variables[variable.0].name.as_deref().unwrap_or("x"), &ty);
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
        if is_assertion && self.introduced(statement, "exists").is_some() {
            return self.locally(|| {
                let (binders, typing) =
                    self.introduce(frame, &mut environment, &block.statements[from..], "exists")?;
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
                    .filter_map(|variable| frame.variables[variable.0].name.clone())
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

    pub fn matches(
        &self,
        frame: &Frame,
        mut environment: Environment,
        subject: &Rc<Spot>,
        pattern: &Pattern,
        yes: Then<()>,
        no: Then<()>,
    ) -> Result<Coq> {
        let site = frame.call.unwrap_or(pattern.site);
        match &pattern.kind {
            PatternKind::Wild => yes(environment, ()),
            PatternKind::Bind { variable, by_ref, inner } => {
                let value = if *by_ref {
                    Value::Reference(subject.clone())
                } else {
                    self.read(&environment, subject, site)?
                };
                environment.define(
                    frame.depth,
                    *variable,
                    self.type_in(frame, &frame.variables[variable.0].ty),
                    value,
                );
                match inner {
                    Some(inner) => self.matches(frame, environment, subject, inner, yes, no),
                    None => yes(environment, ()),
                }
            }
            PatternKind::Deref(inner) => {
                let target = self.target(
                    &self.read(&environment, subject, site)?,
                    &subject.ty.args[0],
                    site,
                )?;
                self.matches(frame, environment, &target, inner, yes, no)
            }
            PatternKind::Or(cases) => self.any_of(frame, environment, subject, cases, yes, no),
            PatternKind::Compare(tests) => self.values(
                frame,
                environment,
                &tests.iter().map(|(_, bound)| bound).collect::<Vec<_>>(),
                &|environment, bounds| {
                    let value = self.read(&environment, subject, site)?;
                    let fact = |((op, _), bound): (&(crate::infer::BinaryOp, Expr), Value)| {
                        self.operate(
                            environment.clone(),
                            *op,
                            &subject.ty,
                            &[value.clone(), bound],
                            site,
                            &|_, holds| Ok(holds.fact()),
                        )
                    };
                    self.test(
                        &environment,
                        Coq::all(tests.iter().zip(bounds).map(fact).collect::<Result<Vec<_>>>()?),
                        yes,
                        no,
                    )
                },
            ),
            PatternKind::Fields { variant, fields } => match self.classify(&subject.ty) {
                Sort::Product(_) => self.all_of(
                    frame,
                    environment,
                    fields,
                    &|index| self.field_of(subject, index),
                    yes,
                    no,
                ),
                Sort::Integer => {
                    let (value, wanted) = (
                        self.read(&environment, subject, site)?,
                        self.construct(&subject.ty, *variant, Vec::new()),
                    );
                    self.test(
                        &environment,
                        self.equal(&environment, &subject.ty, &value, &wanted, site)?,
                        yes,
                        no,
                    )
                }
                _ => self.variant(
                    environment.clone(),
                    &subject.ty,
                    self.read(&environment, subject, site)?,
                    &|environment, (found, values)| {
                        let types = self.fields(&subject.ty, found);
                        let part = |index: usize| {
                            Rc::new(Spot {
                                ty: types[index].clone(),
                                home: Home::Fixed(values[index].clone()),
                            })
                        };
                        if found == *variant {
                            self.all_of(frame, environment, fields, &part, yes, no)
                        } else {
                            no(environment, ())
                        }
                    },
                ),
            },
            PatternKind::Elements(_) => refuse(site, "a pattern for an array", "index it"),
        }
    }

    fn test(
        &self,
        environment: &Environment,
        fact: Coq,
        yes: Then<()>,
        no: Then<()>,
    ) -> Result<Coq> {
        let otherwise =
            if fact.is("True") { Coq::atom(UNREACHED) } else { no(environment.clone(), ())? };
        if otherwise.is(UNREACHED) && !fact.is("False") {
            yes(environment.clone(), ())
        } else {
            self.branch(fact, || yes(environment.clone(), ()), || Ok(otherwise))
        }
    }

    fn all_of(
        &self,
        frame: &Frame,
        environment: Environment,
        fields: &[(usize, Pattern)],
        part: &dyn Fn(usize) -> Rc<Spot>,
        yes: Then<()>,
        no: Then<()>,
    ) -> Result<Coq> {
        let Some(((index, first), rest)) = fields.split_first() else {
            return yes(environment, ());
        };
        self.matches(
            frame,
            environment,
            &part(*index),
            first,
            &|environment, ()| self.all_of(frame, environment, rest, part, yes, no),
            no,
        )
    }

    fn any_of(
        &self,
        frame: &Frame,
        environment: Environment,
        subject: &Rc<Spot>,
        cases: &[Pattern],
        yes: Then<()>,
        no: Then<()>,
    ) -> Result<Coq> {
        let Some((first, rest)) = cases.split_first() else { return no(environment, ()) };
        self.matches(frame, environment, subject, first, yes, &|environment, ()| {
            self.any_of(frame, environment, subject, rest, yes, no)
        })
    }

    pub fn cases(&self, subject: Coq, mut arms: Vec<(String, Coq)>) -> Coq {
        // Coq wants every case, also one that the tests before have ruled out.
        let filler = if self.is_step { Coq::atom("inhabitant") } else { Coq::truth(false) };
        arms.iter_mut()
            .filter(|(_, body)| body.is(UNREACHED))
            .for_each(|(_, body)| *body = filler.clone());
        if self.is_step { Coq::cases(subject, arms) } else { Coq::assertion_cases(subject, arms) }
    }

    /// Goes on with each variant that the value may be.
    pub(super) fn variant(
        &self,
        environment: Environment,
        ty: &Ty,
        value: Value,
        then: Then<(usize, Vec<Value>)>,
    ) -> Result<Coq> {
        let term = match environment.refine(value) {
            Value::Variant(index, fields) => return then(environment, (index, fields)),
            other => self.term(ty, &other, self.program[self.owner].site)?,
        };
        let arms = self.variant_arms(ty, |index, fields| {
            let mut environment = environment.clone();
            environment.known.push((term.clone(), Value::Variant(index, fields.clone())));
            then(environment, (index, fields))
        })?;
        Ok(self.cases(term, arms))
    }

    pub fn optional(
        &self,
        environment: Environment,
        content: &Ty,
        term: Coq,
        then: Then<Option<Value>>,
    ) -> Result<Coq> {
        let ty = Ty::new(Head::Adt(self.program.known.option), [content.clone()]);
        self.variant(environment, &ty, Value::Data(term), &|environment, (_, mut fields)| {
            then(environment, fields.pop())
        })
    }

    /// `match list with [] => None | first :: rest => Some (first, rest) end`, so that Coq sees the recursion.
    pub fn split_first(
        &self,
        environment: Environment,
        list: Coq,
        then: Then<Value>,
    ) -> Result<Coq> {
        self.locally(|| {
            let [first, rest] = match &environment.names[..] {
                [first, rest] => [&**first, rest],
                _ => ["first", "rest"],
            }
            .map(|name| self.name(name));
            let mut inside = environment.clone();
            inside.tails.push((Coq::atom(&rest), list.clone()));
            let pair =
                Value::Product([&first, &rest].map(|name| Value::Data(Coq::atom(name))).into());
            let arms = vec![
                (
                    Coq::new(Form::List, []).text(),
                    then(environment, Value::Variant(0, Vec::new()))?,
                ),
                (format!("{first} :: {rest}"), then(inside, Value::Variant(1, vec![pair]))?),
            ];
            Ok(self.cases(list, arms))
        })
    }
}

/// Stands for a case that rustc knows to be impossible. It is never printed.
const UNREACHED: &str = "(False_rect _ _)";
