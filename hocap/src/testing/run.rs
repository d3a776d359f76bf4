//! One run of a scenario on the real type, and the record of it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::history::{Event, History};
use super::scenario::{Call, Scenario};
use super::{Real, Subject};

/// A panic of the code under test is caught, so poison says nothing here.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It can be read while a call is stuck.
pub struct Log {
    clock: AtomicUsize,
    /// Each has a lock of its own, so that the threads do not meet here.
    phases: Vec<Mutex<Vec<Event>>>,
}

impl Log {
    pub fn new(scenario: &Scenario) -> Self {
        let phases = scenario.phases.iter().map(|_| Mutex::default()).collect();
        Self { clock: AtomicUsize::new(0), phases }
    }

    /// How many calls have begun, and ended.
    pub fn time(&self) -> usize {
        self.clock.load(SeqCst)
    }

    pub fn history(&self) -> History {
        History(self.phases.iter().flat_map(|events| locked(events).clone()).collect())
    }

    fn record(&self, phase: usize, call: Call, make: impl FnOnce() -> String) {
        let start = self.clock.fetch_add(1, SeqCst);
        locked(&self.phases[phase]).push(Event { call, phase, start, end: None });
        let result = catch_unwind(AssertUnwindSafe(make)).unwrap_or("a panic".into());
        let end = self.clock.fetch_add(1, SeqCst);
        if let Some(event) = locked(&self.phases[phase]).last_mut() {
            event.end = Some((end, result));
        }
    }
}

pub struct Run<'a, T, State> {
    subject: &'a Subject<T, State>,
    scenario: &'a Scenario,
    log: &'a Log,
    value: T,
}

impl<'a, T, State> Run<'a, T, State> {
    pub fn new(subject: &'a Subject<T, State>, scenario: &'a Scenario, log: &'a Log) -> Self {
        let Call { method, source } = scenario.constructor;
        Self { subject, scenario, log, value: (subject.constructors[method].real)(source) }
    }

    /// The first phase or the last.
    pub fn alone(&mut self, phase: usize) {
        for call in &self.scenario.phases[phase] {
            self.log.record(phase, *call, || match self.subject.operations[call.method].real {
                Real::Shared(make) => make(&self.value, call.source),
                Real::Exclusive(make) => make(&mut self.value, call.source),
            });
        }
    }

    /// One of the phases that run together.
    pub fn beside_others(&self, phase: usize) {
        for call in &self.scenario.phases[phase] {
            if let Real::Shared(make) = self.subject.operations[call.method].real {
                self.log.record(phase, *call, || make(&self.value, call.source));
            }
        }
    }
}
