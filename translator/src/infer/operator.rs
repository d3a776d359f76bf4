//! Operators and casts. Their operands' types may be known only later.

use syn::spanned::Spanned;
use syn::{BinOp, UnOp};

use super::{BinaryOp, Expr, ExprKind, Inference, TypedProgram, UnaryOp};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::{DefId, Namespace};
use crate::text::Site;
use crate::types::{Args, Head, Predicate, Ty};

pub(super) enum Deferred {
    Binary {
        op: BinaryOp,
        assigns: bool,
        left: Ty,
        right: Ty,
        result: Ty,
        site: Site,
    },
    /// The value that `points_to` gives for a place.
    Content {
        place: Ty,
        value: Ty,
    },
}

/// The operator, and whether it assigns.
fn operator(op: &BinOp) -> Option<(BinaryOp, bool)> {
    macro_rules! table {
        ($($plain:ident $($assigning:ident)? => $ours:ident,)*) => {
            match op {
                $(BinOp::$plain(_) => Some((BinaryOp::$ours, false)), $(BinOp::$assigning(_) => Some((BinaryOp::$ours, true)),)?)*
                _ => None,
            }
        };
    }
    table! {
        Add AddAssign => Add, Sub SubAssign => Sub, Mul MulAssign => Mul, Div DivAssign => Div, Rem RemAssign => Rem,
        BitAnd BitAndAssign => And, BitOr BitOrAssign => Or, BitXor BitXorAssign => Xor, Shl ShlAssign => Shl,
        Shr ShrAssign => Shr, Eq => Eq, Ne => Ne, Lt => Lt, Le => Le, Gt => Gt, Ge => Ge,
    }
}

impl UnaryOp {
    /// As in [`BinaryOp::method`].
    pub fn method(self) -> &'static str {
        match self {
            Self::Not => "ops::Not::not",
            Self::Negate => "ops::Neg::neg",
        }
    }
}

impl TypedProgram {
    /// The trait's method with this path in `std`.
    pub fn operator(&self, path: &str) -> DefId {
        self.model_path(&format!("std::{path}"), Namespace::Value)
            .expect("each operator has a model")
    }
}

impl BinaryOp {
    /// The path in `std` of the method that overloads it.
    pub fn method(self, assigns: bool) -> String {
        let own = format!("{self:?}");
        let interface = match self {
            Self::Eq | Self::Ne => return format!("cmp::PartialEq::{}", own.to_lowercase()),
            _ if self.compares() => return format!("cmp::PartialOrd::{}", own.to_lowercase()),
            Self::And | Self::Or | Self::Xor => format!("Bit{own}"),
            _ => own,
        };
        match assigns {
            true => format!("ops::{interface}Assign::{}_assign", interface.to_lowercase()),
            false => format!("ops::{interface}::{}", interface.to_lowercase()),
        }
    }

    /// One that does not assign or short-circuit.
    pub fn from_syntax(op: &BinOp) -> Option<Self> {
        operator(op).and_then(|(op, assigns)| (!assigns).then_some(op))
    }
}

