//! What an `#[invariant]` comes to: ghost names, predicates, and that a value is `valid`.

use hocap_syntax::invariant::Role;
use hocap_syntax::spec::Style;

use super::assertion::{Share, declared_name};
use super::coq::{Binder, Form, binders};
use super::value::{Environment, Frame, Home, Instance, Spot};
use super::{Coq, Logic, Value, refuse, section};
use crate::diagnostic::{Diagnostic, Result};
use crate::heaplang::print::quoted;
use crate::infer::{Body, ExprKind, Statement};
use crate::link::naming::ascii;
use crate::obligation::Interface;
use crate::resolve::DefId;
use crate::source::Site;
use crate::types::{Head, Program, Ty};

/// A clause as an assertion, with the `state` that it mentions still free.
struct Clause {
    body: Coq,
    state: Option<(Binder, Value, Ty)>,
}

impl Program {
    /// The hidden methods of a struct's invariant, in order.
    pub fn clauses(&self, adt: DefId, role: impl Fn(Role) -> bool) -> Vec<DefId> {
        self.members_of(adt).filter(|method| self[*method].role.is_some_and(&role)).collect()
    }
}

impl Logic<'_> {
    pub fn resources(&self, ty: &Ty) -> Vec<DefId> {
        ty.adt()
            .map(|adt| self.program.clauses(adt, |role| role == Role::Resource))
            .unwrap_or_default()
    }

    fn stem(&self, adt: DefId) -> String {
        self.mentions.borrow_mut().specs.insert(adt);
        self.printer.naming.item(adt)
    }

    pub fn ghost_field(&self, method: DefId) -> String {
        format!(
            "{}'ghost'{}",
            self.program.owner_type(method).map(|adt| self.stem(adt)).unwrap_or_default(),
            ascii(declared_name(self.program, method))
        )
    }

    /// Whether the invariant says that another holds, and so needs a namespace.
    fn nests(&self, adt: DefId) -> bool {
        let bodies = self
            .program
            .clauses(adt, |_| true)
            .into_iter()
            .filter_map(|method| self.program.body(method));
        bodies
            .into_iter()
            .any(|body| body.mentions.iter().any(|(id, _)| self.logic_name(*id) == Some("valid")))
    }

    /// A predicate that speaks of neither the struct's fields nor its ghost names takes neither.
    pub fn is_detached(&self, method: DefId) -> bool {
        let Some(body) = self
            .program
            .body(method)
            .filter(|_| self.program[method].role == Some(Role::Predicate))
        else {
            return false;
        };
        // Each call of a resource or a predicate mentions `self` once, as its receiver.
        let (mut selves, mut receivers) = (0, 0);
        body.value.each(|part| match part.kind {
            ExprKind::Variable(variable) if body.parameters[0].simple() == Some(variable) => {
                selves += 1
            }
            ExprKind::Call(id, ..) if self.logic_name(id) == Some("valid") => selves += 1,
            ExprKind::Call(id, ..)
                if id == method
                    || self.program[id].role == Some(Role::Resource)
                    || (id < method && self.is_detached(id)) =>
            {
                receivers += 1
            }
            _ => {}
        });
        selves == receivers
    }

    /// The arguments that each part of the invariant takes.
    pub fn context(&self, instance: &Instance) -> Vec<Coq> {
        let namespace = instance
            .ty
            .adt()
            .is_some_and(|adt| self.nests(adt))
            .then(|| instance.namespace.clone());
        let own = namespace.into_iter().chain([instance.address.clone(), instance.names.clone()]);
        self.layouts(&instance.ty.args)
            .into_iter()
            .chain(instance.resources.clone())
            .chain(own)
            .collect()
    }

    /// `Type'suffix layouts resources`.
    pub fn about(&self, instance: &Instance, suffix: &str, rest: &[Coq]) -> Coq {
        let name =
            format!("{}'{suffix}", instance.ty.adt().map(|adt| self.stem(adt)).unwrap_or_default());
        Coq::apply(name, [&self.layouts(&instance.ty.args), &instance.resources, rest].concat())
    }

    pub fn valid(&self, instance: &Instance) -> Coq {
        self.about(
            instance,
            "valid",
            &[instance.namespace.clone(), instance.address.clone(), instance.names.clone()],
        )
    }

    pub fn names_type(&self, ty: &Ty) -> String {
        format!("{}'names", ty.adt().map(|adt| self.stem(adt)).unwrap_or_default())
    }

    /// A value of this type with variables for its resources, namespace and ghost names.
    pub fn any_instance(&self, ty: &Ty, address: Coq) -> (Instance, Vec<Binder>, [Binder; 2]) {
        let resource = |method: &DefId| {
            let inputs = self.program.signature(*method).inputs[1..]
                .iter()
                .map(|input| format!("{} → ", self.sort(input)))
                .collect::<String>();
            (self.name(declared_name(self.program, *method)), format!("{inputs}iProp Σ"))
        };
        let resources: Vec<Binder> = self.resources(ty).iter().map(resource).collect();
        let fresh = |name: &str| crate::link::naming::unique(name, &mut self.taken.borrow_mut());
        let (namespace, names) = (fresh("N"), fresh("γ"));
        let instance = Instance {
            ty: ty.clone(),
            address,
            resources: resources.iter().map(|(name, _)| Coq::atom(name)).collect(),
            namespace: Coq::atom(&namespace),
            names: Coq::atom(&names),
        };
        (instance, resources, [(namespace, "namespace".into()), (names, self.names_type(ty))])
    }

    /// The fields that have an invariant themselves, and so ghost names within the struct's.
    fn parts(&self, ty: &Ty) -> Vec<(usize, Ty)> {
        let fields = self
            .fields(ty, 0)
            .into_iter()
            .map(|field| self.program.content(&field, self.owner))
            .enumerate();
        fields
            .filter(|(_, field)| field.adt().is_some_and(|adt| self.program.has(adt, "invariant")))
            .collect()
    }

    fn field_word(&self, ty: &Ty, index: usize) -> String {
        ty.adt().map(|adt| ascii(&self.program.fields(adt)[0][index].name)).unwrap_or_default()
    }

    /// The field of a known instance that is in this place.
    pub fn part(&self, environment: &Environment, spot: &Spot) -> Option<Instance> {
        let Home::Memory { address, .. } = &spot.home else { return None };
        environment.instances.iter().find_map(|outer| {
            let whole = Spot { ty: outer.ty.clone(), home: Home::Memory { address: outer.address.clone(), lent: None } };
            let is_here = |index: usize| matches!(&self.field_of(&whole, index).home, Home::Memory { address: own, .. } if own == address);
            let (index, ty) = self.parts(&outer.ty).into_iter().find(|(index, ty)| *ty == self.program.content(&spot.ty, self.owner) && is_here(*index))?;
            let word = self.field_word(&outer.ty, index);
            let names = Coq::apply(format!("{}'part'{word}", self.stem(outer.ty.adt()?)), [outer.names.clone()]);
            Some(Instance { ty, address: address.clone(), resources: Vec::new(), namespace: outer.namespace.clone().infix(".@", Coq::atom(quoted(&word))), names })
        })
    }

    /// `valid(place, resources)`.
    pub fn nested(
        &self,
        environment: &Environment,
        spot: &Spot,
        resources: Vec<Coq>,
        site: Site,
    ) -> Result<Coq> {
        let ty = self.program.content(&spot.ty, self.owner);
        let Some(adt) =
            ty.adt().filter(|adt| self.program.has(*adt, "invariant") && *adt != self.owner)
        else {
            return refuse(
                site,
                format_args!("`valid` of a `{}`", self.show(&ty)),
                "it takes another struct that has an `#[hocap::invariant]`",
            );
        };
        if resources.len() != self.resources(&ty).len() {
            return Err(Diagnostic::at(
                site,
                format!(
                    "`valid` needs a closure for each of the {} resources of `{}`",
                    self.resources(&ty).len(),
                    self.show(&ty)
                ),
            ));
        }
        if let Some(part) = self.part(environment, spot) {
            return Ok(self.valid(&Instance { resources, ..part }));
        }
        self.locally(|| {
            let (instance, _, [namespace, names]) =
                self.any_instance(&ty, self.address(spot, site)?);
            Ok(
                match environment
                    .instances
                    .first()
                    .filter(|outer| outer.ty.adt() == Some(self.owner))
                {
                    Some(outer) => {
                        let namespace =
                            outer.namespace.clone().infix(".@", Coq::atom(quoted(&self.stem(adt))));
                        Coq::bind(
                            "∃",
                            vec![names],
                            self.valid(&Instance { resources, namespace, ..instance }),
                        )
                    }
                    None => Coq::bind(
                        "∃",
                        vec![namespace, names],
                        self.valid(&Instance { resources, ..instance }),
                    ),
                },
            )
        })
    }

    /// The state as the specification's step functions see it.
    pub fn abstract_state(
        &self,
        adt: Option<DefId>,
        ty: &Ty,
        value: &Value,
        site: Site,
    ) -> Result<Coq> {
        match adt.map(|adt| Interface::of_type(self.program, adt)).transpose()?.flatten() {
            Some(interface) => self.generalise(&interface.state, ty, value, site),
            None => self.term(ty, value, site),
        }
    }

    /// Evaluates a hidden method. `read` gets its parameters.
    fn clause<T>(
        &self,
        method: DefId,
        instance: &Instance,
        read: impl FnOnce(&Frame, Environment, &Body, Vec<(Binder, Value, Ty)>) -> Result<T>,
    ) -> Result<T> {
        let body = self
            .program
            .body(method)
            .ok_or_else(|| Diagnostic::at(self.program[method].site, "this depends on itself"))?;
        body.errors.first().cloned().map_or(Ok(()), Err)?;
        let frame = Frame {
            def: method,
            args: instance.ty.args.clone(),
            variables: &body.variables,
            depth: 0,
            returns: None,
            call: None,
        };
        self.locally(|| {
            let mut environment =
                Environment { instances: vec![instance.clone()], ..Environment::default() };
            let mut parameters = Vec::new();
            for (position, variable) in
                body.parameters.iter().filter_map(|parameter| parameter.simple()).enumerate()
            {
                let info = &body.variables[variable.0];
                let mut value = Value::at(
                    instance.ty.clone(),
                    Home::Memory { address: instance.address.clone(), lent: None },
                );
                if position > 0 {
                    let binder;
                    (binder, value) = self.variable(info.name.as_deref().unwrap_or("x"), &info.ty);
                    parameters.push((binder, value.clone(), info.ty.clone()));
                }
                environment.define(0, variable, info.ty.clone(), value);
            }
            read(&frame, environment, &body, parameters)
        })
    }

    fn plain_clause(&self, method: DefId, instance: &Instance) -> Result<Clause> {
        self.clause(method, instance, |frame, environment, body, mut state| {
            Ok(Clause {
                body: self.assertion(frame, environment, &body.value)?,
                state: state.pop(),
            })
        })
    }

    /// The data of the mutex at `lock`, with what `claim` says of it.
    fn guarded(
        &self,
        lock: &Spot,
        name: &str,
        site: Site,
        claim: impl FnOnce(Value) -> Result<Coq>,
    ) -> Result<Coq> {
        let data = self.field_of(lock, 1);
        let (binders, value) = self.spread(name, &data.ty);
        let owned = self.stored(
            &data.ty,
            self.address(&data, site)?,
            &Share::Whole,
            self.encode(&data.ty, &value, site)?,
        );
        let typing = self.typing(&data.ty, &value, false, site)?.pure();
        Ok(Coq::bind("∃", binders, owned.star(claim(value)?).star(typing)))
    }

    /// `{ let pattern = protected(&lock); assertion }`: the lock's address, and the clause.
    fn lock_clause(&self, method: DefId, instance: &Instance) -> Result<(Coq, Clause)> {
        self.clause(method, instance, |frame, environment, body, mut state| {
            let mut expr = body.value.bare();
            let (statement, claim) = loop {
                let ExprKind::Block(block) = &expr.kind else {
                    return Err(Diagnostic::at(
                        expr.site,
                        "expected `protects(self.field, |value| ..)`",
                    ));
                };
                match (&block.statements[..], &block.tail) {
                    ([Statement::Let(statement)], Some(claim)) => break (statement, claim),
                    (_, tail) => expr = tail.as_ref().map_or(&body.value, |tail| tail.bare()),
                }
            };
            let (site, address) = (statement.pattern.site, std::cell::RefCell::new(None));
            let Some(ExprKind::Call(_, _, lock)) =
                statement.value.as_ref().map(|value| &value.kind)
            else {
                return Err(Diagnostic::at(site, "expected a `Mutex`"));
            };
            let name = statement
                .pattern
                .simple()
                .and_then(|variable| body.variables[variable.0].name.clone());
            let body = self.value(frame, environment, &lock[0], &|environment, pointer| {
                let lock = self.target(&pointer, &lock[0].ty.args[0], site)?;
                address.replace(Some(self.address(&lock, site)?));
                self.guarded(&lock, name.as_deref().unwrap_or("data"), site, |value| {
                    let patterns = std::slice::from_ref(&statement.pattern);
                    self.bind_all(frame, environment, patterns, &[value], &|environment, ()| {
                        self.assertion(frame, environment, claim)
                    })
                })
            })?;
            Ok((
                address.take().unwrap_or_else(|| Coq::truth(false)),
                Clause { body, state: state.pop() },
            ))
        })
    }

    /// The mutexes among the fields, with the fields' names.
    fn locks(&self, instance: &Instance) -> Vec<(String, Spot)> {
        let whole = Spot {
            ty: instance.ty.clone(),
            home: Home::Memory { address: instance.address.clone(), lent: None },
        };
        let fields = (0..self.fields(&instance.ty, 0).len())
            .map(|index| (self.field_word(&instance.ty, index), self.field_of(&whole, index)));
        let bare = fields.map(|(word, spot)| {
            (word, Spot { ty: self.program.content(&spot.ty, self.owner), home: spot.home.clone() })
        });
        bare.filter(|(_, spot)| spot.ty.adt() == Some(self.program.known.mutex)).collect()
    }

    /// With no annotation, the user defines the invariant in Coq.
    pub fn representation_module(&self) -> String {
        format!(
            "hocap.proofs.{}.{}.invariant",
            self.program.crate_name(self.program[self.owner].krate),
            crate::link::units::module_name(&self.printer.naming.words(self.owner))
        )
    }

    /// The binders of the user's `representation`.
    pub fn representation_binders(&self, interface: &Interface) -> String {
        format!(
            "{}{}",
            self.printer.layouts(self.owner).binders(),
            binders(&[
                ("self".into(), "loc".into()),
                ("state".into(), self.sort(&interface.state))
            ])
        )
    }

    /// The definitions for the struct that is this `Logic`'s owner.
    pub fn invariant(mut self) -> Result<super::Piece> {
        let (program, adt) = (self.program, self.owner);
        let (site, interface) = (program[adt].site, Interface::of_type(program, adt)?);
        self.unbounded = program
            .members_of(adt)
            .any(|method| program.assumptions(method).is_ok_and(|assumed| assumed.no_overflow));
        let (stem, ty) = (
            self.printer.naming.item(adt),
            Ty { head: Head::Adt(adt), args: program.identity(adt) },
        );
        let (instance, resources, [namespace, names]) =
            self.any_instance(&ty, Coq::atom(self.name("self")));
        let (outer, this) = (
            self.printer.layouts(adt).binders() + &binders(&resources),
            ("self".to_string(), "loc".to_string()),
        );
        let full = outer.clone() + &binders(&[namespace, this.clone(), names.clone()]);
        let own =
            if self.nests(adt) { full.clone() } else { outer.clone() + &binders(&[this, names]) };
        let (mut definitions, mut unfolded) = (Vec::new(), Vec::new());
        let mut define = |name: String, parameters: &str, body: Coq| {
            let is_recursive = body.mentions(&name);
            definitions.push(body.define(
                if is_recursive { "Fixpoint" } else { "Definition" },
                &name,
                parameters,
                "iProp Σ",
            ));
            unfolded.extend((!is_recursive).then(|| name.clone()));
            Coq::apply(name, self.context(&instance))
        };
        for method in program.clauses(adt, |role| role == Role::Predicate) {
            let (parameters, body) =
                self.clause(method, &instance, |frame, environment, body, parameters| {
                    Ok((
                        parameters.into_iter().map(|(binder, ..)| binder).collect::<Vec<_>>(),
                        self.assertion(frame, environment, &body.value)?,
                    ))
                })?;
            let context = if self.is_detached(method) { &outer } else { &own };
            define(self.ghost_field(method), &(context.clone() + &binders(&parameters)), body);
        }

        let mut shared = program
            .clauses(adt, |role| role == Role::Shared)
            .first()
            .map(|method| self.plain_clause(*method, &instance))
            .transpose()?;
        let mut written = program
            .clauses(adt, |role| role == Role::Protects)
            .into_iter()
            .map(|method| self.lock_clause(method, &instance))
            .collect::<Result<Vec<_>>>()?;
        let mut locks = Vec::new();
        if let Some(interface) = interface.as_ref().filter(|_| !program.has(adt, "invariant")) {
            self.mentions.borrow_mut().modules.push((self.representation_module(), site));
            let (binder, value) = self.variable("state", &interface.state);
            let body = Coq::apply(
                self.representation_module() + ".representation",
                [self.layouts(&ty.args), vec![Coq::atom("self"), Coq::atom(&binder.0)]].concat(),
            );
            shared = Some(Clause { body, state: Some((binder, value, interface.state.clone())) });
        } else {
            for (word, lock) in self.locks(&instance) {
                let address = self.address(&lock, site)?;
                let clause = match written.iter().position(|(at, _)| *at == address) {
                    Some(position) => written.remove(position).1,
                    None => Clause {
                        body: self.locally(|| {
                            self.guarded(&lock, "data", site, |_| Ok(Coq::truth(true)))
                        })?,
                        state: None,
                    },
                };
                locks.push((word, address, clause));
            }
        }
        if !written.is_empty() {
            return Err(Diagnostic::at(
                site,
                "each `protects` must name a different `Mutex` field of this struct",
            ));
        }
        let mut clauses: Vec<&mut Clause> =
            shared.iter_mut().chain(locks.iter_mut().map(|(.., clause)| clause)).collect();
        clauses.iter_mut().for_each(|clause| {
            clause.state = clause.state.take().filter(|((name, _), ..)| clause.body.mentions(name))
        });
        self.check_state(
            interface.as_ref(),
            clauses.iter().filter_map(|clause| clause.state.as_ref().map(|(.., ty)| ty)).collect(),
        )?;

        let state_name = format!("{stem}'ghost'state");
        let closed = |clause: &Clause| {
            let Some((binder, value, ty)) = &clause.state else { return Ok(clause.body.clone()) };
            let authority = Coq::apply(
                "state_auth",
                [
                    Coq::apply(&state_name, [instance.names.clone()]),
                    self.abstract_state(Some(adt), ty, value, site)?,
                ],
            );
            Ok::<_, Diagnostic>(Coq::bind(
                "∃",
                vec![binder.clone()],
                authority
                    .star(clause.body.clone())
                    .star(self.typing(ty, value, false, site)?.pure()),
            ))
        };
        let under = |word: &str| instance.namespace.clone().infix(".@", Coq::atom(quoted(word)));
        let invariant = shared
            .as_ref()
            .map(|clause| {
                Ok::<_, Diagnostic>(Coq::apply(
                    "inv",
                    [under("shared'"), define(format!("{stem}'shared"), &own, closed(clause)?)],
                ))
            })
            .transpose()?;
        let mut rest = Coq::truth(true);
        for (word, address, clause) in &locks {
            rest = rest.star(Coq::apply(
                "is_mutex",
                [
                    under(word),
                    address.clone(),
                    define(format!("{stem}'protects'{word}"), &own, closed(clause)?),
                ],
            ));
        }
        for method in program.clauses(adt, |role| role == Role::Always) {
            rest = rest.star(Coq::apply(
                "□",
                [define(
                    format!("{stem}'always"),
                    &own,
                    self.plain_clause(method, &instance)?.body,
                )],
            ));
        }
        define(
            format!("{stem}'valid"),
            &full,
            invariant.unwrap_or_else(|| Coq::truth(true)).star(rest.clone()),
        );
        if let Some(interface) =
            interface.as_ref().filter(|interface| interface.base == Style::Sequential)
        {
            // One owner needs no invariant, unless the state is behind a lock.
            let (binder, body) =
                match shared.as_ref().and_then(|clause| Some((clause, clause.state.as_ref()?))) {
                    Some((clause, (binder, value, ty)))
                        if self.sort(ty) == binder.1 && self.sort(&interface.state) == binder.1 =>
                    {
                        (
                            binder.clone(),
                            clause
                                .body
                                .clone()
                                .star(self.typing(ty, value, false, site)?.pure())
                                .star(rest),
                        )
                    }
                    _ => {
                        let view = Coq::apply(
                            "state_frag",
                            [Coq::apply(&state_name, [instance.names.clone()]), Coq::atom("state")],
                        );
                        (
                            ("state".into(), self.sort(&interface.state)),
                            self.valid(&instance).star(view),
                        )
                    }
                };
            define(format!("{stem}'rep"), &(full.clone() + &binders(&[binder])), body);
        }
        definitions.push(format!("Global Instance {stem}'valid'persistent{full} :\n  Persistent {}.\nProof. apply _. Qed.", self.valid(&instance).text()));
        let structure = Coq::apply(
            "Structure",
            [
                Coq::atom("_"),
                Coq::atom("_"),
                Coq::atom(&state_name),
                self.about(&instance, "valid", &[]),
                Coq::atom("_"),
            ],
        );
        definitions.push(structure.define(
            "Definition",
            &format!("{stem}'structure"),
            &outer,
            "structure Σ",
        ));

        let ghosts = program
            .clauses(adt, |role| matches!(role, Role::Variable | Role::Token | Role::Name))
            .into_iter()
            .map(|method| self.ghost_field(method));
        let ghosts = std::iter::once(state_name.clone())
            .chain(ghosts)
            .map(|name| format!("  {name} : gname;\n"));
        let parts = self.parts(&ty).into_iter().map(|(index, part)| {
            format!("  {stem}'part'{} : {};\n", self.field_word(&ty, index), self.names_type(&part))
        });
        let record =
            format!("Record {stem}'names := {{\n{}}}.", ghosts.chain(parts).collect::<String>());
        let hints = Coq::new(
            Form::Apply("Global Hint Unfold".into()),
            unfolded.into_iter().map(Coq::atom).collect::<Vec<_>>(),
        );
        self.layout(&ty);
        let text = format!(
            "{record}\n\n{}\n{} : hocap_spec.",
            section(&definitions),
            crate::heaplang::print::render(&hints.doc())
        );
        Ok(self.finish(text))
    }

    /// Exactly one clause speaks of the state, at the specification's type.
    fn check_state(&self, interface: Option<&Interface>, mentioned: Vec<&Ty>) -> Result<()> {
        let (program, site) = (self.program, self.program[self.owner].site);
        let Some(interface) = interface.filter(|_| program.has(self.owner, "invariant")) else {
            return Ok(());
        };
        let wanted = program.instantiate(&interface.state, &interface.args, interface.block);
        let shown = program.show(&wanted, interface.block);
        match mentioned[..] {
            _ if interface.base == Style::Concurrent => match self.resources(&program.header(interface.block).self_ty)[..] {
                [only] if program.signature(only).inputs.len() == 2 => Ok(()),
                _ => Err(Diagnostic::at(site, "the concurrent style alone needs one resource: the client's predicate on elements").help("declare `resource(element(value: T))`")),
            },
            [ty] if program.instantiate(ty, &program.header(interface.block).self_ty.args, interface.block) == wanted => Ok(()),
            [_] => Err(Diagnostic::at(site, format!("the invariant's `state` must be the specification's, `{shown}`"))),
            _ => Err(Diagnostic::at(site, "exactly one `shared` or `protects` clause must mention `state`").help(format!("declare `state = {shown}`, and say how the fields represent it"))),
        }
    }
}
