//! What users stored with each format version still opens. The stored files are never edited.

use crate::sandbox::{INCREMENT, Sandbox, repository};

fn still_checks(fixture: &str) {
    let sandbox = Sandbox::new("");
    sandbox.copy(&repository().join("translator/tests/fixtures").join(fixture), ".");
    let proofs = || {
        let mut all = sandbox.output();
        all.retain(|file, _| file.starts_with("proofs/"));
        all
    };
    let before = proofs();
    let run = sandbox.json("verify").exits(0);
    let stored =
        before.values().filter(|text| String::from_utf8_lossy(text).contains("Lemma proof"));
    assert!(run.objects("obligation").len() >= stored.count());
    assert!(!run.all().contains("orphaned") && proofs() == before, "{}", run.all());
}

#[test]
fn proofs_written_for_format_1_still_check() {
    still_checks("format_1");
}

#[test]
fn the_names_and_values_that_format_1_promises_are_still_there() {
    still_checks("format_1_names");
}

#[test]
fn a_newer_format_is_refused_and_kept() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.run("generate").exits(0);
    assert_eq!(sandbox.read("coq/generated/FORMAT"), "1\n");
    sandbox.write("coq/generated/FORMAT", "2\n");
    let before = sandbox.output();
    sandbox.run("verify").exits(2).says("is in format 2").says("install a newer cargo-hocap");
    assert!(sandbox.output() == before);
}
