//! A proof says what holds if a function returns, so one that cannot return meets any contract.

use crate::core::{Callee, Target};
use crate::diagnostic::Diagnostic;
use crate::heaplang::{Form, Term, Var};
use crate::link::Linked;
use crate::resolve::DefId;
use crate::resolve::builtin::Support;
use crate::types::Head;

struct Paths<'a> {
    linked: &'a Linked<'a>,
    /// The calls that lead here. A path that comes back to one has not returned by doing so.
    callers: Vec<&'a Target>,
    /// The functions whose answer is known to be yes.
    returning: Vec<&'a Target>,
}

impl<'a> Paths<'a> {
    fn function_returns(&mut self, target: &'a Target) -> bool {
        let Some(definition) = &self.linked.entries[target].definition else { return true };
        if self.returning.contains(&target) || self.callers.contains(&target) {
            return self.returning.contains(&target);
        }
        self.callers.push(target);
        let returns = self.returns(&definition.body, &mut Vec::new());
        self.callers.pop();
        self.returning.extend(returns.then_some(target));
        returns
    }

    /// `endless` are the loops around the term, and the local functions that do not return.
    fn returns(&mut self, term: &'a Term, endless: &mut Vec<Var>) -> bool {
        let parts = &term.parts;
        match &term.form {
            Form::Lambda(_) => true,
            Form::If | Form::Match { .. } => {
                self.returns(&parts[0], endless)
                    && parts[1..].iter().any(|it| self.returns(it, endless))
            }
            Form::Let(name) if let Form::Lambda(_) = parts[0].bare().form => {
                if !self.returns(&parts[0].bare().parts[0], endless) {
                    endless.push(*name);
                }
                self.returns(&parts[1], endless)
            }
            Form::Loop(name, _) => {
                endless.push(*name);
                self.returns(&parts[0], endless)
            }
            Form::Jump(name) if endless.contains(name) => false,
            Form::Call(Callee::Direct(callee, _)) if !self.function_returns(callee) => false,
            _ if term.calls(Support::Panic) => false,
            _ => parts.iter().all(|part| self.returns(part, endless)),
        }
    }
}

pub fn warning(linked: &Linked, function: DefId) -> Option<Diagnostic> {
    let (program, target) = (linked.program, Target::Function(function));
    let mut paths = Paths { linked, callers: Vec::new(), returning: Vec::new() };
    if program.signature(function).output.head == Head::Never || paths.function_returns(&target) {
        return None;
    }
    let message =
        format!("`{}` never returns, so nothing is shown of its result", program.title(function));
    Some(
        Diagnostic::at(program[function].site, message).help("if that is meant, let it return `!`"),
    )
}
