//! Contracts, and what a statement assumes of the code that a function is given.

use hocap_syntax::spec::Style;

use super::coq::{Binder, Form};
use super::lend::{Holdings, Loan, NEW};
use super::value::{Environment, Frame};
use super::{CONTEXT, Coq, Logic, Value};
use crate::core::{Need, Target};
use crate::diagnostic::{Diagnostic, Result};
use crate::infer::{Body, ExprKind, Pattern};
use crate::obligation::Specification;
use crate::resolve::DefId;
use crate::source::Site;
use crate::types::{Args, Shape, Ty};

/// A function as a statement calls it.
pub struct Callee {
    /// With its layouts and the code that it needs.
    pub head: String,
    pub binders: Vec<Binder>,
    pub hypotheses: Vec<Coq>,
}

impl Callee {
    /// `Definition name : Prop := ∀ .., hypotheses → claim.`
    pub fn state(&self, name: &str, claim: Coq) -> String {
        let body = self
            .hypotheses
            .iter()
            .rfold(claim, |rest, hypothesis| hypothesis.clone().implies(rest));
        let (more, body) = match body.form() {
            Form::Bind("∀", more) => (more.clone(), body.parts()[0].clone()),
            _ => (Vec::new(), body),
        };
        let whole = Coq::new(
            Form::Bind(
                "∀",
                [vec![(CONTEXT.into(), String::new())], self.binders.clone(), more].concat(),
            ),
            [body],
        );
        format!(
            "{}\nGlobal Hint Unfold {name} : hocap_spec.",
            whole.define("Definition", name, "", "Prop")
        )
    }
}

/// `∀ binders, typing → claim`.
pub fn for_all(holdings: &Holdings, claim: Coq) -> Coq {
    Coq::bind(
        "∀",
        holdings.binders.clone(),
        holdings.typing.iter().rfold(claim, |rest, fact| fact.clone().implies(rest)),
    )
}

/// A function of nothing takes `#()`.
pub fn application(head: &str, arguments: Vec<Coq>) -> Coq {
    Coq::apply(head, if arguments.is_empty() { vec![Coq::atom("#()")] } else { arguments })
}

pub fn triple(before: Coq, call: Coq, results: Vec<Binder>, result: Coq, after: Coq) -> Coq {
    Coq::new(Form::Triple(results), [before, call, result, after])
}

pub fn parameter_name<'b>(body: &'b Body, pattern: &Pattern) -> &'b str {
    pattern
        .simple()
        .and_then(|variable| body.variables[variable.0].name.as_deref())
        .unwrap_or("argument")
}

