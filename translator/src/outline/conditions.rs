//! The defining-views rule: what must hold for a trace to be an outline.
//!
//! These are the conditions of `coq/support/outline`, with the same instances of the same
//! hypotheses, so that what Z3 passes Coq passes too.

use std::rc::Rc;

use super::formula::{Form, Formula};
use super::protocol::{Constraint, Entry, Protocol};
use super::trace::{Effect, INDEX, Trace};
use crate::infer::BinaryOp;
use crate::source::Site;

#[derive(Clone)]
pub enum State {
    /// Any state; each has a number.
    Any(usize),
    /// That state, with a value at a field and an index.
    Updated(usize, usize, Formula, Formula),
    Created(Rc<[Formula]>),
}

/// A change of what the thread holds, and perhaps of the state.
#[derive(Clone)]
pub struct Change {
    pub before: Option<(State, Vec<Entry>)>,
    pub after: (State, Vec<Entry>),
    pub is_step: bool,
}

pub enum Goal {
    /// With what its failure is called.
    Fact(Formula, &'static str),
    /// A constraint at these arguments, while other threads hold `frame`.
    Constraint { index: usize, arguments: Vec<Formula>, frame: Vec<Entry>, change: Rc<Change> },
}

pub struct Condition {
    /// What is known on the path. Conditions share its beginnings.
    pub context: Vec<Formula>,
    /// What is known for this condition alone.
    pub hypothesis: Formula,
    pub goal: Goal,
    pub site: Site,
}

fn count(entry: &Entry) -> Formula {
    entry.count.clone().unwrap_or_else(|| Formula::int(1))
}

/// The copies among `entries` of this very view.
fn total(entries: &[Entry], view: usize, arguments: &[Formula]) -> Formula {
    let copies = |entry: &Entry| {
        Formula::all(entry.arguments.iter().zip(arguments).map(|(a, b)| a.equals(b)))
            .choose(&count(entry), &Formula::int(0))
    };
    entries
        .iter()
        .filter(|entry| entry.view == view)
        .fold(Formula::int(0), |sum, entry| sum.with(BinaryOp::Add, &copies(entry)))
}

/// Each way to give each view of the pattern one of the entries, or, if `frames`, none.
fn assignments(
    pattern: &[usize],
    entries: &[Entry],
    frames: bool,
) -> Vec<(Vec<Option<usize>>, Formula)> {
    let extend = |all: Vec<(Vec<Option<usize>>, Formula)>, view: &usize| {
        let choices: Vec<Option<usize>> = (0..entries.len())
            .filter(|index| entries[*index].view == *view)
            .map(Some)
            .chain(frames.then_some(None))
            .collect();
        let with = |(chosen, guard): &(Vec<Option<usize>>, Formula), choice: Option<usize>| {
            let uses = 1 + chosen.iter().filter(|other| **other == choice).count();
            let enough = choice.map_or(Formula::truth(true), |index| {
                Formula::int(uses).at_most(&count(&entries[index]))
            });
            ([chosen.clone(), vec![choice]].concat(), guard.and(&enough))
        };
        all.iter()
            .flat_map(|partial| choices.iter().map(move |choice| with(partial, *choice)))
            .filter(|(_, guard)| guard.as_truth() != Some(false))
            .collect()
    };
    pattern.iter().fold(vec![(Vec::new(), Formula::truth(true))], extend)
}

impl Protocol {
    pub fn read(&self, state: &State, field: usize, index: &Formula) -> Formula {
        match state {
            State::Updated(number, written, at, value) if *written == field => {
                index.equals(at).choose(value, &self.cell(*number, field, index))
            }
            State::Any(number) | State::Updated(number, ..) => self.cell(*number, field, index),
            State::Created(contents) => {
                contents[field].substitute(&[INDEX.into()], std::slice::from_ref(index))
            }
        }
    }

    /// A formula over a constraint's variables, at these arguments and in this state.
    pub fn instance(
        &self,
        constraint: &Constraint,
        formula: &Formula,
        arguments: &[Formula],
        state: &State,
    ) -> Formula {
        formula.rewrite(&|leaf| match leaf.form() {
            Form::Variable(name) => constraint
                .names
                .iter()
                .position(|own| own == name)
                .map(|position| arguments[position].clone()),
            Form::Cell { field, .. } => {
                Some(self.read(state, *field, leaf.parts().first().unwrap_or(&Formula::int(0))))
            }
            _ => None,
        })
    }

