//! Which calls a test makes, and on which threads.

use super::model::Undefined;
use super::{Real, Source, Subject};

/// How often arguments are drawn, before a `requires` is taken to be too narrow.
const DRAWS: usize = 200;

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

/// A call, by its phase and its position in that.
type Place = (usize, usize);

impl Scenario {
    /// One whose calls meet their `requires`, and by the specification all return in any order.
    pub fn random<T, State: Clone>(subject: &Subject<T, State>, seed: u64) -> Option<Self> {
        let mut random = fastrand::Rng::with_seed(seed);
        let lengths = [
            vec![random.usize(0..=3)],
            (0..random.usize(2..=3)).map(|_| random.usize(1..=3)).collect(),
            vec![random.usize(1..=4)],
        ]
        .concat();
        let (is_distinct, mut count) = (random.bool(), 0);
        let mut call = |methods: &[usize], is_allowed: &dyn Fn(Call) -> bool| {
            count += 1;
            let method = *random.choice(methods)?;
            let first = if is_distinct { count } else { random.u8(..3) };
            let numbers = [first].into_iter().chain((0..DRAWS).map(|_| random.u8(..128)));
            numbers.map(|number| Call { method, source: Source(number) }).find(|it| is_allowed(*it))
        };
        let constructors = Vec::from_iter(0..subject.constructors.len());
        let constructor = call(&constructors, &|it| subject.initial(it).is_some())?;
        let all = Vec::from_iter(0..subject.operations.len());
        let is_shared =
            |method: &usize| matches!(subject.operations[*method].real, Real::Shared(_));
        let shared: Vec<usize> = all.iter().copied().filter(is_shared).collect();
        let phase = |(phase, length): (usize, &usize)| {
            let methods = if phase == 0 || phase == lengths.len() - 1 { &all } else { &shared };
            (0..*length).filter_map(|_| call(methods, &|it| subject.allows(it))).collect()
        };
        let phases = lengths.iter().enumerate().map(phase).collect();
        let mut scenario = Self { seed, luck: seed, constructor, phases };
        while let Some((phase, position)) = scenario.doubtful_call(subject) {
            scenario.phases[phase].remove(position);
        }
        Some(scenario.without_idle_threads())
    }

    pub fn attempt(&self, number: usize) -> Self {
        Self { luck: self.seed.wrapping_add(number as u64), ..self.clone() }
    }

    /// The positions of the phases that run together.
    pub fn threads(&self) -> std::ops::Range<usize> {
        1..self.phases.len() - 1
    }

    fn without_idle_threads(mut self) -> Self {
        for phase in self.threads().rev() {
            if self.phases[phase].is_empty() {
                self.phases.remove(phase);
            }
        }
        self
    }

    /// Each with one call fewer.
    pub fn smaller<T, State: Clone>(
        &self,
        subject: &Subject<T, State>,
    ) -> impl Iterator<Item = Self> {
        let places = (0..self.phases.len())
            .flat_map(|phase| (0..self.phases[phase].len()).map(move |position| (phase, position)));
        let without = |(phase, position): Place| {
            let mut smaller = self.clone();
            smaller.phases[phase].remove(position);
            smaller.without_idle_threads()
        };
        places.map(without).filter(|smaller| smaller.doubtful_call(subject).is_none())
    }

    /// A call that in some order waits for ever, or takes a number out of its type.
    fn doubtful_call<T, State: Clone>(&self, subject: &Subject<T, State>) -> Option<Place> {
        self.doubtful_after(
            subject,
            &subject.initial(self.constructor)?,
            &mut vec![0; self.phases.len()],
        )
    }

    /// `done` counts the calls of each phase that have led to `state`.
    fn doubtful_after<T, State: Clone>(
        &self,
        subject: &Subject<T, State>,
        state: &State,
        done: &mut [usize],
    ) -> Option<Place> {
        let unfinished =
            (0..self.phases.len()).filter(|phase| done[*phase] < self.phases[*phase].len());
        let mut next: Vec<usize> = unfinished.collect();
        let first = *next.first()?;
        next.retain(|phase| *phase == first || (first > 0 && self.threads().contains(phase)));
        let mut waiting = Some((first, done[first]));
        for phase in next {
            match subject.step(state, self.phases[phase][done[phase]]) {
                Err(Undefined::Beyond) => return Some((phase, done[phase])),
                Err(Undefined::Waits) => {}
                Ok((after, _)) => {
                    waiting = None;
                    done[phase] += 1;
                    let found = self.doubtful_after(subject, &after, done);
                    done[phase] -= 1;
                    if found.is_some() {
                        return found;
                    }
                }
            }
        }
        waiting
    }
}
