//! `[package.metadata.hocap]`.

use std::path::{Component, Path, PathBuf};

use cargo_metadata::Package;
use hocap_syntax::assumption::Assumptions;
use serde_json::Value;

use crate::diagnostic::{Diagnostic, Result};
use crate::source;
use crate::text::Location;

#[derive(Clone)]
pub struct Settings {
    pub folder: PathBuf,
    pub assumptions: Assumptions,
    /// Seconds of CPU time for one file.
    pub timeout: u64,
}

const DEFAULT_TIMEOUT: u64 = 120;

/// Without `..`, so that two spellings of one folder are equal.
pub fn normalised(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut path, part| {
        if part != Component::ParentDir || !path.pop() {
            path.push(part);
        }
        path
    })
}

impl Settings {
    pub fn of(package: &Package, workspace: &Path) -> Result<Self> {
        let manifest = package.manifest_path.as_std_path();
        let home = manifest.parent().unwrap_or(workspace);
        let mut settings = Self {
            folder: home.join("coq"),
            assumptions: Assumptions::default(),
            timeout: DEFAULT_TIMEOUT,
        };
        let wrong = |word: &str, message: String| {
            located(Diagnostic::error(message), word, manifest, workspace)
        };
        let table = match package.metadata.get("hocap") {
            None => return Ok(settings),
            Some(Value::Object(table)) => table,
            Some(_) => {
                return Err(wrong("hocap", "`package.metadata.hocap` must be a table".into()));
            }
        };
        for (key, value) in table {
            let must_be =
                |what: &str| wrong(key, format!("`package.metadata.hocap.{key}` must be {what}"));
            match key.as_str() {
                "dir" => {
                    settings.folder = normalised(
                        &home.join(
                            value
                                .as_str()
                                .filter(|it| !it.is_empty())
                                .ok_or_else(|| must_be("a path"))?,
                        ),
                    )
                }
                "timeout" => {
                    settings.timeout = value
                        .as_u64()
                        .filter(|it| *it > 0)
                        .ok_or_else(|| must_be("a whole number of seconds"))?
                }
                "assume" => {
                    for name in value
                        .as_array()
                        .ok_or_else(|| must_be("a list, such as `[\"seq_cst\"]`"))?
                    {
                        let name = name.as_str().ok_or_else(|| must_be("a list of strings"))?;
                        let unknown = || {
                            wrong(name, format!("unknown assumption `{name}`"))
                                .help("the assumptions are `seq_cst` and `no_overflow`")
                        };
                        settings.assumptions = settings
                            .assumptions
                            .union(Assumptions::named(name).ok_or_else(unknown)?);
                    }
                }
                _ => {
                    return Err(wrong(
                        key,
                        format!("unknown key `{key}` in `package.metadata.hocap`"),
                    )
                    .help("the keys are `dir`, `assume` and `timeout`"));
                }
            }
        }
        Ok(settings)
    }
}

/// Cargo gives no positions, so this points at the word's first mention after our table begins.
fn located(problem: Diagnostic, word: &str, manifest: &Path, workspace: &Path) -> Diagnostic {
    let Ok(file) = source::read(manifest, workspace) else { return problem };
    let table =
        file.text.find("metadata.hocap").or_else(|| file.text.find("metadata")).unwrap_or(0);
    let start = file.text[table..].find(word).map_or(table, |offset| table + offset);
    problem
        .located(Location { bytes: start..file.text.floor_char_boundary(start + word.len()), file })
}
