//! `cargo hocap generate`.

use super::{Exit, Outcome, Refusal, Session};
use crate::diagnostic::{self, Diagnostic};
use crate::link::Linked;
use crate::link::units::file_of;
use crate::obligation::Request;
use crate::output::disk::{self, Changes, Folder};
use crate::output::{self, Generated};
use crate::project::{Build, Project};

#[derive(clap::Args)]
pub struct Options {
    /// Write nothing, and exit with 1 if the files are stale
    #[arg(long)]
    check: bool,
    /// Also translate this function, or this type with its methods
    #[arg(long = "item", value_name = "PATH")]
    items: Vec<String>,
    /// Write nothing, and print the fresh skeleton of each obligation whose name has this in it
    #[arg(long, value_name = "FILTER", conflicts_with = "check")]
    skeleton: Option<String>,
}

impl Options {
    pub fn writes_nothing(&self) -> bool {
        self.check || self.skeleton.is_some()
    }
}

impl Session {
    /// With the dependencies that the annotated items reach, or those at these paths.
    pub(super) fn load(&self, items: &[String]) -> Result<(&'static [Project], Build), Refusal> {
        let explore = |project: &Project| {
            let program = &project.program;
            let items: Vec<_> = items.iter().filter_map(|path| project.item(path).ok()).collect();
            Linked::new(program, Request::new(project, &items).roots);
            for annotation in program.all().filter(|id| program[*id].role.is_some()) {
                program.body(annotation);
            }
        };
        Ok(self.workspace.load(explore)?)
    }

    /// Every project is translated before any is written, so a refusal leaves all as they were.
    pub(super) fn translate(
        &self,
        projects: &'static [Project],
        items: &[String],
        for_verdict: bool,
    ) -> Result<Vec<(&'static Project, Generated)>, Refusal> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        errors.extend(
            items
                .iter()
                .filter(|path| projects.iter().all(|project| project.item(path).is_err()))
                .filter_map(|path| projects.first()?.item(path).err()),
        );
        let mut all = Vec::new();
        for project in projects {
            let items: Vec<_> = items.iter().filter_map(|path| project.item(path).ok()).collect();
            match output::generate(project, &self.assets, &items, for_verdict) {
                Ok(generated) => all.push((project, generated)),
                Err(problems) => errors.extend(problems),
            }
        }
        if !errors.is_empty() {
            return Err(Refusal(errors));
        }
        for (project, generated) in &all {
            let orphans =
                disk::other_proofs(&project.folder, generated).0.into_iter().map(|file| {
                    let message = format!(
                        "`{}` is orphaned: no function asks for this proof",
                        self.shown(&project.folder.join(file))
                    );
                    Diagnostic::error(message)
                        .help("it is kept; move it if the function was renamed, or delete it")
                        .warning()
                });
            diagnostic::tidy(generated.warnings.iter().cloned().chain(orphans).collect())
                .iter()
                .for_each(|warning| self.reporter.diagnostic(warning));
        }
        Ok(all)
    }

    pub(super) fn lock(&self, project: &Project) -> diagnostic::Result<Folder> {
        Folder::lock(&project.folder, || {
            self.reporter.status(
                "Blocking",
                format_args!("waiting for another run in {}", self.shown(&project.folder)),
            )
        })
    }

    pub(super) fn write(
        &self,
        project: &Project,
        generated: &Generated,
    ) -> diagnostic::Result<Folder> {
        // Found first, so that a folder that is somebody else's is not touched at all.
        Changes::find(&project.folder, generated)?;
        self.update(project, generated)
    }

    /// The changes are found under the lock, since another run may write until it is taken.
    fn update(&self, project: &Project, generated: &Generated) -> diagnostic::Result<Folder> {
        let folder = self.lock(project)?;
        let changes = Changes::find(&project.folder, generated)?;
        folder.apply(&changes)?;
        changes.created.iter().for_each(|(path, _)| {
            self.reporter.status("Created", self.shown(&project.folder.join(path)))
        });
        let count = changes.written.len();
        if count > 0 {
            self.reporter.status(
                "Generated",
                format_args!(
                    "{count} file{} in {}",
                    if count == 1 { "" } else { "s" },
                    self.shown(&project.folder)
                ),
            );
        }
        Ok(folder)
    }
}

pub fn nothing_annotated() -> Diagnostic {
    Diagnostic::error("nothing here is annotated")
        .help("add a contract, a `#[hocap::spec]`, or `#[hocap::translate]`")
}

pub fn run(session: &Session, options: &Options) -> Outcome {
    let (projects, _) = session.load(&options.items)?;
    let all = session.translate(projects, &options.items, false)?;
    if let Some(filter) = &options.skeleton {
        let matching = all.iter().flat_map(|(_, generated)| {
            let obligations =
                generated.obligations.iter().filter(|obligation| obligation.name.contains(filter));
            obligations.filter_map(|obligation| {
                generated.skeletons.get(&file_of(&obligation.proof.module))
            })
        });
        let count = matching.inspect(|skeleton| session.reporter.out(skeleton.trim_end())).count();
        return if count > 0 {
            Ok(Exit::Success)
        } else {
            Err(Diagnostic::error(format!("no obligation with a skeleton matches `{filter}`"))
                .into())
        };
    }
    let mut exit = Exit::Success;
    for (project, generated) in &all {
        let changes = Changes::find(&project.folder, generated)?;
        if options.check {
            for path in changes.paths() {
                let message = format!("`{}` is stale", session.shown(&project.folder.join(path)));
                session
                    .reporter
                    .diagnostic(&Diagnostic::error(message).help("run `cargo hocap generate`"));
                exit = Exit::NotProved;
            }
        } else if !changes.paths().is_empty() {
            session.update(project, generated)?;
        }
    }
    if all.iter().all(|(_, generated)| generated.files.is_empty()) {
        Err(nothing_annotated().into())
    } else {
        Ok(exit)
    }
}
