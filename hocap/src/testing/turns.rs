//! Real threads that take turns in a seeded order. Each keeps its own thread-locals.
//!
//! A thread may block on something that has no schedule point, such as a `Condvar`. Whoever watches
//! the run then passes its turn on, and it waits for another when it next comes to a point.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::run::locked;

/// Threads that come to so many points without ending are taken to be stuck.
const STEPS: usize = 100_000;
/// A change of thread is slow, so after so many points there is one only now and then.
const EAGER_STEPS: usize = 1_000;
const RARELY: usize = 100;
/// A thread that is not known to sleep loses its turn after so many looks that saw no step.
const LOOKS: usize = 50;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Ready,
    Running,
    /// It has lost its turn outside a schedule point.
    Away,
    Done,
}

#[derive(Default)]
struct Table {
    random: fastrand::Rng,
    threads: Vec<Status>,
    /// Where Linux tells what each thread is doing.
    files: Vec<Option<PathBuf>>,
    turn: Option<usize>,
    steps: usize,
    /// Also counts the points that were reached while a thread was away.
    points: usize,
    idle_looks: usize,
}

impl Table {
    fn pass_turn(&mut self) {
        let ready = (0..self.threads.len()).filter(|it| self.threads[*it] == Status::Ready);
        self.turn = self.random.choice(Vec::from_iter(ready));
        self.idle_looks = 0;
    }
}

#[derive(Default)]
pub struct Turns {
    table: Mutex<Table>,
    changed: Condvar,
}

thread_local!(static SEAT: RefCell<Option<(Arc<Turns>, usize)>> = const { RefCell::new(None) });

fn seat() -> Option<(Arc<Turns>, usize)> {
    SEAT.try_with(|seat| seat.borrow().clone()).ok()?.filter(|_| !thread::panicking())
}

pub fn is_exploring() -> bool {
    seat().is_some()
}

/// A point at which [`linearizable!`](crate::linearizable) may let another thread run. Anywhere else
/// it does nothing. Call it around each operation of a primitive that [`sync`](crate::sync) lacks.
pub fn schedule_point() {
    if let Some((turns, me)) = seat() {
        turns.step(me);
    }
}

fn sleeps(file: &PathBuf) -> bool {
    let text = std::fs::read_to_string(file).unwrap_or_default();
    text.rsplit_once(") ").is_some_and(|(_, fields)| fields.starts_with('S'))
}

impl Turns {
    pub fn seed(&self, seed: u64) {
        locked(&self.table).random.seed(seed);
    }

    pub fn points(&self) -> usize {
        locked(&self.table).points
    }

    pub fn is_stuck(&self) -> bool {
        locked(&self.table).steps > STEPS
    }

    /// Runs each job on a thread of its own, and returns when all have ended.
    pub fn run<Job: FnOnce() + Send>(self: &Arc<Self>, jobs: Vec<Job>) {
        let mut table = locked(&self.table);
        (table.threads, table.files) = (vec![Status::Ready; jobs.len()], vec![None; jobs.len()]);
        table.steps = 0;
        table.pass_turn();
        drop(table);
        thread::scope(|scope| {
            for (me, job) in jobs.into_iter().enumerate() {
                scope.spawn(move || self.take_part(me, job));
            }
        });
    }

    fn take_part(self: &Arc<Self>, me: usize, job: impl FnOnce()) {
        let own = std::fs::read_link("/proc/thread-self").ok();
        let mut table = locked(&self.table);
        table.files[me] = own.map(|own| PathBuf::from("/proc").join(own).join("stat"));
        self.await_turn(table, me);
        SEAT.set(Some((self.clone(), me)));
        job();
        SEAT.set(None);
        let mut table = locked(&self.table);
        table.threads[me] = Status::Done;
        if table.turn == Some(me) {
            table.pass_turn();
            self.changed.notify_all();
        }
    }

    /// A run that is stuck stays as it is: unwinding from here could break the code's invariants.
    fn await_turn(&self, table: MutexGuard<Table>, me: usize) {
        let waits = |table: &mut Table| table.turn != Some(me) || table.steps > STEPS;
        let mut table =
            self.changed.wait_while(table, waits).unwrap_or_else(PoisonError::into_inner);
        (table.threads[me], table.idle_looks) = (Status::Running, 0);
    }

    fn step(&self, me: usize) {
        let mut table = locked(&self.table);
        table.points += 1;
        // The others may well spin until it is back.
        table.steps += usize::from(!table.threads.contains(&Status::Away));
        table.threads[me] = Status::Ready;
        let is_due = table.steps < EAGER_STEPS || table.points.is_multiple_of(RARELY);
        if table.turn.is_none() || (table.turn == Some(me) && is_due) {
            table.pass_turn();
            if table.turn != Some(me) {
                self.changed.notify_all();
            }
        }
        self.await_turn(table, me);
    }

    /// Passes the turn on if its thread seems to be blocked. To be called every millisecond or so.
    pub fn look(&self) {
        let mut table = locked(&self.table);
        let Some(holder) = table.turn.filter(|it| table.threads[*it] == Status::Running) else {
            return;
        };
        table.idle_looks += 1;
        let (looks, file) = (table.idle_looks, table.files[holder].clone());
        // With the table locked, the thread could be asleep for that.
        drop(table);
        if looks > LOOKS || (looks > 1 && file.as_ref().is_some_and(sleeps)) {
            let mut table = locked(&self.table);
            if table.idle_looks == looks && table.turn == Some(holder) {
                table.threads[holder] = Status::Away;
                table.pass_turn();
                self.changed.notify_all();
            }
        }
    }
}
