//! Runs a constant, and the `const fn`s that it calls, as far as they are made of integers.

use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::{
    BinaryOp, Block, Body, Expr, ExprKind, Label, Statement, TypedProgram, UnaryOp, Variable,
};
use crate::resolve::DefId;
use crate::resolve::builtin::Primitive;
use crate::resolve::models::Meaning;
use crate::types::solve::Dispatch;
use crate::types::{Args, Head, Ty};

/// A constant that refers to itself, or never ends, is an error that rustc reports.
const DEEPEST: usize = 256;
const MOST_STEPS: usize = 1_000_000;

enum Exit {
    Break(Label, BigInt),
    Continue(Label),
    Return(BigInt),
    Unknown,
}

/// `()` and `false` are 0, and `true` is 1.
type Outcome = Result<BigInt, Exit>;

struct Frame {
    args: Args,
    variables: FxHashMap<Variable, BigInt>,
}

pub struct Evaluation<'a> {
    program: &'a TypedProgram,
    owner: DefId,
    depth: usize,
    steps: usize,
}

fn known<T>(value: Option<T>) -> Result<T, Exit> {
    value.ok_or(Exit::Unknown)
}

impl<'a> Evaluation<'a> {
    pub fn new(program: &'a TypedProgram, owner: DefId) -> Self {
        Self { program, owner, depth: 0, steps: 0 }
    }

    pub fn run(&mut self, body: &Body, args: Args, operands: Vec<BigInt>) -> Option<BigInt> {
        if !body.errors.is_empty() || self.depth > DEEPEST {
            return None;
        }
        let bound =
            body.parameters.iter().zip(operands).map(|(it, value)| Some((it.simple()?, value)));
        let mut frame = Frame { args, variables: bound.collect::<Option<_>>()? };
        self.depth += 1;
        let outcome = self.value(&mut frame, &body.value);
        self.depth -= 1;
        if let Ok(value) | Err(Exit::Return(value)) = outcome { Some(value) } else { None }
    }

    fn value(&mut self, frame: &mut Frame, expr: &Expr) -> Outcome {
        self.steps += 1;
        let program = self.program;
        let ty = program.instantiate(&expr.ty, &frame.args, self.owner);
        let mut inner = |expr: &Expr| self.value(frame, expr);
        Ok(match &expr.kind {
            ExprKind::Int(value) => value.clone(),
            ExprKind::Bool(value) => (*value).into(),
            ExprKind::Tuple(parts) if parts.is_empty() => BigInt::ZERO,
            ExprKind::Unary(UnaryOp::Negate, operand) => checked(-inner(operand)?, &ty)?,
            ExprKind::Unary(UnaryOp::Not, operand) if ty.head == Head::Bool => {
                inner(operand)?.is_zero().into()
            }
            ExprKind::Unary(UnaryOp::Not, operand) => known(ty.int())?.wrap(&!inner(operand)?),
            ExprKind::Binary(op, left, right) => operate(*op, &inner(left)?, &inner(right)?, &ty)?,
            ExprKind::AndAlso(left, right) => {
                (!inner(left)?.is_zero() && !inner(right)?.is_zero()).into()
            }
            ExprKind::OrElse(left, right) => {
                (!inner(left)?.is_zero() || !inner(right)?.is_zero()).into()
            }
            ExprKind::Marked(_, value) | ExprKind::Debug(value) => inner(value)?,
            ExprKind::Cast(operand) => known(ty.int())?.wrap(&inner(operand)?),
            ExprKind::If(test, then, otherwise) => {
                let branch = if inner(test)?.is_zero() { otherwise } else { then };
                inner(branch)?
            }
            ExprKind::Break(label, value) => return Err(Exit::Break(*label, inner(value)?)),
            ExprKind::Continue(label) => return Err(Exit::Continue(*label)),
            ExprKind::Return(value) => return Err(Exit::Return(inner(value)?)),
            ExprKind::Call(id, args, operands) => {
                let operands = operands.iter().map(inner).collect::<Result<_, _>>()?;
                known(self.call(frame, *id, args, operands))?
            }
            ExprKind::Const(id, args) => known(self.call(frame, *id, args, Vec::new()))?,
            ExprKind::Parameter(it) => known(it.substitute(&frame.args).constant())?.clone(),
            ExprKind::Variable(variable) => known(frame.variables.get(variable))?.clone(),
            ExprKind::Assign(place, value) => self.assign(frame, place, None, value)?,
            ExprKind::Update(op, place, value) => self.assign(frame, place, Some(*op), value)?,
            ExprKind::Block(block) if block.label.is_none() => self.block(frame, block)?,
            ExprKind::Loop(label, body) => self.repeat(frame, *label, body)?,
            ExprKind::Construct { variant, .. } if program.is_plain_enum(&ty) => {
                known(program.discriminant(known(ty.adt())?, *variant))?
            }
            _ => return Err(Exit::Unknown),
        })
    }

