//! The Iris triples of an outline, and the lock specification of a view that excludes itself.

use super::formula::Formula;
use super::method::Method;
use super::protocol::{Entry, Protocol, list};
use super::reader::Holding;
use crate::diagnostic::Result;
use crate::heaplang::print::Printer;
use crate::logic::coq::Binder;
use crate::logic::{Coq, Logic, NEW, Piece, application, triple};
use crate::resolve::DefId;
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
    Coq::new(crate::logic::coq::Form::Pure, [fact])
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
    let binder = |name: &str, sort: &str| -> Binder { (name.into(), sort.into()) };
    let atoms = |names: &[&str]| names.iter().map(|name| Coq::atom(*name)).collect::<Vec<_>>();
    let views = |list: Coq| Coq::apply("views", [Coq::atom("γ"), list]);
    let locked = |holding: &Holding, view| {
        Coq::apply(
            "locked",
            [
                Coq::atom("δ"),
                list(only(holding, view).iter().flat_map(|it| &it.arguments).map(Formula::coq)),
            ],
        )
    };
    let definition = Coq::atom(format!("{}'protocol", printer.naming.item(protocol.adt)));
    let shared = |address: &str| match lock {
        Some((view, _)) => Coq::apply(
            "is_lock",
            [
                vec![definition.clone(), protocol.pattern(view)],
                atoms(&["N", address, "γ", "δ", "R"]),
            ]
            .concat(),
        ),
        None => Coq::apply(
            "is_protocol",
            [vec![definition.clone()], atoms(&["N", address, "γ"])].concat(),
        ),
    };
    let ((taken, before), (given, after)) =
        (method.takes.coq(protocol), method.gives.coq(protocol));
    let mut callee = logic.callee()?;
    let arguments = (!method.is_constructor)
        .then_some("self")
        .into_iter()
        .chain(method.binders.iter().map(|(name, _)| name.as_str()));
    let call = application(&callee.head, arguments.map(|name| Coq::atom(name).literal()).collect());
    let (names, resource) = (
        [binder("γ", "gname")].into_iter().chain(lock.map(|_| binder("δ", "gname"))),
        lock.map(|_| binder("R", "iProp Σ")),
    );
    let claim = if method.is_constructor {
        let (layout, value) = (logic.layout(&Head::Adt(protocol.adt).into()), Coq::atom("result"));
        let stored = Coq::apply(
            "stored",
            [layout.clone(), Coq::atom(NEW), Coq::atom("(DfracOwn 1)"), value.clone()],
        );
        let created = Coq::bind("∃", names.collect(), row([shared(NEW), views(given)]));
        let update = if lock.is_some() {
            stored.infix("-∗", Coq::atom("R").infix("={⊤}=∗", created))
        } else {
            stored.infix("={⊤}=∗", created)
        };
        // The resource is chosen last, so it may mention data that sits beside the lock.
        let chosen = resource.into_iter().chain([binder("N", "namespace"), binder(NEW, "loc")]);
        let once_stored = Coq::bind("∀", chosen.collect(), update);
        triple(
            pure(before),
            call,
            vec![binder("result", "val")],
            value.clone(),
            row([pure(Coq::apply("fits", [layout, value])), once_stored]),
        )
    } else {
        callee.binders.extend(
            [binder("N", "namespace"), binder("self", "loc")]
                .into_iter()
                .chain(names)
                .chain(resource),
        );
        let output = &program.signature(id).output;
        let (result, value) = logic.variable("result", output);
        let (before, after) = match lock {
            Some((view, Role::Acquire)) => (
                vec![views(taken), pure(before)],
                vec![locked(&method.gives, view), Coq::atom("R")],
            ),
            Some((view, _)) => (
                vec![locked(&method.takes, view), Coq::atom("R"), pure(before)],
                vec![views(given)],
            ),
            None => (vec![views(taken), pure(before)], vec![views(given), pure(after)]),
        };
        let results = if output.is_unit() { Vec::new() } else { vec![result] };
        triple(
            row([vec![shared("self")], before].concat()),
            call,
            results,
            logic.encode(output, &value, program[id].site)?,
            row(after),
        )
    };
    callee.binders.extend(method.binders.clone());
    callee.hypotheses.extend(method.premises.iter().map(Formula::coq));
    Ok(logic.finish(callee.state(name, claim)))
}
