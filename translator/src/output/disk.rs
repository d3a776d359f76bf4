//! Writing the output folder, so that a file is whole or not there, and a user's is never lost.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::staged::{Existing, Staged};
use super::{FORMAT, Generated, HEADER};
use crate::diagnostic::{Diagnostic, Result};

pub const FORMAT_FILE: &str = "generated/FORMAT";
/// In hocap's own repository, `support/` is the library's source and not a copy of it.
pub const SUPPORT_IS_SOURCE: &str = "support/SOURCE.md";

/// The output folder, which no other run uses while this lives.
pub struct Folder {
    pub path: PathBuf,
    _lock: File,
}

/// The `.v` files below `folder/within`, by their paths from `folder`.
pub fn coq_files(folder: &Path, within: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.join(within)).into_iter().flatten().flatten();
    let mut found = Vec::new();
    for name in entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| !name.starts_with(['.', '_']))
    {
        let path = if within.is_empty() { name } else { format!("{within}/{name}") };
        if folder.join(&path).is_dir() {
            found.extend(coq_files(folder, &path));
        } else if path.ends_with(".v") {
            found.push(path);
        }
    }
    found.sort();
    found
}

fn is_ours(content: &[u8]) -> bool {
    content
        .split(|byte| *byte == b'\n')
        .take(3)
        .any(|line| String::from_utf8_lossy(line).contains(HEADER))
}

/// What writing would do.
#[derive(Default)]
pub struct Changes<'a> {
    pub written: Vec<(&'a str, &'a str)>,
    pub created: Vec<(&'a str, &'a str)>,
    pub removed: Vec<String>,
}

impl<'a> Changes<'a> {
    pub fn find(folder: &Path, generated: &'a Generated) -> Result<Self> {
        let recorded = fs::read_to_string(folder.join(FORMAT_FILE))
            .ok()
            .and_then(|text| text.trim().parse::<u32>().ok());
        if let Some(format) = recorded.filter(|format| *format > FORMAT) {
            let message = format!(
                "`{}` is in format {format}, and this cargo-hocap knows formats up to {FORMAT}",
                folder.display()
            );
            return Err(Diagnostic::error(message).help("install a newer cargo-hocap"));
        }
        let mut changes = Self::default();
        for (path, text) in &generated.files {
            match fs::read(folder.join(path)) {
                // Git may have given it the line ends of Windows.
                Ok(old)
                    if old == text.as_bytes()
                        || String::from_utf8_lossy(&old).replace("\r\n", "\n") == *text => {}
                Ok(old) if !is_ours(&old) && !path.starts_with("generated/") => {
                    if path != ".gitignore" {
                        let message = format!(
                            "`{}` was not written by hocap, which needs that name",
                            folder.join(path).display()
                        );
                        return Err(Diagnostic::error(message).help("move it, or choose another folder with `dir` in `[package.metadata.hocap]`"));
                    }
                }
                _ => changes.written.push((path, text)),
            }
        }
        let is_new = |path: &str| fs::symlink_metadata(folder.join(path)).is_err();
        changes.created = generated
            .skeletons
            .iter()
            .filter(|(path, _)| is_new(path))
            .map(|(path, text)| (path.as_str(), text.as_str()))
            .collect();
        let is_stale = |path: &String| {
            !generated.files.contains_key(path)
                && fs::read(folder.join(path)).is_ok_and(|old| is_ours(&old))
        };
        let owned =
            if generated.files.is_empty() { &["generated"][..] } else { &["generated", "support"] };
        changes.removed =
            owned.iter().flat_map(|within| coq_files(folder, within)).filter(is_stale).collect();
        Ok(changes)
    }

    pub fn paths(&self) -> Vec<&str> {
        self.written
            .iter()
            .chain(&self.created)
            .map(|(path, _)| *path)
            .chain(self.removed.iter().map(String::as_str))
            .collect()
    }
}

impl Folder {
    /// `waiting` is called if another run has it.
    pub fn lock(path: &Path, waiting: impl FnOnce()) -> Result<Self> {
        let own = path.join("_build/hocap");
        let failed = |error: std::io::Error| Diagnostic::io("write to", &own, &error);
        fs::create_dir_all(&own).map_err(failed)?;
        let lock = File::create(own.join("lock")).map_err(failed)?;
        if lock.try_lock().is_err() {
            waiting();
            lock.lock().map_err(failed)?;
        }
        let folder = Self { path: path.into(), _lock: lock };
        // What a run that was killed has left behind.
        let _ = fs::remove_dir_all(folder.own("scratch"));
        fs::create_dir_all(folder.own("scratch")).map_err(failed)?;
        Ok(folder)
    }

    /// A file of the command's own state, beside what dune builds.
    pub fn own(&self, name: &str) -> PathBuf {
        self.path.join("_build/hocap").join(name)
    }

    pub fn write(&self, target: &Path, text: &str) -> Result<()> {
        let failed = |error: std::io::Error| Diagnostic::io("write", target, &error);
        let mut file = tempfile::Builder::new()
            .make_in(self.own("scratch"), |path| File::create_new(path))
            .map_err(failed)?;
        file.write_all(text.as_bytes()).map_err(failed)?;
        file.persist(target).map(drop).map_err(|error| failed(error.error))
    }

    /// Writes everything aside first, so that a full disk changes nothing.
    pub fn apply(&self, changes: &Changes) -> Result<()> {
        let stage = |files| Staged::write(&self.own("scratch"), &self.path, files);
        let (written, created) = (stage(&changes.written)?, stage(&changes.created)?);
        written.move_in(Existing::Replace)?;
        created.move_in(Existing::Keep)?;
        for path in changes.removed.iter().map(|path| self.path.join(path)) {
            fs::remove_file(&path).map_err(|error| Diagnostic::io("remove", &path, &error))?;
            // A folder goes with its last file.
            let _ = path.ancestors().skip(1).take(2).try_for_each(fs::remove_dir);
        }
        Ok(())
    }
}

/// The user's files that are no obligation's: proofs whose function is gone, and the rest.
pub fn other_proofs(folder: &Path, generated: &Generated) -> (Vec<String>, Vec<String>) {
    let is_proof = |path: &String| {
        fs::read_to_string(folder.join(path)).is_ok_and(|text| {
            text.lines().any(|line| line.trim_start().starts_with("Lemma proof "))
        })
    };
    coq_files(folder, "proofs")
        .into_iter()
        .filter(|path| !generated.skeletons.contains_key(path))
        .partition(is_proof)
}
