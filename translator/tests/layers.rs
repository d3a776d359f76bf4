//! The translator runs one way: a module uses only those that come before it.

use std::fs;
use std::path::Path;

use syn::spanned::Spanned;
use syn::visit::{self, Visit};

/// As in `docs/architecture.md`.
const ORDER: [&str; 27] = [
    "text",
    "digest",
    "diagnostic",
    "toolchain",
    "assets",
    "source",
    "expand",
    "resolve",
    "types",
    "infer",
    "core",
    "heaplang",
    "link",
    "print",
    "project",
    "obligation",
    "custody",
    "assumption",
    "logic",
    "lint",
    "outline",
    "refute",
    "output",
    "eval",
    "check",
    "explain",
    "confirm",
];
/// These put the stages together, and none of those may use them.
const DRIVERS: [&str; 3] = ["cli", "lib", "main"];
const LONGEST_FUNCTION: usize = 100;

#[derive(Default)]
struct Findings {
    /// How many `super`s lead from this file to the crate's root.
    depth: usize,
    used_modules: Vec<String>,
    long_functions: Vec<String>,
}

impl Findings {
    fn path(&mut self, words: &[String]) {
        let supers = words.iter().take_while(|word| *word == "super").count();
        let skipped = if words[0] == "crate" { 1 } else { supers };
        if words[0] == "crate" || supers >= self.depth {
            self.used_modules.extend(words.get(skipped).cloned());
        }
    }

    fn import(&mut self, mut words: Vec<String>, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(it) => {
                words.push(it.ident.to_string());
                self.import(words, &it.tree);
            }
            syn::UseTree::Group(it) => {
                it.items.iter().for_each(|item| self.import(words.clone(), item))
            }
            syn::UseTree::Name(syn::UseName { ident })
            | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
                words.push(ident.to_string());
                self.path(&words);
            }
            syn::UseTree::Glob(_) => self.path(&words),
        }
    }

    fn function(&mut self, signature: &syn::Signature, body: &syn::Block) {
        if body.span().end().line - signature.span().start().line >= LONGEST_FUNCTION {
            self.long_functions.push(signature.ident.to_string());
        }
    }
}

impl Visit<'_> for Findings {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.path(&Vec::from_iter(path.segments.iter().map(|it| it.ident.to_string())));
        visit::visit_path(self, path);
    }

    /// A macro's arguments are not parsed, so its words are searched.
    fn visit_macro(&mut self, call: &syn::Macro) {
        for rest in call.tokens.to_string().replace(" :: ", "::").split("crate::").skip(1) {
            self.used_modules.extend(rest.split("::").next().map(String::from));
        }
    }

    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        self.function(&item.sig, &item.block);
        visit::visit_item_fn(self, item);
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        self.function(&item.sig, &item.block);
        visit::visit_impl_item_fn(self, item);
    }
}

/// For each file: its path from `src/`, and what it holds.
fn files() -> Vec<(String, Findings)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let entries = walkdir::WalkDir::new(&root).into_iter().map(Result::unwrap);
    let each = entries.filter(|entry| entry.file_type().is_file()).map(|entry| {
        let path = entry.path().strip_prefix(&root).unwrap().display().to_string();
        let depth = entry.depth() - usize::from(path.ends_with("/mod.rs"));
        let mut findings = Findings { depth, ..Findings::default() };
        findings.visit_file(&syn::parse_file(&fs::read_to_string(entry.path()).unwrap()).unwrap());
        (path, findings)
    });
    each.collect()
}

#[test]
fn no_module_uses_a_later_one() {
    let rank = |module: &str| ORDER.iter().chain(&DRIVERS).position(|it| *it == module);
    let mut uses = 0;
    for (path, findings) in files() {
        let own = rank(path.split(['/', '.']).next().unwrap());
        assert!(own.is_some(), "give `{path}` a place in `ORDER`");
        for used in findings.used_modules.iter().filter(|used| rank(used).is_some()) {
            assert!(rank(used) <= own, "`{path}` uses `{used}`, which comes later");
            uses += 1;
        }
    }
    assert!(uses > ORDER.len(), "the imports were not found");
}

#[test]
fn no_function_is_too_long() {
    for (path, findings) in files() {
        assert!(findings.long_functions.is_empty(), "`{path}`: {:?}", findings.long_functions);
    }
}