    fn assign(
        &mut self,
        frame: &mut Frame,
        place: &Expr,
        op: Option<BinaryOp>,
        value: &Expr,
    ) -> Outcome {
        let ExprKind::Variable(variable) = place.kind else { return Err(Exit::Unknown) };
        let mut value = self.value(frame, value)?;
        if let Some(op) = op {
            value =
                operate(op, &self.value(frame, place)?, &value, &place.ty.substitute(&frame.args))?;
        }
        frame.variables.insert(variable, value);
        Ok(BigInt::ZERO)
    }

    fn block(&mut self, frame: &mut Frame, block: &Block) -> Outcome {
        for statement in &block.statements {
            match statement {
                Statement::Expr(effect) => _ = self.value(frame, effect)?,
                Statement::Let(it) => {
                    let value = self.value(frame, known(it.value.as_ref())?)?;
                    frame.variables.insert(known(it.pattern.simple())?, value);
                }
            }
        }
        block.tail.as_ref().map_or(Ok(BigInt::ZERO), |tail| self.value(frame, tail))
    }

    fn repeat(&mut self, frame: &mut Frame, label: Label, body: &Expr) -> Outcome {
        while self.steps < MOST_STEPS {
            match self.value(frame, body) {
                Err(Exit::Break(left, value)) if left == label => return Ok(value),
                Err(Exit::Continue(again)) if again == label => {}
                other => _ = other?,
            }
        }
        Err(Exit::Unknown)
    }

    fn call(
        &mut self,
        frame: &Frame,
        id: DefId,
        args: &Args,
        operands: Vec<BigInt>,
    ) -> Option<BigInt> {
        let (program, owner) = (self.program, self.owner);
        let args: Args =
            args.iter().map(|arg| program.instantiate(arg, &frame.args, owner)).collect();
        let Dispatch::Item(id, args) = program.dispatch(id, &args, owner)? else { return None };
        let Meaning::Primitive(primitive) = program[id].model.meaning else {
            let has_body = program[id].model.meaning == Meaning::Body && self.steps < MOST_STEPS;
            return self.run(&*program.body(id).filter(|_| has_body)?, args, operands);
        };
        let int = args.first()?.int()?;
        let exactly = |op: BinaryOp| op.apply(&operands[0], &operands[1]);
        match primitive {
            Primitive::Add => exactly(BinaryOp::Add),
            Primitive::Subtract => exactly(BinaryOp::Sub),
            Primitive::Multiply => exactly(BinaryOp::Mul),
            Primitive::Wrap => Some(int.wrap(&operands[0])),
            Primitive::Minimum => Some(int.min()),
            Primitive::Maximum => Some(int.max()),
            Primitive::Bits => Some(int.bits.into()),
            Primitive::SizeOf => Some((int.bits / 8).into()),
            _ => None,
        }
    }
}

fn checked(value: BigInt, ty: &Ty) -> Outcome {
    known(ty.int().is_none_or(|int| int.contains(&value)).then_some(value))
}

fn operate(op: BinaryOp, left: &BigInt, right: &BigInt, ty: &Ty) -> Outcome {
    let exact = known(op.apply(left, right))?;
    if op == BinaryOp::Shl { Ok(known(ty.int())?.wrap(&exact)) } else { checked(exact, ty) }
}
