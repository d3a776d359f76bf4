//! Operators and casts, with the checks that Rust makes.

use super::builder::Builder;
use super::{Callee, Constant, Local, Note, Operation, Place, Statement, Static};
use super::{Certainty, Shape};
use crate::diagnostic::Diagnostic;
use crate::infer::{BinaryOp, Expr, UnaryOp};
use crate::resolve::builtin::Support;
use crate::types::{Head, Ty};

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
        let operand = self.value(operand);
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
        if op.compares() && !is_scalar(&left.ty) && !self.is_model_integer(&left.ty) {
            self.mention(left);
            let (left, right) = (self.place(left), self.place(right));
            return self.compare(op, &left, &right);
        }
        let (left, right) = (self.value(left), self.value(right));
        let (left, right) = (self.peeled(left), self.peeled(right));
        self.operate(op, left, right)
    }

    fn is_model_integer(&self, ty: &Ty) -> bool {
        self.program.is_model(self.frame().def) && is_scalar(&self.ty(ty))
    }

    pub fn compare(&mut self, op: BinaryOp, left: &Place, right: &Place) -> Local {
        let mut innermost = &left.ty;
        while innermost.is_ref() {
            innermost = &innermost.args[0];
        }
        if is_scalar(innermost) {
            let (left, right) = (self.scalar(left), self.scalar(right));
            return self.operate(op, left, right);
        }
        let method = if op == BinaryOp::Eq { self.program.known.eq } else { self.program.known.ne };
        let operands = vec![self.address(left), self.address(right)];
        self.call(method, [left.ty.clone(), right.ty.clone()].into(), operands)
    }

    /// For integers the right side is evaluated first. With a reference on the right it is a
    /// method call, and comes second.
    pub fn update(&mut self, op: BinaryOp, target: &Expr, right: &Expr) -> Local {
        self.mention(target);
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
        if let Head::Ptr { .. } = ty.head {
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

    /// Whether a pointer to one may be read as a pointer to the other.
    fn same_cells(&self, source: &Ty, target: &Ty) -> bool {
        let bare = |mut ty: Ty| loop {
            ty = self.program.content(&ty, self.owner);
            match self.program.shape(&ty, self.owner) {
                Shape::Cells(inner) => ty = inner,
                _ => return ty,
            }
        };
        let (source, target) = (bare(source.clone()), bare(target.clone()));
        let both_arrays = source.head == Head::Array
            && target.head == Head::Array
            && source.args[1] == target.args[1];
        source == target
            || (both_arrays && self.same_cells(&source.args[0], &target.args[0]))
            || (source.head == Head::Array && self.same_cells(&source.args[0], &target))
    }

    /// A pointer to the same cells as another type. The two agree only in memory, and not as
    /// HeapLang values; an offset sees to it that the target is there.
    pub fn reinterpreted(&mut self, pointer: Local, ty: Ty) -> Local {
        let zero = self.constant(self.program.usize(), Constant::Int(0.into()));
        self.apply(ty, Operation::Offset, vec![pointer, zero])
    }

    pub fn cast(&mut self, value: Local, target: Ty) -> Local {
        let (program, source) = (self.program, self.type_of(value));
        match (&source.head, &target.head) {
            (Head::Bool, Head::Int(_)) => {
                let result = self.operand(target.clone());
                let set = |this: &mut Self, number: u8| {
                    let number = this.constant(target.clone(), Constant::Int(number.into()));
                    this.store_in(result, number);
                };
                self.branch(value, |this| set(this, 1), |this| set(this, 0));
                result
            }
            (Head::Int(_) | Head::Adt(_), Head::Int(to))
                if source.int().is_some() || program.is_plain_enum(&source) =>
            {
                let variants = |adt| {
                    (0..program.variants(adt).len())
                        .map(move |variant| program.discriminant(adt, variant))
                };
                let fits = match source.adt() {
                    Some(adt) => {
                        variants(adt).all(|value| value.is_some_and(|value| to.contains(&value)))
                    }
                    None => source
                        .int()
                        .is_some_and(|from| to.contains(&from.min()) && to.contains(&from.max())),
                };
                let same = self.apply(target.clone(), Operation::Identity, vec![value]);
                if fits { same } else { self.ranged(Support::Wrap, target, same) }
            }
            (Head::Ref { .. } | Head::Ptr { .. }, Head::Ptr { .. })
                if self.same_cells(&source.args[0], &target.args[0]) =>
            {
                if source.is_ref() {
                    self.exposes(&source.args[0], true);
                }
                let content = |pointer: &Ty| program.content(&pointer.args[0], self.owner);
                match content(&source) == content(&target) {
                    true => self.apply(target, Operation::Identity, vec![value]),
                    false => self.reinterpreted(value, target),
                }
            }
            _ if source == target || source.head == Head::Never => value,
            _ => {
                let what = format!(
                    "a cast from `{}` to `{}`",
                    program.show(&source, self.owner),
                    program.show(&target, self.owner)
                );
                self.refuse(
                    what,
                    "the model has no bytes and no addresses: keep a pointer at its type",
                )
            }
        }
    }
}
