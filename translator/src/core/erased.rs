//! `alloc` and `dealloc` deal in `*mut u8`, and the model has no bytes. So such pointers may stand
//! for one other type in a function, if they go nowhere but between those calls and casts.

use super::Program;
use super::builder::Builder;
use crate::infer::{Body, ExprKind, Statement};
use crate::resolve::builtin::Primitive;
use crate::resolve::models::Meaning;
use crate::types::{Head, Ty};

pub fn is_bytes(ty: &Ty) -> bool {
    matches!(ty.head, Head::Ptr { .. })
        && ty.args[0].int().is_some_and(|int| int.bits == 8 && !int.signed)
}

impl Program {
    fn erased_in(&self, body: &Body) -> Option<Ty> {
        let (mut types, mut variables, mut used) = (Vec::new(), Vec::new(), Vec::new());
        let (mut made, mut taken, mut is_tame) = (0, 0, true);
        body.each(|expr| {
            let primitive = match expr.kind {
                ExprKind::Call(id, ..) if let Meaning::Primitive(it) = self[id].model.meaning => {
                    Some(it)
                }
                _ => None,
            };
            let is_cast =
                primitive == Some(Primitive::Cast) || matches!(expr.kind, ExprKind::Cast(_));
            let passes_on = matches!(expr.kind, ExprKind::Block(_) | ExprKind::Marked(..));
            let operands = expr.values();
            if is_cast && is_bytes(&expr.ty) != is_bytes(&operands[0].ty) {
                let other = if is_bytes(&expr.ty) { &operands[0].ty } else { &expr.ty };
                is_tame &= other.is_pointer();
                types.extend(other.args.first().cloned());
            }
            if is_cast
                || passes_on
                || matches!(primitive, Some(Primitive::FreeBytes | Primitive::IsNull))
            {
                taken += operands.iter().filter(|it| is_bytes(&it.ty)).count();
            }
            match &expr.kind {
                ExprKind::Block(block) => {
                    variables.extend(block.statements.iter().filter_map(|it| match it {
                        Statement::Let(it) => it.pattern.simple(),
                        Statement::Expr(_) => None,
                    }))
                }
                ExprKind::Variable(variable) if is_bytes(&expr.ty) => used.push(*variable),
                _ if is_bytes(&expr.ty) => {
                    is_tame &= is_cast
                        || passes_on
                        || matches!(
                            primitive,
                            Some(Primitive::AllocateBytes | Primitive::AllocateZeros)
                        )
                }
                _ => {}
            }
            made += usize::from(is_bytes(&expr.ty));
        });
        types.dedup();
        let stays_inside = is_tame && made == taken && used.iter().all(|it| variables.contains(it));
        types.pop().filter(|_| stays_inside && types.is_empty())
    }
}

impl Builder<'_> {
    /// What a `*mut u8` points to in the body that is being lowered, unless that is bytes.
    pub fn erased(&self) -> Option<Ty> {
        let frame = self.frame();
        let erased = frame.erased.get_or_init(|| self.program.erased_in(&frame.body)).as_ref()?;
        Some(self.ty(erased)).filter(|ty| !self.program.is_unsized(ty))
    }
}
