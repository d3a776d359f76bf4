//! The oracle: a claim is false if its driver breaks it in a program that Cargo has built.

use std::collections::BTreeMap;

use crate::claim::Case;
use crate::sandbox::Run;
use crate::workspace::{PRELUDE, Workspace};

/// How each false claim breaks, by its seed.
pub fn breaches(workspace: &Workspace, cases: &[Case]) -> BTreeMap<u64, String> {
    workspace.write("drivers/examples/native/trial.rs", include_str!("trial.rs"));
    workspace.write("drivers/examples/native/main.rs", &program(cases));
    let mut breaches = BTreeMap::new();
    for (debug_assertions, build) in [(true, "with"), (false, "without")] {
        let run = run(workspace, debug_assertions);
        let answers: BTreeMap<&str, &str> =
            run.stdout.lines().filter_map(|line| line.split_once(' ')).collect();
        for case in cases {
            let Some(answer) = answers.get(case.seed.to_string().as_str()) else {
                panic!("no native answer for seed {}:\n{}\n{case}", case.seed, run.stderr);
            };
            if *answer != "holds" {
                breaches.entry(case.seed).or_insert(format!("{answer} {build} debug assertions"));
            }
        }
    }
    breaches
}

/// The setting is for the one package, so that the macros are not built again.
fn run(workspace: &Workspace, debug_assertions: bool) -> Run {
    let profile = format!("profile.dev.package.claims.debug-assertions={debug_assertions}");
    let mut cargo = workspace.program(env!("CARGO"));
    cargo.args(["run", "--quiet", "--package=drivers", "--example=native", "--config", &profile]);
    Run::of(&mut cargo).exits(0)
}

fn program(cases: &[Case]) -> String {
    let (mut drivers, mut list) = (String::new(), String::new());
    for Case { seed, module, claim, .. } in cases {
        let body = format!("use claims::{module}::*;\n{}\nOk(())", claim.driver);
        drivers += &format!("fn {module}() -> Trial {{\n{body}\n}}\n");
        list += &format!("({seed}, {module}),\n");
    }
    format!(
        "#![allow(warnings)]\nmod trial;\nuse claims::Claims;\nuse trial::*;\n{PRELUDE}\
         {drivers}fn main() {{\nrun(&[\n{list}]);\n}}\n"
    )
}
