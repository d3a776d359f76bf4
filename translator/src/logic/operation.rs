//! Step functions, and the statement of an operation in each style.

use hocap_syntax::spec::Style;

use super::contract::{application, for_all, parameter_name};
use super::coq::{Form, binders};
use super::lend::Holdings;
use super::sort::Sort;
use super::value::{Environment, Frame};
use super::{Coq, Logic, Piece, Value, refuse};
use crate::diagnostic::{Diagnostic, Result};
use crate::link::naming;
use crate::obligation::{Interface, Specification};
use crate::print::{self, Printer};
use crate::resolve::DefId;
use crate::text::Site;
use crate::types::{Args, Head, Ty};

/// The definitions of what each operation of a `spec` does to the state.
pub fn steps(printer: &Printer, specification: &Specification) -> Result<Piece> {
    let mut piece = Piece { text: String::new(), mentions: Default::default() };
    let mut names = Vec::new();
    for (method, model) in &specification.operations {
        let logic = Logic { is_step: true, ..Logic::new(printer, *model) };
        names.push(logic.step_name(*method));
        piece.text += &(logic.step(*method, &specification.state)? + "\n");
        piece.mentions.programs.extend(logic.mentions.into_inner().programs);
    }
    piece.text += &format!(
        "{} : hocap_spec.",
        print::render(
            &Coq::apply("Global Hint Unfold", names.iter().map(Coq::atom).collect::<Vec<_>>())
                .doc()
        )
    );
    Ok(piece)
}

