//! Tries one run after another. Each is a plain run on numbers, so one that fails is its own replay.
//!
//! A run notes each choice that it made and each condition that it met. A later run repeats it up to
//! one of those, and goes the other way there.

use std::collections::VecDeque;
use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::number::Number;
use super::solver::{Answer, Condition, Solver};
use crate::infer::BinaryOp;
use crate::text::Site;

/// A branch on the inputs is tried the other way in so many rounds of a loop.
pub const ROUNDS: usize = 16;
/// A run that meets more conditions is given up.
const LONGEST: usize = 400;

/// Why a run ends early.
pub enum Halt {
    /// The program panics or misuses memory, in this statement.
    Fault(&'static str, Option<Site>),
    /// It says nothing: it is over a limit, breaks a `requires`, or does what is not interpreted.
    Abandoned,
}

impl Halt {
    pub fn at(self, site: Option<Site>) -> Self {
        if let Self::Fault(why, None) = self { Self::Fault(why, site) } else { self }
    }
}

pub type Run<T> = Result<T, Halt>;

enum Turn {
    Choice { taken: usize, count: usize },
    Branch { condition: Condition, may_change: bool },
}

/// What a run is told, and what it has done with that.
#[derive(Default)]
pub struct Trail {
    inputs: Vec<BigInt>,
    choices: VecDeque<usize>,
    drawn: usize,
    turns: Vec<Turn>,
    /// How often each branch has depended on the inputs.
    visits: FxHashMap<usize, usize>,
    /// The steps that the run may still take.
    pub fuel: usize,
}

impl Trail {
    /// One of `0..count`. The first is tried first.
    pub fn choose(&mut self, count: usize) -> usize {
        if count < 2 {
            return 0;
        }
        let taken = self.choices.pop_front().unwrap_or(0) % count;
        self.turns.push(Turn::Choice { taken, count });
        taken
    }

    /// Any number from `low` to `high`. At first the inputs are small and all different.
    pub fn input(&mut self, low: BigInt, high: BigInt) -> Number {
        if self.drawn == self.inputs.len() {
            self.inputs.push((self.drawn + 1).into());
        }
        let value = &mut self.inputs[self.drawn];
        *value = value.clone().clamp(low.clone(), high.clone());
        let number = Number::input(self.drawn, value.clone());
        self.drawn += 1;
        let at_most = |a: &Number, b: &Number| a.compare(BinaryOp::Le, b);
        self.note(
            &at_most(&Number::of(low), &number).and(&at_most(&number, &Number::of(high))),
            false,
        );
        number
    }

    fn note(&mut self, fact: &Number, may_change: bool) {
        let condition = fact.formula.clone().map(|formula| (formula, fact.is_true()));
        self.turns.extend(condition.map(|condition| Turn::Branch { condition, may_change }));
    }

    /// `place` tells this branch from others, unless it is in no loop.
    pub fn branch(&mut self, fact: &Number, place: Option<usize>) -> Run<bool> {
        if fact.formula.is_some() {
            let visits =
                place.map(|place| self.visits.entry(place).and_modify(|it| *it += 1).or_default());
            let may_change = visits.is_none_or(|visits| *visits < ROUNDS);
            self.note(fact, may_change);
        }
        if self.turns.len() > LONGEST { Err(Halt::Abandoned) } else { Ok(fact.is_true()) }
    }

