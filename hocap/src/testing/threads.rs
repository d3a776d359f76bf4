//! The two ways to run a scenario many times: in seeded schedules, and on threads that race.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::{hint, thread};

use super::run::Run;
use super::scenario::Scenario;
use super::watch::Progress;
use super::{Failure, Subject};

const SCHEDULES: usize = 30;
const ROUNDS: usize = 100;

pub(super) fn explore<T: Send + Sync, State: Clone>(
    subject: &Subject<T, State>,
    scenario: &Scenario,
    progress: &Progress,
) -> Option<Failure> {
    let turns = &progress.turns;
    turns.seed(scenario.luck);
    for _ in 0..SCHEDULES {
        let log = progress.new_log(scenario);
        let mut run = Run::new(subject, scenario, &log);
        turns.run(vec![|| run.alone(0)]);
        let shared = &run;
        turns.run(scenario.threads().map(|phase| move || shared.beside_others(phase)).collect());
        turns.run(vec![|| run.alone(scenario.threads().end)]);
        let history = log.history();
        if !history.is_linearizable(subject, scenario) {
            return Some(Failure::NotLinearizable(history));
        } else if turns.points() == 0 {
            break;
        }
    }
    None
}

/// Spins, so that threads that have a core start together; then yields to those that have none.
fn wait_until(arrived: &AtomicUsize, count: usize) {
    for spins in (0u32..).take_while(|_| arrived.load(SeqCst) < count) {
        match spins {
            ..2_000 => hint::spin_loop(),
            2_000..100_000 => thread::yield_now(),
            // Another thread may be stuck, and this one is then left behind too.
            _ => thread::sleep(std::time::Duration::from_millis(1)),
        }
    }
}

pub(super) fn race<T: Sync, State: Clone>(
    subject: &Subject<T, State>,
    scenario: &Scenario,
    progress: &Progress,
) -> Option<Failure> {
    let logs: Vec<_> = (0..ROUNDS).map(|_| progress.new_log(scenario)).collect();
    let mut runs: Vec<_> = logs.iter().map(|log| Run::new(subject, scenario, log)).collect();
    runs.iter_mut().for_each(|run| run.alone(0));
    let arrived = AtomicUsize::new(0);
    let work = |phase: usize| {
        for (number, run) in runs.iter().enumerate() {
            arrived.fetch_add(1, SeqCst);
            wait_until(&arrived, (number + 1) * scenario.threads().len());
            // The last to arrive is always ahead, unless each waits a little.
            (0..fastrand::u8(..32)).for_each(|_| hint::spin_loop());
            run.beside_others(phase);
        }
    };
    thread::scope(|scope| {
        scenario.threads().for_each(|phase| _ = scope.spawn(move || work(phase)))
    });
    runs.iter_mut().for_each(|run| run.alone(scenario.threads().end));
    let mut histories = logs.iter().map(|log| log.history());
    histories
        .find(|history| !history.is_linearizable(subject, scenario))
        .map(Failure::NotLinearizable)
}
