//! The Coq files of the output folder, what each depends on, and a digest of all that.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::diagnostic::{Diagnostic, Result};
use crate::digest::digest;
use crate::output::disk::coq_files;
use crate::toolchain::{Coq, Tool};

pub struct Sources {
    contents: BTreeMap<String, String>,
    dependencies: BTreeMap<String, Vec<String>>,
    /// Files whose dependencies cannot be read, with the reason.
    pub unreadable: BTreeMap<String, String>,
    /// Stands for the Coq that checks them, and for us.
    toolchain: String,
    digests: RefCell<BTreeMap<String, String>>,
}

fn contents(folder: &Path) -> BTreeMap<String, String> {
    coq_files(folder, "")
        .into_iter()
        .map(|file| (digest(std::fs::read(folder.join(&file))), file))
        .map(|(digest, file)| (file, digest))
        .collect()
}

impl Sources {
    pub fn read(folder: &Path, coq: &Coq, stamp: &str) -> Result<Self> {
        let toolchain = format!("{} {stamp}", env!("CARGO_PKG_VERSION"));
        let (dependencies, unreadable, digests) = Default::default();
        let mut sources =
            Self { contents: contents(folder), dependencies, unreadable, toolchain, digests };
        let files: Vec<String> = sources.contents.keys().cloned().collect();
        sources.find_dependencies(folder, coq, &files)?;
        Ok(sources)
    }

    /// One bad file stops `coqdep`, so a list that fails is halved until that file is alone.
    fn find_dependencies(&mut self, folder: &Path, coq: &Coq, files: &[String]) -> Result<()> {
        let mut command = coq.command(Tool::Dependencies);
        let output = command
            .args(["-exclude-dir", "_build", "-R", ".", "hocap"])
            .args(files.iter().map(|file| format!("./{file}")))
            .current_dir(folder)
            .output();
        let output = output.map_err(|error| Diagnostic::io("run", Path::new("coqdep"), &error))?;
        match files {
            _ if output.status.success() => {}
            [] => return Ok(()),
            [file] => {
                self.unreadable
                    .insert(file.clone(), String::from_utf8_lossy(&output.stderr).trim().into());
                return Ok(());
            }
            _ => {
                return files
                    .chunks(files.len().div_ceil(2))
                    .try_for_each(|half| self.find_dependencies(folder, coq, half));
            }
        }
        let source = |word: &str| {
            Some(word.trim_start_matches("./").trim_end_matches('o').to_string())
                .filter(|file| self.contents.contains_key(file))
        };
        for (targets, needed) in
            String::from_utf8_lossy(&output.stdout).lines().filter_map(|rule| rule.split_once(": "))
        {
            if let Some(file) =
                targets.split(' ').next().filter(|target| target.ends_with(".vo")).and_then(source)
            {
                let mut needed: Vec<String> =
                    needed.split(' ').filter_map(source).filter(|other| *other != file).collect();
                // Rocq's order depends on which files it was asked about, and a digest must not.
                needed.sort();
                self.dependencies.insert(file, needed);
            }
        }
        Ok(())
    }

    pub fn has_changed(&self, folder: &Path) -> bool {
        contents(folder) != self.contents
    }

    pub fn files(&self) -> impl Iterator<Item = &String> {
        self.contents.keys()
    }

    pub fn dependencies(&self, file: &str) -> &[String] {
        self.dependencies.get(file).map_or(&[], |all| all)
    }

    /// The files and all that they depend on, each after its dependencies.
    pub fn closure<'a>(&'a self, files: impl IntoIterator<Item = &'a String>) -> Vec<&'a String> {
        fn visit<'a>(
            sources: &'a Sources,
            file: &'a String,
            seen: &mut BTreeSet<&'a String>,
            all: &mut Vec<&'a String>,
        ) {
            if seen.insert(file) {
                sources
                    .dependencies(file)
                    .iter()
                    .for_each(|needed| visit(sources, needed, seen, all));
                all.push(file);
            }
        }
        let (mut seen, mut all) = (BTreeSet::new(), Vec::new());
        files.into_iter().for_each(|file| visit(self, file, &mut seen, &mut all));
        all
    }

    pub fn digest(&self, file: &String) -> String {
        let compute = || {
            let parts = self
                .closure([file])
                .into_iter()
                .flat_map(|part| [part.as_str(), self.contents.get(part).map_or("", |it| it)]);
            digest(parts.chain([self.toolchain.as_str()]))
        };
        self.digests.borrow_mut().entry(file.clone()).or_insert_with(compute).clone()
    }
}
