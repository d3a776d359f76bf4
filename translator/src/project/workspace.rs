//! The packages of the Cargo workspace, and the projects that they make up.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cargo_metadata::{DependencyKind, Metadata, Package, PackageId};
use serde_json::{Map, Value, json};

use super::cargo::Meanwhile;
use super::loader::{Loader, sources};
use super::{Build, Project, Selection, Settings, cargo};
use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::infer::TypedProgram;
use crate::resolve::Items;

pub struct Workspace {
    /// Of the members only.
    metadata: Metadata,
    selection: Selection,
    selected: Vec<PackageId>,
}

/// The packages that write to one folder, and the settings of the first.
struct Group<'a> {
    settings: Settings,
    packages: Vec<&'a Package>,
}

fn uses_hocap(package: &Package) -> bool {
    package.dependencies.iter().any(|it| it.name == "hocap" && it.kind == DependencyKind::Normal)
}

/// The folder of each target, or its file if that is beside the manifest.
fn sources_of(package: &Package) -> impl Iterator<Item = PathBuf> {
    package.targets.iter().map(|target| {
        let folder = target.src_path.parent().filter(|it| !package.manifest_path.starts_with(it));
        folder.unwrap_or(&target.src_path).into()
    })
}

impl Workspace {
    pub fn find(selection: &Selection) -> Result<Self> {
        let metadata = cargo::metadata(selection.on_workspace("metadata").arg("--no-deps"))?;
        let selected = selection.members(&metadata)?;
        Ok(Self { metadata, selection: selection.clone(), selected })
    }

    pub fn root(&self) -> &Path {
        self.metadata.workspace_root.as_std_path()
    }

    pub(super) fn members(&self) -> impl Iterator<Item = &Package> {
        self.metadata.packages.iter()
    }

    /// Where the packages that are paths keep their sources and their proofs.
    pub fn folders(&self) -> Result<Vec<PathBuf>> {
        let all = cargo::metadata(self.selection.on_workspace("metadata").arg("--all-features"))?;
        let local = all.packages.iter().filter(|package| package.source.is_none());
        let sources = local.filter_map(|package| Some(package.manifest_path.parent()?.into()));
        let settings = self.relevant().into_iter().flat_map(|it| Settings::of(it, self.root()));
        let folders: BTreeSet<PathBuf> = sources.chain(settings.map(|it| it.folder)).collect();
        Ok(folders.into_iter().collect())
    }

    /// The fields of a `compiler-message` that name its package. Editors insist on them.
    pub fn origin(&self) -> Map<String, Value> {
        let Some(package) = self.relevant().into_iter().next() else { return Map::new() };
        Map::from_iter([
            ("package_id".into(), json!(package.id)),
            ("manifest_path".into(), json!(package.manifest_path)),
            // Cargo lists the library first.
            ("target".into(), json!(package.targets.first())),
        ])
    }

    /// The selected packages that use hocap, or else all selected ones.
    fn relevant(&self) -> Vec<&Package> {
        let all: Vec<&Package> = self.selected.iter().map(|id| &self.metadata[id]).collect();
        let users: Vec<&Package> = all.iter().copied().filter(|it| uses_hocap(it)).collect();
        if users.is_empty() { all } else { users }
    }

