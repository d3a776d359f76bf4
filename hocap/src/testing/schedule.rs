//! Running a scenario under many schedules, with shuttle.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use shuttle::scheduler::RandomScheduler;
use shuttle::{Config, FailurePersistence, MaxSteps, Runner};

use super::history::History;
use super::scenario::{Run, Scenario};
use super::{Failure, Subject};

const SCHEDULES: usize = 30;
/// A scenario that takes more steps is taken to be stuck.
const STEPS: usize = 100_000;

// Shuttle runs all its threads on the one that started it.
thread_local! {
    static IS_EXPLORING: Cell<bool> = const { Cell::new(false) };
    static HAS_SWITCHED: Cell<bool> = const { Cell::new(false) };
}

pub fn is_exploring() -> bool {
    IS_EXPLORING.get() && !std::thread::panicking()
}

/// A point where another thread may run.
pub fn switch() {
    HAS_SWITCHED.set(true);
    if is_exploring() {
        shuttle::thread::sleep(Duration::ZERO);
    }
}

/// Whether the scenario's first call uses `hocap::sync`. If not, there is nothing to explore.
pub fn has_switches<T, State>(subject: &Subject<T, State>, scenario: &Scenario) -> bool {
    let mut single = scenario.clone();
    single.phases[1].truncate(1);
    let run = Run::new(subject, &single);
    HAS_SWITCHED.set(false);
    run.phase(subject, &single, 1);
    HAS_SWITCHED.get()
}

fn once<T: Send + Sync + 'static, State: 'static>(
    subject: &Subject<T, State>,
    scenario: &Scenario,
) -> History {
    let run = Arc::new(Run::new(subject, scenario));
    let mut events = run.phase(subject, scenario, 0);
    let spawn = |phase| {
        let (run, subject, scenario) = (run.clone(), subject.clone(), scenario.clone());
        shuttle::thread::spawn(move || run.phase(&subject, &scenario, phase))
    };
    let threads: Vec<_> = scenario.threads().map(spawn).collect();
    events.extend(threads.into_iter().flat_map(|thread| thread.join().unwrap_or_default()));
    events.extend(run.phase(subject, scenario, scenario.threads().end));
    History(events)
}

pub(super) fn explore<T: Send + Sync + 'static, State: Clone + 'static>(
    subject: &Subject<T, State>,
    scenario: &Scenario,
) -> Option<Failure> {
    let mut config = Config::new();
    (config.failure_persistence, config.max_steps) =
        (FailurePersistence::None, MaxSteps::FailAfter(STEPS));
    // Real code needs more than shuttle's default, in a debug build above all.
    config.stack_size = 1 << 20;
    let runner = Runner::new(RandomScheduler::new_from_seed(scenario.luck, SCHEDULES), config);
    let found: Arc<OnceLock<History>> = Arc::default();
    let (subject, scenario, slot) = (subject.clone(), scenario.clone(), found.clone());
    let run = move || {
        let history = once(&subject, &scenario);
        if !history.is_linearizable(&subject, &scenario) {
            slot.get_or_init(|| history);
        }
    };
    IS_EXPLORING.set(true);
    let finished = catch_unwind(AssertUnwindSafe(|| runner.run(run)));
    IS_EXPLORING.set(false);
    let history = Arc::into_inner(found).and_then(OnceLock::into_inner);
    history.map(Failure::NotLinearizable).or(finished.is_err().then_some(Failure::Stuck))
}
