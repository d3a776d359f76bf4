//! The Cargo workspace: its packages, their features and settings, and their crates.

mod features;
mod settings;
mod tools;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;

use std::path::{Path, PathBuf};

use cargo_metadata::{DependencyKind, Metadata, Package, PackageId, TargetKind};

use serde_json::json;

pub use settings::Settings;
pub use tools::cargo;

use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::{
    CrateId, CrateInput, DefId, Dependency, Items, Namespace, Resolution, models,
};
use crate::source::cfg::Configuration;
use crate::types::Program;

/// Cargo's own flags.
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
    /// Features to activate, separated by spaces or commas
    #[arg(short = 'F', long, value_name = "FEATURES", global = true)]
    features: Vec<String>,
    /// Activate all features
    #[arg(long, global = true)]
    all_features: bool,
    /// Do not activate the `default` feature
    #[arg(long, global = true)]
    no_default_features: bool,
}

impl Selection {
    fn feature_flags(&self) -> Vec<String> {
        let switches = [
            ("--all-features", self.all_features),
            ("--no-default-features", self.no_default_features),
        ];
        let switches =
            switches.into_iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag.to_string());
        self.features
            .iter()
            .map(|features| format!("--features={features}"))
            .chain(switches)
            .collect()
    }
}

pub struct Workspace {
    metadata: Metadata,
    selection: Selection,
    selected: Vec<PackageId>,
    options: BTreeSet<String>,
    /// Read while Cargo was busy, for the first project.
    models: Cell<Option<Items>>,
}

/// The packages that write to one output folder, read together.
pub struct Project {
    pub program: Program,
    pub folder: PathBuf,
    /// The crates whose annotated items are translated.
    pub members: Vec<CrateId>,
    /// Those of them that the command line asks about.
    pub selected: Vec<CrateId>,
    pub settings: Settings,
}

impl Workspace {
    pub fn find(selection: &Selection) -> Result<Self> {
        let questions = tools::Questions::ask(selection)?;
        let models = Cell::new(Some(Items::with_models()?));
        let (metadata, options) = questions.answers()?;
        let members = metadata.workspace_packages();
        let named = |spec: &String| {
            let found = members.iter().find(|package| {
                *package.name == *spec || *spec == format!("{}@{}", package.name, package.version)
            });
            found.map(|package| package.id.clone()).ok_or_else(|| {
                Diagnostic::error(format!("package `{spec}` is not in this workspace"))
            })
        };
        let selected = match &selection.packages[..] {
            _ if selection.workspace => metadata.workspace_members.clone(),
            [] => metadata.workspace_default_members.to_vec(),
            specs => specs.iter().map(named).collect::<Result<_>>()?,
        };
        Ok(Self { metadata, selection: selection.clone(), selected, options, models })
    }

    pub fn root(&self) -> &Path {
        self.metadata.workspace_root.as_std_path()
    }

