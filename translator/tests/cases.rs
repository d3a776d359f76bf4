//! Fixed programs under `eval`. A case is a `pub fn` without parameters in a file of `cases/`.

mod differential;
mod library;
mod published;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use differential::{Answers, Package, cases_in, published_file};

const CROSSBEAM: &str = "[dependencies]\ncrossbeam-epoch = \"0.9\"\ncrossbeam-utils = \"0.8\"\n";
const FEATURES: &str =
    "[features]\ndefault = [\"on\"]\non = [\"implied\"]\nimplied = []\noff = []\n";

fn tests_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests")
}

/// Every file below `folder`, by its path from there.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(|entry| entry.path().strip_prefix(folder).unwrap().into()).collect()
}

/// A package of the wanted files of `cases/`, and the cases in them. Subfolders hold submodules.
fn package(edition: u32, wanted: impl Fn(&str) -> bool) -> (Package, Vec<String>) {
    let folder = tests_folder().join("cases");
    let read = |file: &Path| std::fs::read_to_string(folder.join(file)).unwrap();
    let (files, mut root, mut paths) = (files(&folder), String::new(), Vec::new());
    for file in files.iter().filter(|file| file.components().count() == 1) {
        let module = file.file_stem().unwrap().to_str().unwrap();
        if wanted(module) {
            writeln!(root, "pub mod {module};").unwrap();
            paths.extend(cases_in(module, &read(file)));
        }
    }
    let package = Package::new(edition, &format!("{CROSSBEAM}{FEATURES}"), &root);
    files.iter().for_each(|file| package.write(Path::new("src").join(file), &read(file)));
    (package, paths)
}

/// Whether an error at a line of `may_refuse.rs` names this very function.
fn is_explained(diagnostics: &str, path: &str) -> bool {
    let mentions = [format!("in {path}\n"), format!("by {path} ->"), format!("`{path}`")];
    let mut errors =
        diagnostics.split("\nerror").filter(|it| it.contains("--> src/may_refuse.rs:"));
    path.starts_with("may_refuse::")
        && errors.any(|error| mentions.iter().any(|it| error.contains(it)))
}

/// Each function must give the `expected` answer, or be refused at a line of `may_refuse.rs`.
fn check<'a>(answers: &Answers, paths: &[String], expected: impl Fn(&str) -> &'a str) {
    let mut wrong = String::new();
    for path in paths {
        let (expected, found) = (expected(path), answers.of(path));
        let is_refused = found == "unsupported" && is_explained(&answers.diagnostics, path);
        if found != expected && !is_refused {
            writeln!(wrong, "{path}: expected {expected}, the translation gives {found}").unwrap();
        }
    }
    assert!(wrong.is_empty(), "{}\n{wrong}", answers.diagnostics);
}

fn agrees_with_rustc(edition: u32) {
    let (package, paths) = package(edition, |module| match module {
        "undefined" => false,
        "edition_2015" => edition == 2015,
        "edition_2024" => edition >= 2024,
        "editions" | "log" | "macros" => true,
        _ => edition >= 2021,
    });
    let native = package.native(&paths);
    check(&package.eval(&paths), &paths, |path| native.of(path));
}

#[test]
fn older_editions_agree_with_rustc() {
    agrees_with_rustc(2015);
    agrees_with_rustc(2018);
}

#[test]
fn edition_2021_agrees_with_rustc() {
    agrees_with_rustc(2021);
}

#[test]
fn edition_2024_agrees_with_rustc() {
    agrees_with_rustc(2024);
}

#[test]
fn undefined_behaviour_is_stuck() {
    let (package, paths) = package(2024, |module| module == "undefined");
    check(&package.eval(&paths), &paths, |_| "panic");
}

#[test]
fn library_types_have_the_traits_of_the_real_ones() {
    let (root, paths) = library::program();
    let package = Package::new(2024, CROSSBEAM, &root);
    let native = package.native(&paths);
    check(&package.eval(&paths), &paths, |path| native.of(path));
}

/// Only at the root of a crate is a function's name in HeapLang one that a variable can have.
#[test]
fn a_variable_does_not_hide_a_recursive_function() {
    let root =
        "fn sum(n: u8) -> u8 { if n == 0 { 0 } else { ({ let sum = n * 2; sum }) + sum(n - 1) } }
        pub fn case() -> u8 { sum(3) }";
    let paths = ["case".into()];
    check(&Package::new(2024, "", root).eval(&paths), &paths, |_| "12");
}

#[test]
fn the_queue_of_crossbeam_epoch_runs_unedited() {
    let package = Package::new(
        2021,
        &format!("{CROSSBEAM}[package.metadata.hocap]\nassume = [\"seq_cst\"]\n"),
        "pub use crossbeam_epoch::*;\nmod queue;\npub mod client;\n",
    );
    let client = include_str!("fixtures/epoch_queue_client.rs");
    package.write("src/queue.rs", &published_file("crossbeam-epoch", "src/sync/queue.rs"));
    package.write("src/client.rs", client);
    let paths = cases_in("client", client);
    let native = package.native(&paths);
    assert_eq!(native.of("client::first_in_first_out"), "[None, Some(1), Some(2), Some(3), None]");
    check(&package.eval(&paths), &paths, |path| native.of(path));
}