    /// What holding these says of the state.
    pub fn known(&self, entries: &[Entry], state: &State) -> Formula {
        let mut facts: Vec<Formula> =
            entries.iter().map(|entry| Formula::int(0).at_most(&count(entry))).collect();
        for constraint in &self.constraints {
            let body = |arguments: Vec<Formula>| {
                self.instance(constraint, &constraint.body, &arguments, state)
            };
            if constraint.is_counted {
                for entry in entries.iter().filter(|entry| entry.view == constraint.pattern[0]) {
                    let at = |copies: Formula| {
                        Formula::int(1)
                            .at_most(&copies)
                            .implies(&body([entry.arguments.clone(), vec![copies]].concat()))
                    };
                    facts.extend([
                        at(count(entry)),
                        at(total(entries, entry.view, &entry.arguments)),
                    ]);
                }
            } else {
                for (chosen, guard) in assignments(&constraint.pattern, entries, false) {
                    facts.push(
                        guard.implies(&body(
                            chosen
                                .into_iter()
                                .flatten()
                                .flat_map(|index| entries[index].arguments.clone())
                                .collect(),
                        )),
                    );
                }
            }
        }
        Formula::all(facts)
    }
}

/// Where a path stands.
#[derive(Clone)]
struct Position {
    context: Vec<Formula>,
    held: Vec<Entry>,
    /// The states around a step whose view is not settled yet, and its place.
    step: Option<(State, State, Site)>,
}

struct Generator<'a> {
    protocol: &'a Protocol,
    fresh: usize,
    conditions: Vec<Condition>,
}

pub fn conditions(protocol: &Protocol, trace: &Trace) -> Vec<Condition> {
    let mut generator = Generator { protocol, fresh: 0, conditions: Vec::new() };
    generator.follow(trace, Position { context: Vec::new(), held: Vec::new(), step: None });
    generator.conditions
}

