//! What an `#[invariant]` comes to: ghost names, predicates, and that a value is `valid`.

use hocap_syntax::invariant::Role;
use hocap_syntax::spec::Style;

use super::clause::Clause;
use super::coq::{Form, binders};
use super::{Coq, Logic, section};
use crate::diagnostic::{Diagnostic, Result};
use crate::heaplang::print::quoted;
use crate::obligation::Interface;
use crate::types::{Head, Ty};

impl Logic<'_> {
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
        let (stem, ty) =
            (self.printer.naming.item(adt), Ty::applied(Head::Adt(adt), program.identity(adt)));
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
