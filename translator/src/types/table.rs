//! Inference variables and unification.

use super::{Head, IntTy, Predicate, Ty};

#[derive(Clone)]
enum Variable {
    Open { is_int: bool },
    Bound(Ty),
}

#[derive(Default)]
pub struct Table {
    variables: Vec<Variable>,
    undo: Vec<(usize, Variable)>,
    /// In a model, the parameters that stand for every integer type.
    pub integers: Vec<Ty>,
}

#[derive(Clone, Copy)]
pub struct Snapshot(usize);

impl Table {
    fn open(&mut self, is_int: bool) -> Ty {
        self.variables.push(Variable::Open { is_int });
        Head::Var(self.variables.len() - 1).into()
    }

    pub fn fresh(&mut self) -> Ty {
        self.open(false)
    }

    pub fn fresh_int(&mut self) -> Ty {
        self.open(true)
    }

    /// Also tells whether anything has been learnt: it grows with each binding.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.undo.len())
    }

    pub fn changed_since(&self, snapshot: Snapshot) -> bool {
        self.undo.len() != snapshot.0
    }

    /// Variables made since stay, unbound.
    pub fn roll_back(&mut self, snapshot: Snapshot) {
        for (index, old) in self.undo.drain(snapshot.0..).rev() {
            self.variables[index] = old;
        }
    }

    pub fn shallow(&self, ty: &Ty) -> Ty {
        let mut ty = ty;
        while let Head::Var(index) = ty.head
            && let Variable::Bound(next) = &self.variables[index]
        {
            ty = next;
        }
        ty.clone()
    }

    pub fn resolve(&self, ty: &Ty) -> Ty {
        let ty = self.shallow(ty);
        let is_open = ty.any(&|part| matches!(part.head, Head::Var(_)));
        if is_open { ty.map(|arg| self.resolve(arg)) } else { ty }
    }

    pub fn resolve_predicate(&self, predicate: &Predicate) -> Predicate {
        predicate.map(|ty| self.resolve(ty))
    }

    fn openness(&self, ty: &Ty) -> Option<bool> {
        let Head::Var(index) = self.shallow(ty).head else { return None };
        if let Variable::Open { is_int } = self.variables[index] { Some(is_int) } else { None }
    }

    /// Nothing at all is known of it.
    pub fn is_open(&self, ty: &Ty) -> bool {
        self.openness(ty) == Some(false)
    }

    pub fn is_open_int(&self, ty: &Ty) -> bool {
        self.openness(ty) == Some(true)
    }

    pub fn is_int(&self, ty: &Ty) -> bool {
        let ty = self.shallow(ty);
        ty.int().is_some()
            || self.is_open_int(&ty)
            || (!self.integers.is_empty() && self.integers.contains(&self.resolve(&ty)))
    }

    fn bind(&mut self, index: usize, ty: &Ty) -> bool {
        let is_int = matches!(self.variables[index], Variable::Open { is_int: true });
        let fits = !is_int || self.is_int(ty) || ty.head == Head::Error;
        if !fits
            || (!ty.args.is_empty() && self.resolve(ty).any(&|part| part.head == Head::Var(index)))
        {
            return false;
        }
        let old = std::mem::replace(&mut self.variables[index], Variable::Bound(ty.clone()));
        self.undo.push((index, old));
        true
    }

    /// Changes nothing if it fails.
    pub fn unify(&mut self, left: &Ty, right: &Ty) -> bool {
        self.unify_all(std::slice::from_ref(left), std::slice::from_ref(right))
    }

    pub fn unify_all(&mut self, left: &[Ty], right: &[Ty]) -> bool {
        let snapshot = self.snapshot();
        let unified = self.relate(left, right);
        if !unified {
            self.roll_back(snapshot);
        }
        unified
    }

    fn relate(&mut self, left: &[Ty], right: &[Ty]) -> bool {
        left.len() == right.len()
            && left.iter().zip(right).all(|(left, right)| {
                let (left, right) = (self.shallow(left), self.shallow(right));
                match (&left.head, &right.head) {
                    (Head::Var(a), Head::Var(b)) if a == b => true,
                    (_, Head::Var(index)) if self.is_open(&right) => self.bind(*index, &left),
                    (Head::Var(index), _) => self.bind(*index, &right),
                    (_, Head::Var(index)) => self.bind(*index, &left),
                    (Head::Error, _) | (_, Head::Error) => true,
                    (a, b) => a == b && self.relate(&left.args, &right.args),
                }
            })
    }

    /// As rustc does when nothing else decides.
    pub fn default_integers(&mut self) {
        for index in 0..self.variables.len() {
            if matches!(self.variables[index], Variable::Open { is_int: true }) {
                self.bind(index, &Head::Int(IntTy::I32).into());
            }
        }
    }
}
