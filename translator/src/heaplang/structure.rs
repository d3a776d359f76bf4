//! From the tree of jumps to a term. Arguments that nothing uses are dropped, and a join whose
//! scope has no other way out becomes a plain `let:`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::Hint;
use super::graph::{Flow, Graph, NodeId};
use super::{Form, Term, Var};
use crate::resolve::builtin::Support;

/// What follows a join is copied to each jump if it is no larger than this.
const LARGEST_COPIED: usize = 4;

pub fn structure(graph: &Graph, root: NodeId, hints: &mut Vec<Hint>) -> Term {
    let mut liveness = Liveness::default();
    liveness.visit(graph, root);
    Builder { graph, live: liveness.solve(), hints, joins: FxHashMap::default() }.build(root)
}

#[derive(Default)]
struct Liveness {
    parameters: FxHashMap<Var, Vec<Var>>,
    /// What is needed if the variable is.
    needs: FxHashMap<Var, Vec<Term>>,
    needed: Vec<Term>,
}

impl Liveness {
    fn pass(&mut self, target: Var, arguments: &[Term]) {
        for (parameter, argument) in
            self.parameters.get(&target).into_iter().flatten().zip(arguments)
        {
            self.needs.entry(*parameter).or_default().push(argument.clone());
        }
    }

    fn visit(&mut self, graph: &Graph, id: NodeId) {
        match &graph[id].flow {
            Flow::Let(var, term, _) if term.is_pure() => {
                self.needs.entry(*var).or_default().push(term.clone())
            }
            Flow::Let(_, term, _)
            | Flow::If(term, _)
            | Flow::Match { subject: term, .. }
            | Flow::Return(term) => self.needed.push(term.clone()),
            Flow::Join { name, parameters, .. } => {
                _ = self.parameters.insert(*name, parameters.clone())
            }
            Flow::Loop { name, parameters, arguments, .. } => {
                self.parameters.insert(*name, parameters.clone());
                self.pass(*name, arguments);
            }
            Flow::Jump(name, arguments) => self.pass(*name, arguments),
            Flow::Hole | Flow::Panic => {}
        }
        graph[id].flow.children().into_iter().for_each(|child| self.visit(graph, child));
    }

    fn solve(mut self) -> FxHashSet<Var> {
        let mut live = FxHashSet::default();
        while let Some(term) = self.needed.pop() {
            term.each(&mut |part| {
                if let Some(var) = part.as_var().filter(|var| live.insert(*var)) {
                    self.needed.extend(self.needs.remove(&var).unwrap_or_default());
                }
            });
        }
        live
    }
}

struct Join {
    parameters: Vec<Var>,
    /// What a jump becomes, if it is small.
    copied: Option<Term>,
}

struct Builder<'a> {
    graph: &'a Graph,
    live: FxHashSet<Var>,
    hints: &'a mut Vec<Hint>,
    joins: FxHashMap<Var, Join>,
}

pub fn substitute(term: &Term, values: &[(Var, Term)]) -> Term {
    match (term.as_var(), &term.form) {
        (Some(var), _) => {
            values.iter().find(|(from, _)| *from == var).map_or(term, |(_, to)| to).clone()
        }
        (_, Form::Project(second)) => substitute(&term.parts[0], values).project(*second),
        _ => term.map(|part| substitute(part, values)),
    }
}

/// Rewrites the jumps to `name` to values. `None` if the term can end in any other way.
fn direct(term: &Term, name: Var, inner: &mut Vec<Var>) -> Option<Term> {
    let tails = match &term.form {
        Form::Jump(target) if *target == name => return Some(Term::tuple(term.parts.clone())),
        Form::Jump(target) => return inner.contains(target).then(|| term.clone()),
        _ if term.calls(Support::Panic) => return Some(term.clone()),
        Form::At(_) => 0..1,
        Form::If | Form::Match { .. } => 1..3,
        Form::Loop(own, _) => {
            inner.push(*own);
            0..1
        }
        Form::Let(own) if matches!(term.parts[0].form, Form::Lambda(_)) => {
            inner.push(*own);
            let function = Term::new(
                term.parts[0].form.clone(),
                [direct(&term.parts[0].parts[0], name, inner)?],
            );
            return Some(Term::new(
                term.form.clone(),
                [function, direct(&term.parts[1], name, inner)?],
            ));
        }
        Form::Let(_) => 1..2,
        _ => return None,
    };
    let mut parts = term.parts.clone();
    for part in &mut parts[tails] {
        *part = direct(part, name, inner)?;
    }
    Some(Term::new(term.form.clone(), parts))
}

