//! What `verify` and `check` say of each claim.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::claim::Case;
use crate::sandbox::Run;
use crate::workspace::Workspace;

pub enum Verdict {
    Refused,
    NotProved,
    Proved { assumptions: Vec<String> },
}

/// The results of a command, and the seeds of the claims that it refuses. One refusal stops the whole
/// crate, so refused claims are dropped until none is left.
fn results(workspace: &Workspace, cases: &[Case], command: &[&str]) -> (Vec<Value>, Vec<u64>) {
    let (mut remaining, mut dropped): (Vec<&Case>, _) = (cases.iter().collect(), Vec::new());
    while !remaining.is_empty() {
        let run = hocap(workspace, command);
        if run.code != Some(2) {
            assert!(matches!(run.code, Some(0 | 1)), "{command:?} crashed:\n{}", run.all());
            return (run.objects("obligation"), dropped);
        }
        dropped.extend(refused(&run, &remaining));
        remaining.retain(|case| !dropped.contains(&case.seed));
        workspace.declare(&remaining);
    }
    (Vec::new(), dropped)
}

/// By seed. A counterexample would keep a false claim from reaching Coq, so none is looked for.
pub fn verdicts(workspace: &Workspace, cases: &[Case]) -> BTreeMap<u64, Verdict> {
    let (results, refused) = results(workspace, cases, &["verify", "--no-search"]);
    let of = |case: &Case| {
        if refused.contains(&case.seed) { Verdict::Refused } else { verdict(case, &results) }
    };
    cases.iter().map(|case| (case.seed, of(case))).collect()
}

/// By seed, whether `check` refutes each claim that it does not refuse.
pub fn refuted(workspace: &Workspace, cases: &[Case]) -> BTreeMap<u64, bool> {
    let (results, refused) = results(workspace, cases, &["check"]);
    let is_refuted = |case: &Case| results.iter().any(|it| case.owns(text(&it["file"])));
    let accepted = cases.iter().filter(|case| !refused.contains(&case.seed));
    accepted.map(|case| (case.seed, is_refuted(case))).collect()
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
