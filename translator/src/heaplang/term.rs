//! HeapLang terms.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::core::{Callee, Constant, Place, Static};
use crate::infer::BinaryOp;
use crate::resolve::builtin::Support;

/// Each binder has its own. Names are chosen last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Var(Var),
    Constant(Constant),
    Pair,
    /// `Snd` if true.
    Project(bool),
    Inject {
        right: bool,
        is_option: bool,
    },
    Not,
    Negate,
    /// Never `>` or `>=`.
    Binary(BinaryOp),
    Offset,
    Call(Callee),
    If,
    Match {
        binders: [Var; 2],
        is_option: bool,
    },
    Let(Var),
    Lambda(Vec<Var>),
    /// `(rec: name parameters := first part) other parts`.
    Loop(Var, Vec<Var>),
    /// A call of a loop or of a local function.
    Jump(Var),
    /// Belongs to this statement of the function's marks. It is not printed.
    At(usize),
    /// The address of a local that is not in memory. It is never printed.
    Address(Place),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub form: Form,
    pub parts: Vec<Term>,
    /// The number of nodes.
    pub size: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Rc<Node>);

impl std::ops::Deref for Term {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl From<Constant> for Term {
    fn from(constant: Constant) -> Self {
        Self::new(Form::Constant(constant), [])
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Self::new(Form::Var(var), [])
    }
}

impl Term {
    pub fn new(form: Form, parts: impl Into<Vec<Term>>) -> Self {
        let parts: Vec<Term> = parts.into();
        let size = parts.iter().fold(1, |size: usize, part| size.saturating_add(part.size));
        Self(Rc::new(Node { form, parts, size }))
    }

    pub fn unit() -> Self {
        thread_local!(static UNIT: Term = Constant::Unit.into());
        UNIT.with(Self::clone)
    }

    pub fn bool(value: bool) -> Self {
        Constant::Bool(value).into()
    }

    pub fn int(value: impl Into<BigInt>) -> Self {
        Constant::Int(value.into()).into()
    }

    pub fn library(
        function: Support,
        statics: impl IntoIterator<Item = Static>,
        parts: impl Into<Vec<Term>>,
    ) -> Self {
        Self::new(Form::Call(Callee::library(function, statics)), parts)
    }

    /// `(a, b, c)`; one part is itself.
    pub fn tuple(parts: impl IntoIterator<Item = Term>) -> Self {
        parts
            .into_iter()
            .reduce(|left, right| Self::new(Form::Pair, [left, right]))
            .unwrap_or_else(Self::unit)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || self == other
    }

    pub fn as_int(&self) -> Option<&BigInt> {
        if let Form::Constant(Constant::Int(value)) = &self.form { Some(value) } else { None }
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Form::Constant(Constant::Bool(value)) = self.form { Some(value) } else { None }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Form::Var(var) = self.form { Some(var) } else { None }
    }

    /// The function of the support library that it calls.
    pub fn support(&self) -> Option<&Support> {
        if let Form::Call(Callee::Library(called, _)) = &self.form { Some(called) } else { None }
    }

    pub fn calls(&self, function: Support) -> bool {
        self.support() == Some(&function)
    }

    /// Without the marks around it.
    pub fn bare(&self) -> &Self {
        if let Form::At(_) = self.form { self.parts[0].bare() } else { self }
    }

    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }

    pub fn each(&self, visit: &mut impl FnMut(&Term)) {
        visit(self);
        self.parts.iter().for_each(|part| part.each(visit));
    }

    pub fn map(&self, change: impl FnMut(&Term) -> Term) -> Self {
        let parts: Vec<Term> = self.parts.iter().map(change).collect();
        let is_same = parts.iter().zip(&self.parts).all(|(new, old)| Rc::ptr_eq(&new.0, &old.0));
        if is_same { self.clone() } else { Self::new(self.form.clone(), parts) }
    }

    /// Whether it may be evaluated later, more often, or not at all.
    pub fn is_pure(&self) -> bool {
        match &self.form {
            Form::Lambda(_) => true,
            Form::Call(_) if !self.support().is_some_and(Support::is_pure) => false,
            Form::Loop(..) | Form::Jump(_) => false,
            _ => self.parts.iter().all(Self::is_pure),
        }
    }
}
