//! Macros that cannot be expanded, and where messages about an expansion point.

use crate::sandbox::{INCREMENT, Run, Sandbox};

fn calling(definition: &str) -> Sandbox {
    Sandbox::new(&format!("{definition}\n#[hocap::translate]\npub fn f() -> u32 {{ m!(1) }}\n"))
}

#[test]
fn a_macro_without_end_is_refused_at_its_call() {
    for (rule, cause) in [
        ("($n:expr) => { m!($n) }", "macros deep"),
        ("($($n:tt)*) => { m!($($n)* $($n)*) }", "too large"),
        ("($n:expr) => { m!($n) + m!($n) }", "macros deep"),
        ("($n:expr) => { m!($n + $n) }", "more than 500000 tokens"),
    ] {
        let sandbox = calling(&format!("macro_rules! m {{ {rule} }}"));
        // Two gigabytes of data and a minute of CPU time, which no load on the machine uses up.
        let script = r#"ulimit -d 2000000 && ulimit -t 60 && exec "$0" hocap generate"#;
        let mut shell = sandbox.program("sh");
        let run = Run::of(shell.args(["-c", script, env!("CARGO_BIN_EXE_cargo-hocap")]));
        run.exits(2).says("this call of `m!`").says(cause).says("src/lib.rs:3:21");
    }
}

#[test]
fn a_refusal_inside_a_macro_points_at_the_line_of_its_rule() {
    let sandbox = calling("macro_rules! m {\n($n:expr) => { (0.5 as u32) + $n }\n}");
    assert_eq!(sandbox.json("generate").exits(2).error_lines(), [2]);
}

#[test]
fn what_is_not_reached_may_be_over_the_limits() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.run("generate").exits(0);
    let without = sandbox.output();
    let sum = vec!["7"; 5_000].join(" + ");
    sandbox.append("src/lib.rs", &format!("static TABLE: [u32; 1] = [{sum}];\n"));
    sandbox.run("generate").exits(0);
    assert!(sandbox.output() == without);
    sandbox.append("src/lib.rs", "#[hocap::translate]\npub fn first() -> u32 { TABLE[0] }\n");
    sandbox.run("generate").exits(2).says("limit").says("src/lib.rs:6:");
}
