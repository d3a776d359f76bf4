//! The Cargo workspace around a batch of claims.
//!
//! | package | is |
//! | --- | --- |
//! | `claims` | the root, which is verified; it has a module for each claim |
//! | `switches` | its dependency, which has a feature for each claim with a [`Route`] |
//! | `macros`, `bystander` | a proc macro and another member, which ask for some of those features |
//! | `drivers` | the oracle. An example of `claims` itself would get its dev-dependencies' features |

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use crate::claim::Case;
use crate::sandbox::{Sandbox, from_repository, repository};

/// What claims and drivers may name.
pub const PRELUDE: &str = "\
use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicI8, AtomicI16, AtomicI32, AtomicI64, AtomicPtr, Ordering::SeqCst};
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicU64, AtomicUsize};
";

/// The same for every batch, since a change of flags builds all dependencies again.
const CONFIG: &str = r#"[build]
rustflags = ["--cfg", "configured", "--cfg", 'level="2"']
"#;

/// Who asks for a feature of `switches`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    Nobody,
    Default,
    Dependency,
    DevDependency,
    ThisTarget,
    OtherTarget,
    ProcMacro,
    OtherMember,
    /// It sets `feature = ".."` itself, and a `cfg` of the same name.
    BuildScript,
}

pub struct Workspace {
    sandbox: Sandbox,
}

impl Workspace {
    pub fn new(cases: &[Case]) -> Self {
        let workspace = Self { sandbox: Sandbox::empty("claims") };
        workspace.write("Cargo.lock", &from_repository("Cargo.lock"));
        workspace.write(".cargo/config.toml", CONFIG);
        workspace.write_root(cases);
        workspace.write_switches(cases);
        workspace.write_member("macros", "[lib]\nproc-macro = true", cases, Route::ProcMacro);
        workspace.write_member("bystander", "", cases, Route::OtherMember);
        let drivers = "[dependencies]\nclaims = { path = \"..\" }";
        workspace.write("drivers/Cargo.toml", &manifest("drivers", drivers));
        for (path, text) in cases.iter().flat_map(Case::files) {
            let is_module = path.ends_with("/mod.rs");
            let imports =
                if is_module { format!("use crate::Claims;\n{PRELUDE}") } else { "".into() };
            workspace.write(&path, &(imports + &text));
        }
        workspace.declare(&cases.iter().collect::<Vec<_>>());
        workspace
    }

    /// Makes these claims, and no others, part of the crates.
    pub fn declare(&self, cases: &[&Case]) {
        let (mut claims, mut switches) = (String::new(), String::new());
        for case in cases {
            let module = format!("pub mod {};\n", case.module);
            claims += &module;
            if case.claim.route.is_some() {
                switches += &module;
            }
        }
        let lints = "#![allow(warnings, arithmetic_overflow, unconditional_panic)]";
        self.write("src/lib.rs", &format!("{lints}\npub struct Claims;\n{claims}"));
        self.write("switches/src/lib.rs", &format!("{lints}\n{switches}"));
    }

    pub fn write(&self, file: &str, text: &str) {
        self.sandbox.write(file, text);
    }

    /// The flags in [`CONFIG`] would evict what other tests have built, so the folder is apart.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.sandbox.program(program);
        command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("verdicts"));
        // Either would take the place of the configured flags.
        command.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS");
        command
    }

    fn write_root(&self, cases: &[Case]) {
        let switches = |route| dependency("switches", cases, route);
        let tables = [
            "[workspace]\nmembers = [\"bystander\", \"drivers\"]".into(),
            "[profile.dev]\ndebug = false\noverflow-checks = true".into(),
            format!("[dependencies]\nhocap = {{ path = {:?} }}", repository().join("hocap")),
            "macros = { path = \"macros\" }".into(),
            switches(Route::Dependency),
            "[dev-dependencies]".into(),
            switches(Route::DevDependency),
            "[target.'cfg(not(target_os = \"none\"))'.dependencies]".into(),
            switches(Route::ThisTarget),
            "[target.'cfg(target_os = \"none\")'.dependencies]".into(),
            switches(Route::OtherTarget),
        ];
        self.write("Cargo.toml", &manifest("claims", &tables.join("\n")));
    }

    fn write_switches(&self, cases: &[Case]) {
        let mut table = format!("[features]\ndefault = {:?}\n", features(cases, Route::Default));
        for case in cases.iter().filter(|case| case.claim.route.is_some()) {
            table += &format!("{} = []\n", case.module);
        }
        self.write("switches/Cargo.toml", &manifest("switches", &table));
        let mut script = String::new();
        for feature in features(cases, Route::BuildScript) {
            for cfg in [feature.into(), format!("feature={feature:?}")] {
                script += &format!("println!({:?});\n", format!("cargo::rustc-cfg={cfg}"));
            }
        }
        self.write("switches/build.rs", &format!("fn main() {{\n{script}}}\n"));
    }

    fn write_member(&self, name: &str, tables: &str, cases: &[Case], route: Route) {
        let switches = dependency("../switches", cases, route);
        let tables = format!("{tables}\n[dependencies]\n{switches}");
        self.write(&format!("{name}/Cargo.toml"), &manifest(name, &tables));
        self.write(&format!("{name}/src/lib.rs"), "");
    }
}

fn manifest(name: &str, tables: &str) -> String {
    format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n{tables}\n")
}

fn features(cases: &[Case], route: Route) -> Vec<&str> {
    let routed = cases.iter().filter(|case| case.claim.route == Some(route));
    routed.map(|case| case.module.as_str()).collect()
}

fn dependency(path: &str, cases: &[Case], route: Route) -> String {
    format!("switches = {{ path = {path:?}, features = {:?} }}", features(cases, route))
}
