//! Asks Z3 for inputs that meet some conditions. A wrong answer only costs a run.

use std::io;
use std::rc::Rc;

use easy_smt::{Context, Response, SExpr};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::number::{Formula, Operator};
use crate::infer::BinaryOp;
use crate::toolchain;

const MILLISECONDS_EACH: u32 = 250;
/// One Z3 is asked so many questions, and may take so many seconds for them.
const QUESTIONS_EACH: usize = 100;
const SECONDS_EACH: u64 = 2;
/// Bitwise operators are exact for numbers of so many bits, with a sign.
const BITS: usize = 66;

/// A formula, and whether it is to hold.
pub type Condition = (Rc<Formula>, bool);

#[derive(Clone)]
pub enum Answer {
    /// A value for each input in the conditions.
    Inputs(Vec<(usize, BigInt)>),
    Impossible,
    OutOfTime,
}

#[derive(Default)]
pub struct Solver {
    z3: Option<Context>,
    /// Many schedules ask the same.
    answers: FxHashMap<Vec<(u64, bool)>, Answer>,
    pub questions: usize,
    pub is_missing: bool,
    /// Z3 has run out of time, and is no longer asked about the bits of two unknown numbers.
    avoids_bits: bool,
}

impl Solver {
    pub fn solve(&mut self, conditions: &[Condition]) -> Answer {
        let mut key: Vec<(u64, bool)> =
            conditions.iter().map(|(it, holds)| (it.digest, *holds)).collect();
        key.sort_unstable();
        key.dedup();
        if key.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Answer::Impossible;
        } else if let Some(known) = self.answers.get(&key) {
            return known.clone();
        }
        self.questions += 1;
        // The time limit may cancel any command, and Z3 is then started again.
        let answer = self.ask(conditions).unwrap_or(Answer::OutOfTime);
        self.avoids_bits |= matches!(answer, Answer::OutOfTime);
        self.answers.insert(key, answer.clone());
        answer
    }

    fn ask(&mut self, conditions: &[Condition]) -> io::Result<Answer> {
        let kept = self.z3.take().filter(|_| !self.questions.is_multiple_of(QUESTIONS_EACH));
        let running = kept.map_or_else(
            || toolchain::z3_for(MILLISECONDS_EACH, SECONDS_EACH),
            |it| Ok(Some(it)),
        )?;
        self.is_missing = running.is_none();
        let mut z3 = running.ok_or(io::ErrorKind::NotFound)?;
        z3.push()?;
        let mut query = Query {
            z3: &mut z3,
            names: FxHashMap::default(),
            inputs: Vec::new(),
            avoids_bits: self.avoids_bits,
        };
        let mut all = Vec::new();
        for (formula, holds) in conditions {
            let fact = query.fact(formula)?;
            all.push(if *holds { fact } else { query.z3.not(fact) });
        }
        let (indices, symbols): (Vec<usize>, Vec<SExpr>) = query.inputs.into_iter().unzip();
        z3.assert(z3.and_many(all))?;
        let answer = match z3.check()? {
            Response::Unknown => return Ok(Answer::OutOfTime),
            Response::Unsat => Answer::Impossible,
            Response::Sat => {
                let values = z3.get_value(symbols)?.into_iter();
                let text = |(_, value)| z3.display(value).to_string().replace(['(', ')', ' '], "");
                Answer::Inputs(
                    indices.into_iter().zip(values.map(text).flat_map(|it| it.parse())).collect(),
                )
            }
        };
        z3.pop()?;
        self.z3 = Some(z3);
        Ok(answer)
    }
}

struct Query<'a> {
    z3: &'a mut Context,
    /// By digest.
    names: FxHashMap<u64, SExpr>,
    inputs: Vec<(usize, SExpr)>,
    avoids_bits: bool,
}

fn constant(formula: &Formula) -> Option<&BigInt> {
    if let Operator::Constant(value) = &formula.operator { Some(value) } else { None }
}

