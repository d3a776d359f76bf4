//! Symbolic evaluation of statements.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Flow, Graph, NodeId};
use super::{Annotation, Carried, Effects, Form, Term, Var};
use crate::core::{
    Constant, Function, Label, Local, LocalKind, Mark, Note, Operation, Place, Program, Rvalue,
    Statement, Static, sides,
};
use crate::diagnostic::Diagnostic;
use crate::infer::GhostKind;
use crate::resolve::DefId;
use crate::resolve::builtin::Support;
use crate::types::{Head, IntTy, Ty};

/// A pure term that is larger is bound, so that copying it is cheap.
const LARGEST_COPIED: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    /// A local's value, or its address if it is in memory.
    Value(Local),
    /// Whether a local that is in memory has been allocated.
    Allocated(Local),
}

#[derive(Clone, Default)]
pub struct State {
    pub values: BTreeMap<Key, Term>,
    /// What the branches taken say that a term is: `true`, `false` or an injection.
    pub facts: Vec<(Term, Term)>,
    pub mark: Option<usize>,
}

/// Where code goes on, and what is known there.
#[derive(Clone)]
pub struct Point {
    pub hole: NodeId,
    pub state: State,
}

pub struct Hint {
    pub name: Option<Rc<str>>,
    pub is_unit: bool,
    pub integer: Option<IntTy>,
}

