//! Which calls a test makes, and on which threads.

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use super::history::Event;
use super::{Source, Subject};

#[derive(Clone, Copy)]
pub struct Call {
    /// Among the constructors, or among the operations.
    pub method: usize,
    pub source: Source,
}

#[derive(Clone)]
pub struct Scenario {
    pub seed: u64,
    /// For the schedules.
    pub luck: u64,
    pub constructor: Call,
    /// The first runs alone, then all but the last together, and then the last alone to see what they left.
    pub phases: Vec<Vec<Call>>,
}

impl Scenario {
    pub fn random<T, State>(subject: &Subject<T, State>, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let lengths = [
            vec![random.usize(0..=3)],
            (0..random.usize(2..=3)).map(|_| random.usize(1..=3)).collect(),
            vec![random.usize(1..=4)],
        ]
        .concat();
        let (is_distinct, mut count) = (random.bool(), 0);
        let mut call = |methods: usize| {
            count += 1;
            Call {
                method: random.usize(..methods),
                source: Source(if is_distinct { count } else { random.u8(..3) }),
            }
        };
        let constructor = call(subject.constructors.len());
        let phases = lengths
            .into_iter()
            .map(|length| (0..length).map(|_| call(subject.operations.len())).collect())
            .collect();
        Self { seed, luck: seed, constructor, phases }
    }

    pub fn attempt(&self, number: usize) -> Self {
        Self { luck: self.seed.wrapping_add(number as u64), ..self.clone() }
    }

    /// The positions of the phases that run together.
    pub fn threads(&self) -> std::ops::Range<usize> {
        1..self.phases.len() - 1
    }

    /// Each with one call fewer.
    pub fn smaller(&self) -> Vec<Self> {
        let without = |phase: usize, position: usize| {
            let mut smaller = self.clone();
            smaller.phases[phase].remove(position);
            if smaller.phases[phase].is_empty() && self.threads().contains(&phase) {
                smaller.phases.remove(phase);
            }
            smaller
        };
        (0..self.phases.len())
            .flat_map(|phase| {
                (0..self.phases[phase].len()).map(move |position| without(phase, position))
            })
            .collect()
    }

    pub fn listing<T, State>(&self, subject: &Subject<T, State>) -> String {
        self.phases.iter().enumerate().fold(String::new(), |mut text, (phase, calls)| {
            let calls: Vec<String> =
                calls.iter().map(|call| subject.operations[call.method].0(call.source)).collect();
            let place = if self.threads().contains(&phase) {
                format!("thread {phase}")
            } else {
                "main".into()
            };
            let _ = writeln!(text, "{place}: {}", calls.join("; "));
            text
        })
    }
}

/// One run of a scenario.
pub struct Run<T> {
    value: T,
    clock: AtomicUsize,
}

impl<T> Run<T> {
    pub fn new<State>(subject: &Subject<T, State>, scenario: &Scenario) -> Self {
        Self {
            value: subject.constructors[scenario.constructor.method].1(scenario.constructor.source),
            clock: AtomicUsize::new(0),
        }
    }

    pub fn phase<State>(
        &self,
        subject: &Subject<T, State>,
        scenario: &Scenario,
        phase: usize,
    ) -> Vec<Event> {
        let each = |call: &Call| {
            let start = self.clock.fetch_add(1, SeqCst);
            let result = catch_unwind(AssertUnwindSafe(|| {
                subject.operations[call.method].1(&self.value, call.source)
            }));
            Event {
                call: *call,
                phase,
                start,
                end: self.clock.fetch_add(1, SeqCst),
                result: result.unwrap_or("a panic".into()),
            }
        };
        scenario.phases[phase].iter().map(each).collect()
    }
}
