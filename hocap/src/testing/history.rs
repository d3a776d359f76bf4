//! What a run did, and whether some order of its calls explains it.

use std::fmt::Write;

use super::Subject;
use super::scenario::{Call, Scenario};

pub struct Event {
    pub call: Call,
    pub phase: usize,
    pub start: usize,
    pub end: usize,
    pub result: String,
}

pub struct History(pub Vec<Event>);

/// Tries each call that may come next. A history is short, and only a few of its calls overlap.
fn explains<T, State: Clone>(subject: &Subject<T, State>, state: &State, left: &[&Event]) -> bool {
    let Some(first_end) = left.iter().map(|event| event.end).min() else { return true };
    left.iter().enumerate().filter(|(_, event)| event.start < first_end).any(|(position, event)| {
        let mut next = state.clone();
        subject.operations[event.call.method].2(&mut next, event.call.source) == event.result
            && explains(subject, &next, &[&left[..position], &left[position + 1..]].concat())
    })
}

impl History {
    pub fn is_linearizable<T, State: Clone>(
        &self,
        subject: &Subject<T, State>,
        scenario: &Scenario,
    ) -> bool {
        let initial =
            subject.constructors[scenario.constructor.method].2(scenario.constructor.source);
        explains(subject, &initial, &self.0.iter().collect::<Vec<_>>())
    }

    /// One column for each thread, and time going down.
    pub fn timeline<T, State>(&self, subject: &Subject<T, State>, scenario: &Scenario) -> String {
        let columns = scenario.threads().end;
        let mut rows = vec![vec![String::new(); columns]; 2 * self.0.len() + 2];
        rows[0] = (0..columns)
            .map(|column| if column == 0 { "main".into() } else { format!("thread {column}") })
            .collect();
        rows[1][0] =
            subject.constructors[scenario.constructor.method].0(scenario.constructor.source);
        for event in &self.0 {
            let (column, call) =
                (event.phase % columns, subject.operations[event.call.method].0(event.call.source));
            rows[event.start + 2..event.end + 2]
                .iter_mut()
                .for_each(|row| row[column] = "│".into());
            // A call that nothing overlaps takes one row.
            let (opening, closing) = match event.start + 1 == event.end {
                true => (String::new(), format!("{call} = {}", event.result)),
                false => (format!("┌ {call}"), format!("└ = {}", event.result)),
            };
            (rows[event.start + 2][column], rows[event.end + 2][column]) = (opening, closing);
        }
        rows.retain(|row| row.iter().any(|cell| !cell.is_empty() && cell != "│"));
        let width = |column: usize| {
            rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0) + 3
        };
        rows.iter().fold(String::new(), |mut text, row| {
            let line: String = row
                .iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:0$}", width(column)))
                .collect();
            let _ = writeln!(text, "{}", line.trim_end());
            text
        })
    }
}
