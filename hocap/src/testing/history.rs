//! What a run did, and whether some order of its calls explains it.

use super::Subject;
use super::scenario::{Call, Scenario};
use super::timeline::{self, Span};

#[derive(Clone)]
pub struct Event {
    pub call: Call,
    pub phase: usize,
    pub start: usize,
    /// When it returned, and its result.
    pub end: Option<(usize, String)>,
}

#[derive(Default)]
pub struct History(pub Vec<Event>);

/// Tries each call that may come next. A history is short, and only a few of its calls overlap.
fn explains<T, State: Clone>(subject: &Subject<T, State>, state: &State, left: &[&Event]) -> bool {
    let Some(first_end) = left.iter().filter_map(|event| Some(event.end.as_ref()?.0)).min() else {
        return true;
    };
    left.iter().enumerate().filter(|(_, event)| event.start < first_end).any(|(position, event)| {
        subject.step(state, event.call).is_ok_and(|(next, result)| {
            event.end.as_ref().is_some_and(|(_, real)| *real == result)
                && explains(subject, &next, &[&left[..position], &left[position + 1..]].concat())
        })
    })
}

impl History {
    pub fn is_complete(&self) -> bool {
        self.0.iter().all(|event| event.end.is_some())
    }

    pub fn is_linearizable<T, State: Clone>(
        &self,
        subject: &Subject<T, State>,
        scenario: &Scenario,
    ) -> bool {
        let initial = subject.initial(scenario.constructor);
        initial.is_some_and(|state| explains(subject, &state, &Vec::from_iter(&self.0)))
    }

    pub fn timeline<T, State>(&self, subject: &Subject<T, State>, scenario: &Scenario) -> String {
        let (columns, Call { method, source }) = (scenario.threads().end, scenario.constructor);
        let span = |event: &Event| Span {
            column: event.phase % columns,
            call: subject.operations[event.call.method].signature.describe(event.call.source),
            start: event.start,
            end: event.end.clone(),
        };
        let spans: Vec<Span> = self.0.iter().map(span).collect();
        timeline::draw(&subject.constructors[method].signature.describe(source), columns, &spans)
    }
}