pub struct Evaluator<'a> {
    pub program: &'a Program,
    pub owner: DefId,
    pub function: &'a Function,
    pub in_memory: &'a [bool],
    pub escaped: BTreeSet<Local>,
    pub graph: Graph,
    pub hints: Vec<Hint>,
    /// The jumps to each block that is not finished.
    pub breaks: Vec<(Label, Point)>,
    /// What each loop is known to change.
    pub varying: FxHashMap<Label, BTreeSet<Key>>,
    pub loops: Vec<Label>,
    pub marks: Vec<Mark>,
    pub annotations: Vec<Annotation>,
    pub effects: Effects,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        program: &'a Program,
        owner: DefId,
        function: &'a Function,
        in_memory: &'a [bool],
    ) -> Self {
        let (escaped, graph, hints, breaks, varying, loops, marks, annotations, effects, errors) =
            Default::default();
        Self {
            program,
            owner,
            function,
            in_memory,
            escaped,
            graph,
            hints,
            breaks,
            varying,
            loops,
            marks,
            annotations,
            effects,
            errors,
        }
    }

    pub fn var(&mut self, name: Option<Rc<str>>, is_unit: bool) -> Var {
        self.hints.push(Hint { name, is_unit, integer: None });
        Var(self.hints.len() - 1)
    }

    pub fn var_for(&mut self, local: Local) -> Var {
        let info = &self.function.locals[local.0];
        let var = self.var(info.name.clone(), info.ty.is_unit() && !self.in_memory[local.0]);
        self.hints[var.0].integer = info.ty.int().filter(|_| !self.in_memory[local.0]);
        var
    }

    /// Fills the hole at `point`.
    pub fn fill(&mut self, point: &Point, first_var: Var, flow: Flow) {
        let slot = &mut self.graph[point.hole];
        (slot.flow, slot.mark, slot.first_var) = (flow, point.state.mark, first_var);
    }

    pub fn next_var(&self) -> Var {
        Var(self.hints.len())
    }

    pub fn bind(
        &mut self,
        point: &mut Point,
        term: &Term,
        name: Option<Rc<str>>,
        is_unit: bool,
    ) -> Term {
        let (term, next) = (self.concrete(term), self.graph.hole(Some(point.hole)));
        let var = self.var(name, is_unit);
        self.fill(point, var, Flow::Let(var, term, next));
        point.hole = next;
        if is_unit { Term::unit() } else { var.into() }
    }

    /// The term as run-time code needs it: a local whose address is in it has to be in memory.
    pub fn concrete(&mut self, term: &Term) -> Term {
        if !term.any(&mut |part| matches!(part.form, Form::Address(_))) {
            return term.clone();
        }
        let Form::Address(place) = &term.form else { return term.map(|part| self.concrete(part)) };
        if !self.program.is_empty_type(&self.function.locals[place.local.0].ty, self.owner) {
            self.escaped.insert(place.local);
        }
        Constant::Nowhere.into()
    }

    pub fn function(
        &mut self,
        parameters: &[Local],
        body: &[Statement],
        mut state: State,
    ) -> (Vec<Var>, Term) {
        let vars: Vec<Var> = parameters.iter().map(|parameter| self.var_for(*parameter)).collect();
        state.values.extend(
            parameters
                .iter()
                .zip(&vars)
                .map(|(parameter, var)| (Key::Value(*parameter), (*var).into())),
        );
        let root = self.graph.hole(None);
        self.statements(body, Point { hole: root, state });
        if !self.escaped.is_empty() && self.loops.is_empty() {
            // This evaluation is given up.
            return (vars, Term::unit());
        }
        (
            vars,
            super::tidy::tidy(
                &super::structure::structure(&self.graph, root, &mut self.hints),
                &self.hints,
            ),
        )
    }

    /// `None` if the end is not reached.
    pub fn statements(&mut self, statements: &[Statement], point: Point) -> Option<Point> {
        statements.iter().try_fold(point, |point, statement| self.statement(statement, point))
    }

    /// An operand is gone once it is read.
    fn consume(&self, point: &mut Point, operand: Local) -> Term {
        point.state.values.remove(&Key::Value(operand)).unwrap_or_else(Term::unit)
    }

    fn statement(&mut self, statement: &Statement, mut point: Point) -> Option<Point> {
        match statement {
            Statement::Assign(place, value) => {
                let value = self.rvalue(&mut point, value, place)?;
                self.write(&mut point, place, value)?;
            }
            Statement::Dead(local) => return self.release(point, *local),
            Statement::If(test, then, otherwise) => {
                let (top, test) = (point.hole, self.consume(&mut point, *test));
                let ways = self.decide(point, &test);
                return self.both(top, ways, [otherwise, then]);
            }
            Statement::Switch(sum, left, right) => {
                let (top, ways) = self.switch(point, sum)?;
                return self.both(top, ways, [left, right]);
            }
            Statement::Block(label, body) => {
                let (top, earlier) = (point.hole, self.breaks.len());
                let end = self.statements(body, point);
                let mut ends: Vec<Point> = self
                    .breaks
                    .extract_if(earlier.., |(to, _)| to == label)
                    .map(|(_, point)| point)
                    .collect();
                ends.extend(end);
                return self.merge(top, ends);
            }
            Statement::Loop(label, body) => {
                self.repeat(*label, body, point);
                return None;
            }
            Statement::Break(label) => {
                self.breaks.push((*label, point));
                return None;
            }
            Statement::Return(value) => {
                let value = self.consume(&mut point, *value);
                let value = self.concrete(&value);
                self.fill(&point, self.next_var(), Flow::Return(value));
                return None;
            }
            Statement::Panic => return self.stuck(&point),
            Statement::Mark(mark) => {
                let known =
                    self.marks.iter().rposition(|known| Rc::ptr_eq(&known.name, &mark.name));
                point.state.mark = Some(known.unwrap_or(self.marks.len()));
                self.marks.extend(known.is_none().then(|| mark.clone()));
            }
            Statement::Note(note) => self.note(&point, note),
            Statement::Ghost(index, places) => self.ghost(&mut point, *index, places)?,
            Statement::Moved(_) | Statement::Drop(_) => {}
        }
        Some(point)
    }

    pub fn stuck<T>(&mut self, point: &Point) -> Option<T> {
        self.fill(point, self.next_var(), Flow::Panic);
        None
    }

    fn both(
        &mut self,
        top: NodeId,
        ways: Vec<(bool, Point)>,
        branches: [&Vec<Statement>; 2],
    ) -> Option<Point> {
        // Where several ways lead to one branch they meet first, so that it is written once.
        let (mut ends, mut ways) = (Vec::new(), ways);
        let order = if matches!(self.graph[top].flow, Flow::If(..)) {
            [true, false]
        } else {
            [false, true]
        };
        for side in order {
            let arrivals =
                ways.extract_if(.., |(way, _)| *way == side).map(|(_, point)| point).collect();
            ends.extend(
                self.merge(top, arrivals)
                    .and_then(|point| self.statements(branches[usize::from(side)], point)),
            );
        }
        self.merge(top, ends)
    }

    fn note(&mut self, point: &Point, note: &Note) {
        let is_null = |operand: &Local| {
            point
                .state
                .values
                .get(&Key::Value(*operand))
                .is_some_and(|it| it.form == Form::Constant(Constant::Null))
        };
        match note {
            Note::Assumes(name) => _ = self.effects.assumptions.insert(name.clone()),
            Note::Frees => self.effects.frees = true,
            Note::Retires(ty) => self.effects.retired.push(ty.clone()),
            Note::Stricter(reason) => self.effects.stricter = Some(reason),
            Note::Forks => self.effects.forks = true,
            Note::ComparesPointers { operands, .. } if operands.iter().any(is_null) => {}
            Note::ComparesPointers { may_be_empty, .. } => {
                self.effects.compares_pointers = true;
                self.effects.assumptions.extend(may_be_empty.then(|| "nonzero_size".into()));
            }
            Note::Refuses(problem) => self.errors.push((**problem).clone()),
        }
    }

    fn rvalue(&mut self, point: &mut Point, value: &Rvalue, target: &Place) -> Option<Term> {
        let (operation, operands) = match value {
            Rvalue::Constant(Constant::Stride(ty)) => return Some(self.stride(ty)),
            Rvalue::Constant(constant) => return Some(constant.clone().into()),
            Rvalue::Read(place) => return self.read(point, place),
            Rvalue::Address(place) => return self.address(point, place),
            Rvalue::Lambda(parameters, body) => {
                let (parameters, body) =
                    self.function(parameters, body, State { mark: None, ..point.state.clone() });
                return Some(Term::new(Form::Lambda(parameters), [body]));
            }
            Rvalue::Apply(operation, operands) => (operation, operands),
        };
        let mut parts: Vec<Term> =
            operands.iter().map(|operand| self.consume(point, *operand)).collect();
        let term = match operation {
            Operation::Identity => return parts.pop(),
            Operation::Not => parts[0].not(),
            Operation::Negate => parts[0].negate(),
            Operation::Binary(op) => {
                Term::binary(*op, self.concrete(&parts[0]), self.concrete(&parts[1]))
            }
            Operation::Offset => self.concrete(&parts[0]).offset(parts[1].clone()),
            Operation::Tuple => Term::tuple(parts),
            Operation::Array => parts
                .into_iter()
                .rfold(Term::unit(), |rest, first| Term::new(Form::Pair, [first, rest])),
            Operation::Variant { index, count, is_option } => sides(*index, *count)
                .rfold(Term::tuple(parts), |inner, right| {
                    Term::new(Form::Inject { right, is_option: *is_option }, [inner])
                }),
            Operation::Call(callee) => Term::known_call(callee, &parts)
                .unwrap_or_else(|| Term::new(Form::Call(callee.clone()), parts)),
        };
        if term.is_pure() {
            return Some(self.small(point, term));
        }
        let result = self.bind(point, &term, None, target.ty.is_unit());
        if target.ty.head == Head::Never { self.stuck(point) } else { Some(result) }
    }

    pub fn small(&mut self, point: &mut Point, term: Term) -> Term {
        if term.size > LARGEST_COPIED { self.bind(point, &term, None, false) } else { term }
    }

    /// `ghost name (values)`. A loop's invariant also gets the loop's other arguments.
    fn ghost(&mut self, point: &mut Point, index: usize, places: &[Place]) -> Option<()> {
        let body = self.program.body(self.owner)?;
        let ghost = &body.ghosts[index];
        let is_invariant = matches!(ghost.kind, GhostKind::Invariant(_));
        let (mut values, mut carried) = (Vec::new(), Vec::new());
        for (place, variable) in places.iter().zip(&ghost.variables) {
            let in_memory =
                is_invariant && (self.in_memory[place.local.0] || !place.steps.is_empty());
            values.push(if in_memory {
                self.address(point, place)?
            } else {
                self.read(point, place)?
            });
            let changes = |label| {
                self.varying.get(label).is_some_and(|keys| keys.contains(&Key::Value(place.local)))
            };
            let varies = self.loops.iter().any(changes);
            carried.push(Carried {
                variable: Some(*variable),
                ty: place.ty.clone(),
                in_memory,
                varies,
            });
        }
        let varying =
            self.loops.last().and_then(|label| self.varying.get(label)).filter(|_| is_invariant);
        for key in varying.into_iter().flatten() {
            let (Key::Value(local) | Key::Allocated(local)) = *key;
            if matches!(key, Key::Allocated(_)) || places.iter().all(|place| place.local != local) {
                values.push(self.value_or_default(&point.state, *key));
                let is_plain = matches!(key, Key::Value(_)) && !self.in_memory[local.0];
                let ty = if is_plain {
                    self.function.locals[local.0].ty.clone()
                } else {
                    Ty::unknown("any value")
                };
                carried.push(Carried { variable: None, ty, in_memory: false, varies: true });
            }
        }
        self.annotations.retain(|annotation| annotation.index != index);
        self.annotations.push(Annotation { index, carried });
        let name = body.ghost_name(index);
        self.bind(
            point,
            &Term::library(Support::Ghost, [Static::Text(name)], [Term::tuple(values)]),
            None,
            true,
        );
        Some(())
    }

    /// A flag that is not set is false; a value that is not there is never looked at.
    pub fn value_or_default(&self, state: &State, key: Key) -> Term {
        state
            .values
            .get(&key)
            .cloned()
            .unwrap_or_else(|| if self.is_flag(key) { Term::bool(false) } else { Term::unit() })
    }

    pub fn is_flag(&self, key: Key) -> bool {
        match key {
            Key::Value(local) => self.function.locals[local.0].kind == LocalKind::Flag,
            Key::Allocated(_) => true,
        }
    }
}
