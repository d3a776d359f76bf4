//! Operators, with the checks that Rust makes.

use super::Certainty;
use super::builder::Builder;
use super::{Callee, Constant, Local, Note, Operation, Place, Statement, Static};
use crate::diagnostic::Diagnostic;
use crate::infer::{BinaryOp, Expr, UnaryOp};
use crate::resolve::builtin::Support;
use crate::types::{Args, Head, Ty};

fn is_scalar(ty: &Ty) -> bool {
    matches!(ty.head, Head::Bool | Head::Int(_) | Head::Ptr { .. } | Head::Never)
}

impl Builder<'_> {
    /// `checked`, `wrap` or `within`, at the type of `value`.
    pub fn ranged(&mut self, function: Support, ty: Ty, value: Local) -> Local {
        match self.type_of(value).int() {
            Some(int) => {
                self.invoke(ty, Callee::library(function, [Static::Int(int)]), vec![value])
            }
            None => value,
        }
    }

    fn checked(&mut self, value: Local) -> Local {
        if self.frame().no_overflow {
            value
        } else {
            self.ranged(Support::Checked, self.type_of(value), value)
        }
    }

    /// The scalar behind any references.
    fn scalar(&mut self, place: &Place) -> Local {
        if !place.ty.is_ref() {
            return self.copy(place);
        }
        let target = self.follow(place);
        self.scalar(&target)
    }

    fn held_value(&mut self, expr: &Expr) -> Place {
        let value = self.value(expr);
        self.hold(value)
    }

    fn peeled(&mut self, value: Local) -> Local {
        if !self.type_of(value).is_ref() {
            return value;
        }
        let held = self.hold(value);
        self.scalar(&held)
    }

    pub fn unary(&mut self, op: UnaryOp, operand: &Expr, ty: Ty) -> Local {
        let (whole, operand) = (self.ty(&operand.ty), self.value(operand));
        if !is_scalar(whole.peeled()) {
            return self.call(self.program.operator(op.method()), [whole].into(), vec![operand]);
        }
        let operand = self.peeled(operand);
        let exact = self.apply(
            ty.clone(),
            if op == UnaryOp::Not { Operation::Not } else { Operation::Negate },
            vec![operand],
        );
        match op {
            UnaryOp::Negate => self.checked(exact),
            UnaryOp::Not if ty.int().is_some_and(|int| !int.signed) => {
                self.ranged(Support::Wrap, ty, exact)
            }
            UnaryOp::Not => exact,
        }
    }

    pub fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Local {
        // An overloaded comparison borrows its operands; rustc asks before it knows the type arguments.
        let is_built_in = (is_scalar(&left.ty) || self.is_model_integer(&left.ty))
            && self.overloaded(left, right).is_none();
        if op.compares() && !is_built_in {
            self.mention(left);
            let (left, right) = (self.place(left), self.place(right));
            return self.compare(op, &left, &right);
        }
        if let Some(args) = self.overloaded(left, right).filter(|_| !op.compares()) {
            let operands = self.operands([left, right], None);
            return self.call(self.program.operator(&op.method(false)), args, operands);
        }
        let (left, right) = (self.value(left), self.value(right));
        let (left, right) = (self.peeled(left), self.peeled(right));
        self.operate(op, left, right)
    }

    /// The types of the operands, unless the operator is built in for them.
    fn overloaded(&self, left: &Expr, right: &Expr) -> Option<Args> {
        let both = [left, right].map(|operand| self.ty(&operand.ty));
        (!both.iter().all(|ty| is_scalar(ty.peeled()))).then(|| both.into())
    }

    fn is_model_integer(&self, ty: &Ty) -> bool {
        self.program.is_model(self.frame().def) && is_scalar(&self.ty(ty))
    }

    pub fn compare(&mut self, op: BinaryOp, left: &Place, right: &Place) -> Local {
        if is_scalar(left.ty.peeled()) && is_scalar(right.ty.peeled()) {
            let (left, right) = (self.scalar(left), self.scalar(right));
            return self.operate(op, left, right);
        }
        let method = self.program.operator(&op.method(false));
        let operands = vec![self.address(left), self.address(right)];
        self.call(method, [left.ty.clone(), right.ty.clone()].into(), operands)
    }

    /// For integers the right side is evaluated first. With a reference on the right it is a
    /// method call, and comes second.
    pub fn update(&mut self, op: BinaryOp, target: &Expr, right: &Expr) -> Local {
        self.mention(target);
        if let Some(args) = self.overloaded(target, right) {
            let place = self.place(target);
            let operands = vec![self.address(&place), self.value(right)];
            return self.call(self.program.operator(&op.method(true)), args, operands);
        }
        let early = right.ty.is_ref().then(|| self.place(target));
        let right = self.held_value(right);
        let place = early.unwrap_or_else(|| self.place(target));
        let (left, right) = (self.copy(&place), self.scalar(&right));
        let result = self.operate(op, left, right);
        self.store(place, result);
        self.unit()
    }

    pub fn compares_pointers(&mut self, operands: Vec<Local>) {
        let ty = self.type_of(operands[0]);
        if self.program.is_wide(&ty) {
            self.refuse(
                "a comparison of pointers to slices",
                "compare their `as_ptr` and their `len`",
            );
        } else if let Head::Ptr { .. } = ty.head {
            let has_bytes = self.program.has_bytes(&ty.args[0], self.owner);
            if has_bytes == Certainty::No {
                let problem = Diagnostic::unsupported(
                    self.site,
                    "a comparison of pointers to a zero-sized type",
                    "such addresses are arbitrary; give the type a field",
                );
                self.emit(Statement::Note(Note::Refuses(Box::new(problem))));
            }
            let may_be_empty = has_bytes == Certainty::Perhaps;
            self.emit(Statement::Note(Note::ComparesPointers { operands, may_be_empty }));
        }
    }

    fn operate(&mut self, op: BinaryOp, mut left: Local, mut right: Local) -> Local {
        let ty = self.type_of(left);
        if let Some(function) = self.address_operator(op, &ty) {
            return self.call(function, [].into(), vec![left, right]);
        }
        match op {
            BinaryOp::Eq | BinaryOp::Ne => self.compares_pointers(vec![left, right]),
            _ if op.compares() && ty.head == Head::Bool => {
                (left, right) =
                    (self.cast(left, self.program.usize()), self.cast(right, self.program.usize()));
            }
            BinaryOp::Div | BinaryOp::Rem => {
                right = self.invoke(ty.clone(), Callee::library(Support::Nonzero, []), vec![right])
            }
            BinaryOp::Shl | BinaryOp::Shr => {
                let bits = self
                    .constant(ty.clone(), Constant::Int(ty.int().map_or(0, |int| int.bits).into()));
                right =
                    self.invoke(ty.clone(), Callee::library(Support::Below, []), vec![bits, right]);
            }
            _ => {}
        }
        let is_signed = ty.int().is_some_and(|int| int.signed);
        if op == BinaryOp::Rem && is_signed {
            // `MIN % -1` panics, like `MIN / -1`.
            let (a, b) = (self.hold(left), self.hold(right));
            let operands = vec![self.copy(&a), self.copy(&b)];
            let quotient = self.apply(ty.clone(), Operation::Binary(BinaryOp::Div), operands);
            let quotient = self.checked(quotient);
            self.hold(quotient);
            (left, right) = (self.copy(&a), self.copy(&b));
        }
        let exact = self.apply(
            if op.compares() { Ty::bool() } else { ty.clone() },
            Operation::Binary(op),
            vec![left, right],
        );
        match op {
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => self.checked(exact),
            BinaryOp::Div if is_signed => self.checked(exact),
            BinaryOp::Shl => self.ranged(Support::Wrap, ty, exact),
            _ => exact,
        }
    }
}