impl Generator<'_> {
    fn number(&mut self) -> usize {
        self.fresh += 1;
        self.fresh
    }

    fn variables(&mut self, count: usize) -> Vec<Formula> {
        (0..count).map(|_| Formula::variable(&format!("'{}", self.number()))).collect()
    }

    fn require(&mut self, at: &Position, fact: Formula, failure: &'static str, site: Site) {
        if fact.as_truth() != Some(true) {
            self.conditions.push(Condition {
                context: at.context.clone(),
                hypothesis: Formula::truth(true),
                goal: Goal::Fact(fact, failure),
                site,
            });
        }
    }

    fn follow(&mut self, trace: &Trace, mut at: Position) {
        let protocol = self.protocol;
        match trace {
            Trace::Split(fact, cases) => {
                for (fact, case) in [fact.clone(), fact.not()].into_iter().zip(&**cases) {
                    self.follow(
                        case,
                        Position {
                            context: [at.context.clone(), vec![fact]].concat(),
                            ..at.clone()
                        },
                    );
                }
            }
            Trace::Require(fact, failure, site, next) => {
                self.require(&at, fact.clone(), failure, *site);
                at.context.push(fact.clone());
                self.follow(next, at);
            }
            Trace::Assume(fact, next) => {
                at.context.push(fact.clone());
                self.follow(next, at);
            }
            Trace::Given(entries, facts, next) => {
                at.context
                    .extend([facts.clone(), protocol.known(entries, &State::Any(self.number()))]);
                self.follow(next, Position { held: entries.clone(), ..at });
            }
            Trace::Step(step, next) => {
                let (number, old, field) =
                    (self.number(), Formula::variable(&step.old), &protocol.fields[step.field]);
                let (before, in_range) =
                    (State::Any(number), |value| protocol.range(field.kind, value));
                if let Effect::Compare { expected, new, .. } = &step.effect {
                    self.require(
                        &at,
                        in_range(expected).and(&in_range(new)),
                        "this value may be out of range",
                        step.site,
                    );
                }
                at.context.extend([
                    protocol.known(&at.held, &before),
                    old.equals(&protocol.read(&before, step.field, &step.index)),
                ]);
                let way = |fact: Formula, new: Option<&Formula>| {
                    let after = new.map_or(before.clone(), |new| {
                        State::Updated(number, step.field, step.index.clone(), new.clone())
                    });
                    Position {
                        context: [at.context.clone(), vec![fact]].concat(),
                        held: at.held.clone(),
                        step: Some((before.clone(), after, step.site)),
                    }
                };
                match &step.effect {
                    Effect::Read => self.follow(next, way(Formula::truth(true), None)),
                    Effect::Write(new) => {
                        self.require(
                            &at,
                            in_range(new),
                            "this value may be out of range",
                            step.site,
                        );
                        self.follow(next, way(Formula::truth(true), Some(new)));
                    }
                    Effect::Compare { expected, new, is_weak, failure } => {
                        self.follow(next, way(old.equals(expected), Some(new)));
                        self.follow(
                            failure,
                            way(Formula::truth(*is_weak).or(&old.equals(expected).not()), None),
                        );
                    }
                }
            }
            Trace::Hold { entries, facts, site, next, .. } => {
                self.require(&at, facts.clone(), "this `local` condition may be false", *site);
                let is_step = at.step.is_some();
                let (before, after, site) = at.step.take().unwrap_or_else(|| {
                    let state = State::Any(self.number());
                    (state.clone(), state, *site)
                });
                if at.held != *entries || matches!(after, State::Updated(..)) {
                    self.preserve(
                        &at,
                        Change {
                            before: Some((before, at.held.clone())),
                            after: (after, entries.clone()),
                            is_step,
                        },
                        site,
                    );
                }
                self.follow(next, Position { held: entries.clone(), ..at });
            }
            Trace::Loop(_, body) => self.follow(body, at),
            Trace::Create(contents, entries, facts, site) => {
                self.require(&at, facts.clone(), "this `local` condition may be false", *site);
                self.preserve(
                    &at,
                    Change {
                        before: None,
                        after: (State::Created(contents.clone().into()), entries.clone()),
                        is_step: false,
                    },
                    *site,
                );
            }
            Trace::Panic(site) => self.require(&at, Formula::truth(false), "this may panic", *site),
            Trace::Again(..) | Trace::Return(_) => {}
        }
    }

    /// Each constraint holds afterwards, of any views that are this thread's new ones or other threads'.
    fn preserve(&mut self, at: &Position, change: Change, site: Site) {
        let (protocol, change) = (self.protocol, Rc::new(change));
        let (entries, has_others) = (&change.after.1, change.before.is_some());
        self.require(
            at,
            Formula::all(entries.iter().map(|entry| Formula::int(0).at_most(&count(entry)))),
            "a count of views may be negative",
            site,
        );
        for (index, constraint) in protocol.constraints.iter().enumerate() {
            let mut cases: Vec<(Vec<Formula>, Vec<Entry>, Formula)> = Vec::new();
            if constraint.is_counted {
                let (view, mut arguments) =
                    (constraint.pattern[0], self.variables(constraint.names.len() + 1));
                let (others, all) = (arguments.remove(0), arguments[arguments.len() - 1].clone());
                let own_arguments = arguments[..arguments.len() - 1].to_vec();
                let (own, some) =
                    (total(entries, view, &own_arguments), Formula::int(1).at_most(&all));
                let frame = |count: Formula| {
                    vec![Entry { view, arguments: own_arguments.clone(), count: Some(count) }]
                };
                cases.push((arguments.clone(), Vec::new(), some.and(&all.at_most(&own))));
                let is_sum = Formula::int(0)
                    .at_most(&others)
                    .and(&all.equals(&own.with(BinaryOp::Add, &others)));
                cases.extend(has_others.then(|| (arguments, frame(others), some.and(&is_sum))));
            } else {
                for (chosen, guard) in assignments(&constraint.pattern, entries, has_others) {
                    let (mut arguments, mut frame) = (Vec::new(), Vec::new());
                    for (choice, view) in chosen.into_iter().zip(&constraint.pattern) {
                        let own = choice.map_or_else(
                            || self.variables(protocol.views[*view].parameters.len()),
                            |index| entries[index].arguments.clone(),
                        );
                        frame.extend(choice.is_none().then(|| Entry {
                            view: *view,
                            arguments: own.clone(),
                            count: None,
                        }));
                        arguments.extend(own);
                    }
                    cases.push((arguments, frame, guard));
                }
            }
            for (arguments, frame, guard) in cases {
                let known = change.before.iter().map(|(state, held)| {
                    protocol.known(&[held.clone(), frame.clone()].concat(), state)
                });
                let (hypothesis, change) = (guard.and(&Formula::all(known)), change.clone());
                self.conditions.push(Condition {
                    context: at.context.clone(),
                    hypothesis,
                    goal: Goal::Constraint { index, arguments, frame, change },
                    site,
                });
            }
        }
    }
}

impl Condition {
    pub fn claim(&self, protocol: &Protocol) -> Formula {
        match &self.goal {
            Goal::Fact(fact, _) => fact.clone(),
            Goal::Constraint { index, arguments, change, .. } => protocol.instance(
                &protocol.constraints[*index],
                &protocol.constraints[*index].body,
                arguments,
                &change.after.0,
            ),
        }
    }
}
