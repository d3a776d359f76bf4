//! Guards and other handles: types whose values own a piece of a structure that they borrow.

use hocap_syntax::invariant::Role;

use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::infer::{Expr, ExprKind};
use crate::resolve::DefId;
use crate::types::{Head, Ty};

/// What a method has to do because of the trait that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Duty {
    /// To return the handle's target. It gets nothing that the handle owns.
    Deref,
    /// It gets all that the handle owns, and gives nothing back.
    Drop,
}

impl Duty {
    /// Of the methods of this `impl`.
    pub fn of_block(program: &Program, block: DefId) -> Option<Self> {
        let (header, known) = (program.header(block), &program.known);
        let (interface, _) = header.interface.as_ref()?;
        let adt = header.self_ty.adt().filter(|_| program.is_handle(&header.self_ty))?;
        if *interface == known.drop {
            return Some(Self::Drop);
        }
        let is_deref = [known.deref_method, known.deref_mut_method]
            .iter()
            .any(|method| program[*method].parent == Some(*interface));
        (is_deref && clause(program, adt, Role::Target).is_some()).then_some(Self::Deref)
    }

    pub fn of(program: &Program, function: DefId) -> Option<Self> {
        Self::of_block(program, program[function].parent?)
    }
}

/// The hidden method for a clause of the annotation.
pub fn clause(program: &Program, handle: DefId, role: Role) -> Option<DefId> {
    program.members_of(handle).find(|member| program[*member].role == Some(role))
}

/// Without the braces around it.
fn inside(expr: &Expr) -> &Expr {
    match &expr.bare().kind {
        ExprKind::Block(block) if let ([], Some(tail)) = (&block.statements[..], &block.tail) => {
            inside(tail)
        }
        _ => expr.bare(),
    }
}

/// The place of a `target` as the operand of a `points_to`, and its condition.
pub fn target_parts(clause: &Expr) -> Option<(&Expr, &Expr)> {
    let ExprKind::AndAlso(owned, condition) = &inside(clause).kind else { return None };
    let ExprKind::Call(_, _, operands) = &inside(owned).kind else { return None };
    Some((operands.first()?, inside(condition)))
}

/// Whether code without a proof may put any value in the handle's target. It may if the condition is
/// a resource, which such code takes to be true, and has no operand that could panic.
pub fn takes_any_value(program: &Program, handle: DefId) -> bool {
    let body = clause(program, handle, Role::Target).and_then(|method| program.body(method));
    match body.as_ref().and_then(|body| target_parts(&body.value)).map(|(_, it)| &it.kind) {
        Some(ExprKind::Call(id, _, operands)) => {
            program[*id].role == Some(Role::Resource) && operands.iter().all(is_a_name)
        }
        other => matches!(other, Some(ExprKind::Bool(true))),
    }
}

/// A variable, or a field that is reached from one.
fn is_a_name(expr: &Expr) -> bool {
    match &expr.bare().kind {
        ExprKind::Variable(_) => true,
        ExprKind::Field(inner, _) | ExprKind::Borrow { place: inner, .. } => is_a_name(inner),
        ExprKind::Deref(inner) => inner.ty.is_ref() && is_a_name(inner),
        _ => false,
    }
}

/// The fields that borrow a structure, each with that structure's type.
pub fn parents(program: &Program, handle: &Ty, owner: DefId) -> Vec<(usize, Ty)> {
    let is_parent = |(_, field): &(usize, Ty)| {
        field.head == Head::Ref { mutable: false }
            && field.args[0].adt().is_some_and(|adt| program[adt].annotations.invariant.is_some())
    };
    let fields = program.field_types(handle, 0, owner).into_iter().enumerate();
    fields.filter(is_parent).map(|(index, field)| (index, field.args[0].clone())).collect()
}

/// Refuses a struct whose values could be copied or changed in ways that no statement sees.
pub(super) fn check(program: &Program, adt: DefId) -> Result<()> {
    let ty = Ty::applied(Head::Adt(adt), program.identity(adt));
    let wrong = |message: &str, instead: &str| {
        Err(Diagnostic::at(program[adt].site, message).help(instead))
    };
    let is_own = |block: &DefId| program.header(*block).self_ty.adt() == Some(adt);
    if program.is_enum(adt) || program.is_union(adt) || program[adt].annotations.views.is_some() {
        return wrong("a handle is a struct without views", "wrap the type in one");
    } else if program.impls_for(program.known.copy, &ty).iter().any(is_own) {
        return wrong("a handle cannot be `Copy`", "each copy would own the same piece");
    } else if !program.is_plain(&ty, adt) {
        return wrong(
            "a handle cannot hold a cell or an atomic",
            "let its methods take `&mut self`",
        );
    }
    let (parents, fields) = (parents(program, &ty, adt), program.field_types(&ty, 0, adt));
    let others = (0..fields.len()).filter(|index| parents.iter().all(|it| it.0 != *index));
    let others: Vec<Ty> = others.map(|index| fields[index].clone()).collect();
    let has_rules = |part: &Ty| program.is_handle(part) || program.is_specified(part, adt);
    if program.reachable(&others, adt, |_| true).iter().any(has_rules) {
        return wrong(
            "a handle can hold a structure only as a `&` to a struct with an `#[hocap::invariant]`",
            "borrow the structure, and share it with `thread::scope`",
        );
    }
    Ok(())
}