    /// The number as it is in this run, for an address or a length.
    pub fn fixed(&mut self, number: &Number) -> Run<i64> {
        // Unlike an equation, these lead to the same condition again when they are turned round.
        if number.formula.is_some() {
            for small in 0..ROUNDS {
                if self.branch(&number.compare(BinaryOp::Eq, &Number::of(small)), None)? {
                    return Ok(small as i64);
                }
            }
            self.note(&number.compare(BinaryOp::Eq, &Number::of(number.value.clone())), false);
        }
        i64::try_from(&number.value).map_err(|_| Halt::Abandoned)
    }
}

/// A run to make: as `earlier` up to this turn, and there the other way.
struct Plan {
    earlier: Rc<Trail>,
    turn: usize,
    /// For a choice.
    other: usize,
}

/// What a search may spend. It counts work and not time, so that its answer is always the same.
#[derive(Clone, Copy)]
pub struct Budget {
    pub runs: usize,
    pub questions: usize,
    pub steps_each: usize,
    pub steps: usize,
}

/// A search ends once Z3 has run out of time so often.
const TIMEOUTS: usize = 2;

impl Plan {
    fn trail(&self, solver: &mut Solver) -> Result<Trail, Answer> {
        let (before, mut inputs) = (&self.earlier.turns[..self.turn], self.earlier.inputs.clone());
        let taken =
            |turn: &Turn| if let Turn::Choice { taken, .. } = turn { Some(*taken) } else { None };
        let mut choices: VecDeque<usize> = before.iter().filter_map(taken).collect();
        match &self.earlier.turns[self.turn] {
            Turn::Choice { .. } => choices.push_back(self.other),
            Turn::Branch { condition: (formula, held), .. } => {
                match solver.solve(&related(before, (formula.clone(), !held))) {
                    Answer::Inputs(values) => {
                        values.into_iter().for_each(|(index, it)| inputs[index] = it)
                    }
                    other => return Err(other),
                }
            }
        }
        Ok(Trail { inputs, choices, ..Trail::default() })
    }
}

/// `wanted`, and the conditions that share an input with it, directly or not.
fn related(turns: &[Turn], wanted: Condition) -> Vec<Condition> {
    let conditions = || {
        turns.iter().filter_map(|turn| {
            if let Turn::Branch { condition, .. } = turn { Some(condition) } else { None }
        })
    };
    let touching =
        |inputs: u64| conditions().filter(move |(formula, _)| formula.inputs & inputs != 0);
    let mut inputs = wanted.0.inputs;
    loop {
        let wider = touching(inputs).fold(inputs, |all, (formula, _)| all | formula.inputs);
        if std::mem::replace(&mut inputs, wider) == wider {
            return touching(inputs).cloned().chain([wanted]).collect();
        }
    }
}

/// The first thing that `run` finds. The runs that differ least from the first come first.
pub fn search<T>(
    solver: &mut Solver,
    mut budget: Budget,
    mut run: impl FnMut(&mut Trail) -> Option<T>,
) -> Option<T> {
    let (mut plans, mut next) = (VecDeque::new(), Some((Trail::default(), 0)));
    let (last_question, mut timeouts) = (solver.questions + budget.questions, 0);
    loop {
        if let Some((mut trail, settled)) = next.take() {
            trail.fuel = budget.steps_each;
            if let Some(found) = run(&mut trail) {
                return Some(found);
            }
            budget.runs = budget.runs.checked_sub(1)?;
            budget.steps = budget.steps.checked_sub(budget.steps_each - trail.fuel)?;
            let earlier = Rc::new(trail);
            for (turn, made) in earlier.turns.iter().enumerate().skip(settled) {
                let others = match made {
                    Turn::Choice { taken, count } => (0..*count).filter(|it| it != taken).collect(),
                    Turn::Branch { may_change, .. } => Vec::from_iter(may_change.then_some(0)),
                };
                plans.extend(others.into_iter().map(|other| Plan {
                    earlier: earlier.clone(),
                    turn,
                    other,
                }));
            }
        }
        let plan = plans.pop_front()?;
        let may_ask = solver.questions < last_question && timeouts < TIMEOUTS;
        if may_ask || matches!(plan.earlier.turns[plan.turn], Turn::Choice { .. }) {
            match plan.trail(solver) {
                Ok(trail) => next = Some((trail, plan.turn + 1)),
                Err(answer) => timeouts += usize::from(matches!(answer, Answer::OutOfTime)),
            }
        }
    }
}
