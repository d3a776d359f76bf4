//! A function with a contract, what it needs, and the code that tries to break it.

use std::fmt::{self, Display};
use std::path::Path;

use crate::assumption::Assumption;
use crate::families::Family;
use crate::generator::Generator;
use crate::workspace::Route;

/// Nothing here says whether the claim is true: only running the driver does.
#[derive(Default)]
pub struct Claim {
    /// The items of the claim's module.
    pub source: String,
    /// Statements of safe Rust that meet the `requires`, written with the functions of `trial.rs`.
    pub driver: String,
    /// What the driver may violate. If the result lists one of these, the user has been told.
    pub covers: Vec<Assumption>,
    /// More files of the workspace, by path. Each path has the module's name in it.
    pub files: Vec<(String, String)>,
    /// Who asks for the dependency's feature that is named after the module.
    pub route: Option<Route>,
}

pub struct Case {
    pub seed: u64,
    pub family: &'static str,
    pub module: String,
    pub function: String,
    pub claim: Claim,
}

impl Case {
    pub fn new(seed: u64, family: Family) -> Self {
        let mut generator = Generator::new(seed);
        let claim = (family.generate)(&mut generator);
        let Generator { module, function, .. } = generator;
        Self { seed, family: family.name, module, function, claim }
    }

    pub fn owns(&self, file: &str) -> bool {
        Path::new(file).with_extension("").iter().any(|part| *part == *self.module)
    }

    pub fn files(&self) -> impl Iterator<Item = (String, String)> {
        let own = (format!("src/{}/mod.rs", self.module), self.claim.source.clone());
        let all = [own].into_iter().chain(self.claim.files.clone());
        all.map(|(path, text)| (path, indented(&text)))
    }
}

impl Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (path, text) in self.files() {
            writeln!(out, "// {path}\n{text}")?;
        }
        if let Some(route) = self.claim.route {
            writeln!(out, "// The feature `{}` is asked for by: {route:?}", self.module)?;
        }
        write!(out, "// The driver\n{}", indented(&self.claim.driver))
    }
}

/// Templates nest, so their own indentation means nothing.
fn indented(source: &str) -> String {
    let (mut text, mut depth) = (String::new(), 0);
    for line in source.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let level = depth - usize::from(line.starts_with('}'));
        text += &format!("{}{line}\n", "    ".repeat(level));
        depth = depth + line.matches('{').count() - line.matches('}').count();
    }
    text
}