    /// Where the packages that are paths keep their sources and their proofs.
    pub fn folders(&self) -> Vec<PathBuf> {
        let local = self.metadata.packages.iter().filter(|package| package.source.is_none());
        let sources = local.filter_map(|package| Some(package.manifest_path.parent()?.into()));
        let proofs = self
            .relevant()
            .into_iter()
            .filter_map(|package| Settings::of(package, self.root()).ok());
        sources
            .chain(proofs.map(|settings| settings.folder))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The fields of a `compiler-message` that name its package. Editors insist on them.
    pub fn origin(&self) -> serde_json::Map<String, serde_json::Value> {
        let fields = |package: &&Package| {
            let target = library_target(package).or(package.targets.first());
            [
                ("package_id", json!(package.id)),
                ("manifest_path", json!(package.manifest_path)),
                ("target", json!(target)),
            ]
        };
        self.relevant()
            .first()
            .into_iter()
            .flat_map(fields)
            .map(|(name, value)| (name.into(), value))
            .collect()
    }

    /// The selected packages that use hocap, or else all selected ones.
    fn relevant(&self) -> Vec<&Package> {
        let all: Vec<&Package> = self.selected.iter().map(|id| &self.metadata[id]).collect();
        let users: Vec<&Package> =
            all.iter().copied().filter(|package| self.uses_hocap(package)).collect();
        if users.is_empty() { all } else { users }
    }

    /// The arguments of a `cargo check` of what is translated.
    pub fn check_arguments(&self) -> Vec<OsString> {
        let manifest = ["--manifest-path".into(), self.root().join("Cargo.toml").into_os_string()];
        let packages =
            self.relevant().into_iter().map(|package| format!("--package={}", package.id.repr));
        manifest
            .into_iter()
            .chain(packages.chain(self.selection.feature_flags()).map(OsString::from))
            .collect()
    }

    /// With the name that the code knows each by.
    fn dependencies(&self, package: &Package) -> Vec<(&str, &Package)> {
        let nodes = self.metadata.resolve.iter().flat_map(|resolve| &resolve.nodes);
        let all = nodes.filter(|node| node.id == package.id).flat_map(|node| &node.deps);
        let normal = all.filter(|dependency| {
            dependency.dep_kinds.iter().any(|it| it.kind == DependencyKind::Normal)
        });
        normal
            .map(|dependency| (dependency.name.as_str(), &self.metadata[&dependency.pkg]))
            .collect()
    }

    fn uses_hocap(&self, package: &Package) -> bool {
        self.dependencies(package).iter().any(|(_, dependency)| *dependency.name == "hocap")
    }

    pub fn projects(&self) -> std::result::Result<&'static [Project], Vec<Diagnostic>> {
        let mut folders: BTreeMap<PathBuf, Vec<(&Package, Settings)>> = BTreeMap::new();
        let relevant = self.relevant();
        let others = self
            .metadata
            .workspace_packages()
            .into_iter()
            .filter(|package| !relevant.contains(package) && self.uses_hocap(package));
        for package in relevant.iter().copied().chain(others) {
            let settings = Settings::of(package, self.root()).map_err(|problem| vec![problem])?;
            // A folder is always written whole, so that its content does not depend on `-p`.
            if relevant.contains(&package) || folders.contains_key(&settings.folder) {
                folders.entry(settings.folder.clone()).or_default().push((package, settings));
            }
        }
        let all = folders.into_iter().map(|(folder, packages)| self.project(folder, packages));
        Ok(all.collect::<std::result::Result<Vec<_>, _>>()?.leak())
    }

    fn project(
        &self,
        folder: PathBuf,
        mut packages: Vec<(&Package, Settings)>,
    ) -> std::result::Result<Project, Vec<Diagnostic>> {
        let settings = packages[0].1.clone();
        packages.sort_by_key(|(package, _)| package.name.as_str());
        let features = features::resolve(self, packages.iter().map(|(package, _)| *package));
        let items = self
            .models
            .take()
            .map_or_else(Items::with_models, Ok)
            .map_err(|problem| vec![problem])?;
        let mut loader = Loader { workspace: self, items, features, libraries: BTreeMap::new() };
        let (mut members, mut selected) = (Vec::new(), Vec::new());
        for (package, _) in packages {
            let library = loader.library(package)?;
            let mut crates: Vec<CrateId> = library.into_iter().collect();
            for target in package.targets.iter().filter(|target| target.is_bin()) {
                crates.push(loader.load(package, target, library)?);
            }
            selected.extend(crates.iter().filter(|_| self.selected.contains(&package.id)));
            members.extend(crates);
        }
        let width = self.options.iter().find_map(|option| {
            option.strip_prefix("target_pointer_width=")?.trim_matches('"').parse().ok()
        });
        let program = Program::new(loader.items, width.unwrap_or(usize::BITS))
            .map_err(|problem| vec![problem])?;
        Ok(Project { program, folder, members, selected, settings })
    }
}

struct Loader<'a> {
    workspace: &'a Workspace,
    items: Items,
    features: BTreeMap<PackageId, BTreeSet<String>>,
    libraries: BTreeMap<PackageId, Option<CrateId>>,
}

