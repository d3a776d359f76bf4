//! What an `#[invariant]` comes to: ghost names, predicates, and that a value is `valid`.

use hocap_syntax::invariant::Role;
use hocap_syntax::spec::Style;

use super::clause::Clause;
use super::coq::{Form, binders};
use super::value::Instance;
use super::{Coq, Logic, section};
use crate::diagnostic::{Diagnostic, Result};
use crate::link::{self, units};
use crate::obligation::Interface;
use crate::print::{quoted, render};
use crate::text::Site;
use crate::types::{Head, Ty};

/// A mutex among the fields, and what it protects.
struct Lock {
    field: String,
    address: Coq,
    clause: Clause,
}

/// The definitions for one struct, as they are written.
struct Definitions<'l, 'a> {
    logic: &'l Logic<'a>,
    /// Begins each name.
    stem: String,
    site: Site,
    instance: Instance,
    /// The binders for the layouts and the resources.
    outer: String,
    /// Those, with the namespace, the address and the ghost names.
    full: String,
    /// What a clause takes: `full`, without the namespace unless it needs one.
    own: String,
    texts: Vec<String>,
    /// The names that the tactics may unfold.
    unfolded: Vec<String>,
}

impl Logic<'_> {
    /// With no annotation, the user defines the invariant in Coq.
    pub fn representation_module(&self) -> String {
        format!(
            "hocap.proofs.{}.{}.invariant",
            link::crate_name(self.program, self.program[self.owner].krate),
            units::module_name(&self.printer.naming.words(self.owner))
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
        let interface = Interface::of_type(program, adt)?;
        self.unbounded =
            program.members_of(adt).any(|method| program.assumptions(method).no_overflow);
        let mut definitions = Definitions::new(&self);
        definitions.predicates()?;
        let (shared, locks) = self.state_clauses(&definitions.instance, interface.as_ref())?;
        let invariant = definitions.shared(shared.as_ref())?;
        let persistent = definitions.locks_and_facts(&locks)?;
        definitions.valid(invariant.star(persistent.clone()));
        if let Some(interface) = interface.filter(|it| it.base == Style::Sequential) {
            definitions.representation(&interface, shared.as_ref(), persistent)?;
        }
        definitions.structure();
        let text = definitions.text();
        Ok(self.finish(text))
    }

    /// The clauses that may speak of the state: `shared`, and one for each lock.
    fn state_clauses(
        &self,
        instance: &Instance,
        interface: Option<&Interface>,
    ) -> Result<(Option<Clause>, Vec<Lock>)> {
        let (program, adt) = (self.program, self.owner);
        let mut shared = self
            .clauses(adt, |role| role == Role::Shared)
            .first()
            .map(|method| self.plain_clause(*method, instance))
            .transpose()?;
        let mut written = self
            .clauses(adt, |role| role == Role::Protects)
            .into_iter()
            .map(|method| self.lock_clause(method, instance))
            .collect::<Result<Vec<_>>>()?;
        let mut locks = Vec::new();
        match interface.filter(|_| program[adt].annotations.invariant.is_none()) {
            Some(interface) => shared = Some(self.clause_in_coq(instance, interface)),
            None => locks = self.protected_locks(instance, &mut written)?,
        }
        if !written.is_empty() {
            return Err(Diagnostic::at(
                program[adt].site,
                "each `protects` must name a different `Mutex` field of this struct",
            ));
        }
        let mut mentioned = Vec::new();
        for clause in shared.iter_mut().chain(locks.iter_mut().map(|lock| &mut lock.clause)) {
            clause.state = clause.state.take().filter(|((name, _), ..)| clause.body.mentions(name));
            mentioned.extend(clause.state.as_ref().map(|(.., ty)| ty));
        }
        self.check_state(interface, mentioned)?;
        Ok((shared, locks))
    }

    /// The user's `representation`, in place of a `shared` clause.
    fn clause_in_coq(&self, instance: &Instance, interface: &Interface) -> Clause {
        let (module, site) = (self.representation_module(), self.program[self.owner].site);
        self.mentions.borrow_mut().modules.push((module.clone(), site));
        let (binder, value) = self.variable("state", &interface.state);
        let body = Coq::apply(
            module + ".representation",
            [self.layouts(&instance.ty.args), vec![Coq::atom("self"), Coq::atom(&binder.0)]]
                .concat(),
        );
        Clause { body, state: Some((binder, value, interface.state.clone())) }
    }

    /// Each lock takes its clause out of `written`. One that has none protects just its data.
    fn protected_locks(
        &self,
        instance: &Instance,
        written: &mut Vec<(Coq, Clause)>,
    ) -> Result<Vec<Lock>> {
        let (site, mut locks) = (self.program[self.owner].site, Vec::new());
        for (field, lock) in self.locks(instance) {
            let address = self.address(&lock, site)?;
            let clause = match written.iter().position(|(at, _)| *at == address) {
                Some(position) => written.remove(position).1,
                None => {
                    let data = || self.guarded(&lock, "data", site, |_| Ok(Coq::truth(true)));
                    Clause { body: self.locally(data)?, state: None }
                }
            };
            locks.push(Lock { field, address, clause });
        }
        Ok(locks)
    }

    /// Exactly one clause speaks of the state, at the specification's type.
    fn check_state(&self, interface: Option<&Interface>, mentioned: Vec<&Ty>) -> Result<()> {
        let (program, site) = (self.program, self.program[self.owner].site);
        let Some(interface) =
            interface.filter(|_| program[self.owner].annotations.invariant.is_some())
        else {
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

impl<'l, 'a> Definitions<'l, 'a> {
    fn new(logic: &'l Logic<'a>) -> Self {
        let (program, adt) = (logic.program, logic.owner);
        let ty = Ty::applied(Head::Adt(adt), program.identity(adt));
        let (instance, resources, [namespace, names]) =
            logic.any_instance(&ty, Coq::atom(logic.name("self")));
        let this = ("self".to_string(), "loc".to_string());
        let outer = logic.printer.layouts(adt).binders() + &binders(&resources);
        let full = outer.clone() + &binders(&[namespace, this.clone(), names.clone()]);
        let own =
            if logic.nests(adt) { full.clone() } else { outer.clone() + &binders(&[this, names]) };
        Self {
            logic,
            stem: logic.printer.naming.item(adt),
            site: program[adt].site,
            instance,
            outer,
            full,
            own,
            texts: Vec::new(),
            unfolded: Vec::new(),
        }
    }

    fn define(&mut self, name: &str, parameters: &str, body: Coq) {
        let is_recursive = body.mentions(name);
        let keyword = if is_recursive { "Fixpoint" } else { "Definition" };
        self.texts.push(body.define(keyword, name, parameters, "iProp Σ"));
        self.unfolded.extend((!is_recursive).then(|| name.to_string()));
    }

    /// Defines `Type'suffix`, and returns it applied to its arguments.
    fn define_clause(&mut self, suffix: &str, body: Coq) -> Coq {
        let name = format!("{}'{suffix}", self.stem);
        self.define(&name, &self.own.clone(), body);
        Coq::apply(name, self.logic.context(&self.instance))
    }

    /// The field of the ghost names that is for the abstract state.
    fn state_field(&self) -> String {
        format!("{}'ghost'state", self.stem)
    }

    fn state_name(&self) -> Coq {
        Coq::apply(self.state_field(), [self.instance.names.clone()])
    }

    fn namespace(&self, word: &str) -> Coq {
        self.instance.namespace.clone().infix(".@", Coq::atom(quoted(word)))
    }

    fn predicates(&mut self) -> Result<()> {
        let logic = self.logic;
        for method in logic.clauses(logic.owner, |role| role == Role::Predicate) {
            let (parameters, body) =
                logic.clause(method, &self.instance, |frame, environment, body, parameters| {
                    let parameters: Vec<_> =
                        parameters.into_iter().map(|(binder, ..)| binder).collect();
                    Ok((parameters, logic.assertion(frame, environment, &body.value)?))
                })?;
            let context = if logic.is_detached(method) { &self.outer } else { &self.own };
            let parameters = context.clone() + &binders(&parameters);
            self.define(&logic.ghost_field(method), &parameters, body);
        }
        Ok(())
    }

    /// The clause for some state, of which it holds the authority.
    fn closed(&self, clause: &Clause) -> Result<Coq> {
        let Some((binder, value, ty)) = &clause.state else { return Ok(clause.body.clone()) };
        let logic = self.logic;
        let state = logic.abstract_state(Some(logic.owner), ty, value, self.site)?;
        let authority = Coq::apply("state_auth", [self.state_name(), state]);
        let typing = logic.typing(ty, value, false, self.site)?.pure();
        Ok(Coq::bind("∃", vec![binder.clone()], authority.star(clause.body.clone()).star(typing)))
    }

    /// Defines the `shared` clause, and returns the Iris invariant that holds it.
    fn shared(&mut self, clause: Option<&Clause>) -> Result<Coq> {
        let Some(clause) = clause else { return Ok(Coq::truth(true)) };
        let body = self.define_clause("shared", self.closed(clause)?);
        Ok(Coq::apply("inv", [self.namespace("shared'"), body]))
    }

    /// Defines the `protects` and `always` clauses, and returns what `valid` says of them.
    fn locks_and_facts(&mut self, locks: &[Lock]) -> Result<Coq> {
        let (logic, mut all) = (self.logic, Coq::truth(true));
        for Lock { field, address, clause } in locks {
            let body = self.define_clause(&format!("protects'{field}"), self.closed(clause)?);
            all = all.star(Coq::apply("is_mutex", [self.namespace(field), address.clone(), body]));
        }
        for method in logic.clauses(logic.owner, |role| role == Role::Always) {
            let body = logic.plain_clause(method, &self.instance)?.body;
            all = all.star(Coq::apply("□", [self.define_clause("always", body)]));
        }
        Ok(all)
    }

    fn valid(&mut self, body: Coq) {
        self.define(&format!("{}'valid", self.stem), &self.full.clone(), body);
    }

    /// What the one owner of the sequential style holds. It needs no invariant, unless the state
    /// is behind a lock.
    fn representation(
        &mut self,
        interface: &Interface,
        shared: Option<&Clause>,
        persistent: Coq,
    ) -> Result<()> {
        let logic = self.logic;
        let (binder, body) = match shared {
            Some(Clause { body, state: Some((binder, value, ty)) })
                if logic.sort(ty) == binder.1 && logic.sort(&interface.state) == binder.1 =>
            {
                let typing = logic.typing(ty, value, false, self.site)?.pure();
                (binder.clone(), body.clone().star(typing).star(persistent))
            }
            _ => {
                let view = Coq::apply("state_frag", [self.state_name(), Coq::atom("state")]);
                let binder = ("state".into(), logic.sort(&interface.state));
                (binder, logic.valid(&self.instance).star(view))
            }
        };
        let parameters = self.full.clone() + &binders(&[binder]);
        self.define(&format!("{}'rep", self.stem), &parameters, body);
        Ok(())
    }

    /// That `valid` is persistent, and the record that generic clients take.
    fn structure(&mut self) {
        let (stem, full) = (&self.stem, &self.full);
        self.texts.push(format!(
            "Global Instance {stem}'valid'persistent{full} :\n  Persistent {}.\nProof. apply _. Qed.",
            self.logic.valid(&self.instance).text()
        ));
        let (hole, valid) = (|| Coq::atom("_"), self.logic.about(&self.instance, "valid", &[]));
        let structure =
            Coq::apply("Structure", [hole(), hole(), Coq::atom(self.state_field()), valid, hole()]);
        let name = format!("{stem}'structure");
        self.texts.push(structure.define("Definition", &name, &self.outer, "structure Σ"));
    }

    fn names_record(&self) -> String {
        let (logic, stem, ty) = (self.logic, &self.stem, &self.instance.ty);
        let declared = logic
            .clauses(logic.owner, |role| matches!(role, Role::Variable | Role::Token | Role::Name))
            .into_iter()
            .map(|method| logic.ghost_field(method));
        let ghosts = std::iter::once(self.state_field())
            .chain(declared)
            .map(|name| format!("  {name} : gname;\n"));
        let parts = logic.parts(ty).into_iter().map(|(index, part)| {
            format!(
                "  {stem}'part'{} : {};\n",
                logic.field_word(ty, index),
                logic.names_type(&part)
            )
        });
        format!("Record {stem}'names := {{\n{}}}.", ghosts.chain(parts).collect::<String>())
    }

    fn text(self) -> String {
        let record = self.names_record();
        let unfolded: Vec<Coq> = self.unfolded.into_iter().map(Coq::atom).collect();
        let hints = Coq::new(Form::Apply("Global Hint Unfold".into()), unfolded);
        // The file has to import the struct's layout, even if no clause mentions it.
        self.logic.layout(&self.instance.ty);
        format!("{record}\n\n{}\n{} : hocap_spec.", section(&self.texts), render(&hints.doc()))
    }
}
