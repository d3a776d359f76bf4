//! The table of library models: the Rust in `models/`, read as a crate of its own.

mod attributes;
mod tuples;

use std::path::Path;
use std::sync::LazyLock;

use cargo_metadata::semver::Version;
use include_dir::{Dir, include_dir};
use proc_macro2::Span;
use rustc_hash::FxHashSet;

pub use attributes::{Meaning, Model};

use super::collect::Collector;
use super::{CrateInput, DefId, Dependency, Items, ScopeId, leak};
use crate::diagnostic::Result;
use crate::source;
use crate::text::{Source, SourceFile};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/models");

const EDITION: u32 = 2024;

/// The library implements its traits for tuples up to this length.
pub const LONGEST_TUPLE: usize = 12;

pub fn standard_crates() -> impl Iterator<Item = (String, Dependency)> {
    ["std", "core", "alloc"].into_iter().map(|name| (name.into(), Dependency::Model("std")))
}

/// The real library's types and traits, each with one of its methods.
static METHODS: LazyLock<FxHashSet<(&str, &str)>> = LazyLock::new(|| {
    let text = FILES.get_file("methods.txt").and_then(|file| file.contents_utf8());
    let lines = text.unwrap_or_default().lines().filter_map(|line| line.split_once(": "));
    lines.flat_map(|(owner, all)| all.split(' ').map(move |name| (owner, name))).collect()
});

/// Whether the real library type or trait has this method, modelled or not.
pub fn library_has(owner: &str, method: &str) -> bool {
    METHODS.contains(&(owner, method))
}

pub fn library_has_any(method: &str) -> bool {
    METHODS.iter().any(|(_, name)| *name == method)
}

impl Items {
    pub fn with_models() -> Result<Self> {
        let mut items = Self::default();
        let mut dependencies: std::collections::BTreeMap<_, _> = standard_crates().collect();
        dependencies.insert("primitive".into(), Dependency::Model("primitive"));
        dependencies.insert("tags".into(), Dependency::Model("tags"));
        let input = CrateInput {
            name: "models".into(),
            edition: EDITION,
            dependencies,
            ..CrateInput::default()
        };
        let source =
            Source::new(SourceFile::new(Path::new(""), "<models>/tuples".into(), &tuples::impls()));
        let root = items.begin_crate(input, source);
        let mut collector = Collector::new(&mut items, source, root);
        collector.own_root();
        leak(source::parse(source, EDITION)?).items.iter().for_each(|item| collector.item(item));
        add_folder(&mut collector, &FILES, root)?;
        let mut errors = collector.errors;
        errors.extend(items.expand_annotations(0));
        errors.pop().map_or(Ok(items), Err)
    }

    /// If the model holds only from a later version than the build has: the package and that version.
    pub fn newer_than_built(&self, id: DefId) -> Option<&(String, Version)> {
        let since @ (package, version) = self[id].model.since.as_ref()?;
        (self.modelled_versions.get(package)? < version).then_some(since)
    }
}

/// Each file is a module, and so is each folder; a folder's own items are in its `mod.rs`.
fn add_folder(collector: &mut Collector, folder: &Dir, scope: ScopeId) -> Result<()> {
    let public = syn::Visibility::Public(Default::default());
    let mut entries: Vec<_> = folder.entries().iter().collect();
    entries.sort_by_key(|entry| entry.path());
    for entry in entries
        .into_iter()
        .filter(|entry| entry.path().extension().is_none_or(|ending| ending == "rs"))
    {
        let stem = entry.path().file_stem().unwrap_or_default().to_string_lossy();
        collector.scope = scope;
        if stem != "mod" {
            collector.scope =
                collector.open_module(&syn::Ident::new(&stem, Span::call_site()), &public);
        }
        match entry {
            include_dir::DirEntry::Dir(inner) => add_folder(collector, inner, collector.scope)?,
            include_dir::DirEntry::File(file) => {
                let name = format!("<models>/{}", file.path().display());
                collector.source = Source::new(SourceFile::new(
                    file.path(),
                    name,
                    file.contents_utf8().unwrap_or_default(),
                ));
                leak(source::parse(collector.source, EDITION)?)
                    .items
                    .iter()
                    .for_each(|item| collector.item(item));
            }
        }
    }
    Ok(())
}
