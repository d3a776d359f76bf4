//! The table of library models: the Rust in `models/`, read as a crate of its own.

mod attributes;

use std::fmt::Write;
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

/// `Clone`, `Copy`, `Default` and `PartialEq` for tuples, which have no variadic form.
fn tuples() -> String {
    let mut text = String::new();
    for length in 0..=LONGEST_TUPLE {
        let each = |item: &dyn Fn(usize) -> String| (0..length).map(item).collect::<String>();
        let (tuple, clones) =
            (each(&|i| format!("T{i},")), each(&|i| format!("Clone::clone(&self.{i}),")));
        let defaults = each(&|i| format!("T{i}::default(),"));
        let (equal, unequal) = (
            each(&|i| format!("&& self.{i} == other.{i} ")),
            each(&|i| format!("|| self.{i} != other.{i} ")),
        );
        for (name, members) in [
            ("Copy", String::new()),
            ("Eq", String::new()),
            ("Clone", format!("fn clone(&self) -> Self {{ ({clones}) }}")),
            ("Default", format!("fn default() -> Self {{ ({defaults}) }}")),
            (
                "PartialEq",
                format!(
                    "fn eq(&self, other: &Self) -> bool {{ true {equal} }} fn ne(&self, other: &Self) -> bool {{ false {unequal} }}"
                ),
            ),
        ] {
            let parameters = each(&|i| format!("T{i}: {name},"));
            let _ = writeln!(text, "impl<{parameters}> {name} for ({tuple}) {{ {members} }}");
        }
    }
    text
}

impl Items {
    pub fn with_models() -> Result<Self> {
        let mut items = Self::default();
        let mut dependencies: std::collections::BTreeMap<_, _> = standard_crates().collect();
        dependencies.insert("primitive".into(), Dependency::Model("primitive"));
        let input = CrateInput {
            name: "models".into(),
            edition: 2024,
            dependencies,
            ..CrateInput::default()
        };
        let source =
            Source::new(SourceFile::new(Path::new(""), "<models>/tuples".into(), &tuples()));
        let root = items.begin_crate(input, source);
        let mut collector = Collector::new(&mut items, source, root);
        collector.own_root();
        leak(source::parse(source)?).items.iter().for_each(|item| collector.item(item));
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
                leak(source::parse(collector.source)?)
                    .items
                    .iter()
                    .for_each(|item| collector.item(item));
            }
        }
    }
    Ok(())
}