fn library_target(package: &Package) -> Option<&cargo_metadata::Target> {
    let is_library = |kind: &TargetKind| {
        matches!(
            kind,
            TargetKind::Lib
                | TargetKind::RLib
                | TargetKind::DyLib
                | TargetKind::CDyLib
                | TargetKind::StaticLib
        )
    };
    package.targets.iter().find(|target| target.kind.iter().any(is_library))
}

impl Loader<'_> {
    fn library(
        &mut self,
        package: &Package,
    ) -> std::result::Result<Option<CrateId>, Vec<Diagnostic>> {
        if let Some(known) = self.libraries.get(&package.id) {
            return Ok(*known);
        }
        let id =
            library_target(package).map(|target| self.load(package, target, None)).transpose()?;
        self.libraries.insert(package.id.clone(), id);
        Ok(id)
    }

    fn load(
        &mut self,
        package: &Package,
        target: &cargo_metadata::Target,
        library: Option<CrateId>,
    ) -> std::result::Result<CrateId, Vec<Diagnostic>> {
        let workspace = self.workspace;
        let mut dependencies: BTreeMap<String, Dependency> = models::standard_crates().collect();
        for (name, dependency) in workspace.dependencies(package) {
            let meaning =
                match models::PACKAGES.iter().find(|(modelled, _)| *dependency.name == *modelled) {
                    Some((_, module)) => Dependency::Model(module),
                    None if dependency.source.is_none() || workspace.uses_hocap(dependency) => {
                        self.library(dependency)?.map_or(Dependency::Foreign, Dependency::Source)
                    }
                    None => Dependency::Foreign,
                };
            dependencies.insert(name.into(), meaning);
        }
        let mut name = target.name.replace('-', "_");
        if let Some(library) = library {
            dependencies
                .insert(self.items.krate(library).name.clone(), Dependency::Source(library));
        }
        while self.items.crates.iter().any(|other| other.input.name == name) {
            name += "_bin";
        }
        let features = self
            .features
            .get(&package.id)
            .into_iter()
            .flatten()
            .map(|feature| format!("feature=\"{feature}\""));
        let options = workspace.options.iter().cloned().chain(features).collect();
        let configuration = Configuration {
            options,
            has_build_script: package.targets.iter().any(|target| target.is_custom_build()),
        };
        let assumptions =
            Settings::of(package, workspace.root()).map_err(|problem| vec![problem])?.assumptions;
        let edition = target.edition.as_str().parse().unwrap_or(u32::MAX);
        if edition < 2018 && workspace.uses_hocap(package) {
            return Err(vec![
                Diagnostic::error(format!("`{}` is in edition {edition}", package.name))
                    .help("set `edition = \"2021\"` or later in its Cargo.toml"),
            ]);
        }
        let input = CrateInput {
            name,
            root: target.src_path.clone().into(),
            edition,
            configuration,
            dependencies,
            assumptions,
        };
        self.items.add_crate(input, workspace.root())
    }
}

impl Project {
    /// The item at a path from the root of a selected crate. Privacy does not matter.
    pub fn item(&self, path: &str) -> Result<DefId> {
        let program = &self.program;
        let words = path
            .strip_prefix("crate::")
            .unwrap_or(path)
            .split("::")
            .map(|word| word.strip_prefix("r#").unwrap_or(word));
        let words: Vec<String> = ["crate"].into_iter().chain(words).map(String::from).collect();
        let in_crate = |krate: &CrateId, namespace| match program.resolve_words(
            program.crates[krate.0].scope,
            false,
            &words,
            namespace,
        )? {
            (Resolution::Def(id), used) if used == words.len() => Some(id),
            (Resolution::Def(adt), used) if used + 1 == words.len() => {
                program.all().find(|member| {
                    program[*member].name == words[used] && program.owner_type(*member) == Some(adt)
                })
            }
            _ => None,
        };
        let found = self.selected.iter().find_map(|krate| {
            in_crate(krate, Namespace::Value).or_else(|| in_crate(krate, Namespace::Type))
        });
        let missing = || {
            Diagnostic::error(format!("there is no item `{path}`"))
                .help("a path starts at the crate's root, as in `module::function`")
        };
        found.filter(|id| !program.is_model(*id)).ok_or_else(missing)
    }
}
