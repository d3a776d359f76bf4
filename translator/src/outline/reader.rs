//! The expressions in constraints and views. Their arithmetic is mathematical and mixes
//! integer types, so they are read by sort and not by Rust's types.

use hocap_syntax::outline::{Part, View};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, Lit, Member, Pat, UnOp};

use super::formula::{Form, Formula};
use super::protocol::{Entry, Kind, Protocol};
use crate::diagnostic::{Diagnostic, Result};
use crate::infer::BinaryOp;
use crate::logic::Coq;
use crate::resolve::{DefId, name};
use crate::source::Site;
use crate::types::{Head, Program, Ty};

/// A value that is known up to its integers and booleans.
#[derive(Clone)]
pub enum Symbol {
    Int(Formula),
    Bool(Formula),
    Unit,
    Pair(Box<[Symbol; 2]>),
    Inject(bool, Box<Symbol>),
    /// An array of copies.
    Repeat(Box<Symbol>),
    /// `self`, plus a number of cells and an index.
    Address(num_bigint::BigInt, Formula),
    /// In a statement, a result that is an `Option` or a `Result`.
    Sum(String, Ty),
}

impl Symbol {
    /// A variable of Coq, or a part of one.
    pub fn named(term: &str, ty: &Ty) -> Self {
        match ty.head {
            Head::Bool => Self::Bool(Formula::new(Form::Flag(term.into()), [])),
            Head::Int(_) => Self::Int(Formula::variable(term)),
            Head::Tuple => {
                let path = |index| {
                    crate::heaplang::Term::field_path(index, ty.args.len())
                        .map(|second| if second { ".2" } else { ".1" })
                        .collect::<String>()
                };
                let parts = ty
                    .args
                    .iter()
                    .enumerate()
                    .map(|(index, part)| Self::named(&format!("{term}{}", path(index)), part));
                parts
                    .reduce(|left, right| Self::Pair(Box::new([left, right])))
                    .unwrap_or(Self::Unit)
            }
            _ => Self::Sum(term.into(), ty.clone()),
        }
    }

    /// An integer, or a boolean as 1 or 0.
    pub fn number(&self) -> Option<Formula> {
        match self {
            Self::Int(number) => Some(number.clone()),
            Self::Bool(fact) => Some(fact.as_number()),
            _ => None,
        }
    }

    pub fn project(&self, second: bool) -> Option<Self> {
        if let Self::Pair(both) = self { Some(both[usize::from(second)].clone()) } else { None }
    }

    /// `None` unless it is linear.
    pub fn operate(&self, op: BinaryOp, other: &Self) -> Option<Self> {
        Some(match (self, op, other) {
            (Self::Int(left), _, Self::Int(right)) if op.compares() => {
                Self::Bool(left.with(op, right))
            }
            (Self::Int(left), BinaryOp::Add | BinaryOp::Sub, Self::Int(right)) => {
                Self::Int(left.with(op, right))
            }
            (Self::Int(left), BinaryOp::Mul, Self::Int(right))
                if left.as_int().or(right.as_int()).is_some() =>
            {
                Self::Int(left.with(op, right))
            }
            (Self::Int(left), BinaryOp::Div | BinaryOp::Rem, Self::Int(right))
                if *right.as_int()? != 0.into() =>
            {
                Self::Int(left.with(op, right))
            }
            (Self::Int(left), _, Self::Int(right)) => {
                Self::Int(Formula::int(op.apply(left.as_int()?, right.as_int()?)?))
            }
            (Self::Bool(left), BinaryOp::And | BinaryOp::Or, Self::Bool(right)) => {
                Self::Bool(left.with(op, right))
            }
            (Self::Bool(left), BinaryOp::Eq, Self::Bool(right)) => Self::Bool(left.iff(right)),
            (Self::Bool(left), BinaryOp::Ne | BinaryOp::Xor, Self::Bool(right)) => {
                Self::Bool(left.iff(&right.not()))
            }
            _ => return None,
        })
    }

    pub fn choose(test: &Formula, then: &Self, otherwise: &Self) -> Option<Self> {
        match (then, otherwise) {
            (Self::Int(then), Self::Int(otherwise)) => {
                Some(Self::Int(test.choose(then, otherwise)))
            }
            (Self::Bool(then), Self::Bool(otherwise)) if otherwise.as_truth() == Some(false) => {
                Some(Self::Bool(test.and(then)))
            }
            (Self::Bool(then), Self::Bool(otherwise)) if then.as_truth() == Some(true) => {
                Some(Self::Bool(test.or(otherwise)))
            }
            (Self::Bool(then), Self::Bool(otherwise)) => {
                Some(Self::Bool(test.and(then).or(&test.not().and(otherwise))))
            }
            _ => None,
        }
    }
}