impl Logic<'_> {
    fn step_name(&self, method: DefId) -> String {
        self.mentions.borrow_mut().specs.extend(self.program[method].parent);
        format!(
            "{}'{}",
            self.printer.naming.item(method),
            if self.program.signature(method).has_self { "step" } else { "state" }
        )
    }

    fn step(&self, method: DefId, state: &Ty) -> Result<String> {
        let (program, site) = (self.program, self.program[method].site);
        let body = program
            .body(self.owner)
            .ok_or_else(|| Diagnostic::at(site, "this depends on itself"))?;
        body.errors.first().cloned().map_or(Ok(()), Err)?;
        let frame = Frame {
            def: self.owner,
            args: program.identity(self.owner),
            variables: &body.variables,
            depth: 0,
            returns: None,
            call: None,
        };
        let (is_operation, output) = (program.signature(method).has_self, &body.value.ty);
        let patterns = &body.parameters[usize::from(is_operation)..];
        if let Some(ty) =
            patterns.iter().map(|pattern| &pattern.ty).chain([state, output]).find(|ty| {
                !self.is_data(ty)
                    || ty.any(&|part| {
                        part.head == Head::Param(0) && program.trait_of(method).is_some()
                    })
            })
        {
            return refuse(
                site,
                format_args!("`{}` in an operation", self.show(ty)),
                "its state, parameters and result are plain values",
            );
        }
        let (before, value) = self.variable("state", state);
        let (mut parameters, mut values): (Vec<_>, Vec<Value>) = patterns
            .iter()
            .map(|pattern| self.variable(parameter_name(&body, pattern), &pattern.ty))
            .unzip();
        let mut environment = Environment::default();
        let spot = environment.hold(state.clone(), value);
        let mut sort = self.sort(output);
        if is_operation {
            values.insert(0, Value::Reference(spot.clone()));
            parameters.push(before);
            sort = self.sort(&Ty::new(Head::Tuple, [state.clone(), output.clone()]));
        }
        let finish = |environment: Environment, result: Value| {
            let after = is_operation
                .then(|| self.term(state, &self.read(&environment, &spot, site)?, site))
                .transpose()?;
            Ok(Coq::tuple(
                after.into_iter().chain([self.term(output, &result, site)?]).collect(),
                false,
            ))
        };
        let frame = Frame { returns: Some(&finish), ..frame };
        let effect =
            self.bind_all(&frame, environment, &body.parameters, &values, &|environment, ()| {
                self.value(&frame, environment, &body.value, &finish)
            })?;
        if let Some(constant) = program
            .generics(self.owner)
            .parameters
            .iter()
            .find(|it| it.constant.is_some() && effect.mentions(&naming::variable(&it.name)))
        {
            return refuse(
                site,
                format_args!("the const parameter `{}` in an operation", constant.name),
                "keep it in the state",
            );
        }
        Ok(effect.define("Definition", &self.step_name(method), &binders(&parameters), &sort))
    }

    /// The elements in a value, as a list.
    fn elements(&self, element: &Ty, ty: &Ty, value: &Value, site: Site) -> Result<Coq> {
        let none = Coq::new(Form::List, []);
        let join = |left: Coq, right: Coq| {
            if right == none {
                left
            } else if left == none {
                right
            } else {
                left.infix("++", right)
            }
        };
        Ok(match self.classify(ty) {
            _ if ty == element => Coq::new(Form::List, [self.term(ty, value, site)?]),
            _ if !ty.any(&|part| part == element) => none.clone(),
            Sort::Optional(content) if content == *element => {
                Coq::apply("option_list", [self.term(ty, value, site)?])
            }
            Sort::Product(types) => {
                let each = (0..types.len()).map(|index| {
                    self.elements(element, &types[index], &value.field(index, types.len()), site)
                });
                each.collect::<Result<Vec<_>>>()?.into_iter().fold(none.clone(), join)
            }
            Sort::Optional(_) | Sort::Sum(_) => {
                let inside = |index, fields| {
                    self.elements(
                        element,
                        &Ty::new(Head::Tuple, self.fields(ty, index)),
                        &Value::Product(fields),
                        site,
                    )
                };
                Coq::cases(self.term(ty, value, site)?, self.variant_arms(ty, inside)?)
            }
            _ => {
                return refuse(
                    site,
                    format_args!("elements inside a `{}`", self.show(ty)),
                    "leave out the concurrent style",
                );
            }
        })
    }

    /// That `head` does what the `declared` method is specified to do. `args` are those of the
    /// specification, and `subject` is what the style says of the structure.
    pub fn operation(
        &self,
        declared: DefId,
        args: &Args,
        self_ty: &Ty,
        style: Style,
        subject: Coq,
        head: &str,
    ) -> Result<Coq> {
        let (program, site) = (self.program, self.program[declared].site);
        let missing = || Diagnostic::at(site, "this method has no specification");
        let body =
            program.model_of(declared).and_then(|model| program.body(model)).ok_or_else(missing)?;
        let (is_operation, state) = (
            program.signature(declared).has_self,
            Specification::of(program, program[declared].parent.ok_or_else(missing)?)?.state,
        );
        let (mut holdings, mut encoded, mut general) =
            (Holdings::default(), Vec::new(), Vec::new());
        let patterns = &body.parameters[usize::from(is_operation)..];
        for pattern in patterns {
            let ty = program.instantiate(&pattern.ty, args, self.owner);
            let (binder, value) = self.variable(parameter_name(&body, pattern), &ty);
            holdings.binders.push(binder);
            holdings.typing.push(
                Logic { unbounded: false, ..Logic::new(self.printer, self.owner) }
                    .typing(&ty, &value, true, site)?,
            );
            self.layout(&ty);
            encoded.push(self.encode(&ty, &value, site)?);
            general.push(self.generalise(&pattern.ty, &ty, &value, site)?);
        }
        let (step, output) =
            (Coq::apply(self.step_name(declared), general.clone()), &body.value.ty);
        // The step function and its result are in the specification's own terms.
        let own = Logic {
            taken: self.taken.clone(),
            ..Logic::new(self.printer, program.model_of(declared).ok_or_else(missing)?)
        };
        let call = |arguments: Vec<Coq>| Coq::new(Form::Expression, [application(head, arguments)]);
        let arguments = if is_operation {
            let this = self.name("self");
            let call = Coq::bind(
                "λ",
                vec![(this.clone(), "loc".into())],
                call([vec![Coq::atom(this).literal()], encoded].concat()),
            );
            let effect = if style == Style::Concurrent {
                let inputs =
                    Ty::new(Head::Tuple, patterns.iter().map(|pattern| pattern.ty.clone()));
                let inputs = own.elements(
                    &state.args[0],
                    &inputs,
                    &Value::Product(general.into_iter().map(Value::Data).collect()),
                    site,
                )?;
                vec![
                    inputs.of_sort(&own.sort(&state)),
                    own.function(output, |result| {
                        own.elements(&state.args[0], output, result, site)
                    })?,
                ]
            } else {
                vec![step]
            };
            [
                vec![subject, call],
                effect,
                vec![own.function(output, |result| own.encode(output, result, site))?],
            ]
            .concat()
        } else {
            vec![subject, self.layout(self_ty), call(encoded), step]
        };
        Ok(for_all(
            &holdings,
            Coq::apply(
                format!("{}_{}", style.name(), if is_operation { "operation" } else { "creates" }),
                arguments,
            ),
        ))
    }

    /// The statement that the owner, a method of `interface`, meets its specification.
    pub fn operation_statement(
        &self,
        name: &str,
        interface: &Interface,
        declared: DefId,
        style: Style,
    ) -> Result<String> {
        self.locally(|| {
            let (mut callee, self_ty) =
                (self.callee()?, self.program.header(interface.block).self_ty.clone());
            let (mut instance, resources, _) = self.any_instance(&self_ty, Coq::atom("self"));
            let subject = match (style, interface.base) {
                (Style::Sequential, Style::Sequential) => self.about(&instance, "rep", &[]),
                (Style::Concurrent, Style::Concurrent) => {
                    instance.resources.clear();
                    self.about(&instance, "valid", &[])
                }
                (Style::Sequential, _) => {
                    Coq::apply("exclusive", [self.about(&instance, "structure", &[])])
                }
                (Style::Concurrent, _) => {
                    Coq::apply("container", [self.about(&instance, "structure", &[])])
                }
                _ => self.about(&instance, "structure", &[]),
            };
            callee.binders.extend(resources.into_iter().take(instance.resources.len()));
            Ok(callee.state(
                name,
                self.operation(declared, &interface.args, &self_ty, style, subject, &callee.head)?,
            ))
        })
    }
}
