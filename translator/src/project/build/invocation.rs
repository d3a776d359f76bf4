//! How Cargo ran rustc on one crate.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Result};
use crate::project::cargo;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Invocation {
    /// The program, which may be a wrapper of the user's, and its arguments.
    pub words: Vec<String>,
    pub folder: PathBuf,
    /// What Cargo added to the environment.
    pub variables: BTreeMap<String, String>,
}

impl Invocation {
    /// The record is kept beside the metadata file that rustc wrote.
    fn record_of(metadata: &Path) -> PathBuf {
        metadata.with_extension("hocap.json")
    }

    pub fn read(metadata: &Path) -> Result<Self> {
        let path = Self::record_of(metadata);
        let read = std::fs::read(&path).and_then(|text| Ok(serde_json::from_slice(&text)?));
        read.map_err(|error| Diagnostic::io("read", &path, &error).help("run `cargo clean`"))
    }

    pub fn write(&self, metadata: &Path) -> std::io::Result<()> {
        std::fs::write(Self::record_of(metadata), serde_json::to_vec(self)?)
    }

    /// The values of a flag, given as `--flag value` or as `--flag=value`.
    pub fn values<'a>(&'a self, flag: &'a str) -> impl Iterator<Item = &'a str> {
        self.words.iter().enumerate().filter_map(move |(index, word)| {
            match word.strip_prefix(flag)? {
                "" => self.words.get(index + 1).map(String::as_str),
                rest => rest.strip_prefix('='),
            }
        })
    }

    /// The file that stands for the crate, if Cargo asks only for a check of it.
    pub fn metadata_file(&self) -> Option<PathBuf> {
        self.values("--emit").find(|kinds| *kinds == "dep-info,metadata")?;
        self.output("lib", "rmeta")
    }

    /// The file that tells Cargo what the check depends on.
    pub fn dependency_file(&self) -> Option<PathBuf> {
        self.output("", "d")
    }

    fn output(&self, prefix: &str, extension: &str) -> Option<PathBuf> {
        let suffix = self.values("-C").find_map(|option| option.strip_prefix("extra-filename="))?;
        let name = self.values("--crate-name").next()?;
        let folder = self.folder.join(self.values("--out-dir").next()?);
        Some(folder.join(format!("{prefix}{name}{suffix}.{extension}")))
    }

    /// Each crate that the code can name, with its file.
    pub fn externs(&self) -> impl Iterator<Item = (&str, &Path)> {
        self.values("--extern").filter_map(|value| {
            let (name, file) = value.split_once('=')?;
            // Options such as `priv:` come before the name.
            Some((name.rsplit(':').next()?, Path::new(file)))
        })
    }

    /// The same run of rustc, without its input file, its incremental state and the given flags.
    pub fn command_without(&self, root: &Path, flags: &[&str]) -> Command {
        let mut command = Command::new(&self.words[0]);
        let mut words = self.words[1..].iter().peekable();
        while let Some(word) = words.next() {
            let flag = word.split_once('=').map_or(word.as_str(), |(flag, _)| flag);
            let is_state =
                word == "-C" && words.peek().is_some_and(|it| it.starts_with("incremental="));
            if is_state || flags.contains(&word.as_str()) {
                words.next();
            } else if !flags.contains(&flag) && self.folder.join(word) != root {
                command.arg(word);
            }
        }
        command.current_dir(&self.folder).envs(&self.variables);
        command
    }

    /// The `cfg` options that are set for the crate with this root file.
    pub(super) fn options(&self, root: &Path, metadata: &Path) -> Result<BTreeSet<String>> {
        // The answer is kept beside the metadata file, whose name changes with the version of rustc.
        let record = metadata.with_extension("cfg.json");
        let kept: Option<(Vec<String>, BTreeSet<String>)> =
            std::fs::read(&record).ok().and_then(|text| serde_json::from_slice(&text).ok());
        if let Some((_, options)) = kept.filter(|(words, _)| *words == self.words) {
            return Ok(options);
        }
        let mut rustc = self.command_without(root, &["--error-format", "--json"]);
        let listed = cargo::answer("rustc --print cfg", rustc.arg("--print=cfg"))?;
        let options: BTreeSet<String> = listed.lines().map(String::from).collect();
        // Without the record, rustc is only asked again.
        let _ = std::fs::write(record, serde_json::json!([self.words, options]).to_string());
        Ok(options)
    }
}
