//! Files that are written aside, and then moved to their places by renaming.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io, thread};

use tempfile::{TempDir, TempPath};

use crate::diagnostic::{Diagnostic, Result};

/// Fewer files are not worth a thread.
const SMALLEST_SHARE: usize = 64;

/// What becomes of a file that is in the way.
#[derive(Clone, Copy)]
pub enum Existing {
    Replace,
    /// The move fails instead.
    Keep,
}

/// A tree of files, laid out as it will be below `target`.
pub struct Staged<'a> {
    tree: TempDir,
    target: &'a Path,
}

impl<'a> Staged<'a> {
    pub fn write(scratch: &Path, target: &'a Path, files: &[(&str, &str)]) -> Result<Self> {
        let unwritable = |error| Diagnostic::io("write to", target, &error);
        let tree = TempDir::new_in(scratch).map_err(unwritable)?;
        let folders: BTreeSet<&Path> =
            files.iter().filter_map(|(path, _)| Path::new(path).parent()).collect();
        for folder in folders {
            fs::create_dir_all(tree.path().join(folder)).map_err(unwritable)?;
        }
        let write = |share: &[(&str, &str)]| -> std::result::Result<(), (PathBuf, io::Error)> {
            share.iter().try_for_each(|(path, text)| {
                fs::write(tree.path().join(path), text).map_err(|error| (target.join(path), error))
            })
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let outcome = thread::scope(|scope| {
            let shares = files.chunks(files.len().div_ceil(cores).max(SMALLEST_SHARE));
            let writers: Vec<_> = shares.map(|share| scope.spawn(|| write(share))).collect();
            writers
                .into_iter()
                .try_for_each(|writer| writer.join().expect("writing does not panic"))
        });
        outcome.map_err(|(path, error)| Diagnostic::io("write", &path, &error))?;
        Ok(Self { tree, target })
    }

    pub fn move_in(self, existing: Existing) -> Result<()> {
        move_in(self.tree.path(), self.target, existing)
    }
}

/// A folder that is new is moved whole.
fn move_in(from: &Path, to: &Path, existing: Existing) -> Result<()> {
    let failed = |error: io::Error| Diagnostic::io("write", to, &error);
    match (from.is_dir(), existing) {
        (true, _) if to.is_dir() => fs::read_dir(from).map_err(failed)?.try_for_each(|entry| {
            let name = entry.map_err(failed)?.file_name();
            move_in(&from.join(&name), &to.join(&name), existing)
        }),
        (true, _) | (false, Existing::Replace) => fs::rename(from, to).map_err(failed),
        (false, Existing::Keep) => {
            let file = TempPath::try_from_path(from).map_err(failed)?;
            file.persist_noclobber(to).map_err(|error| failed(error.error))
        }
    }
}
