//! Building with dune, and finding out which file failed and why.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{Checker, Finding, goals, toolchain};
use crate::diagnostic::{Diagnostic, Result};

/// What the build's environment has, unless the user's says otherwise.
const DEFAULTS: [(&str, &str); 3] = [
    // With the cache, the support library is built once for all projects on the machine.
    ("DUNE_CACHE", "enabled"),
    ("DUNE_CACHE_TRANSPORT", "direct"),
    // Coq's own minor heap is 256 MB, and most files are done soon after it has been paged in.
    ("OCAMLRUNPARAM", "s=4M,a=2,o=400,i=32M"),
];

/// dune quotes its own file before an error that has no place.
fn is_news(line: &&str) -> bool {
    let is_quote = line.split_once(" | ").is_some_and(|(number, _)| number.parse::<u32>().is_ok());
    !is_quote && !line.starts_with("File \"dune\"")
}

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
        Ok(dune)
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
        Ok(needed
            .iter()
            .filter(is_cause)
            .map(|file| ((*file).clone(), self.explain(file, &log)))
            .collect())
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
        while child.try_wait().map_err(broken)?.is_none() {
            tick();
            std::thread::sleep(Duration::from_millis(50));
        }
        let log = String::from_utf8_lossy(&std::fs::read(&path).map_err(unwritable)?).into_owned();
        match log.lines().find(|line| {
            line.contains("No space left on device") || line.contains("Disk quota exceeded")
        }) {
            Some(line) => Err(Diagnostic::error("the disk is full").note(line.trim())),
            None => Ok(log),
        }
    }

    fn explain(&self, file: &str, log: &str) -> Finding {
        let place = |line| Some((file.to_string(), line));
        if let Some(reason) = self.sources.unreadable.get(file) {
            return Finding { message: reason.clone(), place: place(1), ..Finding::default() };
        }
        let own = log.split("File \"").filter_map(|report| {
            report.trim_start_matches("./").strip_prefix(file)?.strip_prefix("\", line ")
        });
        let Some((position, message)) =
            own.filter_map(|report| report.split_once(":\nError")).next()
        else {
            // Later versions of dune read the imports of all files at once, and stop if one fails.
            let stopped = |other: &&String| log.contains(&format!("File \"{other}\",characters"));
            if let Some(other) = self.sources.unreadable.keys().find(stopped) {
                let mut finding = self.explain(other, log);
                finding.message.insert_str(0, "dune cannot read the imports of a file\n");
                return finding;
            }
            let message = match log.contains("signal XCPU") || log.contains("signal KILL") {
                true => format!(
                    "Coq was stopped: it may use {} s of CPU time for a file (`timeout` in `[package.metadata.hocap]`)\n\
                     this says nothing of the code; `run_to` in the proof shows which statement is slow",
                    self.coq.timeout
                ),
                false => format!(
                    "dune did not build it: {}",
                    log.trim().lines().filter(is_news).take(20).collect::<Vec<_>>().join("\n")
                ),
            };
            return Finding { message, place: place(1), ..Finding::default() };
        };
        let mut numbers =
            position.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok());
        let (line, column) = (numbers.next().unwrap_or(1), numbers.next().unwrap_or(0));
        // What other files print follows without a separator.
        let is_other =
            |line: &&str| line.trim_start().starts_with("coqc ") || line.starts_with("hocap-hole");
        let message = message
            .trim_start_matches([':', ' ', '\n'])
            .lines()
            .take_while(|line| !is_other(line))
            .collect::<Vec<_>>()
            .join("\n");
        Finding {
            message: message.trim().into(),
            label: None,
            place: place(line),
            goal: goals::before(self.folder, &self.coq, file, line, column),
        }
    }
}
