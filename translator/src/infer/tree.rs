//! The typed tree. Every call names its function, and every borrow and dereference is written out.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::diagnostic::Diagnostic;
use crate::resolve::DefId;
use crate::text::Site;
use crate::types::{Args, Head, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub usize);

pub struct Body {
    pub variables: Vec<VariableInfo>,
    pub parameters: Vec<Pattern>,
    pub value: Expr,
    pub closures: Vec<Closure>,
    pub ghosts: Vec<Ghost>,
    /// Where a memory ordering other than `SeqCst` is named.
    pub weak_orderings: Vec<Site>,
    /// What it refers to, so that problems there are reported even if this body has some.
    pub mentions: Vec<(DefId, Site)>,
    pub choices: Vec<super::Choice>,
    /// The words of the messages of panics, which are not in the tree.
    pub unread: Vec<String>,
    /// Whether it has an `unsafe` block, or is the body of an `unsafe fn`.
    pub is_unsafe: bool,
    pub errors: Vec<Diagnostic>,
}

pub struct VariableInfo {
    pub name: Option<Rc<str>>,
    pub ty: Ty,
    pub site: Site,
}

pub struct Closure {
    pub parameters: Vec<Pattern>,
    pub value: Expr,
    pub output: Ty,
    pub is_move: bool,
    /// It is written where only `FnOnce` is asked for, and so rustc gives it no more.
    pub is_once: bool,
    /// Before edition 2021, a closure captures all of each variable that it names.
    pub captures_whole: bool,
    /// Variables before this one are the enclosing function's.
    pub first_variable: Variable,
}

/// An annotation inside a body, with the variables that it speaks of.
pub struct Ghost {
    pub kind: GhostKind,
    pub variables: Vec<Variable>,
    /// The counter of a `for`, which may be one past its type's range.
    pub counter: Option<Variable>,
    pub site: Site,
}

pub enum GhostKind {
    Invariant(Expr),
    View(hocap_syntax::outline::View),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Negate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl BinaryOp {
    pub fn compares(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }

    pub fn shifts(self) -> bool {
        matches!(self, Self::Shl | Self::Shr)
    }
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub site: Site,
}

#[derive(Clone)]
pub enum ExprKind {
    Int(BigInt),
    Bool(bool),
    Text(String),
    Variable(Variable),
    Const(DefId, Args),
    /// The address of a static.
    Static(DefId),
    /// A const parameter.
    Parameter(Ty),
    /// A function as a value: its type says which.
    Item,
    /// Its type says which.
    Closure,
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    Repeat(Box<Expr>),
    /// The fields are in the order written.
    Construct {
        variant: usize,
        fields: Vec<(usize, Expr)>,
        rest: Option<Box<Expr>>,
    },
    Field(Box<Expr>, usize),
    Index(Box<Expr>, Box<Expr>),
    /// Of a reference, a raw pointer or a box.
    Deref(Box<Expr>),
    /// By `Deref` or `DerefMut`.
    Through {
        pointer: Box<Expr>,
        mutable: bool,
    },
    /// A place that is reached in another way if it is to be changed.
    Part {
        whole: Box<Expr>,
        selector: Selector,
        mutable: bool,
    },
    /// `written` if the `&` is in the source, where it can extend a temporary's life.
    Borrow {
        place: Box<Expr>,
        written: bool,
    },
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    AndAlso(Box<Expr>, Box<Expr>),
    OrElse(Box<Expr>, Box<Expr>),
    Cast(Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    Update(BinaryOp, Box<Expr>, Box<Expr>),
    Call(DefId, Args, Vec<Expr>),
    /// A call of a closure. Which of the three traits serves is known only from its captures.
    Invoke(Box<Expr>, Vec<Expr>),
    Block(Box<Block>),
    /// Only in a condition.
    Let(Box<Pattern>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    Loop(Label, Box<Expr>),
    Break(Label, Box<Expr>),
    Continue(Label),
    Return(Box<Expr>),
    Panic,
    /// An assertion that only some builds evaluate.
    Debug(Box<Expr>),
    Ghost(usize),
    /// Ghost code, and then the expression that it marks.
    After(Box<Expr>, Box<Expr>),
    /// A statement, with a few words that name it and do not change when code moves.
    Marked(Rc<str>, Box<Expr>),
    Error,
}

#[derive(Clone)]
pub enum Selector {
    /// By `Index` or `IndexMut`.
    Key(Box<Expr>),
    /// A field of a union.
    Member(usize),
}

#[derive(Clone)]
pub struct Block {
    pub label: Option<Label>,
    pub is_const: bool,
    pub statements: Vec<Statement>,
    pub tail: Option<Expr>,
}

#[derive(Clone)]
pub enum Statement {
    Let(Box<Let>),
    Expr(Box<Expr>),
}

#[derive(Clone)]
pub struct Let {
    pub pattern: Pattern,
    pub value: Option<Expr>,
    pub otherwise: Option<Expr>,
    /// As in [`ExprKind::Marked`]; `None` for one that the source does not have.
    pub mark: Option<Rc<str>>,
}

#[derive(Clone)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Ty,
    pub site: Site,
}

#[derive(Clone)]
pub enum PatternKind {
    Wild,
    Bind {
        variable: Variable,
        by_ref: bool,
        inner: Option<Box<Pattern>>,
    },
    Deref(Box<Pattern>),
    Fields {
        variant: usize,
        fields: Vec<(usize, Pattern)>,
    },
    Elements(Vec<(usize, Pattern)>),
    /// Of a slice, or of an array whose rest is bound. The part at `rest` is for all the others.
    Sequence {
        parts: Vec<Pattern>,
        rest: Option<usize>,
    },
    /// The value compares so with each of these.
    Compare(Vec<(BinaryOp, Expr)>),
    Or(Vec<Pattern>),
}

impl Body {
    /// `loop1`, `view2`: what marks an annotation's place in the program.
    pub fn ghost_name(&self, index: usize) -> String {
        let kind =
            |ghost: &Ghost| if let GhostKind::Invariant(_) = ghost.kind { "loop" } else { "view" };
        let own = kind(&self.ghosts[index]);
        format!("{own}{}", self.ghosts[..=index].iter().filter(|ghost| kind(ghost) == own).count())
    }
}

impl Expr {
    pub fn is_place(&self) -> bool {
        matches!(self.kind, ExprKind::Variable(_)) || self.base().is_some()
    }

