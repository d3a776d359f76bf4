//! Contracts that cannot be met, as far as Z3 can tell from their arithmetic. All else in an
//! assertion is taken to be possible.

use std::io;

use easy_smt::{Context, Response, SExpr};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::logic::coq::{Coq, Form};
use crate::resolve::DefId;
use crate::toolchain;
use crate::types::{Head, IntTy};

const MILLISECONDS_EACH: u32 = 1000;

/// Z3 is started when it is first needed. Without it, or if it fails, there are no such warnings.
#[derive(Default)]
pub struct Vacuity {
    z3: Option<Context>,
}

impl Vacuity {
    /// `statement` is `∀ .., typing → {{{ before }}} call {{{ after }}}`.
    pub fn warning(
        &mut self,
        program: &Program,
        function: DefId,
        statement: &Coq,
    ) -> Option<Diagnostic> {
        let mut z3 = self.z3.take().or_else(|| toolchain::z3(MILLISECONDS_EACH).ok()?)?;
        let (before, after) = conditions(statement)?;
        let mut query =
            Query { z3: &mut z3, symbols: FxHashMap::default(), scopes: Vec::new(), opened: 0 };
        query.z3.push().ok()?;
        let can_start = query.is_possible(&before).ok()?;
        let can_end = can_start && query.is_possible(&after).ok()?;
        z3.pop().ok()?;
        self.z3 = Some(z3);
        let title = program.title(function);
        let message = if !can_start {
            format!("no call can meet the `requires` of `{title}`, so its contract says nothing")
        } else if !can_end && program.signature(function).output.head != Head::Never {
            format!("the `ensures` of `{title}` cannot hold, so it says that no call returns")
        } else {
            return None;
        };
        Some(Diagnostic::at(program[function].site, message).warning())
    }
}

fn conditions(statement: &Coq) -> Option<(Coq, Coq)> {
    match (statement.form(), statement.parts()) {
        (Form::Bind(..), [body]) => conditions(body),
        (Form::Infix(_), [typing, rest]) => {
            conditions(rest).map(|(before, after)| (typing.clone().and(before), after))
        }
        (Form::Triple(_), [before, _, _, after]) => Some((before.clone(), after.clone())),
        _ => None,
    }
}

struct Query<'a> {
    z3: &'a mut Context,
    /// By the text of a term that is not understood, and the scopes of the variables in it.
    symbols: FxHashMap<(String, Vec<usize>), SExpr>,
    /// The variable of each `∃` around the term being read, with a number of its own.
    scopes: Vec<(String, usize)>,
    opened: usize,
}

impl Query<'_> {
    /// Beside what was asked about before.
    fn is_possible(&mut self, assertion: &Coq) -> io::Result<bool> {
        let fact = self.fact(assertion)?;
        self.z3.assert(fact)?;
        Ok(self.z3.check()? != Response::Unsat)
    }

    fn unknown(&mut self, term: &Coq, sort: SExpr) -> io::Result<SExpr> {
        let scopes = self.scopes.iter().filter(|(name, _)| term.mentions(name));
        let key =
            (format!("{} {}", self.z3.display(sort), term.text()), scopes.map(|it| it.1).collect());
        if !self.symbols.contains_key(&key) {
            let symbol = self.z3.declare_const(format!("v{}", self.symbols.len()), sort)?;
            self.symbols.insert(key.clone(), symbol);
        }
        Ok(self.symbols[&key])
    }

    fn apply(
        &mut self,
        name: &str,
        parts: &[Coq],
        read: fn(&mut Self, &Coq) -> io::Result<SExpr>,
    ) -> io::Result<SExpr> {
        let parts = parts.iter().map(|part| read(self, part)).collect::<io::Result<Vec<_>>>()?;
        Ok(self.z3.list([vec![self.z3.atom(name)], parts].concat()))
    }

    /// Only a pure fact is ever negated, so each `∃` can give its variables any value.
    fn fact(&mut self, term: &Coq) -> io::Result<SExpr> {
        let parts = term.parts();
        match term.form() {
            _ if let Some(holds) = term.as_truth() => Ok(self.z3.atom(holds.to_string())),
            Form::Pure => self.fact(&parts[0]),
            Form::Not => self.apply("not", parts, Self::fact),
            Form::Infix(op) => match op.symbol {
                "∧" | "∗" => self.apply("and", parts, Self::fact),
                "∨" => self.apply("or", parts, Self::fact),
                "→" => self.apply("=>", parts, Self::fact),
                "=" | "<" if op.is_numeric => self.apply(op.symbol, parts, Self::number),
                "≤" => self.apply("<=", parts, Self::number),
                _ => self.unknown(term, self.z3.bool_sort()),
            },
            Form::If => self.apply(
                "ite",
                &[parts[0].clone().holds(), parts[1].clone(), parts[2].clone()],
                Self::fact,
            ),
            Form::Apply(head)
                if head == "in_range"
                    && let Some(int) = int_named(&parts[0]) =>
            {
                self.apply(
                    "<=",
                    &[Coq::int(int.min()), parts[1].clone(), Coq::int(int.max())],
                    Self::number,
                )
            }
            Form::Bind("∃", binders) => {
                let outer = self.scopes.len();
                self.opened += 1;
                self.scopes.extend(binders.iter().map(|(name, _)| (name.clone(), self.opened)));
                let body = self.fact(&parts[0]);
                self.scopes.truncate(outer);
                body
            }
            _ => self.unknown(term, self.z3.bool_sort()),
        }
    }

    fn number(&mut self, term: &Coq) -> io::Result<SExpr> {
        match term.form() {
            _ if let Some(value) = term.as_int() => {
                let size = self.z3.atom(value.magnitude().to_string());
                Ok(if value < BigInt::ZERO { self.z3.negate(size) } else { size })
            }
            Form::Infix(op) if ["+", "-", "*"].contains(&op.symbol) => {
                self.apply(op.symbol, term.parts(), Self::number)
            }
            _ => self.unknown(term, self.z3.int_sort()),
        }
    }
}

fn int_named(name: &Coq) -> Option<IntTy> {
    IntTy::named(&name.text(), usize::BITS)
}