    fn groups(&self) -> Result<Vec<Group<'_>>> {
        let mut groups: BTreeMap<PathBuf, Group> = BTreeMap::new();
        let relevant = self.relevant();
        let others = self.members().filter(|it| !relevant.contains(it) && uses_hocap(it));
        for package in relevant.iter().copied().chain(others) {
            let settings = Settings::of(package, self.root())?;
            // A folder is always written whole, so that its content does not depend on `-p`.
            if relevant.contains(&package) || groups.contains_key(&settings.folder) {
                let group = groups.entry(settings.folder.clone());
                group.or_insert(Group { settings, packages: Vec::new() }).packages.push(package);
            }
        }
        Ok(groups.into_values().collect())
    }

    /// Reads the models, and then parses the group's files until `is_time` says to stop.
    fn head_start(&self, group: &Group, is_time: &dyn Fn() -> bool) -> Result<Items> {
        let mut items = Items::with_models()?;
        let targets = group.packages.iter().filter_map(|package| package.targets.first());
        for target in targets {
            let edition = target.edition.as_str().parse().unwrap_or(u32::MAX);
            for file in sources(target.src_path.as_std_path()).take_while(|_| !is_time()) {
                items.parse_ahead(file.path(), self.root(), edition);
            }
        }
        Ok(items)
    }

    fn build(&self, groups: &[Group], meanwhile: Meanwhile) -> Result<Build> {
        let target = self.metadata.target_directory.as_std_path();
        let mut build = Build::survey(&self.selection, self.root(), target, meanwhile)?;
        let unselected: Vec<&PackageId> = (groups.iter().flat_map(|group| &group.packages))
            .map(|package| &package.id)
            .filter(|id| !self.selected.contains(id))
            .collect();
        if !unselected.is_empty() {
            build.add(&self.selection.of_others(&unselected), &mut |_| ())?;
        }
        Ok(build)
    }

    /// Reads the crates as Cargo builds them. `explore` looks at all that the command will need of
    /// a project, which shows the published crates that have to be read too.
    pub fn load(
        &self,
        explore: impl Fn(&Project),
    ) -> std::result::Result<(&'static [Project], Build), Vec<Diagnostic>> {
        let groups = self.groups().map_err(|problem| vec![problem])?;
        let mut prepared = None;
        let mut prepare = |is_time: &dyn Fn() -> bool| {
            prepared = groups.first().map(|group| self.head_start(group, is_time))
        };
        let build = self.build(&groups, &mut prepare).map_err(|problem| vec![problem])?;
        let complete = |group: &Group| {
            let mut reached = BTreeSet::new();
            loop {
                let items = prepared.take().unwrap_or_else(Items::with_models);
                let loader = Loader::new(self, &build, &reached, items.map_err(|it| vec![it])?);
                let (project, has_left_unread) = self.project(loader, group)?;
                if has_left_unread {
                    explore(&project);
                }
                let missed = project.program.missed.take();
                if missed.is_empty() {
                    return Ok(project);
                }
                reached.extend(missed);
            }
        };
        let projects: std::result::Result<Vec<_>, Vec<_>> = groups.iter().map(complete).collect();
        Ok((projects?.leak(), build))
    }

    /// Also tells whether it has left a dependency unread.
    fn project(
        &self,
        mut loader: Loader,
        group: &Group,
    ) -> std::result::Result<(Project, bool), Vec<Diagnostic>> {
        let (settings, mut packages) = (group.settings.clone(), group.packages.clone());
        packages.sort_by_key(|package| package.name.as_str());
        let (mut members, mut selected) = (Vec::new(), Vec::new());
        let chosen = packages.iter().filter(|package| self.selected.contains(&package.id));
        let sources = chosen.flat_map(|package| sources_of(package)).collect();
        for package in packages {
            let crates = loader.package(&package.id)?;
            selected.extend(crates.iter().filter(|_| self.selected.contains(&package.id)));
            members.extend(crates);
        }
        let Loader { items, units, has_left_unread, .. } = loader;
        for crates in [&mut members, &mut selected] {
            let annotated = crates.iter().flat_map(|id| &items.crates[id.0].annotated);
            let new: BTreeSet<_> = annotated.filter(|id| !crates.contains(id)).copied().collect();
            crates.extend(new);
        }
        let width = members.iter().find_map(|id| items.krate(*id).configuration.pointer_width());
        // Without a crate there is nothing that the width could matter to.
        let program = Program::new(
            TypedProgram::new(items, width.unwrap_or(usize::BITS)).map_err(|it| vec![it])?,
        );
        let (folder, workspace) = (settings.folder.clone(), self.root().into());
        let project =
            Project { program, folder, units, members, selected, sources, workspace, settings };
        Ok((project, has_left_unread))
    }
}
