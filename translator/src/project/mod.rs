//! What the command works on: Cargo's workspace and build, and the crates that are read from it.

mod build;
mod cargo;
mod loader;
mod lockfile;
mod modelled;
mod selection;
mod settings;
mod workspace;

use std::collections::BTreeMap;
use std::path::PathBuf;

pub use build::wrapper::run_as_wrapper;
pub use build::{Build, Unit};
pub use lockfile::KeptLockfile;
pub use selection::Selection;
pub use settings::{Settings, normalised};
pub use workspace::Workspace;

use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::resolve::{CrateId, DefId, Namespace, Resolution};

/// The packages that write to one output folder, read together.
pub struct Project {
    pub program: Program,
    pub folder: PathBuf,
    /// How Cargo compiles each crate that was read.
    pub units: BTreeMap<CrateId, &'static Unit>,
    /// The crates whose annotated items are translated.
    pub members: Vec<CrateId>,
    /// Those of them that the command line asks about.
    pub selected: Vec<CrateId>,
    /// The folders and files with the code of the selected packages, tests and examples included.
    pub sources: Vec<PathBuf>,
    pub workspace: PathBuf,
    pub settings: Settings,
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
