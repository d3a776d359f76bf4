//! The Iris triples of an outline, and the lock specification of a view that excludes itself.

use super::formula::Formula;
use super::holding::Holding;
use super::method::Method;
use super::protocol::{Entry, Protocol, list};
use crate::diagnostic::Result;
use crate::logic::coq::{Binder, Form};
use crate::logic::{Coq, Logic, NEW, Piece, application, triple};
use crate::print::Printer;
use crate::resolve::DefId;
use crate::text::Site;
use crate::types::{Head, Ty};

/// The part that a method plays in a lock.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Create,
    Acquire,
    Release,
}

fn only(holding: &Holding, view: usize) -> Option<&Entry> {
    let Holding::Plain(entries, _) = holding else { return None };
    entries
        .first()
        .filter(|entry| entries.len() == 1 && entry.view == view && entry.count.is_none())
}

impl Method {
    pub fn role(&self, view: usize, output: &Ty) -> Option<Role> {
        let is_bare =
            matches!(&self.gives, Holding::Plain(_, facts) if facts.as_truth() == Some(true));
        match (only(&self.takes, view), only(&self.gives, view)) {
            _ if !is_bare => None,
            _ if self.is_constructor => Some(Role::Create),
            (None, Some(_)) if output.is_unit() => Some(Role::Acquire),
            (Some(_), None) if output.is_unit() => Some(Role::Release),
            _ => None,
        }
    }

    /// The names that `intros` gives before the premises.
    pub fn introduced(&self, is_lock: bool) -> String {
        let own = match (self.is_constructor, is_lock) {
            (true, _) => "",
            (false, false) => " N self γ",
            (false, true) => " N self γ δ R",
        };
        format!(
            "Σ ? ?{own}{}",
            self.binders.iter().map(|(name, _)| format!(" {name}")).collect::<String>()
        )
    }
}

/// The tactics expect each part in its place, even an empty one.
fn row(parts: impl IntoIterator<Item = Coq, IntoIter: DoubleEndedIterator>) -> Coq {
    parts
        .into_iter()
        .rev()
        .reduce(|rest, first| first.infix("∗", rest))
        .unwrap_or_else(|| Coq::truth(true))
}

fn pure(fact: Coq) -> Coq {
    Coq::new(Form::Pure, [fact])
}

fn binder(name: &str, sort: &str) -> Binder {
    (name.into(), sort.into())
}

fn views(list: Coq) -> Coq {
    Coq::apply("views", [Coq::atom("γ"), list])
}

/// The token of a lock, at the arguments of its view.
fn locked(holding: &Holding, view: usize) -> Coq {
    let arguments = only(holding, view).into_iter().flat_map(|it| &it.arguments);
    Coq::apply("locked", [Coq::atom("δ"), list(arguments.map(Formula::coq))])
}

/// What one statement is about.
struct Subject<'a> {
    logic: &'a Logic<'a>,
    protocol: &'a Protocol,
    /// The protocol's name in Coq.
    definition: Coq,
    method: &'a Method,
    lock: Option<(usize, Role)>,
}

/// The method's triple, or with `lock` its part in that view's lock specification.
pub fn state(
    printer: &Printer,
    protocol: &Protocol,
    id: DefId,
    method: &Method,
    name: &str,
    lock: Option<(usize, Role)>,
) -> Result<Piece> {
    let (logic, program) = (Logic::new(printer, id), printer.linked.program);
    let definition = Coq::atom(format!("{}'protocol", printer.naming.item(protocol.adt)));
    let subject = Subject { logic: &logic, protocol, definition, method, lock };
    let mut callee = logic.callee()?;
    let arguments = (!method.is_constructor)
        .then_some("self")
        .into_iter()
        .chain(method.binders.iter().map(|(name, _)| name.as_str()));
    let call = application(&callee.head, arguments.map(|name| Coq::atom(name).literal()).collect());
    let claim = if method.is_constructor {
        subject.constructor_triple(call)
    } else {
        callee.binders.extend([binder("N", "namespace"), binder("self", "loc")]);
        callee.binders.extend(subject.ghost_names().into_iter().chain(subject.resource()));
        subject.method_triple(call, &program.signature(id).output, program[id].site)?
    };
    callee.binders.extend(method.binders.clone());
    callee.hypotheses.extend(method.premises.iter().map(Formula::coq));
    Ok(logic.finish(callee.state(name, claim)))
}

impl Subject<'_> {
    fn ghost_names(&self) -> Vec<Binder> {
        [binder("γ", "gname")].into_iter().chain(self.lock.map(|_| binder("δ", "gname"))).collect()
    }

    /// What a lock protects.
    fn resource(&self) -> Option<Binder> {
        self.lock.map(|_| binder("R", "iProp Σ"))
    }

    /// What every thread knows of the value at this address.
    fn shared(&self, address: &str) -> Coq {
        let definition = self.definition.clone();
        let [namespace, address, names] = ["N", address, "γ"].map(Coq::atom);
        match self.lock {
            Some((view, _)) => {
                let (pattern, [token, resource]) =
                    (self.protocol.pattern(view), ["δ", "R"].map(Coq::atom));
                Coq::apply(
                    "is_lock",
                    [definition, pattern, namespace, address, names, token, resource],
                )
            }
            None => Coq::apply("is_protocol", [definition, namespace, address, names]),
        }
    }

    fn constructor_triple(&self, call: Coq) -> Coq {
        let (_, before) = self.method.takes.coq(self.protocol);
        let (given, _) = self.method.gives.coq(self.protocol);
        let (layout, value) =
            (self.logic.layout(&Head::Adt(self.protocol.adt).into()), Coq::atom("result"));
        let stored = Coq::apply(
            "stored",
            [layout.clone(), Coq::atom(NEW), Coq::atom("(DfracOwn 1)"), value.clone()],
        );
        let created = Coq::bind("∃", self.ghost_names(), row([self.shared(NEW), views(given)]));
        let update = if self.lock.is_some() {
            stored.infix("-∗", Coq::atom("R").infix("={⊤}=∗", created))
        } else {
            stored.infix("={⊤}=∗", created)
        };
        // The resource is chosen last, so it may mention data that sits beside the lock.
        let chosen =
            self.resource().into_iter().chain([binder("N", "namespace"), binder(NEW, "loc")]);
        let once_stored = Coq::bind("∀", chosen.collect(), update);
        let after = row([pure(Coq::apply("fits", [layout, value.clone()])), once_stored]);
        triple(pure(before), call, vec![binder("result", "val")], value, after)
    }

    fn method_triple(&self, call: Coq, output: &Ty, site: Site) -> Result<Coq> {
        let Method { takes, gives, .. } = self.method;
        let ((taken, before), (given, after)) =
            (takes.coq(self.protocol), gives.coq(self.protocol));
        let (result, value) = self.logic.variable("result", output);
        let (before, after) = match self.lock {
            Some((view, Role::Acquire)) => {
                (vec![views(taken), pure(before)], vec![locked(gives, view), Coq::atom("R")])
            }
            Some((view, _)) => {
                (vec![locked(takes, view), Coq::atom("R"), pure(before)], vec![views(given)])
            }
            None => (vec![views(taken), pure(before)], vec![views(given), pure(after)]),
        };
        let before = row([vec![self.shared("self")], before].concat());
        let results = if output.is_unit() { Vec::new() } else { vec![result] };
        Ok(triple(before, call, results, self.logic.encode(output, &value, site)?, row(after)))
    }
}
