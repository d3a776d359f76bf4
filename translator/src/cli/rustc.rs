//! A verdict waits for rustc twice: it has to accept the crate, and to confirm what hocap inferred.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{Refusal, Session};
use crate::confirm;
use crate::output::Generated;
use crate::project::{Build, Project, Unit};

/// A build that rustc has accepted.
pub struct Accepted {
    build: Build,
    /// The metadata files of its crates.
    crates: BTreeSet<PathBuf>,
}

pub type Translated = Vec<(&'static Project, Generated)>;

impl Session {
    /// Each project's translation, the build that rustc has accepted, and the projects.
    pub(super) fn for_verdict(
        &self,
    ) -> Result<(Translated, Accepted, &'static [Project]), Refusal> {
        let (projects, build) = self.load(&[])?;
        // rustc may overflow its stack on code that is over the limits, so that is refused first.
        let is_oversized = |project: &Project| {
            project.members.iter().any(|it| project.program.crates[it.0].has_oversized_code)
        };
        if projects.iter().any(is_oversized) {
            self.translate(projects, &[], true)?;
        }
        // If rustc refuses the crate, that is the error worth showing.
        let accepted = self.cargo_check(build, projects)?;
        Ok((self.translate(projects, &[], true)?, accepted, projects))
    }

    pub(super) fn cargo_check(
        &self,
        build: Build,
        projects: &[Project],
    ) -> Result<Accepted, Refusal> {
        let needed: Vec<&Unit> = projects
            .iter()
            .flat_map(|project| project.selected.iter().map(|krate| project.units[krate]))
            .collect();
        let checked = build.check(&needed, self.reporter.cargo_format())?;
        checked.messages.iter().for_each(|message| self.reporter.relay(message));
        Ok(Accepted { crates: checked.outcome?, build })
    }

    /// For all that has been translated. Other runs may use the build after this.
    pub(super) fn confirm(&self, accepted: Accepted, projects: &[Project]) -> Result<(), Refusal> {
        let is_checked = |unit: &Unit| accepted.crates.contains(&unit.metadata);
        let mut all = Vec::new();
        for project in projects {
            all.extend(confirm::disagreements(
                project,
                &self.assets,
                is_checked,
                &accepted.build.folder,
            )?);
        }
        if all.is_empty() { Ok(()) } else { Err(Refusal(all)) }
    }
}
