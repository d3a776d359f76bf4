//! Running a scenario many times on real threads.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc;
use std::time::Duration;
use std::{hint, thread};

use super::history::{Event, History};
use super::scenario::{Run, Scenario};
use super::{Failure, Subject};

const ROUNDS: usize = 100;
/// A scenario that takes longer is taken to be stuck.
const PATIENCE: Duration = Duration::from_secs(60);

/// Spins, so that threads that have a core start together; then yields to those that have none.
fn wait_until(arrived: &AtomicUsize, count: usize) {
    for spins in (0u32..).take_while(|_| arrived.load(SeqCst) < count) {
        if spins < 2000 { hint::spin_loop() } else { thread::yield_now() }
    }
}

fn rounds<T: Sync, State: Clone>(
    subject: &Subject<T, State>,
    scenario: &Scenario,
) -> Option<History> {
    let runs: Vec<Run<T>> = (0..ROUNDS).map(|_| Run::new(subject, scenario)).collect();
    let mut histories: Vec<Vec<Event>> =
        runs.iter().map(|run| run.phase(subject, scenario, 0)).collect();
    let arrived = AtomicUsize::new(0);
    let work = |phase: usize| {
        let round = |(number, run): (usize, &Run<T>)| {
            arrived.fetch_add(1, SeqCst);
            wait_until(&arrived, (number + 1) * scenario.threads().len());
            // The last to arrive is always ahead, unless each waits a little.
            (0..fastrand::u8(..32)).for_each(|_| hint::spin_loop());
            run.phase(subject, scenario, phase)
        };
        runs.iter().enumerate().map(round).collect::<Vec<_>>()
    };
    thread::scope(|scope| {
        let threads: Vec<_> =
            scenario.threads().map(|phase| scope.spawn(move || work(phase))).collect();
        for rounds in threads.into_iter().filter_map(|thread| thread.join().ok()) {
            histories.iter_mut().zip(rounds).for_each(|(history, events)| history.extend(events));
        }
    });
    let finish = |(mut events, run): (Vec<Event>, &Run<T>)| {
        events.extend(run.phase(subject, scenario, scenario.threads().end));
        History(events)
    };
    histories
        .into_iter()
        .zip(&runs)
        .map(finish)
        .find(|history| !history.is_linearizable(subject, scenario))
}

pub(super) fn race<T: Sync + 'static, State: Clone + 'static>(
    subject: &Subject<T, State>,
    scenario: &Scenario,
) -> Option<Failure> {
    let (subject, scenario, (sender, outcome)) =
        (subject.clone(), scenario.clone(), mpsc::channel());
    // Not joined, so that a deadlock is reported and does not hang the test.
    let worker = thread::spawn(move || sender.send(rounds(&subject, &scenario)).is_ok());
    match outcome.recv_timeout(PATIENCE) {
        Ok(history) => history.map(Failure::NotLinearizable),
        Err(mpsc::RecvTimeoutError::Timeout) => Some(Failure::Stuck),
        // A constructor, a destructor or the model has panicked.
        Err(mpsc::RecvTimeoutError::Disconnected) => {
            worker.join().map(|_| None).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        }
    }
}
