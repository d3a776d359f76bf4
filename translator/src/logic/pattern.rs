//! Matching a value against a pattern, and the `match` of Coq that tells its variants apart.

use std::rc::Rc;

use super::sort::Sort;
use super::value::{Environment, Frame, Home, Spot, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::{BinaryOp, Expr, Pattern, PatternKind};
use crate::text::Site;
use crate::types::{Head, Ty};

/// Stands for a case that rustc knows to be impossible. It is never printed.
pub(super) const UNREACHED: &str = "(False_rect _ _)";

impl Logic<'_> {
    /// Goes on with `yes` where the pattern matches, with its variables bound, and with `no` elsewhere.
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
                    self.type_in(frame, &frame.body.variables[variable.0].ty),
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
            PatternKind::Compare(tests) => {
                let bounds: Vec<&Expr> = tests.iter().map(|(_, bound)| bound).collect();
                self.values(frame, environment, &bounds, &|environment, bounds| {
                    let tests = tests.iter().map(|(op, _)| *op).zip(bounds);
                    let fact = self.compared(&environment, subject, tests, site)?;
                    self.test(&environment, fact, yes, no)
                })
            }
            PatternKind::Fields { variant, fields } => match self.classify(&subject.ty) {
                Sort::Product(_) => {
                    let part = |index| self.field_of(subject, index);
                    self.all_of(frame, environment, fields, &part, yes, no)
                }
                Sort::Integer => {
                    let value = self.read(&environment, subject, site)?;
                    let wanted = self.construct(&subject.ty, *variant, Vec::new());
                    let fact = self.equal(&environment, &subject.ty, &value, &wanted, site)?;
                    self.test(&environment, fact, yes, no)
                }
                _ => {
                    let found = |environment, parts: Vec<Rc<Spot>>| {
                        self.all_of(
                            frame,
                            environment,
                            fields,
                            &|index| parts[index].clone(),
                            yes,
                            no,
                        )
                    };
                    self.if_variant(environment, subject, *variant, site, &found, no)
                }
            },
            PatternKind::Elements(_) | PatternKind::Sequence { .. } => {
                refuse(site, "a pattern for an array or a slice", "index it")
            }
        }
    }

    /// That the subject stands in each relation to its bound.
    fn compared(
        &self,
        environment: &Environment,
        subject: &Rc<Spot>,
        tests: impl Iterator<Item = (BinaryOp, Value)>,
        site: Site,
    ) -> Result<Coq> {
        let value = self.read(environment, subject, site)?;
        let fact = |(op, bound)| {
            let operands = [value.clone(), bound];
            self.operate(environment.clone(), op, &subject.ty, &operands, site, &|_, holds| {
                Ok(holds.fact())
            })
        };
        Ok(Coq::all(tests.map(fact).collect::<Result<Vec<_>>>()?))
    }

    /// `yes` gets the fields of the variant.
    fn if_variant(
        &self,
        environment: Environment,
        subject: &Rc<Spot>,
        wanted: usize,
        site: Site,
        yes: Then<Vec<Rc<Spot>>>,
        no: Then<()>,
    ) -> Result<Coq> {
        let value = self.read(&environment, subject, site)?;
        self.variant(environment, &subject.ty, value, &|environment, (found, values)| {
            if found != wanted {
                return no(environment, ());
            }
            let fields = self.fields(&subject.ty, found).into_iter().zip(values);
            let spots = fields.map(|(ty, value)| Rc::new(Spot { ty, home: Home::Fixed(value) }));
            yes(environment, spots.collect())
        })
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
        let filler = if self.is_step() { Coq::atom("inhabitant") } else { Coq::truth(false) };
        arms.iter_mut()
            .filter(|(_, body)| body.is(UNREACHED))
            .for_each(|(_, body)| *body = filler.clone());
        if self.is_step() { Coq::cases(subject, arms) } else { Coq::assertion_cases(subject, arms) }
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
}
