//! Whatever Z3 passes, Coq must certify. `HOCAP_MUTANTS` and `HOCAP_SEED` widen the search.

use std::collections::BTreeMap;

use crate::sandbox::{Sandbox, from_repository};

const EXAMPLES: [&str; 6] =
    ["spin_lock", "ticket_lock", "peterson", "rw_lock", "ref_count", "ring"];

/// Each keeps the program well typed.
const EDITS: [(&str, &str); 15] = [
    (" == ", " != "),
    (" != ", " == "),
    (" < ", " <= "),
    (" <= ", " < "),
    (" <= ", " == "),
    (" && ", " || "),
    (" || ", " && "),
    (" + ", " - "),
    ("true", "false"),
    ("false", "true"),
    ("(0", "(1"),
    ("(1", "(2"),
    ("fetch_add", "fetch_sub"),
    ("fetch_sub", "fetch_add"),
    ("#[hocap::constraint", "#[cfg_attr(any(), hocap::constraint"),
];

fn mutant(source: &str, random: &mut fastrand::Rng) -> String {
    let lines: Vec<&str> = source.lines().take_while(|line| *line != "#[cfg(test)]").collect();
    loop {
        let (index, (old, new)) = (random.usize(..lines.len()), EDITS[random.usize(..EDITS.len())]);
        let line = lines[index];
        let is_whole = !new.contains("cfg_attr") || line.ends_with(")]");
        if line.contains(old) && is_whole && !line.trim_start().starts_with("//") {
            let mut edited = line.replacen(old, new, 1);
            if new.contains("cfg_attr") {
                edited.insert(edited.len() - 1, ')');
            }
            println!("{line}\n  becomes {edited}");
            return [&lines[..index], &[&edited], &lines[index + 1..]].concat().join("\n");
        }
    }
}

#[test]
fn coq_certifies_every_mutant_that_z3_passes() {
    let setting = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(setting("HOCAP_SEED", 1));
    let sandbox = Sandbox::new("#![allow(warnings)]\n");
    for (number, example) in (0..setting("HOCAP_MUTANTS", 6)).zip(EXAMPLES.iter().cycle()) {
        let source = from_repository(&format!("examples/src/outlines/{example}.rs"));
        sandbox.write(&format!("src/mutant{number}.rs"), mutant(&source, &mut random));
        sandbox.append("src/lib.rs", &format!("pub mod mutant{number};\n"));
    }
    // Few random mutants are right. This one gives less than it could, and is.
    let lock = from_repository("examples/src/outlines/spin_lock.rs");
    let modest = lock.replace("if result { Held }", "if result && false { Held }");
    assert_ne!(modest, lock);
    sandbox.write("src/modest.rs", modest);
    sandbox.append("src/lib.rs", "pub mod modest;\n");
    let run = sandbox.json("verify").exits(1);
    let all = run.objects("obligation");
    let mut by_mutant: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for result in &all {
        let [file, status] = ["file", "status"].map(|key| result[key].as_str().unwrap());
        by_mutant.entry(file).or_default().push(status);
    }
    // Most methods of a refuted mutant are as they were, so only whole mutants count.
    let (refuted, passed): (Vec<_>, Vec<_>) =
        by_mutant.values().partition(|it| it.contains(&"refuted"));
    println!("{} mutants certified, {} refuted", passed.len(), refuted.len());
    let is_certified = passed.iter().copied().flatten().all(|status| *status == "proved");
    let has_failed = refuted.iter().any(|statuses| statuses.contains(&"failed"));
    assert!(is_certified && !has_failed, "{}", sandbox.run("verify --quiet").all());
    assert!(!passed.is_empty() && !refuted.is_empty());
}
