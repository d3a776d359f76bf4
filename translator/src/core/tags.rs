//! Where code meets the model of tagged pointers, `models/tags.rs`.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::builder::Builder;
use super::{Constant, Local, Program};
use crate::infer::{BinaryOp, Body, ExprKind};
use crate::resolve::DefId;
use crate::types::{Head, Ty};

pub const STRICTER: &str = "it may do more with an address than set and read the low bits";

fn may_be_the_same(a: &Ty, b: &Ty) -> bool {
    let mut parts = a.args.iter().zip(b.args.iter());
    a.is_abstract()
        || b.is_abstract()
        || (a.head == b.head && parts.all(|(a, b)| may_be_the_same(a, b)))
}

impl Program {
    /// It grows as code is lowered, and what was lowered before may then be out of date.
    pub fn count_of_tagged_types(&self) -> usize {
        self.tagged.borrow().len()
    }

    pub fn may_be_tagged(&self, pointer: &Ty) -> bool {
        self.tagged.borrow().iter().any(|tagged| may_be_the_same(tagged, pointer))
    }

    fn has_addresses(&self, body: &Body) -> bool {
        let mut found = false;
        body.each(|expr| {
            found |= match &expr.kind {
                ExprKind::Cast(from) if matches!(from.kind, ExprKind::Int(_)) => false,
                ExprKind::Cast(from) => from.ty.is_pointer() != expr.ty.is_pointer(),
                ExprKind::Call(id, ..) => self[*id].model.has_tags,
                _ => false,
            }
        });
        found
    }
}

impl Builder<'_> {
    /// Between a thin pointer and a `usize`, if the cast is one of those.
    pub fn address_cast(&self, source: &Ty, target: &Ty) -> Option<(DefId, Ty)> {
        let (program, known) = (self.program, &self.program.known);
        let is_thin = |ty: &Ty| matches!(ty.head, Head::Ptr { .. }) && !program.is_wide(ty);
        if is_thin(source) && *target == program.usize() {
            Some((known.address, source.args[0].clone()))
        } else if *source == program.usize() && is_thin(target) {
            Some((known.from_address, target.args[0].clone()))
        } else {
            None
        }
    }

    /// In a function that takes or makes an address, any `usize` may be one.
    pub fn address_operator(&self, op: BinaryOp, ty: &Ty) -> Option<DefId> {
        let (program, known) = (self.program, &self.program.known);
        let function = match op {
            _ if *ty != program.usize() => return None,
            BinaryOp::And => known.address_and,
            BinaryOp::Or => known.address_or,
            BinaryOp::Xor => known.address_xor,
            BinaryOp::Eq => known.address_equal,
            BinaryOp::Ne => known.address_unequal,
            _ => return None,
        };
        self.frames.iter().any(|frame| program.has_addresses(&frame.body)).then_some(function)
    }

    pub fn note_tags(&mut self, pointer: &Ty) -> Local {
        self.program.tagged.borrow_mut().insert(pointer.clone());
        self.unit()
    }

    pub fn kind_of(&mut self, ty: &Ty, output: Ty) -> Local {
        fn spell(program: &Program, ty: &Ty, hasher: &mut FxHasher) {
            match ty.adt() {
                Some(adt) => program.title(adt).hash(hasher),
                None => ty.head.hash(hasher),
            }
            ty.args.iter().for_each(|arg| spell(program, arg, hasher));
        }
        let mut hasher = FxHasher::default();
        spell(self.program, ty, &mut hasher);
        self.constant(output, Constant::Int(hasher.finish().into()))
    }
}
