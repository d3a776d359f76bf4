//! Building with dune, and finding out which files failed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{Checker, Finding, failure};
use crate::diagnostic::{Diagnostic, Result};
use crate::toolchain;

/// What the build's environment has, unless the user's says otherwise.
const DEFAULTS: [(&str, &str); 3] = [
    // With the cache, the support library is built once for all projects on the machine.
    ("DUNE_CACHE", "enabled"),
    ("DUNE_CACHE_TRANSPORT", "direct"),
    // Coq's own minor heap is 256 MB, and most files are done soon after it has been paged in.
    ("OCAMLRUNPARAM", "s=4M,a=2,o=400,i=32M"),
];

impl Checker<'_> {
    fn compiled(&self, file: &str) -> PathBuf {
        self.folder.path.join("_build/default").join(format!("{file}o"))
    }

    fn dune(&self, verb: &str) -> Result<Command> {
        let mut dune =
            Command::new(toolchain::find("dune").ok_or_else(|| toolchain::missing("dune"))?);
        dune.args([verb, "--root", "."]).current_dir(&self.folder.path);
        dune.env_remove("DUNE_BUILD_DIR");
        for (name, value) in DEFAULTS {
            dune.env(name, std::env::var_os(name).unwrap_or(value.into()));
        }
        match self.cache() {
            Some(cache) => {
                dune.env("DUNE_CACHE_ROOT", cache.join("dune/db")).env("XDG_CACHE_HOME", cache)
            }
            None => dune.env("DUNE_CACHE", "disabled"),
        };
        Ok(dune)
    }

    /// dune does not know that what it builds depends on Iris, so each installation gets a cache
    /// of its own. `None` if that cannot be written to.
    fn cache(&self) -> Option<PathBuf> {
        let set =
            |name: &str| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        let home = set("DUNE_CACHE_ROOT").or(set("XDG_CACHE_HOME"));
        let cache = home.or(std::env::home_dir().map(|it| it.join(".cache")))?;
        let cache = std::path::absolute(cache.join("hocap").join(&self.stamp[..16])).ok()?;
        let database = cache.join("dune/db");
        std::fs::create_dir_all(&database).and_then(|()| tempfile::tempfile_in(database)).ok()?;
        Some(cache)
    }

    /// dune keeps the old `.vo` of a file whose dependency fails. After this, one that exists is current.
    fn remove_outdated(&mut self) -> Result<()> {
        let current: BTreeMap<String, String> =
            self.sources.files().map(|file| (file.clone(), self.sources.digest(file))).collect();
        let outdated: Vec<&String> = current
            .iter()
            .filter(|(file, digest)| self.ledger.built.get(*file) != Some(digest))
            .map(|(file, _)| file)
            .collect();
        self.forget(&outdated)?;
        for path in outdated.into_iter().map(|file| self.compiled(file)) {
            match std::fs::remove_file(&path) {
                Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                    return Err(Diagnostic::io("remove", &path, &error));
                }
                _ => {}
            }
        }
        self.ledger.built = current;
        self.ledger.write(self.folder)
    }

    /// From 3.23 on dune does not notice that a `.vo` is gone, unless it has removed it itself.
    fn forget(&self, files: &[&String]) -> Result<()> {
        // Without a path, `dune clean` removes everything.
        if files.is_empty() || !toolchain::dune_is_at_least(3, 23) {
            return Ok(());
        }
        let output = self
            .dune("clean")?
            .args(files.iter().map(|file| format!("_build/default/{file}o")))
            .output()
            .map_err(|error| Diagnostic::io("run", Path::new("dune"), &error))?;
        match output.status.success() {
            true => Ok(()),
            false => Err(Diagnostic::error("dune could not remove what is out of date")
                .note(String::from_utf8_lossy(&output.stderr).trim())),
        }
    }

    /// Returns the files that fail by their own fault.
    pub(super) fn build(
        &mut self,
        targets: &BTreeSet<String>,
        progress: &indicatif::ProgressBar,
    ) -> Result<BTreeMap<String, Finding>> {
        if targets.is_empty() {
            return Ok(BTreeMap::new());
        }
        self.remove_outdated()?;
        let needed = self.sources.closure(targets);
        let is_built = |file: &String| self.compiled(file).exists();
        if needed.iter().all(|file| is_built(file)) {
            return Ok(BTreeMap::new());
        } else if !self.coq.has("iris.heap_lang.proofmode") {
            return Err(toolchain::missing("Iris"));
        }
        let can_start = |target: &&String| {
            self.sources
                .closure([*target])
                .iter()
                .all(|file| !self.sources.unreadable.contains_key(*file))
        };
        progress.set_length(needed.len() as u64);
        progress.set_message("building");
        let log = self.run_dune(targets.iter().filter(can_start), || {
            progress.set_position(needed.iter().filter(|file| is_built(file)).count() as u64)
        })?;
        let is_cause = |file: &&&String| {
            // In a circle of imports, each file waits for another.
            let waits = |needed: &String| {
                !is_built(needed) && !self.sources.closure([needed]).contains(file)
            };
            !is_built(file) && !self.sources.dependencies(file).iter().any(waits)
        };
        let explained = |file: &&String| Ok(((*file).clone(), self.explain(file, &log)?));
        needed.iter().filter(is_cause).map(explained).collect()
    }

    fn run_dune<'t>(
        &self,
        targets: impl Iterator<Item = &'t String>,
        tick: impl Fn(),
    ) -> Result<String> {
        let targets: Vec<String> = targets.map(|file| format!("./{file}o")).collect();
        if targets.is_empty() {
            return Ok(String::new());
        }
        let mut dune = self.dune("build")?;
        dune.arg("--display=quiet").args(targets);
        let path = self.folder.own("dune.log");
        let unwritable = |error: std::io::Error| Diagnostic::io("write", &path, &error);
        let log = File::create(&path).map_err(unwritable)?;
        dune.stdin(Stdio::null()).stdout(log.try_clone().map_err(unwritable)?).stderr(log);
        toolchain::confine(&mut dune, self.coq.timeout, true);
        let broken = |error: std::io::Error| Diagnostic::io("run", Path::new("dune"), &error);
        let mut child = dune.spawn().map_err(broken)?;
        let status = loop {
            match child.try_wait().map_err(broken)? {
                Some(status) => break status,
                None => tick(),
            }
            std::thread::sleep(Duration::from_millis(50));
        };
        let log = String::from_utf8_lossy(&std::fs::read(&path).map_err(unwritable)?).into_owned();
        failure::of_the_machine(status, &log).map_or(Ok(log), Err)
    }
}
