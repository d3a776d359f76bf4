//! The build that Cargo makes: which crates are in it, and how rustc is run on each.
//!
//! Nothing here resolves a feature or evaluates a target's condition. Cargo runs the build, and
//! the wrapper writes down what it does.

mod invocation;
pub mod wrapper;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use cargo_metadata::{Artifact, Message, PackageId, Target};
use serde_json::Value;

pub use invocation::Invocation;
use wrapper::Mode;

use super::cargo::Meanwhile;
use super::{Selection, cargo};
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve;

/// One crate that Cargo checks.
#[derive(Debug)]
pub struct Unit {
    pub package: PackageId,
    pub manifest: PathBuf,
    pub target: Target,
    /// What rustc writes, and what dependent units are given.
    pub metadata: PathBuf,
    pub invocation: Invocation,
}

impl Unit {
    fn package_field(&self, variable: &str) -> &str {
        self.invocation.variables.get(variable).map_or("", String::as_str)
    }

    pub fn package_name(&self) -> &str {
        self.package_field("CARGO_PKG_NAME")
    }

    pub fn version(&self) -> Option<cargo_metadata::semver::Version> {
        self.package_field("CARGO_PKG_VERSION").parse().ok()
    }

    pub fn is_local(&self) -> bool {
        self.package.repr.starts_with("path+")
    }

    pub fn is_from_crates_io(&self) -> bool {
        let source = self.package.repr.split('#').next().unwrap_or_default();
        cargo_metadata::Source { repr: source.into() }.is_crates_io()
    }

    /// The `cfg` options that are set for it.
    pub fn options(&self) -> Result<BTreeSet<String>> {
        self.invocation.options(self.root(), &self.metadata)
    }

    pub fn root(&self) -> &Path {
        self.target.src_path.as_std_path()
    }
}

/// While it lives, no other run of hocap changes what Cargo has built.
pub struct Build {
    selection: Selection,
    workspace: PathBuf,
    /// Apart from the user's own builds, which would otherwise be redone.
    pub folder: PathBuf,
    /// By metadata file.
    units: BTreeMap<PathBuf, &'static Unit>,
    /// The units for the target platform. A package's first library is the one that counts.
    chosen: Vec<&'static Unit>,
    _lock: File,
}

/// What came of really checking the crates.
pub struct Checked {
    /// Cargo's `compiler-message`s.
    pub messages: Vec<Value>,
    /// The metadata files of the crates that rustc has accepted.
    pub outcome: Result<BTreeSet<PathBuf>>,
}

fn artifacts(output: &Output) -> impl Iterator<Item = (PathBuf, Artifact)> {
    Message::parse_stream(&output.stdout[..]).filter_map(|message| {
        let Ok(Message::CompilerArtifact(artifact)) = message else { return None };
        // A crate that is built for a build script or a macro has other files too.
        let [file] = &artifact.filenames[..] else { return None };
        (file.extension() == Some("rmeta")).then(|| (file.into(), artifact.clone()))
    })
}

impl Build {
    pub(super) fn survey(
        selection: &Selection,
        workspace: &Path,
        target: &Path,
        meanwhile: Meanwhile,
    ) -> Result<Self> {
        let folder = target.join("hocap");
        let lock = fs::create_dir_all(&folder)
            .and_then(|()| File::create(folder.join("lock")))
            .and_then(|file| file.lock().map(|()| file))
            .map_err(|error| Diagnostic::io("write to", &folder, &error))?;
        let mut build = Self {
            selection: selection.clone(),
            workspace: workspace.into(),
            folder,
            units: BTreeMap::new(),
            chosen: Vec::new(),
            _lock: lock,
        };
        build.add(selection, meanwhile)?;
        Ok(build)
    }

    fn command(&self, selection: &Selection, mode: Mode, flags: &[&str]) -> Result<Command> {
        let mut check = selection.on_build("check");
        check.arg("--quiet").args(flags).arg("--target-dir").arg(&self.folder);
        check.env("CARGO_BUILD_BUILD_DIR", &self.folder);
        wrapper::install(&mut check, &self.workspace, mode)?;
        Ok(check)
    }

