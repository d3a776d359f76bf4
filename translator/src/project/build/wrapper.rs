//! This program as Cargo's `RUSTC_WRAPPER`. On stable Rust that is the one place where the
//! features, `cfg`s and dependencies of each crate can be seen exactly as rustc gets them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::hash::{BuildHasher, Hash};
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::{env, fs};

use rustc_hash::FxBuildHasher;

use super::Invocation;
use crate::diagnostic::{self, Diagnostic};

/// Set whenever we are the wrapper. Workspaces that share a target folder differ in it.
const WORKSPACE: &str = "HOCAP_WORKSPACE";
/// Set if checks are only recorded. Cargo is told that they depend on it, so it runs them later.
const SURVEY: &str = "HOCAP_SURVEY";
/// The wrapper that the user has configured.
const NEXT_WRAPPER: &str = "HOCAP_NEXT_WRAPPER";
/// A hash of each variable that Cargo inherited. Those may be secrets, so they are not recorded.
const INHERITED: &str = "HOCAP_INHERITED";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Build scripts and procedural macros are built; nothing else is compiled.
    Survey,
    Check,
}

fn hashed(value: impl Hash) -> String {
    format!("{:016x}", FxBuildHasher.hash_one(value))
}

pub fn install(cargo: &mut Command, workspace: &Path, mode: Mode) -> diagnostic::Result<()> {
    let program = env::current_exe()
        .map_err(|error| Diagnostic::io("find", Path::new("cargo-hocap"), &error))?;
    let configuration = cargo_config2::Config::load().map_err(|error| {
        Diagnostic::error(format!("cannot read Cargo's configuration: {error}"))
    })?;
    cargo
        .env("RUSTC_WRAPPER", program)
        .env(NEXT_WRAPPER, configuration.build.rustc_wrapper.unwrap_or_default())
        .env(WORKSPACE, hashed(workspace))
        .env(INHERITED, env::vars_os().map(hashed).collect::<Vec<_>>().join(","));
    match mode {
        Mode::Survey => cargo.env(SURVEY, "1"),
        Mode::Check => cargo.env_remove(SURVEY),
    };
    Ok(())
}

/// Does the wrapper's work, if that is what this process was started for.
pub fn run_as_wrapper() -> Option<ExitCode> {
    let workspace = env::var(WORKSPACE).ok()?;
    env::args_os().nth(1).filter(|first| first != "hocap")?;
    let next = env::var_os(NEXT_WRAPPER).filter(|wrapper| !wrapper.is_empty());
    let words: Vec<OsString> = next.into_iter().chain(env::args_os().skip(1)).collect();
    Some(wrap(&words, &workspace).unwrap_or_else(|error| {
        eprintln!("error: cannot run `{}`: {error}", words[0].display());
        ExitCode::FAILURE
    }))
}

fn wrap(words: &[OsString], workspace: &str) -> io::Result<ExitCode> {
    let invocation = Invocation {
        words: words.iter().map(|word| word.to_string_lossy().into()).collect(),
        folder: env::current_dir()?,
        variables: added_variables(),
    };
    let check = invocation.metadata_file().zip(invocation.dependency_file());
    if let Some((metadata, dependencies)) = &check {
        invocation.write(metadata)?;
        if env::var_os(SURVEY).is_some() {
            // rustc links the file to its incremental state, which must not be emptied with it.
            let _ = fs::remove_file(metadata);
            fs::write(metadata, "")?;
            fs::write(dependencies, format!("check:\n\n# env-dep:{SURVEY}=1\n"))?;
            tie_to_workspace(&invocation, dependencies, workspace)?;
            return Ok(ExitCode::SUCCESS);
        }
    }
    let status = Command::new(&words[0]).args(&words[1..]).status()?;
    if let Some((_, dependencies)) = check.filter(|_| status.success()) {
        tie_to_workspace(&invocation, &dependencies, workspace)?;
    }
    match status.code() {
        Some(code) => Ok(ExitCode::from(code as u8)),
        None => Err(io::Error::other(format!("it ended with {status}"))),
    }
}

/// Cargo knows a member by its place within the workspace, and so would take the member of one
/// workspace for that of another. Members are the crates whose root file has a relative path.
fn tie_to_workspace(invocation: &Invocation, file: &Path, workspace: &str) -> io::Result<()> {
    let is_relative_source = |word: &String| word.ends_with(".rs") && Path::new(word).is_relative();
    if invocation.words.iter().any(is_relative_source) {
        let mut file = fs::OpenOptions::new().append(true).open(file)?;
        writeln!(file, "\n# env-dep:{WORKSPACE}={workspace}")?;
    }
    Ok(())
}

fn added_variables() -> BTreeMap<String, String> {
    let inherited = env::var(INHERITED).unwrap_or_default();
    let added = env::vars_os().filter_map(|variable| {
        let is_inherited = inherited.contains(&hashed(&variable));
        let (name, value) = (variable.0.into_string().ok()?, variable.1.into_string().ok()?);
        // The job server that `CARGO_MAKEFLAGS` names ends with this run of Cargo.
        let is_passing = name.starts_with("HOCAP_") || name == "CARGO_MAKEFLAGS";
        // Under `cargo run` these are inherited too, and may happen to be equal.
        let describes_package = name.starts_with("CARGO_PKG_");
        (describes_package || !is_inherited && !is_passing).then_some((name, value))
    });
    added.collect()
}
