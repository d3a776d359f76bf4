//! Runs the same functions natively and under `cargo hocap eval`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

const SHOW: &str = r#"
fn show<T: std::fmt::Debug>(path: &str, case: fn() -> T) {
    match std::panic::catch_unwind(case) {
        Ok(value) => println!("{path} = {value:?}"),
        Err(_) => println!("{path} = panic"),
    }
}
"#;

/// A library in a temporary folder.
pub struct Package {
    folder: TempDir,
}

/// What a command printed: one `PATH = VALUE` a function, and its diagnostics.
pub struct Answers {
    values: BTreeMap<String, String>,
    pub diagnostics: String,
}

impl Answers {
    pub fn of(&self, path: &str) -> &str {
        self.values.get(path).map_or("no answer", String::as_str)
    }
}

impl Package {
    /// `settings` ends the manifest. Dependencies have the versions that the workspace has locked.
    pub fn new(edition: u32, settings: &str, root: &str) -> Self {
        let package = Self { folder: TempDir::new().unwrap() };
        let manifest = format!(
            "[package]\nname = \"cases\"\nedition = \"{edition}\"\n[workspace]\n\
             [profile.dev]\ndebug = false\nincremental = false\noverflow-checks = true\n{settings}"
        );
        package.write("Cargo.toml", &manifest);
        let lock = Path::new(env!("CARGO_MANIFEST_DIR")).join("../Cargo.lock");
        if let Ok(lock) = std::fs::read_to_string(lock) {
            package.write("Cargo.lock", &lock);
        }
        let lints = "warnings, arithmetic_overflow, overflowing_literals, unconditional_panic";
        package.write("src/lib.rs", &format!("#![allow({lints})]\n{root}"));
        package
    }

    pub fn write(&self, file: impl AsRef<Path>, text: &str) {
        let file = self.folder.path().join(file);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, text).unwrap();
    }

    /// Rust's answers.
    pub fn native(&self, paths: &[String]) -> Answers {
        let mut calls = String::new();
        for path in paths {
            writeln!(calls, "    show({path:?}, cases::{path});").unwrap();
        }
        self.write(
            "examples/native.rs",
            &format!("extern crate cases;\n{SHOW}fn main() {{\n{calls}}}\n"),
        );
        let answers =
            self.run(Command::new(env!("CARGO")).args(["run", "--quiet", "--example", "native"]));
        assert_eq!(answers.values.len(), paths.len(), "natively:\n{}", answers.diagnostics);
        answers
    }

    /// The translation's answers.
    pub fn eval(&self, paths: &[String]) -> Answers {
        let built = env!("CARGO_BIN_EXE_cargo-hocap");
        let binary = std::env::var_os("HOCAP_BIN").unwrap_or_else(|| built.into());
        let answers = self.run(Command::new(binary).args(["hocap", "eval"]).args(paths));
        assert!(!answers.values.is_empty(), "`eval` gave no answers:\n{}", answers.diagnostics);
        answers
    }

    fn run(&self, command: &mut Command) -> Answers {
        let output = command
            .current_dir(self.folder.path())
            .env("CARGO_TARGET_DIR", self.folder.path().join("target"))
            .env("CARGO_NET_OFFLINE", "true")
            .env("RUST_BACKTRACE", "0")
            .output()
            .unwrap();
        let values = String::from_utf8_lossy(&output.stdout)
            .lines()
            .filter_map(|line| line.split_once(" = "))
            .map(|(path, value)| (path.into(), value.into()))
            .collect();
        Answers { values, diagnostics: String::from_utf8_lossy(&output.stderr).into() }
    }
}

/// The `pub fn`s without parameters.
pub fn cases_in(module: &str, text: &str) -> Vec<String> {
    let names = text.lines().filter_map(|line| line.strip_prefix("pub fn ")?.split_once('('));
    let cases = names.filter(|(_, rest)| rest.starts_with(')'));
    cases.map(|(name, _)| format!("{module}::{name}")).collect()
}

/// A file of Cargo's copy of a dev-dependency. Asking fetches them all.
pub fn published_file(package: &str, file: &str) -> String {
    let mut command = cargo_metadata::MetadataCommand::new();
    let metadata = command.current_dir(env!("CARGO_MANIFEST_DIR")).exec().unwrap();
    let package = metadata.packages.iter().find(|it| it.name == package).unwrap();
    std::fs::read_to_string(package.manifest_path.with_file_name(file)).unwrap()
}