impl Logic<'_> {
    /// The owner, with variables for its layouts and for the code that it needs.
    pub fn callee(&self) -> Result<Callee> {
        let (program, naming, target) =
            (self.program, self.printer.naming, Target::Function(self.owner));
        let entry = &self.printer.linked.entries[&target];
        self.mentions.borrow_mut().programs.insert(self.owner);
        let generics = program.generics(self.owner);
        let sorts = generics
            .parameters
            .iter()
            .map(|parameter| if parameter.constant.is_some() { "Z" } else { "layout" });
        let mut binders: Vec<Binder> =
            naming.parameters(self.owner).into_iter().zip(sorts.map(String::from)).collect();
        binders.extend(
            entry.layouts.iter().map(|ty| (naming.projection(ty, self.owner), "layout".into())),
        );
        let needs = naming.needs(&entry.needs, self.owner);
        binders.extend(needs.iter().map(|(_, name)| (name.clone(), "val".into())));
        let head = std::iter::once(naming.target(&target))
            .chain(binders.iter().map(|(name, _)| name.clone()))
            .collect::<Vec<_>>()
            .join(" ");
        let mut hypotheses = Vec::new();
        for (index, parameter) in generics.parameters.iter().enumerate() {
            let ty = parameter
                .constant
                .map(|ty| crate::types::TypeScope::of(program, self.owner).lower(ty));
            hypotheses.extend(ty.and_then(|ty| ty.int()).map(|int| {
                Coq::apply("in_range", [Coq::atom(int.name()), Coq::atom(&binders[index].0)])
            }));
        }
        for (need, name) in needs {
            hypotheses.extend(self.locally(|| self.hypothesis(need, &name, &mut binders))?);
        }
        Ok(Callee { head, binders, hypotheses })
    }

    fn hypothesis(
        &self,
        need: &Need,
        name: &str,
        binders: &mut Vec<Binder>,
    ) -> Result<Option<Coq>> {
        let program = self.program;
        let (id, args) = match need {
            Need::Drop(ty) if program.is_specified(ty, self.owner) => {
                return Ok(Some(Coq::apply("is_inert", [Coq::atom(name)])));
            }
            Need::Drop(ty) => {
                return Ok(Some(Coq::apply("is_destructor", [self.layout(ty), Coq::atom(name)])));
            }
            Need::Call(id, args) if program.is_trusted(*id) => {
                return self.contract(*id, args, name, &[]).map(Some);
            }
            Need::Call(id, args) => (*id, args),
        };
        let Some(interface) = program.trait_of(id).filter(|_| program.model_of(id).is_some())
        else {
            return Ok(None);
        };
        let specification = Specification::of(program, interface)?;
        let (subject, sort) =
            (self.printer.naming.projection(&args[0], self.owner), self.sort(&specification.state));
        let (predicate, names) = (format!("{subject}'structure"), format!("{subject}'names"));
        let own = match specification.base {
            Style::Sequential => vec![
                (names.clone(), "Type".into()),
                (predicate.clone(), format!("namespace → loc → {names} → {sort} → iProp Σ")),
            ],
            Style::Concurrent => {
                let element = self.sort(&specification.state.args[0]);
                vec![
                    (names.clone(), "Type".into()),
                    (
                        predicate.clone(),
                        format!("({element} → iProp Σ) → namespace → loc → {names} → iProp Σ"),
                    ),
                ]
            }
            _ => {
                self.structures.borrow_mut().insert(args[0].clone(), predicate.clone());
                vec![(predicate.clone(), "structure Σ".into())]
            }
        };
        binders
            .extend(own.into_iter().filter(|binder| !binders.contains(binder)).collect::<Vec<_>>());
        self.operation(id, args, &args[0], specification.base, Coq::atom(predicate), name).map(Some)
    }

    /// Binds the parameters to any values, with what their types lend.
    pub fn parameters(
        &self,
        body: &Body,
        patterns: &[Pattern],
        args: &Args,
        loan: &mut Loan,
    ) -> Result<Vec<(Ty, Value)>> {
        let each = |pattern: &Pattern| {
            let ty = self.program.instantiate(&pattern.ty, args, self.owner);
            let value = self.lend(parameter_name(body, pattern), &ty, loan, pattern.site)?;
            // Even without bounds, what comes from outside is not negative if it is unsigned.
            if self.unbounded && ty.int().is_some_and(|int| !int.signed) {
                loan.before
                    .typing
                    .push(Coq::int(0).numeric("≤", self.term(&ty, &value, pattern.site)?));
            }
            Ok((ty, value))
        };
        patterns.iter().map(each).collect()
    }

    /// The contract of `function` at these type arguments, about the HeapLang function `head`. It
    /// establishes the invariant of each value inside its result whose type is among `made`.
    fn contract(&self, function: DefId, args: &Args, head: &str, made: &[DefId]) -> Result<Coq> {
        let (program, site) = (self.program, self.program[function].site);
        let body = program.contract(function)?;
        body.errors.first().cloned().map_or(Ok(()), Err)?;
        let malformed = || Diagnostic::at(site, "this contract cannot be read");
        let ExprKind::Block(block) = &body.value.kind else { return Err(malformed()) };
        let Some(ExprKind::Tuple(clauses)) = block.tail.as_ref().map(|tail| &tail.bare().kind)
        else {
            return Err(malformed());
        };
        let (result, patterns) = body.parameters.split_last().ok_or_else(malformed)?;
        let frame = Frame {
            def: function,
            args: args.clone(),
            variables: &body.variables,
            depth: 0,
            returns: None,
            call: None,
        };
        let mut loan = Loan::default();
        let (types, values): (Vec<Ty>, Vec<Value>) =
            self.parameters(&body, patterns, args, &mut loan)?.into_iter().unzip();
        let mut environment =
            Environment { instances: loan.instances.clone(), ..Environment::default() };
        let (given, typing) =
            self.introduce(&frame, &mut environment, &block.statements, "given")?;
        loan.before.binders.extend(given);
        loan.before.typing.push(typing);

        let (output, mut returned) = (self.type_in(&frame, &result.ty), Holdings::default());
        let created =
            self.has_invariant(&output).then(|| self.any_instance(&output, Coq::atom(NEW)));
        let value = match &created {
            Some((instance, ..)) => {
                environment.instances.push(instance.clone());
                let value = Value::at(
                    output.clone(),
                    super::value::Home::Memory { address: Coq::atom(NEW), lent: None },
                );
                environment.variables.extend(
                    result
                        .simple()
                        .zip(self.target(&value, &output, site).ok())
                        .map(|(variable, spot)| ((0, variable), spot)),
                );
                None
            }
            None => Some(self.any_value("result", &output, &mut returned, site)?),
        };
        let clause = |environment: Environment, index: usize| {
            let environment = Environment { is_old: index == 0, ..environment };
            self.bind_all(&frame, environment, patterns, &values, &|environment, ()| {
                self.assertion(&frame, environment, &clauses[index])
            })
        };
        // What a constructor asks for its result may depend on the address, so it is asked for later.
        let of_result: Vec<&str> = created
            .iter()
            .flat_map(|(_, resources, rest)| resources.iter().chain(rest))
            .map(|(name, _)| name.as_str())
            .chain([NEW])
            .collect();
        let (later, now): (Vec<Coq>, Vec<Coq>) = clause(environment.clone(), 0)?
            .conjuncts()
            .into_iter()
            .partition(|part| of_result.iter().any(|name| part.mentions(name)));
        let (before, later) = (loan.before.owned.clone().star(Coq::stars(now)), Coq::stars(later));
        if let Some((variable, value)) = result.simple().zip(value.clone()) {
            environment.define(0, variable, output.clone(), value);
        }
        let after = clause(environment, 1)?;
        let call = application(
            head,
            types
                .iter()
                .zip(&values)
                .map(|(ty, value)| self.encode(ty, value, site))
                .collect::<Result<_>>()?,
        );
        let claim = match (value, created) {
            (Some(value), _) => {
                let after = after.star(self.established(&output, &value, made, site)?);
                let after = Holdings { binders: Vec::new(), ..returned.clone() }
                    .around(loan.after.around(after));
                triple(before, call, returned.binders, self.encode(&output, &value, site)?, after)
            }
            (None, Some((instance, resources, [namespace, names]))) => {
                if later.mentions(&names.0) {
                    return Err(Diagnostic::at(
                        site,
                        "`requires` may use `result` only for its resources",
                    ));
                }
                let shared = Coq::bind("∃", vec![names], self.valid(&instance).star(after));
                let chosen = [resources, vec![namespace]].concat();
                let shared = self.once_stored(&output, Coq::atom("result'"), chosen, later, shared);
                triple(
                    before,
                    call,
                    vec![("result'".into(), "val".into())],
                    Coq::atom("result'"),
                    loan.after.around(shared),
                )
            }
            (None, None) => return Err(malformed()),
        };
        Ok(for_all(&loan.before, claim))
    }

    fn established(&self, ty: &Ty, value: &Value, made: &[DefId], site: Site) -> Result<Coq> {
        let (program, owner) = (self.program, self.owner);
        let is_made = |ty: &Ty| ty.adt().is_some_and(|adt| made.contains(&adt));
        let all = |types: Vec<Ty>, value: Value| {
            let each =
                |(index, ty)| self.established(ty, &value.field(index, types.len()), made, site);
            Ok(Coq::stars(types.iter().enumerate().map(each).collect::<Result<Vec<_>>>()?))
        };
        if is_made(ty) {
            let (instance, _, [namespace, names]) = self.any_instance(ty, Coq::atom(NEW));
            let shared = Coq::bind("∃", vec![names], self.valid(&instance));
            let value = self.encode(ty, value, site)?;
            Ok(self.once_stored(ty, value, vec![namespace], Coq::truth(true), shared))
        } else if program.open_parts(ty, owner).is_none() || !program.contains(ty, owner, &is_made)
        {
            Ok(Coq::truth(true))
        } else if let Shape::Product(types) = program.shape(ty, owner) {
            all(types, value.clone())
        } else {
            self.variant(Environment::default(), ty, value.clone(), &|_, (variant, fields)| {
                all(self.fields(ty, variant), Value::Product(fields))
            })
        }
    }

    /// What holds of a constructor's result once its caller has given it an address.
    fn once_stored(
        &self,
        ty: &Ty,
        result: Coq,
        chosen: Vec<Binder>,
        needed: Coq,
        shared: Coq,
    ) -> Coq {
        let layout = self.layout(ty);
        let stored = Coq::apply(
            "stored",
            [layout.clone(), Coq::atom(NEW), Coq::atom("(DfracOwn 1)"), result.clone()],
        );
        let update = match needed.is("True") {
            true => stored.infix("={⊤}=∗", shared),
            false => stored.infix("-∗", needed.infix("={⊤}=∗", shared)),
        };
        Coq::apply("fits", [layout, result]).pure().star(Coq::bind(
            "∀",
            [chosen, vec![(NEW.into(), "loc".into())]].concat(),
            update,
        ))
    }

    /// The definition of the owner's contract, and the triple in it.
    pub fn contract_statement(&self, name: &str, made: &[DefId]) -> Result<(String, Coq)> {
        let (callee, args) = (self.callee()?, self.program.identity(self.owner));
        let claim = self.locally(|| self.contract(self.owner, &args, &callee.head, made))?;
        Ok((callee.state(name, claim.clone()), claim))
    }
}