impl Query<'_> {
    fn apply(&self, name: &str, parts: &[SExpr]) -> SExpr {
        self.z3.list([&[self.z3.atom(name)], parts].concat())
    }

    fn literal(&self, value: &BigInt) -> SExpr {
        let size = self.z3.atom(value.magnitude().to_string());
        if *value < BigInt::ZERO { self.z3.negate(size) } else { size }
    }

    fn fact(&mut self, formula: &Formula) -> io::Result<SExpr> {
        let parts = &formula.parts;
        let name = match formula.operator {
            Operator::Both => {
                let both = [self.fact(&parts[0])?, self.fact(&parts[1])?];
                return Ok(self.apply("and", &both));
            }
            Operator::Binary(BinaryOp::Eq) if constant(&parts[1]) == Some(&BigInt::ZERO) => {
                return self.fact(&parts[0]).map(|it| self.z3.not(it));
            }
            Operator::Binary(BinaryOp::Eq) => "=",
            Operator::Binary(BinaryOp::Ne) => "distinct",
            Operator::Binary(BinaryOp::Lt) => "<",
            Operator::Binary(BinaryOp::Le) => "<=",
            Operator::Binary(BinaryOp::Gt) => ">",
            Operator::Binary(BinaryOp::Ge) => ">=",
            _ => {
                return self
                    .number(formula)
                    .map(|it| self.apply("distinct", &[it, self.z3.numeral(0)]));
            }
        };
        let both = [self.number(&parts[0])?, self.number(&parts[1])?];
        Ok(self.apply(name, &both))
    }

    /// Each is named, since a formula shares its parts and its text would not.
    fn number(&mut self, formula: &Formula) -> io::Result<SExpr> {
        if let Some(known) = self.names.get(&formula.digest) {
            return Ok(*known);
        }
        let term = match &formula.operator {
            Operator::Constant(value) => return Ok(self.literal(value)),
            Operator::Input(index) => {
                let symbol = self.z3.declare_const(format!("input{index}"), self.z3.int_sort())?;
                self.inputs.push((*index, symbol));
                self.names.insert(formula.digest, symbol);
                return Ok(symbol);
            }
            Operator::Wrap(int) => {
                let (exact, least) = (self.number(&formula.parts[0])?, self.literal(&(*int).min()));
                let modulus = self.literal(&(BigInt::from(1) << int.bits));
                self.z3.plus(self.z3.modulo(self.z3.sub(exact, least), modulus), least)
            }
            Operator::Binary(op) if !op.compares() => self.arithmetic(*op, &formula.parts)?,
            _ => self
                .fact(formula)
                .map(|it| self.z3.ite(it, self.z3.numeral(1), self.z3.numeral(0)))?,
        };
        let name =
            self.z3.define_const(format!("part{}", self.names.len()), self.z3.int_sort(), term)?;
        self.names.insert(formula.digest, name);
        Ok(name)
    }

    fn arithmetic(&mut self, op: BinaryOp, parts: &[Rc<Formula>]) -> io::Result<SExpr> {
        let (left, right) = (self.number(&parts[0])?, self.number(&parts[1])?);
        let (z3, known) = (&*self.z3, constant(&parts[1]));
        // Rust rounds towards zero, and SMT-LIB keeps the remainder positive.
        let truncated = |name: &str| {
            let of_negative = z3.negate(self.apply(name, &[z3.negate(left), right]));
            z3.ite(z3.lte(z3.numeral(0), left), self.apply(name, &[left, right]), of_negative)
        };
        let power = known
            .and_then(|amount| BinaryOp::Shl.apply(&1.into(), amount))
            .map(|it| self.literal(&it));
        let common =
            known.filter(|mask| **mask >= BigInt::ZERO).map(|mask| self.masked(left, mask));
        Ok(match (op, power) {
            (BinaryOp::Add, _) => z3.plus(left, right),
            (BinaryOp::Sub, _) => z3.sub(left, right),
            (BinaryOp::Mul, _) => z3.times(left, right),
            (BinaryOp::Div, _) => truncated("div"),
            (BinaryOp::Rem, _) => truncated("mod"),
            (BinaryOp::Shl, Some(power)) => z3.times(left, power),
            (BinaryOp::Shr, Some(power)) => z3.div(left, power),
            (BinaryOp::And, _) if let Some(common) = common => common,
            (BinaryOp::Or, _) if let Some(common) = common => z3.sub(z3.plus(left, right), common),
            // Z3 is slow on bits of integers. This is right for a packed word, and a wrong guess only wastes a run.
            (BinaryOp::Or, _) if parts.iter().any(|it| is_shifted(it)) => z3.plus(left, right),
            _ if self.avoids_bits => return Err(io::ErrorKind::TimedOut.into()),
            (BinaryOp::And, _) => self.bitwise("bvand", left, right),
            (BinaryOp::Or, _) => self.bitwise("bvor", left, right),
            (BinaryOp::Xor, _) => self.bitwise("bvxor", left, right),
            (BinaryOp::Shl, None) => self.bitwise("bvshl", left, right),
            _ => self.bitwise("bvashr", left, right),
        })
    }

    /// `number & mask`, as a sum over the mask's stretches of ones.
    fn masked(&self, number: SExpr, mask: &BigInt) -> SExpr {
        let below = |bit: u64| self.z3.modulo(number, self.literal(&(BigInt::from(1) << bit)));
        let edges = (1..=mask.bits()).filter(|bit| mask.bit(*bit) != mask.bit(bit - 1));
        edges.fold(self.z3.numeral(0), |sum, bit| match mask.bit(bit) {
            true => self.z3.sub(sum, below(bit)),
            false => self.z3.plus(sum, below(bit)),
        })
    }

    fn bitwise(&self, name: &str, left: SExpr, right: SExpr) -> SExpr {
        let z3 = &*self.z3;
        let conversion = self.apply("_", &[z3.atom("int2bv"), z3.numeral(BITS)]);
        let bits = self.apply(name, &[left, right].map(|it| z3.list(vec![conversion, it])));
        let (unsigned, half) = (self.apply("bv2nat", &[bits]), BigInt::from(1) << (BITS - 1));
        z3.ite(
            z3.lt(unsigned, self.literal(&half)),
            unsigned,
            z3.sub(unsigned, self.literal(&(half << 1))),
        )
    }
}

/// Whether its low bits are zero because of a shift.
fn is_shifted(formula: &Formula) -> bool {
    match formula.operator {
        Operator::Binary(BinaryOp::Shl) => true,
        Operator::Wrap(_) => is_shifted(&formula.parts[0]),
        Operator::Binary(BinaryOp::Or) => formula.parts.iter().all(|it| is_shifted(it)),
        _ => false,
    }
}