impl Builder<'_> {
    fn used<T: Clone>(&self, parameters: &[Var], all: &[T]) -> Vec<T> {
        parameters
            .iter()
            .zip(all)
            .filter(|(parameter, _)| self.live.contains(parameter))
            .map(|(_, it)| it.clone())
            .collect()
    }

    fn build(&mut self, id: NodeId) -> Term {
        let slot = &self.graph[id];
        let term = match &slot.flow {
            Flow::Let(var, term, next) if term.is_pure() && !self.live.contains(var) => {
                return self.build(*next);
            }
            Flow::Let(var, term, next) => {
                Term::new(Form::Let(*var), [term.clone(), self.build(*next)])
            }
            Flow::If(test, [then, otherwise]) => {
                Term::new(Form::If, [test.clone(), self.build(*then), self.build(*otherwise)])
            }
            Flow::Match { subject, binders, is_option, arms } => Term::new(
                Form::Match { binders: *binders, is_option: *is_option },
                [subject.clone(), self.build(arms[0]), self.build(arms[1])],
            ),
            Flow::Join { name, parameters, scope, rest } => {
                self.join(*name, parameters, *scope, *rest)
            }
            Flow::Loop { name, parameters, arguments, body } => {
                self.joins.insert(*name, Join { parameters: parameters.clone(), copied: None });
                let parts = [vec![self.build(*body)], self.used(parameters, arguments)].concat();
                Term::new(Form::Loop(*name, self.used(parameters, parameters)), parts)
            }
            Flow::Jump(name, arguments) => match &self.joins[name] {
                Join { parameters, copied: Some(rest) } => substitute(
                    rest,
                    &parameters.iter().copied().zip(arguments.iter().cloned()).collect::<Vec<_>>(),
                ),
                Join { parameters, .. } => {
                    Term::new(Form::Jump(*name), self.used(parameters, arguments))
                }
            },
            Flow::Return(value) => value.clone(),
            Flow::Hole | Flow::Panic => Term::library(Support::Panic, [], [Term::unit()]),
        };
        match slot.mark {
            Some(mark) => Term::new(Form::At(mark), [term]),
            None => term,
        }
    }

    fn join(&mut self, name: Var, parameters: &[Var], scope: NodeId, rest: NodeId) -> Term {
        let rest = self.build(rest);
        let bare = rest.bare();
        let is_small = match bare.form {
            Form::Jump(_) => bare.parts.iter().all(|part| part.size <= LARGEST_COPIED),
            _ => {
                bare.calls(Support::Panic)
                    || (bare.size <= LARGEST_COPIED
                        && bare.is_pure()
                        && !matches!(bare.form, Form::Let(_) | Form::Match { .. }))
            }
        };
        self.joins.insert(
            name,
            Join { parameters: parameters.to_vec(), copied: is_small.then(|| bare.clone()) },
        );
        let (scope, parameters) = (self.build(scope), self.used(parameters, parameters));
        if is_small {
            return scope;
        }
        let Some(value) = direct(&scope, name, &mut Vec::new()) else {
            return Term::new(
                Form::Let(name),
                [Term::new(Form::Lambda(parameters), [rest]), scope],
            );
        };
        if let [only] = parameters[..] {
            return Term::new(Form::Let(only), [value, rest]);
        }
        self.hints.push(Hint { name: None, is_unit: parameters.is_empty(), integer: None });
        let whole = Var(self.hints.len() - 1);
        let unpack = |rest, (index, var): (usize, &Var)| {
            Term::new(Form::Let(*var), [Term::from(whole).field(index, parameters.len()), rest])
        };
        Term::new(Form::Let(whole), [value, parameters.iter().enumerate().rfold(rest, unpack)])
    }
}
