//! Cargo's own flags. They are handed on as they are, so that they mean what they mean to Cargo.

use std::path::PathBuf;
use std::process::Command;

use cargo_metadata::{Metadata, PackageId};

use super::cargo;
use crate::diagnostic::{Diagnostic, Result};

#[derive(Clone, Debug, Default, clap::Args)]
pub struct Selection {
    /// Path to Cargo.toml
    #[arg(long, value_name = "PATH", global = true)]
    manifest_path: Option<PathBuf>,
    /// Package to work on
    #[arg(short, long = "package", value_name = "SPEC", global = true)]
    packages: Vec<String>,
    /// Work on all packages of the workspace
    #[arg(long, global = true)]
    workspace: bool,
    /// Leave this package out of `--workspace`
    #[arg(long, value_name = "SPEC", global = true)]
    exclude: Vec<String>,
    /// Features to activate, separated by spaces or commas
    #[arg(short = 'F', long, value_name = "FEATURES", global = true)]
    features: Vec<String>,
    /// Activate all features
    #[arg(long, global = true)]
    all_features: bool,
    /// Do not activate the `default` feature
    #[arg(long, global = true)]
    no_default_features: bool,
    /// Work on the build for this target
    #[arg(long, value_name = "TRIPLE", global = true)]
    target: Option<String>,
    /// Refuse to change Cargo.lock
    #[arg(long, global = true)]
    locked: bool,
    /// Do not use the network
    #[arg(long, global = true)]
    offline: bool,
    /// Both `--locked` and `--offline`
    #[arg(long, global = true)]
    frozen: bool,
}

fn switches<const N: usize>(all: [(&str, bool); N]) -> impl Iterator<Item = &str> {
    all.into_iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag)
}

impl Selection {
    /// A Cargo command on the workspace, without the flags that choose a build.
    pub(super) fn on_workspace(&self, subcommand: &str) -> Command {
        let mut command = cargo::cargo(subcommand);
        if let Some(path) = &self.manifest_path {
            command.arg("--manifest-path").arg(path);
        }
        command.args(switches([
            ("--locked", self.locked),
            ("--offline", self.offline),
            ("--frozen", self.frozen),
        ]));
        command
    }

    /// A Cargo command on the build that is selected.
    pub(super) fn on_build(&self, subcommand: &str) -> Command {
        let mut command = self.on_workspace(subcommand);
        command
            .args(self.packages.iter().map(|spec| format!("--package={spec}")))
            .args(self.exclude.iter().map(|spec| format!("--exclude={spec}")))
            .args(self.features.iter().map(|list| format!("--features={list}")))
            .args(self.target.iter().map(|triple| format!("--target={triple}")))
            .args(switches([
                ("--workspace", self.workspace),
                ("--all-features", self.all_features),
                ("--no-default-features", self.no_default_features),
            ]));
        command
    }

    /// These packages instead, with their default features.
    pub(super) fn of_others(&self, packages: &[&PackageId]) -> Self {
        Self {
            manifest_path: self.manifest_path.clone(),
            packages: packages.iter().map(|id| id.repr.clone()).collect(),
            target: self.target.clone(),
            locked: self.locked,
            offline: self.offline,
            frozen: self.frozen,
            ..Self::default()
        }
    }

    /// The members that the flags name.
    pub(super) fn members(&self, metadata: &Metadata) -> Result<Vec<PackageId>> {
        if self.packages.is_empty() && self.exclude.is_empty() {
            return Ok(match self.workspace {
                true => metadata.workspace_members.clone(),
                false => metadata.workspace_default_members.to_vec(),
            });
        }
        // The roots of Cargo's tree are what it makes of the specs and globs.
        let mut tree = self.on_build("tree");
        let roots = cargo::answer("cargo tree", tree.args(["--depth=0", "--prefix=none"]))?;
        let member = |root: &str| {
            let found = metadata.packages.iter().find(|package| {
                root.starts_with(&format!("{} v{} (", package.name, package.version))
            });
            found.map(|package| package.id.clone()).ok_or_else(|| {
                Diagnostic::error(format!("package `{root}` is not in this workspace"))
            })
        };
        roots.lines().filter(|line| !line.is_empty()).map(member).collect()
    }
}
