//! Z3, as a child process. It sees numbered variables only, and none of the user's text.

use std::io;

use easy_smt::{Context, Response, SExpr};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::formula::{Form, Formula};
use super::protocol::Protocol;
use crate::infer::BinaryOp;
use crate::toolchain;

const MILLISECONDS_EACH: u32 = 10_000;

pub enum Answer<T> {
    Valid,
    Invalid(T),
    Unknown,
}

pub struct Solver {
    context: Context,
    symbols: FxHashMap<Form, SExpr>,
    /// What is asserted, one scope each.
    asserted: Vec<Formula>,
}

impl Solver {
    /// `None` if Z3 is not installed.
    pub fn start() -> io::Result<Option<Self>> {
        let Some(mut context) = toolchain::z3(MILLISECONDS_EACH)? else { return Ok(None) };
        context.set_option(":global-declarations", context.true_())?;
        Ok(Some(Self { context, symbols: FxHashMap::default(), asserted: Vec::new() }))
    }

    fn number(&self, value: &BigInt) -> SExpr {
        let size = self.context.atom(value.magnitude().to_string());
        if *value < BigInt::ZERO { self.context.negate(size) } else { size }
    }

    fn symbol(&mut self, formula: &Formula) -> io::Result<SExpr> {
        if let Some(known) = self.symbols.get(formula.form()) {
            return Ok(*known);
        }
        let int = self.context.int_sort();
        let sort = if let Form::Flag(_) = formula.form() { self.context.bool_sort() } else { int };
        let symbol = self.context.declare_fun(
            format!("v{}", self.symbols.len()),
            vec![int; formula.parts().len()],
            sort,
        )?;
        self.symbols.insert(formula.form().clone(), symbol);
        Ok(symbol)
    }

    fn term(&mut self, formula: &Formula) -> io::Result<SExpr> {
        let parts =
            formula.parts().iter().map(|part| self.term(part)).collect::<io::Result<Vec<_>>>()?;
        let smt = &self.context;
        Ok(match formula.form() {
            Form::Int(value) => self.number(value),
            Form::Truth(holds) => {
                if *holds {
                    smt.true_()
                } else {
                    smt.false_()
                }
            }
            Form::Variable(_) | Form::Flag(_) | Form::Cell { .. } => {
                let symbol = self.symbol(formula)?;
                if parts.is_empty() {
                    symbol
                } else {
                    self.context.list([vec![symbol], parts].concat())
                }
            }
            Form::Not => smt.not(parts[0]),
            Form::If => smt.ite(parts[0], parts[1], parts[2]),
            &Form::Wrap(int) => {
                let least = self.number(&int.min());
                smt.plus(
                    smt.modulo(
                        smt.sub(parts[0], least),
                        self.number(&(BigInt::from(1) << int.bits)),
                    ),
                    least,
                )
            }
            Form::Binary(op) => {
                let apply =
                    |name: &str, left: SExpr| smt.list(vec![smt.atom(name), left, parts[1]]);
                // Rust rounds towards zero, and SMT-LIB keeps the remainder positive.
                let truncated = |name| {
                    smt.ite(
                        smt.lte(smt.numeral(0), parts[0]),
                        apply(name, parts[0]),
                        smt.negate(apply(name, smt.negate(parts[0]))),
                    )
                };
                let name = match op {
                    BinaryOp::Div => return Ok(truncated("div")),
                    BinaryOp::Rem => return Ok(truncated("mod")),
                    BinaryOp::Add => "+",
                    BinaryOp::Sub => "-",
                    BinaryOp::Mul => "*",
                    BinaryOp::And => "and",
                    BinaryOp::Or => "or",
                    BinaryOp::Eq => "=",
                    BinaryOp::Lt => "<",
                    BinaryOp::Le => "<=",
                    _ => return Err(io::Error::other("the operator is not linear")),
                };
                apply(name, parts[0])
            }
        })
    }

    /// Each cell that it reads is in its range.
    fn push(&mut self, protocol: &Protocol, fact: &Formula) -> io::Result<()> {
        let mut cells: Vec<Formula> = Vec::new();
        fact.each(&mut |part| {
            cells.extend(
                (matches!(part.form(), Form::Cell { .. }) && !cells.contains(part))
                    .then(|| part.clone()),
            )
        });
        let range = |cell: &Formula| {
            if let Form::Cell { field, .. } = cell.form() {
                protocol.range(protocol.fields[*field].kind, cell)
            } else {
                cell.clone()
            }
        };
        let term = self.term(&Formula::all(cells.iter().map(range)).and(fact))?;
        self.context.push()?;
        self.asserted.push(fact.clone());
        self.context.assert(term)
    }

    /// Whether the facts imply the claim. If not, `inspect` may ask for values.
    pub fn implies<T>(
        &mut self,
        protocol: &Protocol,
        context: &[Formula],
        last: [&Formula; 2],
        inspect: impl FnOnce(&mut Self) -> io::Result<T>,
    ) -> io::Result<Answer<T>> {
        let doubt = last[0].and(&last[1].not());
        if doubt.as_truth() == Some(false) {
            return Ok(Answer::Valid);
        }
        let answer = self.satisfy(protocol, context, &doubt, inspect);
        if matches!(answer, Ok(Answer::Valid | Answer::Invalid(_))) {
            return answer;
        }
        // The time limit may cancel any command, and then Z3's scopes are no longer ours.
        *self = Self::start()?.ok_or(io::ErrorKind::NotFound)?;
        match answer {
            Err(error) if error.to_string().contains("cancel") => Ok(Answer::Unknown),
            other => other,
        }
    }

    fn satisfy<T>(
        &mut self,
        protocol: &Protocol,
        context: &[Formula],
        doubt: &Formula,
        inspect: impl FnOnce(&mut Self) -> io::Result<T>,
    ) -> io::Result<Answer<T>> {
        let shared = self.asserted.iter().zip(context).take_while(|(a, b)| a == b).count();
        if shared < self.asserted.len() {
            self.context.pop_many(self.asserted.len() - shared)?;
            self.asserted.truncate(shared);
        }
        context[shared..].iter().chain([doubt]).try_for_each(|fact| self.push(protocol, fact))?;
        Ok(match self.context.check()? {
            Response::Unsat => Answer::Valid,
            Response::Sat => Answer::Invalid(inspect(self)?),
            Response::Unknown => Answer::Unknown,
        })
    }

    /// Moves to a counterexample that also has this property, if there is one.
    pub fn prefer(&mut self, protocol: &Protocol, property: &Formula) -> io::Result<bool> {
        self.push(protocol, property)?;
        if self.context.check()? == Response::Sat {
            return Ok(true);
        }
        self.asserted.pop();
        self.context.pop()?;
        self.context.check().map(|_| false)
    }

    /// As Z3 prints them, with a minus sign for negation.
    pub fn values(&mut self, formulas: &[Formula]) -> io::Result<Vec<String>> {
        let terms =
            formulas.iter().map(|formula| self.term(formula)).collect::<io::Result<Vec<_>>>()?;
        let values = if terms.is_empty() { Vec::new() } else { self.context.get_value(terms)? };
        Ok(values
            .into_iter()
            .map(|(_, value)| self.context.display(value).to_string().replace(['(', ')', ' '], ""))
            .collect())
    }

    /// Z3 forgets its model when something is declared, so whatever will be asked for is declared first.
    pub fn declare(&mut self, formulas: &[Formula]) -> io::Result<()> {
        formulas.iter().try_for_each(|formula| self.term(formula).map(drop))
    }
}
