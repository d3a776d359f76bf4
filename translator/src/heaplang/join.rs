//! Where control flow parts and meets.

use std::collections::BTreeSet;

use super::evaluate::{Evaluator, Key, Point, State};
use super::graph::{Flow, NodeId};
use super::{Form, Term, Var};
use crate::core::{Label, LocalKind, Statement};

/// Older facts are forgotten; that costs a repeated test at most.
const MOST_FACTS: usize = 48;

impl State {
    /// The term with what the branches taken say of it.
    pub fn refine(&self, term: &Term) -> Term {
        if let Some((_, known)) = self.facts.iter().rfind(|(subject, _)| subject.is_same(term)) {
            return known.clone();
        }
        match term.form {
            Form::Not => self.refine(&term.parts[0]).not(),
            Form::If => self.refine(&term.parts[0]).as_bool().map_or_else(
                || term.clone(),
                |holds| self.refine(&term.parts[if holds { 1 } else { 2 }]),
            ),
            _ => term.clone(),
        }
    }

    fn learn(&mut self, subject: &Term, known: Term) {
        if subject.form == Form::Not {
            return self.learn(&subject.parts[0], known.not());
        } else if self.facts.len() == MOST_FACTS {
            self.facts.remove(0);
        }
        self.facts.push((subject.clone(), known));
    }
}

