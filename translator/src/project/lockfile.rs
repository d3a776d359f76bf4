//! Cargo writes `Cargo.lock` whenever it resolves. A run that promises to write nothing undoes that.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{Selection, cargo};
use crate::diagnostic::{Diagnostic, Result};

/// When dropped, it puts the file back as it was.
pub struct KeptLockfile {
    path: PathBuf,
    content: Option<Vec<u8>>,
}

impl KeptLockfile {
    pub fn of(selection: &Selection) -> Result<Self> {
        let mut locate = selection.on_workspace("locate-project");
        locate.args(["--workspace", "--message-format=plain"]);
        let manifest = cargo::answer("cargo locate-project", &mut locate)?;
        let path = Path::new(manifest.trim_end()).with_file_name("Cargo.lock");
        match fs::read(&path) {
            Ok(content) => Ok(Self { path, content: Some(content) }),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Self { path, content: None }),
            Err(error) => Err(Diagnostic::io("read", &path, &error)),
        }
    }
}

impl Drop for KeptLockfile {
    fn drop(&mut self) {
        if fs::read(&self.path).ok() == self.content {
            return;
        }
        // If this fails, what stays is the file that Cargo would write next time.
        let _ = match &self.content {
            Some(content) => fs::write(&self.path, content),
            None => fs::remove_file(&self.path),
        };
    }
}
