//! Which thread goes on. One is interrupted only before a shared step, and only so often in a run.

use super::machine::{Machine, Next, Waiting};
use super::search::{Halt, Run, Trail};
use super::value::{Address, Value};
use crate::text::Site;

/// How often in a run a thread is interrupted, or a step fails that only may.
pub const DEVIATIONS: usize = 2;
/// A thread that takes so many shared steps in a row may be spinning, and gives way.
const LONGEST_TURN: usize = 40;

#[derive(Default)]
pub struct Thread<'a> {
    /// `None` once it has ended.
    next: Option<Next<'a>>,
    stack: Vec<Waiting<'a>>,
    scope: Option<Address>,
    pub result: Option<Value<'a>>,
    /// When it took its first step, and when it ended.
    pub start: Option<usize>,
    pub end: usize,
    /// Where another thread came in.
    pub interrupted: Option<Site>,
}

#[derive(Default)]
pub struct Threads<'a> {
    pub all: Vec<Thread<'a>>,
    /// The one that took the last step.
    pub current: usize,
    turn: usize,
    clock: usize,
    deviations: usize,
}

impl<'a> Threads<'a> {
    pub fn spawn(&mut self, next: Next<'a>, scope: Option<Address>) -> usize {
        self.all.push(Thread { next: Some(next), scope, ..Thread::default() });
        self.all.len() - 1
    }

    pub fn result_of(&self, handle: &Value) -> Option<Value<'a>> {
        self.all.get(usize::try_from(&handle.number().ok()?.value).ok()?)?.result.clone()
    }

    pub fn has_running_in(&self, scope: Address) -> bool {
        self.all.iter().any(|thread| thread.scope == Some(scope) && thread.result.is_none())
    }

    /// Whether something happens now that need not.
    pub fn may_deviate(&mut self, trail: &mut Trail) -> bool {
        let deviates = self.deviations < DEVIATIONS && trail.choose(2) == 1;
        self.deviations += usize::from(deviates);
        deviates
    }

    /// Whether the run depends on more than its inputs.
    pub fn is_by_chance(&self) -> bool {
        self.deviations > 0 || self.all.iter().any(|thread| thread.scope.is_some())
    }

    pub fn now(&self) -> usize {
        self.clock
    }

    fn tick(&mut self) -> usize {
        self.clock += 1;
        self.clock - 1
    }
}

impl<'a> Machine<'a, '_> {
    fn can_go_on(&mut self, thread: usize) -> bool {
        match &self.threads.all[thread].next {
            Some(Next::Shared(term, _, values)) => !self.is_blocked(term, &values.clone()),
            other => other.is_some(),
        }
    }

    fn next_thread(&mut self) -> Run<usize> {
        let (current, count) = (self.threads.current, self.threads.all.len());
        let mut others: Vec<usize> = (1..count).map(|step| (current + step) % count).collect();
        others.retain(|thread| self.can_go_on(*thread));
        if self.can_go_on(current) {
            if others.is_empty()
                || (self.threads.turn < LONGEST_TURN && !self.threads.may_deviate(self.trail))
            {
                return Ok(current);
            }
            let thread = &mut self.threads.all[current];
            if let Some(Next::Shared(_, scope, _)) = &thread.next {
                thread.interrupted = thread.interrupted.or(scope.site());
            }
        }
        self.threads.turn = 0;
        // Nothing is claimed of a run in which all threads wait.
        others.get(self.trail.choose(others.len())).copied().ok_or(Halt::Abandoned)
    }

    /// Goes on until a thread ends, and tells which.
    pub fn run_until_one_ends(&mut self) -> Run<usize> {
        loop {
            let index = self.next_thread()?;
            (self.threads.current, self.threads.turn) = (index, self.threads.turn + 1);
            let is_new = self.threads.all[index].start.is_none();
            if is_new {
                self.threads.all[index].start = Some(self.threads.tick());
            }
            // What a thread does before its first shared step, no other can see.
            if self.take_step(index)?
                || (is_new && self.can_go_on(index) && self.take_step(index)?)
            {
                self.threads.all[index].end = self.threads.tick();
                return Ok(index);
            }
        }
    }

    /// A shared step, and all up to the next. Tells whether the thread has ended.
    fn take_step(&mut self, index: usize) -> Run<bool> {
        let thread = &mut self.threads.all[index];
        let (mut next, mut stack) =
            (thread.next.take().ok_or(Halt::Abandoned)?, std::mem::take(&mut thread.stack));
        if let Next::Shared(term, scope, values) = &next {
            next =
                self.shared_step(term, values, &mut stack).map_err(|halt| halt.at(scope.site()))?;
        }
        let (outcome, thread) = (self.advance(next, &mut stack)?, &mut self.threads.all[index]);
        match outcome {
            Ok(result) => thread.result = Some(result),
            Err(next) => (thread.next, thread.stack) = (Some(next), stack),
        }
        Ok(thread.result.is_some())
    }

    pub fn result_of(&mut self, thread: usize) -> Run<Value<'a>> {
        loop {
            if let Some(result) = &self.threads.all[thread].result {
                return Ok(result.clone());
            }
            self.run_until_one_ends()?;
        }
    }
}