/// What a thread holds, case by case.
#[derive(Clone)]
pub enum Holding {
    Plain(Vec<Entry>, Formula),
    If(Formula, Box<[Holding; 2]>),
    /// Only in a statement: on a term of Coq, with a pattern and then `_`.
    Match(String, String, Box<[Holding; 2]>),
}

impl Holding {
    pub fn of(entries: Vec<Entry>) -> Self {
        Self::Plain(entries, Formula::truth(true))
    }

    pub fn map(
        &self,
        leaf: &impl Fn(&[Entry], &Formula) -> Self,
        test: &impl Fn(&Formula) -> Formula,
    ) -> Self {
        let both = |cases: &[Self; 2]| Box::new(cases.each_ref().map(|case| case.map(leaf, test)));
        match self {
            Self::Plain(entries, facts) => leaf(entries, facts),
            Self::If(fact, cases) => Self::If(test(fact), both(cases)),
            Self::Match(subject, pattern, cases) => {
                Self::Match(subject.clone(), pattern.clone(), both(cases))
            }
        }
    }

    pub fn star(&self, other: &Self) -> Self {
        let joined = |entries: &[Entry], facts: &Formula| {
            other.map(
                &|more, further| Self::Plain([entries, more].concat(), facts.and(further)),
                &Formula::clone,
            )
        };
        self.map(&joined, &Formula::clone)
    }

    pub fn rewrite(&self, change: &impl Fn(&Formula) -> Formula) -> Self {
        let entry = |it: &Entry| Entry {
            view: it.view,
            arguments: it.arguments.iter().map(change).collect(),
            count: it.count.as_ref().map(change),
        };
        self.map(
            &|entries, facts| Self::Plain(entries.iter().map(entry).collect(), change(facts)),
            change,
        )
    }

    /// The list of views, and the facts.
    pub fn coq(&self, protocol: &Protocol) -> (Coq, Coq) {
        let both = |cases: &[Self; 2]| cases.each_ref().map(|case| case.coq(protocol));
        match self {
            Self::Plain(entries, facts) => (protocol.entries(entries), facts.coq()),
            Self::If(test, cases) => {
                let [(then, a), (otherwise, b)] = both(cases);
                (
                    Coq::choice(test.coq(), then, otherwise),
                    if a == b { a } else { test.coq().implies(a).and(test.not().coq().implies(b)) },
                )
            }
            Self::Match(subject, pattern, cases) => {
                let [(then, a), (otherwise, b)] = both(cases);
                let cases = |then: Coq, otherwise: Coq| {
                    Coq::cases(
                        Coq::atom(subject),
                        vec![(pattern.clone(), then), ("_".into(), otherwise)],
                    )
                };
                (cases(then, otherwise), if a.is("True") && b.is("True") { a } else { cases(a, b) })
            }
        }
    }
}

#[derive(Clone)]
pub struct Reader<'a> {
    pub program: &'a Program,
    pub protocol: &'a Protocol,
    /// Where constants are looked up.
    pub owner: DefId,
    pub site: Site,
    pub names: Vec<(String, Symbol)>,
    /// In a constraint, and not in a view.
    pub sees_state: bool,
}

