//! The features that `cargo build` of some packages turns on. `cargo metadata` reports more:
//! those of the whole workspace and of its tests.

use std::collections::{BTreeMap, BTreeSet};

use cargo_metadata::{DependencyKind, Package, PackageId};

use super::Workspace;

struct Resolver<'a> {
    workspace: &'a Workspace,
    /// Features, and `dep:name` for each dependency that is on.
    active: BTreeMap<PackageId, BTreeSet<String>>,
    /// `name?/feature`: it waits for something else to turn the dependency on.
    weak: Vec<(&'a Package, String, String)>,
}

pub fn resolve<'a>(
    workspace: &'a Workspace,
    packages: impl Iterator<Item = &'a Package>,
) -> BTreeMap<PackageId, BTreeSet<String>> {
    let (mut resolver, selection) =
        (Resolver { workspace, active: BTreeMap::new(), weak: Vec::new() }, &workspace.selection);
    for package in packages {
        let is_selected = workspace.selected.contains(&package.id);
        resolver.visit(package);
        let written = selection.features.iter().flat_map(|list| list.split([',', ' ']));
        let own = written
            .map(|feature| feature.strip_prefix(&format!("{}/", package.name)).unwrap_or(feature));
        let all = package.features.keys().map(String::as_str).filter(|_| selection.all_features);
        let default = (!is_selected || !selection.no_default_features).then_some("default");
        own.chain(all)
            .filter(|_| is_selected)
            .chain(default)
            .for_each(|feature| resolver.enable(package, feature));
    }
    while let Some(index) = resolver.weak.iter().position(|(package, name, _)| {
        resolver.active[&package.id].contains(&format!("dep:{name}"))
    }) {
        let (package, name, feature) = resolver.weak.swap_remove(index);
        resolver.dependency(package, &name, Some(&feature));
    }
    resolver.active
}

impl<'a> Resolver<'a> {
    fn visit(&mut self, package: &'a Package) {
        if self.active.entry(package.id.clone()).or_default().insert(String::new()) {
            for required in package.dependencies.iter().filter(|it| !it.optional) {
                self.dependency(package, required.rename.as_ref().unwrap_or(&required.name), None);
            }
        }
    }

    fn dependency(&mut self, package: &'a Package, name: &str, feature: Option<&str>) {
        let is_new =
            self.active.entry(package.id.clone()).or_default().insert(format!("dep:{name}"));
        let declared = package.dependencies.iter().filter(|it| {
            it.kind == DependencyKind::Normal && it.rename.as_ref().unwrap_or(&it.name) == name
        });
        for declared in declared {
            for (_, dependency) in self
                .workspace
                .dependencies(package)
                .into_iter()
                .filter(|(_, it)| *it.name == declared.name)
            {
                self.visit(dependency);
                let default = declared.uses_default_features.then_some("default");
                let always =
                    declared.features.iter().map(String::as_str).chain(default).filter(|_| is_new);
                always.chain(feature).for_each(|feature| self.enable(dependency, feature));
            }
        }
    }

    fn enable(&mut self, package: &'a Package, feature: &str) {
        match (feature.strip_prefix("dep:"), feature.split_once('/')) {
            (Some(name), _) => self.dependency(package, name, None),
            (_, Some((name, inner))) => match name.strip_suffix('?') {
                Some(name) => self.weak.push((package, name.into(), inner.into())),
                None => {
                    self.dependency(package, name, Some(inner));
                    if package
                        .dependencies
                        .iter()
                        .any(|it| it.optional && it.rename.as_ref().unwrap_or(&it.name) == name)
                    {
                        self.enable(package, name);
                    }
                }
            },
            _ => {
                let Some(implied) = package.features.get(feature) else { return };
                if self.active.entry(package.id.clone()).or_default().insert(feature.into()) {
                    implied.iter().for_each(|implied| self.enable(package, implied));
                }
            }
        }
    }
}
