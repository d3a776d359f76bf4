//! Reads the crates of a build, each after those that it depends on.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use cargo_metadata::PackageId;
use hocap_syntax::assumption::Assumptions;

use super::build::{Build, Unit};
use super::{Settings, Workspace, cargo, modelled};
use crate::diagnostic::{self, Diagnostic};
use crate::resolve::{CrateId, CrateInput, Dependency, Items, models};
use crate::source::cfg::Configuration;

type Result<T> = std::result::Result<T, Vec<Diagnostic>>;

/// So many bytes of the published crates that are named are read unasked, since that is quicker than a second round.
const UNASKED: u64 = 1 << 20;

pub struct Loader<'a> {
    workspace: &'a Workspace,
    build: &'a Build,
    pub items: Items,
    pub units: BTreeMap<CrateId, &'static Unit>,
    libraries: BTreeMap<PackageId, CrateId>,
    /// The published crates that the code is known to reach.
    reached: &'a BTreeSet<PackageId>,
    unasked_bytes: u64,
    pub has_left_unread: bool,
}

/// The Rust files in the folder of the crate's root, but not Cargo's output.
pub fn sources(root: &Path) -> impl Iterator<Item = walkdir::DirEntry> {
    let is_output = |entry: &walkdir::DirEntry| {
        entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists()
    };
    let walk = move |folder| {
        let all = walkdir::WalkDir::new(folder).follow_links(true);
        all.into_iter().filter_entry(move |entry| !is_output(entry))
    };
    let files = root.parent().into_iter().flat_map(walk).flatten();
    files.filter(|file| file.path().extension().is_some_and(|ending| ending == "rs"))
}

fn source_bytes(unit: &Unit) -> u64 {
    sources(unit.root()).filter_map(|file| Some(file.metadata().ok()?.len())).sum()
}

/// The crate's text, unless some of it may be elsewhere.
fn source_text(unit: &Unit) -> Option<String> {
    let texts = sources(unit.root()).map(|file| std::fs::read_to_string(file.path()).ok());
    let text: String = texts.collect::<Option<_>>()?;
    (!text.contains("path =") && !text.contains("path=") && !text.contains("include!"))
        .then_some(text)
}

impl<'a> Loader<'a> {
    pub fn new(
        workspace: &'a Workspace,
        build: &'a Build,
        reached: &'a BTreeSet<PackageId>,
        items: Items,
    ) -> Self {
        Self {
            workspace,
            build,
            items,
            units: BTreeMap::new(),
            libraries: BTreeMap::new(),
            reached,
            unasked_bytes: 0,
            has_left_unread: false,
        }
    }

    /// The package's library, then its binaries.
    pub fn package(&mut self, package: &PackageId) -> Result<Vec<CrateId>> {
        let mut crates: Vec<CrateId> = self.library(package)?.into_iter().collect();
        for binary in self.build.binaries(package) {
            crates.push(self.load(binary)?);
        }
        Ok(crates)
    }

    fn library(&mut self, package: &PackageId) -> Result<Option<CrateId>> {
        if let Some(known) = self.libraries.get(package) {
            return Ok(Some(*known));
        }
        let Some(unit) = self.build.library(package) else { return Ok(None) };
        let id = self.load(unit)?;
        self.libraries.insert(package.clone(), id);
        Ok(Some(id))
    }

    fn uses_hocap(&self, unit: &Unit) -> bool {
        self.build.dependencies(unit).filter_map(|(_, it)| it).any(modelled::is_hocap)
    }

    fn is_published(&self, unit: &Unit) -> bool {
        !unit.is_local() && !self.uses_hocap(unit)
    }

    fn is_worth_reading(&mut self, unit: &Unit) -> bool {
        let bytes = self.unasked_bytes + source_bytes(unit);
        self.unasked_bytes = if bytes <= UNASKED { bytes } else { self.unasked_bytes };
        bytes <= UNASKED
    }

    /// `may_be_named` says whether the code that depends on it can have its name in it.
    fn dependency(
        &mut self,
        unit: &'static Unit,
        may_be_named: impl Fn() -> bool,
    ) -> Result<Dependency> {
        if let Some(model) = modelled::model_of(self.build, unit) {
            for part in modelled::published_parts(self.build, unit).chain([unit]) {
                let version = part.version().map(|version| (part.package_name().into(), version));
                self.items.modelled_versions.extend(version);
            }
            return Ok(model);
        }
        let is_known =
            self.reached.contains(&unit.package) || self.libraries.contains_key(&unit.package);
        if self.is_published(unit) && !is_known && !may_be_named() {
            return Ok(Dependency::Unread(unit.package.clone()));
        } else if self.is_published(unit) && !is_known && !self.is_worth_reading(unit) {
            self.has_left_unread = true;
            return Ok(Dependency::Unread(unit.package.clone()));
        }
        let library = match self.library(&unit.package) {
            // Then only what uses it is refused.
            Err(_) if self.is_published(unit) => None,
            other => other?,
        };
        Ok(library.map_or(Dependency::Foreign, Dependency::Source))
    }

    fn load(&mut self, unit: &'static Unit) -> Result<CrateId> {
        let mut dependencies: BTreeMap<String, Dependency> = models::standard_crates().collect();
        let text = LazyCell::new(|| source_text(unit));
        for (name, dependency) in self.build.dependencies(unit) {
            let may_be_named = || text.as_ref().is_none_or(|text| text.contains(name));
            let meaning = dependency.map(|it| self.dependency(it, may_be_named)).transpose()?;
            dependencies.insert(name.into(), meaning.unwrap_or(Dependency::Foreign));
        }
        let input = self.input(unit, dependencies).map_err(|problem| vec![problem])?;
        let id = self.items.add_crate(input, self.workspace.root())?;
        self.units.insert(id, unit);
        Ok(id)
    }

    fn input(
        &self,
        unit: &Unit,
        dependencies: BTreeMap<String, Dependency>,
    ) -> diagnostic::Result<CrateInput> {
        let mut name = unit.target.name.replace('-', "_");
        while self.items.crates.iter().any(|other| other.input.name == name) {
            name += "_bin";
        }
        let edition = unit.target.edition.as_str().parse().unwrap_or(u32::MAX);
        Ok(CrateInput {
            name,
            root: unit.root().into(),
            edition,
            configuration: Configuration { options: unit.options()? },
            dependencies,
            assumptions: self.assumptions(unit)?,
            is_published: self.is_published(unit),
        })
    }

    /// What the package's manifest assumes.
    fn assumptions(&self, unit: &Unit) -> diagnostic::Result<Assumptions> {
        let of = |package| Ok(Settings::of(package, self.workspace.root())?.assumptions);
        if let Some(member) = self.workspace.members().find(|it| it.id == unit.package) {
            return of(member);
        }
        // Cargo is slow to start, so it is asked only about a manifest that can have settings.
        if std::fs::read_to_string(&unit.manifest).is_ok_and(|text| !text.contains("hocap")) {
            return Ok(Assumptions::default());
        }
        let mut command = cargo::cargo("metadata");
        let metadata =
            cargo::metadata(command.args(["--no-deps", "--manifest-path"]).arg(&unit.manifest))?;
        let package = metadata.packages.iter().find(|it| it.manifest_path == unit.manifest);
        package.map_or(Ok(Assumptions::default()), of)
    }
}
