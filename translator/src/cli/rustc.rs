//! The translator relies on rustc having accepted the crate, so a verdict waits for `cargo check`.

use std::path::Path;

use serde_json::Value;

use super::{Refusal, Session};
use crate::diagnostic::Diagnostic;

impl Session {
    /// Prints rustc's errors; for an editor, its warnings too.
    pub(super) fn cargo_check(&self) -> Result<(), Refusal> {
        let mut cargo = crate::project::cargo();
        cargo
            .args(["check", "--quiet", "--message-format=json"])
            .args(self.workspace.check_arguments());
        let output =
            cargo.output().map_err(|error| Diagnostic::io("run", Path::new("cargo"), &error))?;
        let lines = String::from_utf8_lossy(&output.stdout);
        let messages = lines.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        for message in messages.filter(|message| message["reason"] == "compiler-message") {
            if self.reporter.is_json() {
                self.reporter.out(&message);
            } else if message["message"]["level"] == "error" {
                self.reporter
                    .err(message["message"]["rendered"].as_str().unwrap_or_default().trim_end());
            }
        }
        match output.status.success() {
            true => Ok(()),
            false => Err(Diagnostic::error("`cargo check` failed")
                .note(String::from_utf8_lossy(&output.stderr).trim())
                .into()),
        }
    }
}
