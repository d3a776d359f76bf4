//! The verdict: building the proofs with dune, and asking the kernel what they prove.

mod audit;
mod dune;
mod failure;
mod goals;
mod ledger;
mod sources;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Result};
use crate::digest;
use crate::link::units::file_of;
use crate::output::disk::Folder;
use crate::output::{Obligation, Statement};
use crate::toolchain::Coq;
use ledger::Ledger;
use sources::Sources;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Proved,
    Open,
    Failed,
    Refuted,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Open => "open",
            Self::Failed => "failed",
            Self::Refuted => "refuted",
        }
    }
}

/// One reason why something is not proved.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub message: String,
    /// Of the Rust statement that it is about.
    pub label: Option<String>,
    /// A file of the output folder, and a line of it.
    pub place: Option<(String, usize)>,
    pub goal: Option<String>,
    /// Why the tactics stopped at the goal, and the limits that they reached on the way.
    #[serde(default)]
    pub causes: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Verdict {
    pub status: Status,
    pub findings: Vec<Finding>,
}

impl Verdict {
    fn new(status: Status, message: impl Into<String>, file: &str) -> Self {
        Self {
            status,
            findings: vec![Finding {
                message: message.into(),
                place: Some((file.into(), 1)),
                ..Finding::default()
            }],
        }
    }
}

/// One style of one obligation.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub obligation: &'a Obligation,
    pub statement: &'a Statement,
}

impl Item<'_> {
    fn modules(&self) -> impl Iterator<Item = &String> {
        [&self.statement.statement.module, &self.obligation.proof.module]
            .into_iter()
            .chain(self.statement.derivation.iter().map(|it| &it.module))
    }

    fn files(&self) -> Vec<String> {
        self.modules().map(|module| file_of(module)).collect()
    }
}

pub struct Checker<'a> {
    folder: &'a Folder,
    coq: Coq,
    /// Of the installed Coq and libraries.
    stamp: String,
    sources: Sources,
    ledger: Ledger,
}

impl<'a> Checker<'a> {
    pub fn new(folder: &'a Folder, timeout: u64) -> Result<Self> {
        let coq = Coq::find(timeout)?;
        let stamp = coq.stamp();
        Ok(Self {
            sources: Sources::read(&folder.path, &coq, &stamp)?,
            stamp,
            ledger: Ledger::read(folder),
            folder,
            coq,
        })
    }

    /// Covers the statement, the proof, and every file that either depends on.
    fn key(&self, item: &Item) -> String {
        let digests = item.files().into_iter().map(|file| self.sources.digest(&file));
        digest::digest(digests.chain([item.statement.statement.to_string()]))
    }

    /// What Coq has said of these very files.
    pub fn recorded(&self, item: &Item) -> Option<Verdict> {
        self.ledger.verdicts.get(&self.key(item)).cloned()
    }

    /// A verdict for each item, and why each of the `others` that does not build fails.
    pub fn check(
        &mut self,
        items: &[Item],
        others: &[String],
        progress: &indicatif::ProgressBar,
    ) -> Result<(Vec<Verdict>, Vec<Finding>)> {
        // A failure may be the machine's, so it is tried again.
        let mut verdicts: Vec<Option<Verdict>> = items
            .iter()
            .map(|item| self.recorded(item).filter(|it| it.status != Status::Failed))
            .collect();
        let pending: Vec<usize> =
            (0..items.len()).filter(|index| verdicts[*index].is_none()).collect();
        let targets: BTreeSet<String> = pending
            .iter()
            .flat_map(|index| items[*index].files())
            .chain(others.iter().cloned())
            .collect();
        let failures = self.build(&targets, progress)?;
        let failure = |files: &[String]| {
            self.sources.closure(files).into_iter().find_map(|file| failures.get(file)).cloned()
        };
        let mut built = Vec::new();
        for index in pending {
            match failure(&items[index].files()) {
                Some(finding) => {
                    verdicts[index] =
                        Some(Verdict { status: Status::Failed, findings: vec![finding] })
                }
                None => built.push(index),
            }
        }
        progress.set_message("auditing");
        let audited = audit::audit(
            self.folder,
            &self.coq,
            &built.iter().map(|index| items[*index]).collect::<Vec<_>>(),
        )?;
        let proof = |index: usize| file_of(&items[index].obligation.proof.module);
        let has_holes =
            |verdict: &Verdict| verdict.status == Status::Open && verdict.findings.is_empty();
        let unfinished = built.iter().zip(&audited).filter(|(_, verdict)| has_holes(verdict));
        let holes = goals::holes(
            self.folder,
            &self.coq,
            unfinished.map(|(index, _)| proof(*index)).collect(),
        );
        for (index, mut verdict) in built.into_iter().zip(audited) {
            if has_holes(&verdict) {
                verdict.findings = holes[&proof(index)].clone();
            }
            verdicts[index] = Some(verdict);
        }
        let mut broken: Vec<Finding> =
            others.iter().filter_map(|file| failure(std::slice::from_ref(file))).collect();
        broken.dedup();
        let verdicts: Vec<Verdict> = verdicts.into_iter().flatten().collect();
        // A file that was saved meanwhile may have been built in either version.
        if !targets.is_empty() && self.sources.has_changed(&self.folder.path) {
            self.ledger = Ledger::default();
            self.ledger.write(self.folder)?;
            return Err(Diagnostic::error("a Coq file changed while it was being checked")
                .help("run the command again"));
        }
        for (item, verdict) in items.iter().zip(&verdicts) {
            self.ledger.record(
                item.statement.statement.to_string(),
                self.key(item),
                verdict.clone(),
            );
        }
        self.ledger.write(self.folder)?;
        Ok((verdicts, broken))
    }
}