    /// A named constant, or a `const` block.
    pub fn is_constant(&self) -> bool {
        match &self.kind {
            ExprKind::Block(block) => block.is_const,
            kind => matches!(kind, ExprKind::Const(..)),
        }
    }

    /// What a place is a part of, or is reached through.
    pub fn base(&self) -> Option<&Self> {
        use ExprKind::{Deref, Field, Index, Through};
        match &self.kind {
            Field(base, _) | Index(base, _) | Deref(base) | Through { pointer: base, .. } => {
                Some(base)
            }
            ExprKind::Part { whole, .. } => Some(whole),
            ExprKind::After(_, step) if step.is_place() => Some(step),
            _ => None,
        }
    }

    pub fn borrowed(mut self, mutable: bool) -> Self {
        if mutable {
            self.use_mutably();
        }
        let (ty, site) = (self.ty.clone().reference(mutable), self.site);
        Self { kind: ExprKind::Borrow { place: Box::new(self), written: false }, ty, site }
    }

    /// Chooses `DerefMut` for the smart pointers on the way to this place.
    pub fn use_mutably(&mut self) {
        match &mut self.kind {
            ExprKind::Through { pointer, mutable }
            | ExprKind::Part { whole: pointer, mutable, .. } => {
                *mutable = true;
                pointer.use_mutably();
            }
            ExprKind::Deref(pointer) if matches!(pointer.ty.head, Head::Ptr { .. }) => {}
            ExprKind::Field(base, _)
            | ExprKind::Index(base, _)
            | ExprKind::Deref(base)
            | ExprKind::After(_, base) => base.use_mutably(),
            _ => {}
        }
    }

    /// Without the marks around it.
    pub fn bare(&self) -> &Self {
        if let ExprKind::Marked(_, inner) = &self.kind { inner.bare() } else { self }
    }
}

impl Pattern {
    pub fn children(&self) -> Vec<&Pattern> {
        match &self.kind {
            PatternKind::Wild | PatternKind::Compare(_) => Vec::new(),
            PatternKind::Bind { inner, .. } => inner.iter().map(|inner| &**inner).collect(),
            PatternKind::Deref(inner) => vec![inner],
            PatternKind::Fields { fields, .. } | PatternKind::Elements(fields) => {
                fields.iter().map(|(_, field)| field).collect()
            }
            PatternKind::Or(parts) | PatternKind::Sequence { parts, .. } => parts.iter().collect(),
        }
    }

    /// In the order of their declaration.
    pub fn variables(&self) -> Vec<Variable> {
        let count = if matches!(self.kind, PatternKind::Or(_)) { 1 } else { usize::MAX };
        let mut all: Vec<Variable> =
            self.children().into_iter().take(count).flat_map(Self::variables).collect();
        if let PatternKind::Bind { variable, .. } = self.kind {
            all.push(variable);
        }
        all
    }

    /// Whether it binds anything by value.
    pub fn moves(&self) -> bool {
        matches!(self.kind, PatternKind::Bind { by_ref: false, .. })
            || self.children().into_iter().any(Self::moves)
    }

    /// The variable, if the pattern is nothing more.
    pub fn simple(&self) -> Option<Variable> {
        if let PatternKind::Bind { variable, by_ref: false, inner: None } = self.kind {
            Some(variable)
        } else {
            None
        }
    }
}
