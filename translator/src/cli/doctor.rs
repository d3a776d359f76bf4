//! `cargo hocap doctor`.

use serde_json::json;

use super::reporter::{GREEN, PLAIN, RED, YELLOW};
use super::{Exit, Reporter};
use crate::toolchain::{self, Coq};

struct Requirement {
    name: &'static str,
    found: Option<String>,
    apt: &'static str,
    opam: &'static str,
    /// What cannot be done without it, if `verify` can.
    only_for: Option<&'static str>,
}

pub fn run(reporter: &Reporter) -> Exit {
    let coq = Coq::find(60).ok();
    let library =
        |module: &str| coq.as_ref().filter(|coq| coq.has(module)).map(|_| "found".to_string());
    let requirement =
        |name, found, apt, opam, only_for| Requirement { name, found, apt, opam, only_for };
    let all = [
        requirement(
            "Coq",
            toolchain::version("rocq").or_else(|| toolchain::version("coqc")),
            "coq",
            "coq",
            None,
        ),
        requirement(
            "Iris",
            library("iris.heap_lang.proofmode"),
            "libcoq-iris",
            "coq-iris coq-iris-heap-lang",
            None,
        ),
        requirement(
            "Iris's interpreter",
            library("iris.unstable.heap_lang.interpreter"),
            "libcoq-iris",
            "coq-iris-unstable",
            Some("`eval`"),
        ),
        requirement("dune", toolchain::version("dune"), "ocaml-dune", "dune", None),
        requirement(
            "Z3",
            toolchain::version("z3"),
            "z3",
            "z3",
            Some("counterexamples and inference"),
        ),
    ];
    for Requirement { name, found, apt, opam, only_for } in &all {
        let (apt, opam) = (format!("sudo apt-get install {apt}"), format!("opam install {opam}"));
        match found {
            _ if reporter.is_json() => reporter.out(
                json!({ "reason": "tool", "name": name, "found": found, "apt": apt, "opam": opam }),
            ),
            Some(version) => {
                reporter.out(format_args!("{GREEN}{:>12}{PLAIN} {name}: {version}", "ok"))
            }
            None => {
                let (colour, purpose) = only_for.map_or((RED, String::new()), |purpose| {
                    (YELLOW, format!(", needed for {purpose}"))
                });
                reporter.out(format_args!("{colour}{:>12}{PLAIN} {name}{purpose}\n{:13}Debian, Ubuntu: {apt}\n{:13}elsewhere: {opam}", "missing", "", ""));
            }
        }
    }
    if all.iter().all(|it| it.found.is_some() || it.only_for.is_some()) {
        Exit::Success
    } else {
        Exit::Refused
    }
}