impl Inference<'_> {
    pub(super) fn unary(
        &mut self,
        syntax: &syn::ExprUnary,
        expected: Option<&Ty>,
        site: Site,
    ) -> Result<Expr> {
        let op = match syntax.op {
            UnOp::Not(_) => UnaryOp::Not,
            UnOp::Neg(_) => UnaryOp::Negate,
            _ => {
                let pointer = self.expr(&syntax.expr, None);
                let ty = self.definite(&pointer.ty, site)?;
                let target = if let Head::Ptr { .. } = ty.head {
                    Some(ty.args[0].clone())
                } else {
                    self.pointee(&ty)
                };
                let target = target.ok_or_else(|| {
                    Diagnostic::at(site, format!("`{}` cannot be dereferenced", self.show(&ty)))
                })?;
                return Ok(Expr { site, ..self.dereference(pointer, &[target]) });
            }
        };
        let operand = self.expr(&syntax.expr, expected);
        let whole = self.definite(&operand.ty, site)?;
        let ty = self.peeled(&whole);
        let kind = match (op, operand.kind) {
            // `-128i8` does not negate a 128 that is out of range.
            (UnaryOp::Negate, ExprKind::Int(value)) if value >= 0.into() => ExprKind::Int(-value),
            (_, kind) => ExprKind::Unary(op, Box::new(Expr { kind, ..operand })),
        };
        match self.solver.table.is_int(&ty) || (ty.head == Head::Bool && op == UnaryOp::Not) {
            true => Ok(Expr { kind, ty, site }),
            false => {
                let ty = self.overload(op.method(), [whole].into(), site)?;
                Ok(Expr { kind, ty, site })
            }
        }
    }

    /// Asks for the `impl` that has this method of `std::ops`, and gives the type of its result.
    fn overload(&mut self, method: &str, args: Args, site: Site) -> Result<Ty> {
        let method = self.program.operator(method);
        self.mention(method, &args, site)?;
        Ok(self.instantiated(method, &args).1)
    }

    fn peeled(&self, ty: &Ty) -> Ty {
        let ty = self.solver.table.shallow(ty);
        if ty.is_ref() { self.peeled(&ty.args[0]) } else { ty }
    }

    pub(super) fn binary(&mut self, syntax: &syn::ExprBinary) -> Result<Expr> {
        let site = self.at(syntax.op.span());
        let Some((op, assigns)) = operator(&syntax.op) else {
            let left = Box::new(self.condition(&syntax.left));
            let diverges = self.diverges;
            let right = Box::new(self.condition(&syntax.right));
            self.diverges = diverges;
            let kind = if let BinOp::And(_) = syntax.op {
                ExprKind::AndAlso(left, right)
            } else {
                ExprKind::OrElse(left, right)
            };
            return Ok(Expr { kind, ty: Ty::bool(), site });
        };
        let mut left = self.expr(&syntax.left, None);
        if !assigns {
            return Ok(self.operate(op, false, left, &syntax.right, site));
        }
        left.use_mutably();
        let Expr { kind: ExprKind::Binary(op, left, right), .. } =
            self.operate(op, true, left, &syntax.right, site)
        else {
            return Err(Diagnostic::error(""));
        };
        match left.is_place() || matches!(left.kind, ExprKind::Error) {
            true => Ok(Expr { kind: ExprKind::Update(op, left, right), ty: Ty::unit(), site }),
            false => Err(Diagnostic::at(site, "the left side is not a place")),
        }
    }

    pub(super) fn operate(
        &mut self,
        op: BinaryOp,
        assigns: bool,
        left: Expr,
        right: &syn::Expr,
        site: Site,
    ) -> Expr {
        // Where only one `impl` can apply, rustc knows the right side's type from the left's.
        let ty = self.known(&left.ty);
        let hint = op.compares() && (ty.int().is_some() || matches!(ty.head, Head::Ptr { .. }));
        let right = if hint { self.coerced(right, &ty) } else { self.expr(right, None) };
        let result = if op.compares() { Ty::bool() } else { self.fresh() };
        let deferred = Deferred::Binary {
            op,
            assigns,
            left: left.ty.clone(),
            right: right.ty.clone(),
            result: result.clone(),
            site,
        };
        self.defer(deferred);
        Expr { kind: ExprKind::Binary(op, Box::new(left), Box::new(right)), ty: result, site }
    }

    pub(super) fn defer(&mut self, deferred: Deferred) {
        if !self.decide(&deferred) {
            self.deferred.push(deferred);
        }
    }

    /// Learns all that follows from what is known.
    pub(super) fn settle(&mut self) {
        loop {
            let before = self.solver.table.snapshot();
            while let Some(failed) = self.solver.refute() {
                self.unsatisfied(&failed);
            }
            for deferred in std::mem::take(&mut self.deferred) {
                self.defer(deferred);
            }
            if !self.solver.table.changed_since(before) {
                return;
            }
        }
    }

    /// Whether it is dealt with.
    fn decide(&mut self, deferred: &Deferred) -> bool {
        match deferred {
            Deferred::Binary { op, assigns, left, right, result, site } => {
                self.decide_binary(*op, *assigns, left, right, result, *site)
            }
            Deferred::Content { place, value } => {
                let place = self.solver.table.resolve(place);
                if self.solver.table.is_open(&place) {
                    return false;
                }
                // The translation to Coq compares the two; this only fills in what is open.
                let content = self.program.content(&place, self.owner);
                let inner = content
                    .args
                    .first()
                    .filter(|_| content.adt() == Some(self.program.known.maybe_uninit));
                let table = &mut self.solver.table;
                let _ = table.unify(&content, value)
                    || inner.is_some_and(|inner| table.unify(inner, value));
                if let (Some(a), Some(b)) =
                    (content.args.first(), table.shallow(value).args.first())
                {
                    table.unify(a, b);
                }
                true
            }
        }
    }

    fn decide_binary(
        &mut self,
        op: BinaryOp,
        assigns: bool,
        left: &Ty,
        right: &Ty,
        result: &Ty,
        site: Site,
    ) -> bool {
        let (a, b) = (self.peeled(left), self.peeled(right));
        let table = &self.solver.table;
        let is_scalar = |ty: &Ty| table.is_int(ty) || ty.head == Head::Bool;
        if [&a, &b].iter().any(|ty| matches!(ty.head, Head::Error | Head::Never)) {
            self.solver.table.unify(result, if a.head == Head::Never { &b } else { &a });
        } else if table.is_open(&a) {
            return false;
        } else if is_scalar(&a) && table.is_open(&b) && !op.compares() {
            self.equate(&a, result, site);
            return false;
        } else if is_scalar(&a) && (is_scalar(&b) || table.is_open(&b)) {
            if !op.shifts() {
                self.equate(if self.solver.table.is_open(right) { left } else { &a }, &b, site);
            }
            if !op.compares() {
                self.equate(&a, result, site);
            }
        } else if matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            self.solver.pending.push(Predicate::Trait(
                self.program.known.partial_eq,
                [left.clone(), right.clone()].into(),
            ));
        } else if op.compares() && matches!(a.head, Head::Ptr { .. }) {
            let instead = "the model has no addresses; compare indices";
            self.errors.push(Diagnostic::unsupported(site, "an order on pointers", instead));
        } else if op.compares() {
            let args = [left.clone(), right.clone()].into();
            self.solver.pending.push(Predicate::Trait(self.program.known.partial_ord, args));
        } else {
            let output =
                self.overload(&op.method(assigns), [left.clone(), right.clone()].into(), site);
            let output = output.unwrap_or_else(|problem| self.refuse(problem).ty);
            self.equate(&output, result, site);
        }
        true
    }

    pub(super) fn cast(&mut self, syntax: &syn::ExprCast, site: Site) -> Expr {
        let ty = self.lower_type(&syntax.ty);
        let literal = self.hinted_literal(&syntax.expr);
        let of_literal = if ty.is_pointer() { self.program.usize() } else { ty.clone() };
        let operand = self.expr(&syntax.expr, literal.map(|_| &of_literal));
        // A function around the literal would come between it and the cast.
        literal.into_iter().for_each(|literal| self.withdraw_type(literal));
        let (source, target) = (self.known(&operand.ty), self.solver.table.shallow(&ty));
        if self.unsizes(&source, &target) {
            return self.widened(operand, target);
        } else if source.is_pointer() && matches!(target.head, Head::Ptr { .. }) {
            self.solver.table.unify(&source.args[0], &target.args[0]);
        } else if target.is_ref() || target.adt().is_some() {
            return self.coerce(operand, &ty);
        }
        Expr { kind: ExprKind::Cast(Box::new(operand)), ty, site }
    }

    /// In `300 as u8` the literal is a `u8`; in `(300 + 1) as u8`, or behind an `if`, it is not.
    fn hinted_literal<'s>(&self, operand: &'s syn::Expr) -> Option<&'s syn::Expr> {
        let block = match self.expanded(operand) {
            literal @ syn::Expr::Lit(_) => return Some(literal),
            syn::Expr::Paren(it) => return self.hinted_literal(&it.expr),
            syn::Expr::Unary(it) if !matches!(it.op, UnOp::Deref(_)) => {
                return self.hinted_literal(&it.expr);
            }
            syn::Expr::Block(it) => &it.block,
            syn::Expr::Unsafe(it) => &it.block,
            _ => return None,
        };
        let syn::Stmt::Expr(tail, None) = self.spliced(&block.stmts).pop()? else { return None };
        self.hinted_literal(tail)
    }
}
