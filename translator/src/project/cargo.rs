//! Running Cargo and rustc, and what their failures mean.

use std::path::Path;
use std::process::{Command, Output, Stdio};

use cargo_metadata::{Metadata, MetadataCommand};

use crate::diagnostic::{Diagnostic, Result};

pub type Meanwhile<'a> = &'a mut dyn FnMut(&dyn Fn() -> bool);

pub fn cargo(subcommand: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args([subcommand, "--color=never"]);
    command
}

/// What the command printed, however it ended.
pub fn output(name: &str, command: &mut Command) -> Result<Output> {
    let output = command.stdin(Stdio::null()).output();
    output.map_err(|error| Diagnostic::io("run", Path::new(name), &error))
}

/// The same, with work to do while the command runs. `meanwhile` can ask whether it has ended.
pub fn output_while(name: &str, command: &mut Command, meanwhile: Meanwhile) -> Result<Output> {
    let output = std::thread::scope(|scope| {
        let waiting = scope.spawn(|| command.stdin(Stdio::null()).output());
        meanwhile(&|| waiting.is_finished());
        waiting.join().expect("waiting does not panic")
    });
    output.map_err(|error| Diagnostic::io("run", Path::new(name), &error))
}

/// The standard output of a command that must succeed.
pub fn answer(name: &str, command: &mut Command) -> Result<String> {
    let output = output(name, command)?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into()),
        false => Err(failure(name, &output)),
    }
}

pub fn failure(name: &str, output: &Output) -> Diagnostic {
    let said = String::from_utf8_lossy(&output.stderr);
    match said.split_once("error: ") {
        Some((_, cause)) => Diagnostic::error(cause.trim()),
        None => Diagnostic::error(format!("`{name}` ended with {}\n{said}", output.status).trim()),
    }
}

/// Runs a `cargo metadata` that has all its other arguments.
pub fn metadata(command: &mut Command) -> Result<Metadata> {
    let text = answer("cargo metadata", command.arg("--format-version=1"))?;
    let json = text.lines().find(|line| line.starts_with('{')).unwrap_or_default();
    MetadataCommand::parse(json)
        .map_err(|error| Diagnostic::error(format!("`cargo metadata` failed: {error}")))
}
