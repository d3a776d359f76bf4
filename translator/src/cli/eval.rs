//! `cargo hocap eval`.

use super::{Exit, Outcome, Session};
use crate::diagnostic::{self, Diagnostic};
use crate::eval::{Answer, Translation};
use crate::project::Project;

pub fn run(session: &Session, paths: &[String]) -> Outcome {
    let (projects, build) = session.load(paths)?;
    let has_first =
        |project: &&Project| paths.first().is_some_and(|path| project.item(path).is_ok());
    let project = projects
        .iter()
        .find(has_first)
        .or(projects.first())
        .ok_or_else(|| Diagnostic::error("there is no package here"))?;
    let functions =
        paths.iter().map(|path| project.item(path)).collect::<diagnostic::Result<Vec<_>>>()?;
    let accepted = session.cargo_check(build, projects)?;
    let translation = Translation::new(project, &functions)?;
    session.confirm(accepted, projects)?;
    let mut exit = Exit::Success;
    for (path, answer) in paths.iter().zip(translation.run(&session.assets)?) {
        let text = match answer {
            Answer::Value(value) => value,
            Answer::Panic => "panic".into(),
            Answer::Unsupported(problems) => {
                diagnostic::tidy(problems)
                    .iter()
                    .for_each(|problem| session.reporter.diagnostic(problem));
                exit = Exit::Refused;
                "unsupported".into()
            }
        };
        match session.reporter.is_json() {
            true => session
                .reporter
                .out(serde_json::json!({ "reason": "eval", "name": path, "value": text })),
            false => session.reporter.out(format_args!("{path} = {text}")),
        }
    }
    Ok(exit)
}
