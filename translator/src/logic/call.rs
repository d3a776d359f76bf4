//! Calls. A function is evaluated in place; lists and primitives have their meaning here.

use super::coq::Form;
use super::operator::arithmetic;
use super::value::{Environment, Frame, Home, Then};
use super::{Coq, Logic, Value, refuse};
use crate::diagnostic::Result;
use crate::infer::{BinaryOp, Pattern};
use crate::resolve::DefId;
use crate::source::Site;
use crate::types::solve::Dispatch;
use crate::types::{Args, Ty};

const DEEPEST: usize = 16;

impl Logic<'_> {
    /// The name of one of the forms that assertions are rewritten to.
    pub fn logic_name(&self, id: DefId) -> Option<&str> {
        (self.program[id].parent.is_none() && self.program.model_attribute(id, "logic").is_some())
            .then(|| self.program[id].name.as_str())
    }

    pub fn call(
        &self,
        frame: &Frame,
        environment: Environment,
        (id, args): (DefId, &Args),
        operands: Vec<Value>,
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        let program = self.program;
        let args: Args = args.iter().map(|arg| self.type_in(frame, arg)).collect();
        let cannot = |why: &str| {
            refuse(
                site,
                format_args!("`{}`, {why}", program.title(id)),
                "a specification may call functions that only compute, without loops or recursion",
            )
        };
        let (id, args) = match program.dispatch(id, &args, self.owner) {
            Some(Dispatch::Item(id, args)) => (id, args),
            _ => return cannot("whose meaning depends on a type parameter"),
        };
        match (self.logic_name(id), &operands[..]) {
            (Some("same"), [left, right]) => {
                let holds =
                    self.equal(&environment, &args[0].clone().reference(false), left, right, site)?;
                return then(environment, Value::Fact(holds));
            }
            (Some("split_first"), [list]) => {
                return self.split_first(environment, self.term(&args[0], list, site)?, then);
            }
            (Some(name), _) => {
                return refuse(
                    site,
                    format_args!("`{name}` inside an expression"),
                    "it is an assertion: join it with `&&` and `||`, or put it in a branch",
                );
            }
            _ => {}
        }
        if program[id].role.is_some() {
            let name = self.ghost_name(&environment, id, &operands[0], site)?;
            return then(environment, Value::Data(name));
        } else if program.model_attribute(id, "logic").is_some() {
            return self.list_method(environment, id, &args[0], &operands, site, then);
        } else if program.is_model(id) && program[id].name == "overwrite" {
            return self.follow(
                environment,
                &args[0].clone().pointer(),
                operands[0].clone(),
                site,
                &|mut environment, spot| {
                    self.write(&mut environment, &spot, operands[1].clone(), site)?;
                    then(environment, Value::unit())
                },
            );
        } else if program.model_attribute(id, "primitive").is_some()
            || program.model_attribute(id, "library").is_some()
        {
            return match self.primitive(&program[id].name, &args, &operands, site)? {
                Some(value) => then(environment, value),
                None => refuse(
                    site,
                    "an operation on memory or threads",
                    "say what a place holds with `points_to`",
                ),
            };
        }
        let Some(body) =
            program.body(id).filter(|_| frame.depth < DEEPEST && !program.is_trusted(id))
        else {
            return cannot("which is recursive or trusted");
        };
        if let Some(problem) = body.errors.first() {
            return Err(problem.clone());
        }
        // The callee's variables take the place of any earlier call's, so the caller's are put back.
        let variables = environment.variables.clone();
        let returns = |environment, value| {
            then(Environment { variables: variables.clone(), ..environment }, value)
        };
        let inner = Frame {
            def: id,
            args,
            variables: &body.variables,
            depth: frame.depth + 1,
            returns: Some(&returns),
            call: Some(site),
        };
        self.bind_all(&inner, environment, &body.parameters, &operands, &|environment, ()| {
            self.value(&inner, environment, &body.value, &returns)
        })
    }

    pub fn bind_all(
        &self,
        frame: &Frame,
        mut environment: Environment,
        patterns: &[Pattern],
        values: &[Value],
        then: Then<()>,
    ) -> Result<Coq> {
        let (Some(pattern), Some(value)) = (patterns.first(), values.first()) else {
            return then(environment, ());
        };
        let spot = environment.hold(self.type_in(frame, &pattern.ty), value.clone());
        let rest =
            |environment, ()| self.bind_all(frame, environment, &patterns[1..], &values[1..], then);
        self.matches(frame, environment, &spot, pattern, &rest, &|_, ()| {
            self.undefined(pattern.site)
        })
    }

    fn primitive(
        &self,
        name: &str,
        args: &[Ty],
        operands: &[Value],
        site: Site,
    ) -> Result<Option<Value>> {
        let Some(ty) = args.first() else { return Ok(None) };
        let term = |index: usize| self.term(ty, &operands[index], site);
        if let Some(op) = crate::core::arithmetic(name) {
            return Ok(Some(arithmetic(op, term(0)?, term(1)?)));
        }
        Ok(Some(match (name, ty.int()) {
            ("ones_in" | "zeros_after" | "width_of", _) => {
                Value::Data(Coq::apply(name, [term(0)?, term(1)?]))
            }
            ("wrap", _) => self.wrapped(ty, term(0)?),
            ("within", Some(int)) => Value::Fact(match term(0)?.as_int() {
                Some(value) => Coq::truth(int.contains(&value)),
                None => arithmetic(BinaryOp::Le, Coq::int(int.min()), term(0)?)
                    .fact()
                    .and(arithmetic(BinaryOp::Le, term(0)?, Coq::int(int.max())).fact()),
            }),
            ("minimum", Some(int)) => Value::Data(Coq::int(int.min())),
            ("maximum", Some(int)) => Value::Data(Coq::int(int.max())),
            ("bits", Some(int)) => Value::Data(Coq::int(int.bits)),
            ("same", _) if self.sort(ty) == self.sort(&args[1]) => Value::Data(term(0)?),
            ("null", _) => Value::Variant(0, Vec::new()),
            ("is_null", _) => Value::Fact(match &operands[0] {
                Value::Variant(index, _) => Coq::truth(*index == 0),
                other => {
                    self.term(&ty.clone().pointer(), other, site)?.infix("=", Coq::atom("None"))
                }
            }),
            _ => return Ok(None),
        }))
    }

    /// The methods of `Vec` and `VecDeque`. The front of the list is the front of the queue.
    fn list_method(
        &self,
        mut environment: Environment,
        id: DefId,
        element: &Ty,
        operands: &[Value],
        site: Site,
        then: Then<Value>,
    ) -> Result<Coq> {
        let (name, empty) = (self.program[id].name.as_str(), Coq::new(Form::List, []));
        let Some(receiver) = operands.first() else { return then(environment, Value::Data(empty)) };
        let spot = self.target(receiver, element, site)?;
        let list = self.term(&spot.ty, &self.read(&environment, &spot, site)?, site)?;
        let (of, item) = (
            |head: &str| Coq::apply(head, [list.clone()]),
            || self.term(element, &operands[1], site),
        );
        let (after, result) = match name {
            "len" => (None, Value::Data(Coq::apply("Z.of_nat", [of("length")]))),
            "is_empty" => (None, Value::Fact(list.infix("=", empty))),
            "contains" => {
                let wanted = self.peel(
                    &environment,
                    &element.clone().reference(false),
                    operands[1].clone(),
                    site,
                )?;
                (None, Value::Fact(self.term(element, &wanted, site)?.infix("∈", list)))
            }
            "clear" => (Some(empty), Value::unit()),
            "push" | "push_back" => {
                (Some(list.infix("++", Coq::new(Form::List, [item()?]))), Value::unit())
            }
            "push_front" => (Some(item()?.infix("::", list)), Value::unit()),
            "pop" | "pop_back" => (Some(of("removelast")), Value::Data(of("last"))),
            "pop_front" => (Some(of("tail")), Value::Data(of("head"))),
            _ => {
                let (is_position, found) = match name {
                    "front" | "first" => (Coq::truth(true), of("head")),
                    "back" | "last" => (Coq::truth(true), of("last")),
                    _ => (
                        arithmetic(BinaryOp::Le, Coq::int(0), item()?).fact(),
                        list.clone().infix("!!", Coq::apply("Z.to_nat", [item()?])),
                    ),
                };
                let answer = |environment, found: Option<Value>| {
                    then(
                        environment,
                        Value::Variant(
                            found.is_some().into(),
                            found
                                .map(|it| Value::at(element.clone(), Home::Fixed(it)))
                                .into_iter()
                                .collect(),
                        ),
                    )
                };
                return self.branch(
                    is_position,
                    || self.optional(environment.clone(), element, found, &answer),
                    || answer(environment.clone(), None),
                );
            }
        };
        after
            .map(|list| self.write(&mut environment, &spot, Value::Data(list), site))
            .transpose()?;
        then(environment, result)
    }
}
