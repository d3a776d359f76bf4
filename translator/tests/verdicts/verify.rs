//! What `verify` and `check` say of each claim.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::claim::Case;
use crate::sandbox::Run;
use crate::workspace::Workspace;

pub enum Verdict {
    Refused,
    NotProved,
    Proved { assumptions: Vec<String> },
}

/// By seed. One refusal stops the whole crate, so refused claims are dropped until none is left.
pub fn verdicts(workspace: &Workspace, cases: &[Case]) -> BTreeMap<u64, Verdict> {
    let mut verdicts = BTreeMap::new();
    let mut remaining: Vec<&Case> = cases.iter().collect();
    while !remaining.is_empty() {
        // A counterexample would keep a false claim from ever reaching Coq.
        let run = hocap(workspace, &["verify", "--no-search"]);
        if run.code != Some(2) {
            assert!(matches!(run.code, Some(0 | 1)), "`verify` crashed:\n{}", run.all());
            let results = run.objects("obligation");
            verdicts.extend(remaining.iter().map(|case| (case.seed, verdict(case, &results))));
            break;
        }
        verdicts.extend(refused(&run, &remaining).into_iter().map(|seed| (seed, Verdict::Refused)));
        remaining.retain(|case| !verdicts.contains_key(&case.seed));
        workspace.declare(&remaining);
    }
    verdicts
}

/// The seeds of the claims that `check` refutes. The workspace has no refused claim any more.
pub fn refuted(workspace: &Workspace, cases: &[Case]) -> BTreeSet<u64> {
    let run = hocap(workspace, &["check"]);
    let has_no_claim = run.stderr.contains("nothing to verify");
    assert!(matches!(run.code, Some(0 | 1)) || has_no_claim, "`check` crashed:\n{}", run.all());
    let results = run.objects("obligation");
    let is_refuted = |case: &&Case| results.iter().any(|it| case.owns(text(&it["file"])));
    cases.iter().filter(is_refuted).map(|case| case.seed).collect()
}

fn hocap(workspace: &Workspace, command: &[&str]) -> Run {
    let built = env!("CARGO_BIN_EXE_cargo-hocap");
    let binary = std::env::var_os("HOCAP_BIN").unwrap_or_else(|| built.into());
    Run::of(workspace.program(binary).arg("hocap").args(command).args(["--message-format", "json"]))
}

/// The seeds of the claims that the errors point at.
fn refused(run: &Run, cases: &[&Case]) -> Vec<u64> {
    let seed_of = |error: &Value| {
        let spans = error["spans"].as_array().unwrap().iter();
        let owner = spans
            .filter(|span| span["is_primary"] == true)
            .find_map(|span| cases.iter().find(|case| case.owns(text(&span["file_name"]))));
        owner.unwrap_or_else(|| panic!("a refusal at no claim:\n{}", text(&error["rendered"]))).seed
    };
    let lines = run.objects("compiler-message");
    let errors = lines.iter().map(|line| &line["message"]).filter(|it| it["level"] == "error");
    let seeds: Vec<u64> = errors.map(seed_of).collect();
    assert!(!seeds.is_empty(), "a refusal without an error:\n{}", run.all());
    seeds
}

/// A claim is proved if `verify` would exit 0 on it alone, so its constructors and its other
/// specified functions must be proved too. The assumptions are those beside the claim itself.
fn verdict(case: &Case, results: &[Value]) -> Verdict {
    let own: Vec<&Value> = results.iter().filter(|it| case.owns(text(&it["file"]))).collect();
    let claim = own.iter().find(|it| text(&it["name"]).ends_with(&case.function));
    let claim = claim.unwrap_or_else(|| panic!("no result for seed {}:\n{case}", case.seed));
    if own.iter().any(|result| result["status"] != "proved") {
        return Verdict::NotProved;
    }
    let listed = claim["assumptions"].as_array().unwrap();
    Verdict::Proved { assumptions: listed.iter().map(|it| text(it).into()).collect() }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}
