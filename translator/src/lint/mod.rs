//! Warnings of annotations that say less than they seem to.

mod endless;
mod overridden;
mod unseen;
mod vacuous;

pub use vacuous::Vacuity;

use crate::diagnostic::Diagnostic;
use crate::link::Linked;
use crate::obligation::Claim;
use crate::project::Project;

/// Those that need no solver, for the selected crates.
pub fn warnings(project: &Project, linked: &Linked, claims: &[Claim]) -> Vec<Diagnostic> {
    let program = &project.program;
    let selected =
        claims.iter().filter(|it| project.selected.contains(&program[it.function].krate));
    let endless = selected.filter_map(|claim| endless::warning(linked, claim.function));
    let all = endless.chain(overridden::warnings(project)).chain(unseen::warnings(project));
    all.map(Diagnostic::warning).collect()
}
