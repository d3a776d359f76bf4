//! The integers that types depend on: array lengths, const arguments and discriminants.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::evaluation::Evaluation;
use super::{BinaryOp, TypedProgram};
use crate::resolve::{DefId, ScopeId};
use crate::types::{Head, IntTy, Ty};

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
            .then(|| Evaluation::new(self, owner).run(&body, self.identity(owner), Vec::new()))?
    }

    pub fn discriminant(&self, adt: DefId, variant: usize) -> Option<BigInt> {
        let variants = &self.variants(adt)[..=variant];
        let Some(written) = variants.iter().rposition(|it| it.discriminant.is_some()) else {
            return Some(variant.into());
        };
        let ty = Head::Int(self.tag_type(adt).or(IntTy::named("isize", self.pointer_bits))?).into();
        Some(
            self.constant_expression(adt, self[adt].scope, variants[written].discriminant?, ty)?
                + (variant - written),
        )
    }
}
