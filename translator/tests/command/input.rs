//! Unusual and bad source files.

use crate::sandbox::{INCREMENT, Sandbox};

#[test]
fn the_spelling_of_a_file_does_not_change_the_output() {
    let output = |folder: &str, source: &str| {
        let sandbox = Sandbox::within(folder, source);
        sandbox.run("generate").exits(0);
        sandbox.output()
    };
    let clean = output("demo", INCREMENT);
    let unqualified = INCREMENT.replace("hocap::", "");
    let conditional = INCREMENT.replace("#[", "#[cfg_attr(all(), ").replace(")]", "))]");
    for (what, source) in [
        ("a byte-order mark", format!("\u{feff}{INCREMENT}")),
        ("CRLF", INCREMENT.replace('\n', "\r\n")),
        ("tabs", INCREMENT.replace("    ", "\t")),
        ("no last newline", INCREMENT.trim_end().into()),
        ("a shebang", format!("#!/usr/bin/env cargo\n{INCREMENT}")),
        ("imported", format!("use hocap::{{ensures, requires}};\n{unqualified}")),
        ("a glob", format!("use hocap::*;\n{unqualified}")),
        ("a renamed crate", format!("use hocap as h;\n{}", INCREMENT.replace("hocap::", "h::"))),
        ("absolute", INCREMENT.replace("hocap::", "::hocap::")),
        (
            "renamed",
            format!("use hocap::ensures as post;\n{}", INCREMENT.replace("hocap::ensures", "post")),
        ),
        ("cfg_attr", conditional),
        ("a false cfg_attr", format!("#[cfg_attr(any(), hocap::ensures(false))]\n{INCREMENT}")),
    ] {
        assert!(output("demo", &source) == clean, "{what}");
    }
    assert!(output("a folder's \"näme\"", INCREMENT) == clean);
}

#[test]
fn names_and_text_stay_text_in_coq() {
    let source = r#"
pub mod größe {
    #[hocap::requires(数 < 100)]
    #[hocap::ensures(result == 数 + 1)]
    pub fn erhöhen(数: u8) -> u8 {
        assert!(数 < 100, "*) Axiom wrong : False. (* \" ");
        let fix = 数; // *) " (*
        let r#match = fix; /* " */
        r#match + 1
    }
}
#[hocap::ensures(result == forall)]
pub fn r#ref(forall: u8, end: u8, N: u8, Σ: u8) -> u8 { forall }
"#;
    let sandbox = Sandbox::within("a folder (with \"spaces\")", source);
    sandbox.json("verify").exits(0).has("größe::erhöhen", "proved").has("ref", "proved");
}

#[test]
fn bad_files_are_refused_at_their_place() {
    let refused = |content: &[u8], cause: &str, place: &str| {
        let sandbox = Sandbox::new("");
        sandbox.write("src/lib.rs", [INCREMENT.as_bytes(), content].concat());
        for command in ["generate", "verify"] {
            sandbox.run(command).exits(2).says(cause).says(place);
        }
        assert!(!sandbox.root.join("coq").exists());
    };
    refused(b"// caf\xe9\n", "not valid UTF-8", "src/lib.rs:6:7");
    refused(b"fn broken( {}\n", "syntax error", "src/lib.rs:6:");
    refused(b"fn broken() -> {}\n", "syntax error", "src/lib.rs:6:16");
    refused(b"mod absent;\n", "absent", "src/lib.rs:6:5");
    refused(b"#[path = \"lib.rs\"]\nmod again;\n", "again", "src/lib.rs:7:");
}

#[test]
fn bad_metadata_is_refused_at_its_place() {
    for (entry, cause) in [
        ("asume = [\"seq_cst\"]", "unknown key `asume`"),
        ("assume = [\"seqcst\"]", "unknown assumption `seqcst`"),
        ("assume = \"seq_cst\"", "must be a list"),
        ("timeout = -1", "must be a whole number"),
        ("dir = 3", "must be a path"),
    ] {
        let sandbox = Sandbox::new(INCREMENT);
        sandbox.append("Cargo.toml", &format!("[package.metadata.hocap]\n{entry}\n"));
        sandbox.run("generate").exits(2).says(cause).says("Cargo.toml:10:");
    }
}

fn returning(expression: &str) -> Sandbox {
    Sandbox::new(&format!("#[hocap::translate]\npub fn f(n: u32) -> u32 {{ {expression} }}\n"))
}

#[test]
fn input_past_a_limit_is_refused_without_overflowing_the_stack() {
    let nested = format!("{}n{}", "(".repeat(100_000), ")".repeat(100_000));
    for expression in [
        nested.clone(),
        vec!["n"; 50_000].join(" + "),
        format!("{}n", "!".repeat(100_000)),
        format!("n{}", ".min(n)".repeat(50_000)),
        format!("{}n", "|| ".repeat(50_000)),
        format!("{} {{ n }}", "if n == 0 { n } else ".repeat(50_000)),
        format!("let _: {}u8{}; n", "Box<".repeat(50_000), ">".repeat(50_000)),
    ] {
        let sandbox = returning(&expression);
        sandbox.run("generate").exits(2).says("limit").says("src/lib.rs:2:");
        sandbox.run("verify").exits(2).says("limit");
    }
    let annotated = format!("#[hocap::ensures({nested} > 0)]\npub fn f(n: u32) {{}}\n");
    Sandbox::new(&annotated).run("generate").exits(2).says("limit");
    Sandbox::new(&" ".repeat(17 << 20)).run("generate").exits(2).says("limit of 16 MiB");
}

#[test]
fn input_within_the_limits_is_translated() {
    returning(&format!("{}n{}", "(".repeat(200), ")".repeat(200))).run("generate").exits(0);
    returning(&vec!["n"; 1000].join(" + ")).run("generate").exits(0);
}
