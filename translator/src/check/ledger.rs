//! What earlier runs found. Every entry is keyed by a digest of what it is about, so none goes stale.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Verdict;
use crate::diagnostic::Result;
use crate::output::disk::Folder;

const FILE: &str = "ledger.json";

#[derive(Default, Serialize, Deserialize)]
pub struct Ledger {
    /// For each Coq file, the sources that its `.vo` was built from, if it has one.
    pub built: BTreeMap<String, String>,
    pub verdicts: BTreeMap<String, Verdict>,
    /// The key of each statement's last verdict.
    latest: BTreeMap<String, String>,
}

impl Ledger {
    /// It is only a cache: one that cannot be read is empty.
    pub fn read(folder: &Folder) -> Self {
        std::fs::read(folder.own(FILE))
            .ok()
            .and_then(|text| serde_json::from_slice(&text).ok())
            .unwrap_or_default()
    }

    pub fn write(&self, folder: &Folder) -> Result<()> {
        folder.write(&folder.own(FILE), &serde_json::to_string(self).unwrap_or_default())
    }

    pub fn record(&mut self, statement: String, key: String, verdict: Verdict) {
        if let Some(old) = self.latest.insert(statement, key.clone()) {
            self.verdicts.remove(&old);
        }
        self.verdicts.insert(key, verdict);
    }
}
