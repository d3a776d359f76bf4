//! An open goal comes with the reason why the tactics stopped at it.

use crate::sandbox::Sandbox;

const PROOF: &str = "coq/proofs/demo/bump.v";
const BUMP: &str = "\
#[hocap::requires(*n < 100)]
pub fn bump(n: &mut u8) {
    *n += 1;
}
";

const PRODUCT: &str = "\
#[hocap::ensures(true)]
pub fn bump(a: u8, b: u8) -> u8 {
    a * b
}
";

/// A crate whose skeleton starts with this redefinition of a tactic.
fn planted(source: &str, redefinition: &str) -> Sandbox {
    let sandbox = Sandbox::new(source);
    sandbox.run("generate").exits(0);
    sandbox.replace(PROOF, "Section proof.", &format!("{redefinition}\nSection proof."));
    sandbox
}

#[test]
fn a_step_that_fails_is_named_beside_its_goal() {
    const FAULT: &str = "Ltac routine.plain_access K e facts ::= fail.";
    const REASON: &str = "run: the step `access` failed: cannot get the cell";
    let sandbox = planted(BUMP, FAULT);
    let run = sandbox.run("verify --verbose").exits(1).says("the goal is").says(REASON);
    assert!(!run.all().contains("hocap-reason") && !run.all().contains("limit"), "{}", run.all());

    let run = sandbox.json("verify").exits(1).has("bump", "open");
    let messages = run.objects("compiler-message");
    let mut notes = messages.iter().flat_map(|it| it["message"]["children"].as_array().unwrap());
    assert!(notes.any(|note| note["message"].as_str().unwrap().starts_with(REASON)));

    sandbox.replace(PROOF, FAULT, "");
    sandbox.run("verify").exits(0);
}

#[test]
fn the_time_limit_on_nia_is_told_from_a_fact_that_is_not_proved() {
    const NO_TIME: &str = "Ltac nia_clock tac ::= timeout 1 (do 100000 do 100000 idtac).";
    const LIMIT: &str = "a limit was reached in this file: `nia` ran out of time";
    let sandbox = planted(PRODUCT, NO_TIME);
    sandbox
        .run("verify --verbose --no-search")
        .exits(1)
        .says("run: no step applies: the goal is a pure")
        .says(LIMIT);

    sandbox.replace(PROOF, "all: hole ", "all: fact. all: hole ");
    sandbox
        .json("verify --no-search")
        .exits(1)
        .has("bump", "failed")
        .says("fact: cannot prove it")
        .says(LIMIT);
}
