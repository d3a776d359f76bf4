//! Runs are made on a thread of their own, so that a call that never returns is reported.

use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;
use std::{panic, thread};

use super::Failure;
use super::run::{Log, locked};
use super::scenario::Scenario;
use super::turns::Turns;

/// Runs are stuck after so many looks, a millisecond apart, in which no call began or ended.
const PATIENCE: usize = 5_000;

/// What the runs of one scenario share with their watcher.
#[derive(Default)]
pub struct Progress {
    pub turns: Arc<Turns>,
    logs: Mutex<Vec<Arc<Log>>>,
}

impl Progress {
    pub fn new_log(&self, scenario: &Scenario) -> Arc<Log> {
        let log = Arc::new(Log::new(scenario));
        locked(&self.logs).push(log.clone());
        log
    }

    fn time(&self) -> usize {
        locked(&self.logs).iter().map(|log| 1 + log.time()).sum()
    }

    fn stuck(&self, was_quick: bool) -> Failure {
        let logs = locked(&self.logs);
        let history = logs.iter().map(|log| log.history()).find(|it| !it.is_complete());
        Failure::Stuck { history: history.unwrap_or_default(), was_quick }
    }
}

/// The threads of a run that is stuck are left behind.
pub(super) fn watched(
    runs: impl FnOnce(&Progress) -> Option<Failure> + Send + 'static,
) -> Option<Failure> {
    let (progress, (sender, outcome)) = (Arc::new(Progress::default()), mpsc::channel());
    let shared = progress.clone();
    let worker = thread::spawn(move || sender.send(runs(&shared)).is_ok());
    let (mut time, mut idle) = (0, 0);
    loop {
        match outcome.recv_timeout(Duration::from_millis(1)) {
            Ok(failure) => return failure,
            // A constructor or a destructor has panicked.
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                return worker
                    .join()
                    .map_or_else(|payload| panic::resume_unwind(payload), |_| None);
            }
            Err(mpsc::RecvTimeoutError::Timeout) => progress.turns.look(),
        }
        let now = progress.time();
        (time, idle) = (now, if now == time { idle + 1 } else { 0 });
        if progress.turns.is_stuck() || idle > PATIENCE {
            return Some(progress.stuck(idle <= PATIENCE));
        }
    }
}
