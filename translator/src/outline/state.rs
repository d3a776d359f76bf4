//! The shared state, and what holding views says of it.

use std::rc::Rc;

use super::formula::{Form, Formula};
use super::protocol::{Constraint, Entry, Protocol};
use super::trace::INDEX;
use crate::infer::BinaryOp;

#[derive(Clone)]
pub enum State {
    /// Any state; each has a number.
    Any(usize),
    /// That state, with a value at a field and an index.
    Updated(usize, usize, Formula, Formula),
    Created(Rc<[Formula]>),
}

pub fn count(entry: &Entry) -> Formula {
    entry.count.clone().unwrap_or_else(|| Formula::int(1))
}

/// The copies among `entries` of this very view.
pub fn total(entries: &[Entry], view: usize, arguments: &[Formula]) -> Formula {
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
pub fn assignments(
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
