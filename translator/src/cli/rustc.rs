//! A verdict waits for rustc twice: it has to accept the crate, and to confirm what hocap inferred.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{Refusal, Session};
use crate::confirm;
use crate::project::{Build, Project, Unit};

/// A build that rustc has accepted.
pub struct Accepted {
    build: Build,
    /// The metadata files of its crates.
    crates: BTreeSet<PathBuf>,
}

impl Session {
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