impl Reader<'_> {
    fn wrong(&self, syntax: &impl Spanned, message: &str) -> Diagnostic {
        Diagnostic::at(self.site.with(syntax.span()), message)
    }

    pub fn fact(&self, expr: &Expr) -> Result<Formula> {
        if let Symbol::Bool(fact) = self.symbol(expr)? {
            Ok(fact)
        } else {
            Err(self.wrong(expr, "expected a condition"))
        }
    }

    fn integer(&self, expr: &Expr) -> Result<Formula> {
        if let Symbol::Int(number) = self.symbol(expr)? {
            Ok(number)
        } else {
            Err(self.wrong(expr, "expected an integer"))
        }
    }

    pub fn same(&self, left: &Symbol, right: &Symbol, syntax: &Expr) -> Result<Formula> {
        if let Some(Symbol::Bool(fact)) = left.operate(BinaryOp::Eq, right) {
            Ok(fact)
        } else {
            Err(self.wrong(syntax, "this argument is of the wrong kind"))
        }
    }

    /// `a.b` for `self.a.b`.
    fn field_path(expr: &Expr) -> Option<String> {
        let Expr::Field(access) = expr else { return None };
        let own = match &access.member {
            Member::Named(word) => name(word),
            Member::Unnamed(index) => index.index.to_string(),
        };
        if matches!(&*access.base, Expr::Path(base) if base.path.is_ident("self")) {
            Some(own)
        } else {
            Some(format!("{}.{own}", Self::field_path(&access.base)?))
        }
    }

    fn cell(&self, place: &Expr, path: &str, index: Option<&Expr>) -> Result<Symbol> {
        if !self.sees_state {
            return Err(self
                .wrong(place, "a view speaks of locals, and not of fields")
                .help("give the view a parameter, and relate it to the field in a constraint"));
        }
        let field = self
            .protocol
            .fields
            .iter()
            .position(|field| field.name == path && field.length.is_some() == index.is_some());
        let field = field.ok_or_else(|| {
            self.wrong(
                place,
                &format!(
                    "`self.{path}` is not {}",
                    if index.is_some() { "an array" } else { "an integer or a boolean field" }
                ),
            )
        })?;
        let index = index.map_or(Ok(Formula::int(0)), |index| self.integer(index))?;
        Ok(self.protocol.fields[field].kind.symbol(self.protocol.cell(0, field, &index)))
    }

    pub fn symbol(&self, expr: &Expr) -> Result<Symbol> {
        let unknown = || {
            self.wrong(expr, "an outline cannot use this expression").help(
                "use comparisons, `&&`, `||`, `!`, `+`, `-`, and `*`, `/` or `%` by a constant",
            )
        };
        match expr {
            Expr::Paren(it) => self.symbol(&it.expr),
            Expr::Group(it) => self.symbol(&it.expr),
            Expr::Block(it) if let [syn::Stmt::Expr(only, None)] = &it.block.stmts[..] => {
                self.symbol(only)
            }
            Expr::Lit(syn::ExprLit { lit: Lit::Bool(it), .. }) => {
                Ok(Symbol::Bool(Formula::truth(it.value)))
            }
            Expr::Path(it)
                if let Some((_, symbol)) = self.names.iter().rfind(|(word, _)| {
                    it.path.get_ident().is_some_and(|ident| name(ident) == *word)
                }) =>
            {
                Ok(symbol.clone())
            }
            Expr::Lit(_) | Expr::Path(_) => {
                let value = self.program.constant_expression(
                    self.owner,
                    self.program[self.owner].scope,
                    expr,
                    self.program.usize(),
                );
                value.map(|value| Symbol::Int(Formula::int(value))).ok_or_else(|| {
                    self.wrong(expr, "expected an integer, a constant, or a name that is in scope")
                })
            }
            Expr::Field(_) if let Some(path) = Self::field_path(expr) => {
                self.cell(expr, &path, None)
            }
            Expr::Index(it) if let Some(path) = Self::field_path(&it.expr) => {
                self.cell(expr, &path, Some(&it.index))
            }
            Expr::Field(syn::ExprField { base, member: Member::Unnamed(index), .. }) => {
                // Only a pair is told from a longer tuple without its type.
                let pair = self.symbol(base)?;
                pair.project(index.index == 1)
                    .filter(|_| {
                        index.index < 2 && !matches!(pair.project(false), Some(Symbol::Pair(_)))
                    })
                    .ok_or_else(unknown)
            }
            Expr::Cast(it) => self.symbol(&it.expr)?.number().map(Symbol::Int).ok_or_else(unknown),
            Expr::Unary(it) if matches!(it.op, UnOp::Not(_)) => {
                Ok(Symbol::Bool(self.fact(&it.expr)?.not()))
            }
            Expr::Unary(it) if matches!(it.op, UnOp::Neg(_)) => {
                Ok(Symbol::Int(Formula::int(0).with(BinaryOp::Sub, &self.integer(&it.expr)?)))
            }
            Expr::Binary(it) if matches!(it.op, BinOp::And(_)) => {
                Ok(Symbol::Bool(self.fact(&it.left)?.and(&self.fact(&it.right)?)))
            }
            Expr::Binary(it) if matches!(it.op, BinOp::Or(_)) => {
                Ok(Symbol::Bool(self.fact(&it.left)?.or(&self.fact(&it.right)?)))
            }
            Expr::Binary(it) if let Some(op) = BinaryOp::from_syntax(&it.op) => {
                self.symbol(&it.left)?.operate(op, &self.symbol(&it.right)?).ok_or_else(unknown)
            }
            Expr::If(syn::ExprIf {
                cond, then_branch, else_branch: Some((_, otherwise)), ..
            }) if let [syn::Stmt::Expr(then, None)] = &then_branch.stmts[..] => {
                Symbol::choose(&self.fact(cond)?, &self.symbol(then)?, &self.symbol(otherwise)?)
                    .ok_or_else(unknown)
            }
            _ => Err(unknown()),
        }
    }

    pub fn view(&self, view: &View) -> Result<Holding> {
        view.0.iter().try_fold(Holding::of(Vec::new()), |all, part| Ok(all.star(&self.part(part)?)))
    }

    fn part(&self, part: &Part) -> Result<Holding> {
        match part {
            Part::Local(fact) => Ok(Holding::Plain(Vec::new(), self.fact(fact)?)),
            Part::Atom(atom) => {
                let view = self.protocol.view(atom, self.site)?;
                let argument = |(expr, kind): (&Expr, &Kind)| {
                    if *kind == Kind::Boolean {
                        Ok(self.fact(expr)?.as_number())
                    } else {
                        self.integer(expr)
                    }
                };
                let arguments = atom
                    .arguments
                    .iter()
                    .zip(&self.protocol.views[view].parameters)
                    .map(argument)
                    .collect::<Result<_>>()?;
                Ok(Holding::of(vec![Entry {
                    view,
                    arguments,
                    count: atom.count.as_ref().map(|count| self.integer(count)).transpose()?,
                }]))
            }
            Part::If(test, then, otherwise) => match variant_test(test) {
                Some((subject, variant, binder)) => {
                    self.on_variant(subject, &variant, binder, then, otherwise)
                }
                None => Ok(Holding::If(
                    self.fact(test)?,
                    Box::new([self.view(then)?, self.view(otherwise)?]),
                )),
            },
        }
    }

    fn on_variant(
        &self,
        subject: &Expr,
        variant: &str,
        binder: Option<String>,
        then: &View,
        otherwise: &View,
    ) -> Result<Holding> {
        let right = matches!(variant, "Some" | "Err");
        let inside = |payload: Symbol| {
            Reader {
                names: self
                    .names
                    .iter()
                    .cloned()
                    .chain(binder.clone().map(|name| (name, payload)))
                    .collect(),
                ..self.clone()
            }
            .view(then)
        };
        match self.symbol(subject)? {
            Symbol::Inject(side, payload) if side == right => inside(*payload),
            Symbol::Inject(..) => self.view(otherwise),
            Symbol::Sum(term, ty) if !ty.args.is_empty() => {
                let name = binder
                    .as_deref()
                    .map_or("_".into(), |name| crate::link::naming::variable(name) + "'");
                let (pattern, payload) = match variant {
                    "None" => ("None".into(), Ty::unit()),
                    "Some" => (format!("Some {name}"), ty.args[0].clone()),
                    _ => (
                        format!("{} {name}", if right { "inr" } else { "inl" }),
                        ty.args.get(usize::from(right)).cloned().unwrap_or_else(Ty::unit),
                    ),
                };
                Ok(Holding::Match(
                    term,
                    pattern,
                    Box::new([inside(Symbol::named(&name, &payload))?, self.view(otherwise)?]),
                ))
            }
            _ => Err(self.wrong(subject, "expected an `Option` or a `Result`")),
        }
    }
}

/// `let Some(x) = subject` or `subject.is_ok()`: the subject, the variant, and the name for its content.
fn variant_test(test: &Expr) -> Option<(&Expr, String, Option<String>)> {
    let (subject, variant, binder) = match test {
        Expr::MethodCall(call) => {
            let variant =
                [("is_some", "Some"), ("is_none", "None"), ("is_ok", "Ok"), ("is_err", "Err")]
                    .into_iter()
                    .find(|(method, _)| call.method == method)?;
            (&*call.receiver, variant.1.to_string(), None)
        }
        Expr::Let(test) => match &*test.pat {
            Pat::Ident(it) => (&*test.expr, name(&it.ident), None),
            Pat::TupleStruct(it) => match it.elems.first()? {
                Pat::Ident(inner) => {
                    (&*test.expr, name(it.path.get_ident()?), Some(name(&inner.ident)))
                }
                Pat::Wild(_) => (&*test.expr, name(it.path.get_ident()?), None),
                _ => return None,
            },
            _ => return None,
        },
        _ => return None,
    };
    ["Some", "None", "Ok", "Err"].contains(&variant.as_str()).then_some((subject, variant, binder))
}