    /// Surveys another build, for the packages that this one does not have.
    pub(super) fn add(&mut self, selection: &Selection, meanwhile: Meanwhile) -> Result<()> {
        let mut survey =
            self.command(selection, Mode::Survey, &["--message-format=json-render-diagnostics"])?;
        let output = cargo::output_while("cargo check", &mut survey, meanwhile)?;
        if !output.status.success() {
            return Err(cargo::failure("cargo check", &output));
        }
        let mut units: Vec<&'static Unit> = Vec::new();
        for (metadata, artifact) in artifacts(&output) {
            let unit = resolve::leak(Unit {
                package: artifact.package_id,
                manifest: artifact.manifest_path.into(),
                target: artifact.target,
                invocation: Invocation::read(&metadata)?,
                metadata,
            });
            self.units.insert(unit.metadata.clone(), unit);
            units.push(unit);
        }
        let targets: BTreeSet<&str> =
            units.iter().flat_map(|unit| unit.invocation.values("--target")).collect();
        if targets.len() > 1 {
            return Err(Diagnostic::error("Cargo is configured to build for several targets")
                .help("a verdict is about one build; choose it with `--target`"));
        }
        // A macro that is selected has its dependencies checked too, with features of their own.
        let for_macros = self.closure(units.iter().filter(|it| it.target.is_proc_macro()).copied());
        units.retain(|unit| !unit.target.is_proc_macro());
        units.sort_by_key(|unit| (for_macros.contains(&*unit.metadata), &unit.target.name));
        self.chosen.extend(units);
        Ok(())
    }

    /// The metadata files of these units and of all that they depend on.
    fn closure(&self, roots: impl Iterator<Item = &'static Unit>) -> BTreeSet<&'static Path> {
        let (mut found, mut pending) = (BTreeSet::new(), roots.collect::<Vec<_>>());
        while let Some(unit) = pending.pop() {
            if found.insert(unit.metadata.as_path()) {
                pending.extend(self.dependencies(unit).filter_map(|(_, dependency)| dependency));
            }
        }
        found
    }

    /// Each with the name that the code knows it by. A procedural macro has no unit.
    pub fn dependencies<'a>(
        &self,
        unit: &'a Unit,
    ) -> impl Iterator<Item = (&'a str, Option<&'static Unit>)> {
        unit.invocation.externs().map(|(name, file)| (name, self.units.get(file).copied()))
    }

    pub fn library(&self, package: &PackageId) -> Option<&'static Unit> {
        self.chosen.iter().copied().find(|unit| unit.package == *package && !unit.target.is_bin())
    }

    /// Only those whose `required-features` are on.
    pub fn binaries(&self, package: &PackageId) -> impl Iterator<Item = &'static Unit> {
        self.chosen.iter().copied().filter(|unit| unit.package == *package && unit.target.is_bin())
    }

    /// Has rustc check the selected build. Only the `needed` units have to pass.
    pub fn check(&self, needed: &[&Unit], message_format: &str) -> Result<Checked> {
        let format = format!("--message-format={message_format}");
        let mut check = self.command(&self.selection, Mode::Check, &["--keep-going", &format])?;
        let output = cargo::output("cargo check", &mut check)?;
        let passed: BTreeSet<PathBuf> = artifacts(&output).map(|(file, _)| file).collect();
        let messages = String::from_utf8_lossy(&output.stdout)
            .lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).ok())
            .filter(|message| message["reason"] == "compiler-message")
            .collect();
        let outcome = match needed.iter().all(|unit| passed.contains(&unit.metadata)) {
            true => Ok(passed),
            false => Err(Diagnostic::error("`cargo check` failed")
                .note(String::from_utf8_lossy(&output.stderr).trim())),
        };
        Ok(Checked { messages, outcome })
    }
}
