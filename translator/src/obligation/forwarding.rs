//! `value.operation()` means an inherent method before a trait's. So where a type has both, the
//! proof of the trait's is about what users call only if one of the two just calls the other.

use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::infer::{Expr, ExprKind, Statement};
use crate::resolve::DefId;
use crate::types::solve::Dispatch;

/// The one expression that a block consists of.
fn only_step(expr: &Expr) -> &Expr {
    let ExprKind::Block(block) = &expr.bare().kind else { return expr.bare() };
    match (&block.statements[..], &block.tail) {
        ([], Some(tail)) => only_step(tail),
        ([Statement::Expr(step)], None) if step.ty.is_unit() => only_step(step),
        _ => expr,
    }
}

/// `&*x` is `x`.
fn without_reborrow(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Borrow { place, .. } if let ExprKind::Deref(pointer) = &place.kind => pointer,
        _ => expr,
    }
}

fn forwards(program: &Program, caller: DefId, callee: DefId) -> bool {
    let Some(body) = program.body(caller).filter(|body| body.errors.is_empty()) else {
        return false;
    };
    let ExprKind::Call(id, args, operands) = &only_step(&body.value).kind else { return false };
    let passed = operands.iter().map(|operand| match without_reborrow(operand).kind {
        ExprKind::Variable(variable) => Some(variable),
        _ => None,
    });
    matches!(program.dispatch(*id, args, caller), Some(Dispatch::Item(found, _)) if found == callee)
        && passed.eq(body.parameters.iter().map(|parameter| parameter.simple()))
        && body.parameters.iter().all(|parameter| parameter.simple().is_some())
}

/// `operation` is a method of a trait's `impl`.
pub fn check(program: &Program, operation: DefId) -> Result<()> {
    let Some(header) = program[operation].parent.map(|block| program.header(block)) else {
        return Ok(());
    };
    let (name, adt) = (&program[operation].name, header.self_ty.adt());
    let hides = |method: &DefId| {
        *method != operation
            && program.owner_type(*method) == adt
            && program.is_public(*method)
            && !forwards(program, *method, operation)
            && !forwards(program, operation, *method)
    };
    let written = program.inherent_members(name, &header.self_ty).into_iter().find(hides);
    let Some(method) = written.filter(|_| header.interface.is_some()) else { return Ok(()) };
    let message = format!("callers get this `{name}`, and not the one that is proved");
    Err(Diagnostic::at(program[method].site, message)
        .note(format!("the proof is about {}", program[operation].site.location()))
        .help("let it do nothing but pass its parameters on to that one, or rename it"))
}
