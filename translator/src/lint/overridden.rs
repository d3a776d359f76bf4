//! A contract on a trait's default method is about that body, and about no other.

use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::project::Project;
use crate::resolve::DefId;

fn warning(program: &Program, method: DefId) -> Option<Diagnostic> {
    let header = program.header(program[method].parent?);
    let default = program.member(header.interface.as_ref()?.0, &program[method].name)?;
    let has_contract =
        |id: DefId| program[id].annotations.has_contract() && program.model_of(id).is_none();
    let title = program.title(default);
    let message = if program.is_trusted(default) {
        format!("this overrides `{title}`, which is trusted, so generic code trusts this body too")
    } else if has_contract(default) && !program.is_promised(default) && !has_contract(method) {
        format!("this overrides `{title}`, whose contract is proved of the default body alone")
    } else {
        return None;
    };
    Some(
        Diagnostic::at(program[method].site, message)
            .help("give each `impl` a contract of its own"),
    )
}

pub fn warnings(project: &Project) -> impl Iterator<Item = Diagnostic> {
    let program = &project.program;
    let selected = program.all().filter(|id| project.selected.contains(&program[*id].krate));
    selected.filter_map(|id| warning(program, id))
}
