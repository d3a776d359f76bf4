//! The integers that types depend on: array lengths, const arguments and discriminants.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::{BinaryOp, Expr, ExprKind, TypedProgram, UnaryOp};
use crate::resolve::builtin::Primitive;
use crate::resolve::models::Meaning;
use crate::resolve::{DefId, ScopeId};
use crate::types::solve::Dispatch;
use crate::types::{Args, Head, IntTy, Ty};

/// A constant that refers to itself is an error that rustc reports.
const DEEPEST: usize = 256;

impl BinaryOp {
    /// In mathematical integers, with 0 and 1 for the booleans.
    pub fn apply(self, left: &BigInt, right: &BigInt) -> Option<BigInt> {
        let amount = || right.to_u8();
        Some(match self {
            Self::Add => left + right,
            Self::Sub => left - right,
            Self::Mul => left * right,
            Self::Div | Self::Rem if right.is_zero() => return None,
            Self::Div => left / right,
            Self::Rem => left % right,
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Shl => left << amount()?,
            Self::Shr => left >> amount()?,
            Self::Eq => (left == right).into(),
            Self::Ne => (left != right).into(),
            Self::Lt => (left < right).into(),
            Self::Le => (left <= right).into(),
            Self::Gt => (left > right).into(),
            Self::Ge => (left >= right).into(),
        })
    }
}

impl TypedProgram {
    pub fn constant_expression(
        &self,
        owner: DefId,
        scope: ScopeId,
        expr: &syn::Expr,
        ty: Ty,
    ) -> Option<BigInt> {
        if let syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(literal), .. }) = expr {
            // Where the lint against it is allowed, a literal that is too large wraps.
            let value: BigInt = literal.base10_digits().parse().ok()?;
            return Some(ty.int().map_or(value.clone(), |int| int.wrap(&value)));
        }
        let body = super::constant(self, owner, scope, expr, ty);
        body.errors
            .is_empty()
            .then(|| self.evaluate(&body.value, &self.identity(owner), owner, 0))?
    }

    pub fn discriminant(&self, adt: DefId, variant: usize) -> Option<BigInt> {
        let variants = &self.variants(adt)[..=variant];
        let Some(written) = variants.iter().rposition(|it| it.discriminant.is_some()) else {
            return Some(variant.into());
        };
        let representation =
            self[adt].attributes.iter().filter(|attribute| attribute.path().is_ident("repr"));
        let named = |text: String| {
            text.split(|c: char| !c.is_alphanumeric())
                .find_map(|word| IntTy::named(word, self.pointer_bits))
        };
        let int = representation
            .filter_map(|attribute| named(attribute.meta.require_list().ok()?.tokens.to_string()))
            .next();
        let ty = Head::Int(int.or(IntTy::named("isize", self.pointer_bits))?).into();
        Some(
            self.constant_expression(adt, self[adt].scope, variants[written].discriminant?, ty)?
                + (variant - written),
        )
    }

    /// The value of a typed constant expression, if it is made of integers and operators.
    pub fn evaluate(&self, expr: &Expr, args: &Args, owner: DefId, depth: usize) -> Option<BigInt> {
        if depth > DEEPEST {
            return None;
        }
        let inner = |expr: &Expr| self.evaluate(expr, args, owner, depth);
        let ty = self.instantiate(&expr.ty, args, owner);
        let value = match &expr.kind {
            ExprKind::Int(value) => value.clone(),
            ExprKind::Bool(value) => (*value).into(),
            ExprKind::Parameter(parameter) => parameter.substitute(args).constant()?.clone(),
            ExprKind::Unary(UnaryOp::Negate, operand) => -inner(operand)?,
            ExprKind::Unary(UnaryOp::Not, operand) if ty.head == Head::Bool => {
                inner(operand)?.is_zero().into()
            }
            ExprKind::Unary(UnaryOp::Not, operand) => ty.int()?.wrap(&!inner(operand)?),
            ExprKind::Binary(BinaryOp::Shl, left, right) => {
                ty.int()?.wrap(&BinaryOp::Shl.apply(&inner(left)?, &inner(right)?)?)
            }
            ExprKind::Binary(op, left, right) => op.apply(&inner(left)?, &inner(right)?)?,
            ExprKind::Marked(_, value) => inner(value)?,
            ExprKind::Cast(operand) => ty.int()?.wrap(&inner(operand)?),
            ExprKind::If(test, then, otherwise) => {
                inner(if inner(test)?.is_zero() { otherwise } else { then })?
            }
            ExprKind::Block(block) if block.statements.is_empty() => inner(block.tail.as_ref()?)?,
            ExprKind::Construct { variant, .. } if self.is_plain_enum(&ty) => {
                self.discriminant(ty.adt()?, *variant)?
            }
            ExprKind::Const(id, own) => {
                let own: Args = own.iter().map(|arg| self.instantiate(arg, args, owner)).collect();
                let Dispatch::Item(id, own) = self.dispatch(*id, &own, owner)? else { return None };
                let body = self.body(id)?;
                body.errors
                    .is_empty()
                    .then(|| self.evaluate(&body.value, &own, owner, depth + 1))??
            }
            ExprKind::Call(id, own, _) => {
                let int = self.instantiate(own.first()?, args, owner).int()?;
                match self[*id].model.meaning {
                    Meaning::Primitive(Primitive::Minimum) => int.min(),
                    Meaning::Primitive(Primitive::Maximum) => int.max(),
                    Meaning::Primitive(Primitive::Bits) => int.bits.into(),
                    _ => return None,
                }
            }
            _ => return None,
        };
        ty.int().is_none_or(|int| int.contains(&value)).then_some(value)
    }
}
