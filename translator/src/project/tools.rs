//! What Cargo and rustc say of the workspace. Both are asked at once.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use cargo_metadata::{Metadata, MetadataCommand};

use super::Selection;
use crate::diagnostic::{Diagnostic, Result};

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

struct Question {
    name: &'static str,
    child: Child,
}

impl Question {
    fn ask(name: &'static str, command: &mut Command) -> Result<Self> {
        let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let child =
            child.spawn().map_err(|error| Diagnostic::io("run", Path::new(name), &error))?;
        Ok(Self { name, child })
    }

    fn answer(self) -> Result<String> {
        let (name, output) = (self.name, self.child.wait_with_output());
        let output = output.map_err(|error| Diagnostic::io("run", Path::new(name), &error))?;
        if output.status.success() {
            return Ok(String::from_utf8_lossy(&output.stdout).into());
        }
        let said = String::from_utf8_lossy(&output.stderr);
        Err(match said.split_once("error: ") {
            Some((_, cause)) => Diagnostic::error(cause.trim()),
            None => {
                Diagnostic::error(format!("`{name}` ended with {}\n{said}", output.status).trim())
            }
        })
    }
}

pub struct Questions {
    metadata: Question,
    options: Question,
}

impl Questions {
    pub fn ask(selection: &Selection) -> Result<Self> {
        let mut cargo = cargo();
        cargo.args(["metadata", "--format-version=1", "--filter-platform=host-tuple"]);
        if let Some(path) = &selection.manifest_path {
            cargo.arg("--manifest-path").arg(path);
        }
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        let flags = std::env::var("RUSTFLAGS").unwrap_or_default();
        rustc.args(["--print", "cfg"]).args(flags.split_whitespace());
        Ok(Self {
            metadata: Question::ask("cargo metadata", cargo.args(selection.feature_flags()))?,
            options: Question::ask("rustc --print cfg", &mut rustc)?,
        })
    }

    /// The packages, and the `cfg` options that are set under the user's `RUSTFLAGS`.
    pub fn answers(self) -> Result<(Metadata, BTreeSet<String>)> {
        let (metadata, options) = (self.metadata.answer(), self.options.answer());
        let metadata = metadata?;
        let json = metadata.lines().find(|line| line.starts_with('{')).unwrap_or_default();
        let metadata = MetadataCommand::parse(json)
            .map_err(|error| Diagnostic::error(format!("`cargo metadata` failed: {error}")))?;
        Ok((metadata, options?.lines().map(String::from).collect()))
    }
}
