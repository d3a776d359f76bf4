//! The translator relies on rustc having accepted the crate, so a verdict waits for `cargo check`.

use super::{Refusal, Session};
use crate::project::{Build, Project, Unit};

impl Session {
    pub(super) fn cargo_check(&self, build: &Build, projects: &[Project]) -> Result<(), Refusal> {
        let needed: Vec<&Unit> = projects
            .iter()
            .flat_map(|project| project.selected.iter().map(|krate| project.units[krate]))
            .collect();
        let checked = build.check(&needed, self.reporter.cargo_format())?;
        checked.messages.iter().for_each(|message| self.reporter.relay(message));
        Ok(checked.outcome?)
    }
}