impl Evaluator<'_> {
    fn part(
        &mut self,
        point: &Point,
        subject: &Term,
        known: [Term; 2],
    ) -> ([NodeId; 2], [Point; 2]) {
        let ways = known.map(|known| {
            let mut way =
                Point { hole: self.graph.hole(Some(point.hole)), state: point.state.clone() };
            way.state.learn(subject, known);
            way
        });
        ([ways[0].hole, ways[1].hole], ways)
    }

    /// The ways on from a test, each with the test's value.
    pub fn decide(&mut self, point: Point, test: &Term) -> Vec<(bool, Point)> {
        let test = point.state.refine(test);
        if let Some(holds) = test.as_bool() {
            return vec![(holds, point)];
        }
        let (holes, [then, otherwise]) =
            self.part(&point, &test, [Term::bool(true), Term::bool(false)]);
        let test = self.concrete(&test);
        self.fill(&point, self.next_var(), Flow::If(test, holes));
        vec![(true, then), (false, otherwise)]
    }

    /// The ways on from a sum, each with its side. On each, `refine` gives the injection.
    pub fn distinguish(&mut self, point: Point, sum: &Term, is_option: bool) -> Vec<(bool, Point)> {
        let sum = point.state.refine(sum);
        match sum.form {
            Form::Inject { right, .. } => vec![(right, point)],
            Form::If
                if sum.parts[1..]
                    .iter()
                    .all(|branch| matches!(branch.form, Form::Inject { .. })) =>
            {
                let ways = self.decide(point, &sum.parts[0]).into_iter();
                ways.flat_map(|(holds, way)| {
                    self.distinguish(way, &sum.parts[if holds { 1 } else { 2 }], is_option)
                })
                .collect()
            }
            _ => {
                let binders = [(); 2].map(|()| self.var(None, false));
                let known = [false, true].map(|right| {
                    Term::new(
                        Form::Inject { right, is_option },
                        [binders[usize::from(right)].into()],
                    )
                });
                let (arms, [left, right]) = self.part(&point, &sum, known);
                let subject = self.concrete(&sum);
                self.fill(&point, binders[0], Flow::Match { subject, binders, is_option, arms });
                vec![(false, left), (true, right)]
            }
        }
    }

    /// What is kept when paths meet. An operand that only some have is left over from a jump.
    fn keys(&self, ends: &[Point]) -> BTreeSet<Key> {
        let is_stray = |key: &Key| {
            matches!(key, Key::Value(local) if self.function.locals[local.0].kind == LocalKind::Operand)
                && ends.iter().any(|end| !end.state.values.contains_key(key))
        };
        ends.iter()
            .flat_map(|end| end.state.values.keys())
            .copied()
            .filter(|key| !is_stray(key))
            .collect()
    }

    fn key_var(&mut self, key: Key) -> Var {
        match key {
            Key::Value(local) if !self.is_flag(key) => self.var_for(local),
            _ => self.var(Some("owned".into()), false),
        }
    }

    /// One point from which all `ends`, which are below `top`, go on.
    pub fn merge(&mut self, top: NodeId, mut ends: Vec<Point>) -> Option<Point> {
        let first = ends.first()?.hole;
        let at = self.graph.meeting_point(top, ends.iter().map(|end| end.hole));
        if at == first {
            return ends.pop();
        }
        let limit = self.graph[at].first_var;
        let is_visible =
            |term: &Term| !term.any(&mut |part| part.as_var().is_some_and(|var| var >= limit));
        let mut state = State { mark: ends[ends.len() - 1].state.mark, ..State::default() };
        let shared = |fact: &&(Term, Term)| {
            ends[1..].iter().all(|end| end.state.facts.contains(fact))
                && is_visible(&fact.0)
                && is_visible(&fact.1)
        };
        state.facts = ends[0].state.facts.iter().filter(shared).cloned().collect();
        let mut differing: Vec<(Key, Vec<Term>)> = Vec::new();
        for key in self.keys(&ends) {
            let values: Vec<Term> =
                ends.iter().map(|end| self.value_or_default(&end.state, key)).collect();
            if values.iter().all(|value| value.is_same(&values[0])) && is_visible(&values[0]) {
                state.values.insert(key, values[0].clone());
            } else {
                differing.push((key, values));
            }
        }
        // Branches that did nothing but compute become a conditional value.
        if let (Flow::If(test, arms), [a, b]) = (self.graph[at].flow.clone(), &ends[..])
            && (arms == [a.hole, b.hole] || arms == [b.hole, a.hole])
        {
            let then = usize::from(arms[0] != a.hole);
            self.graph[at].flow = Flow::Hole;
            let mut point = Point { hole: at, state };
            for (key, values) in differing {
                let value =
                    Term::choice(test.clone(), values[then].clone(), values[1 - then].clone());
                self.set(&mut point, key, value);
            }
            return Some(point);
        }
        let name = self.var(Some("next".into()), false);
        let parameters: Vec<Var> = differing.iter().map(|(key, _)| self.key_var(*key)).collect();
        state
            .values
            .extend(differing.iter().zip(&parameters).map(|((key, _), var)| (*key, (*var).into())));
        for (index, end) in ends.iter().enumerate() {
            let arguments =
                differing.iter().map(|(_, values)| self.concrete(&values[index])).collect();
            self.fill(end, name, Flow::Jump(name, arguments));
        }
        let (scope, rest) = (self.graph.push_down(at), self.graph.hole(Some(at)));
        self.graph[at].flow = Flow::Join { name, parameters, scope, rest };
        Some(Point { hole: rest, state })
    }

    /// Assumes that the loop changes nothing, and tries again with each thing that it turns out to change.
    pub fn repeat(&mut self, label: Label, body: &[Statement], entry: Point) {
        let (breaks, escaped, errors) =
            (self.breaks.len(), self.escaped.clone(), self.errors.len());
        self.loops.push(label);
        loop {
            let keys: Vec<Key> = self.varying.get(&label).into_iter().flatten().copied().collect();
            let name = self.var(Some("loop".into()), false);
            let parameters: Vec<Var> = keys.iter().map(|key| self.key_var(*key)).collect();
            let mut head =
                Point { hole: self.graph.hole(Some(entry.hole)), state: entry.state.clone() };
            head.state
                .values
                .extend(keys.iter().zip(&parameters).map(|(key, var)| (*key, (*var).into())));
            let passed = |this: &mut Self, point: &Point| {
                keys.iter()
                    .map(|key| this.concrete(&this.value_or_default(&point.state, *key)))
                    .collect()
            };
            let arguments = passed(self, &entry);
            self.fill(&entry, name, Flow::Loop { name, parameters, arguments, body: head.hole });
            let Some(end) = self.statements(body, head.clone()) else { break };
            let both = [head, end];
            let differs = |key: &Key| {
                !self
                    .value_or_default(&both[0].state, *key)
                    .is_same(&self.value_or_default(&both[1].state, *key))
            };
            let changed: Vec<Key> = self
                .keys(&both)
                .into_iter()
                .filter(|key| !keys.contains(key) && differs(key))
                .collect();
            if changed.is_empty() {
                let arguments = passed(self, &both[1]);
                self.fill(&both[1], self.next_var(), Flow::Jump(name, arguments));
                break;
            }
            self.varying.entry(label).or_default().extend(changed);
            self.breaks.truncate(breaks);
            self.errors.truncate(errors);
            self.escaped.clone_from(&escaped);
        }
        self.loops.pop();
    }
}
