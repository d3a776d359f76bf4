//! The build that is verified is Cargo's, and Cargo's flags mean what they mean to it.

use crate::sandbox::{INCREMENT, Run, Sandbox, repository, script};

const FLAGS: &str = "pub fn flags() -> (bool, bool) { (cfg!(plain), cfg!(feature = \"extra\")) }\n";

/// A workspace whose root `demo` has the members `first` and `second`. Only `second` asks for the
/// feature `extra` of `first`.
fn workspace(resolver: u32) -> Sandbox {
    let sandbox = Sandbox::new("pub fn flags() -> (bool, bool) { first::flags() }\n");
    sandbox.replace(
        "Cargo.toml",
        "[workspace]",
        &format!("[workspace]\nmembers = [\"second\"]\nresolver = \"{resolver}\""),
    );
    sandbox.append("Cargo.toml", "first = { path = \"first\" }\n");
    let hocap = format!("hocap = {{ path = {:?} }}", repository().join("hocap"));
    for (name, rest) in [
        ("first", "[features]\nextra = []"),
        ("second", "first = { path = \"../first\", features = [\"extra\"] }"),
    ] {
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\n{hocap}\n{rest}\n"
        );
        sandbox.write(&format!("{name}/Cargo.toml"), manifest);
        sandbox.write(&format!("{name}/src/lib.rs"), format!("{FLAGS}{INCREMENT}"));
    }
    sandbox
}

#[test]
fn a_feature_is_on_only_if_this_build_asks_for_it() {
    let sandbox = workspace(2);
    sandbox.run("eval flags").exits(0).says("(false, false)");
    sandbox.run("eval flags -p demo -p second").exits(0).says("(false, true)");
    // The first resolver also counts what is not built.
    let sandbox = workspace(1);
    sandbox.append("Cargo.toml", "[target.'cfg(windows)'.dependencies]\nfirst = { path = \"first\", features = [\"extra\"] }\n");
    sandbox.run("eval flags").exits(0).says("(false, true)");
}

#[test]
fn encoded_flags_come_before_plain_ones() {
    let sandbox = Sandbox::empty("plain");
    sandbox.write("Cargo.toml", "[package]\nname = \"plain\"\nedition = \"2024\"\n[workspace]\n");
    sandbox.write("src/lib.rs", FLAGS);
    let with = |variables: &[(&str, &str)]| {
        Run::of(sandbox.command("eval flags").envs(variables.iter().copied())).exits(0)
    };
    with(&[("RUSTFLAGS", "--cfg plain")]).says("(true, false)");
    with(&[("RUSTFLAGS", "--cfg other"), ("CARGO_ENCODED_RUSTFLAGS", "--cfg\x1fplain")])
        .says("(true, false)");
    with(&[("RUSTFLAGS", "--cfg plain"), ("CARGO_ENCODED_RUSTFLAGS", "")]).says("(false, false)");
}

/// `generate` compiles nothing for the target, so its standard library need not be installed.
#[test]
fn usize_has_the_width_of_the_target() {
    let sandbox = Sandbox::new("#[hocap::ensures(true)]\npub fn top() -> usize { usize::MAX }\n");
    let program = || sandbox.read("coq/generated/demo/program/crate_top.v");
    sandbox.run("generate --target i686-unknown-linux-gnu").exits(0);
    assert!(program().contains("#4294967295"), "{}", program());
    sandbox.write(".cargo/config.toml", "[build]\ntarget = \"msp430-none-elf\"\n");
    sandbox.run("generate").exits(0);
    assert!(program().contains("#65535"), "{}", program());
}

#[test]
fn a_target_that_is_not_built_is_not_proved_and_not_passed_over_in_silence() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.append(
        "Cargo.toml",
        "[features]\ntool = []\n[[bin]]\nname = \"tool\"\nrequired-features = [\"tool\"]\n",
    );
    let twice =
        "#[hocap::ensures(true)]\nfn twice(b: Box<u8>) { drop(b); drop(b) }\nfn main() {}\n";
    sandbox.write("src/bin/tool.rs", twice);
    sandbox.write("tests/outer.rs", INCREMENT);
    let run = sandbox.run("verify").exits(0).says("this annotation is not verified");
    assert!(!run.says("src/bin/tool.rs:1:").says("tests/outer.rs:1:").stdout.contains("twice"));
    sandbox.run("verify --features tool").exits(2).says("use of moved value");
}

#[test]
fn packages_are_chosen_as_cargo_chooses_them() {
    let sandbox = workspace(2);
    let stale = |flags: &str| {
        let run = sandbox.run(&format!("generate --check {flags}")).exits(1);
        ["first/coq", "second/coq"].map(|folder| run.stderr.contains(folder))
    };
    assert_eq!(stale("--workspace"), [true, true]);
    assert_eq!(stale("--workspace --exclude first"), [false, true]);
    assert_eq!(stale("-p fir*"), [true, false]);
    assert_eq!(stale("-p second@0.0.0"), [false, true]);
    sandbox.run("generate -p third").exits(2).says("third");
}

#[test]
fn the_lock_file_changes_only_where_cargo_would_change_it() {
    let (sandbox, lock) = (Sandbox::new(INCREMENT), "Cargo.lock");
    let before = sandbox.read(lock);
    sandbox.run("generate --locked").exits(2).says("--locked");
    sandbox.run("generate --frozen").exits(2).says("--frozen");
    sandbox.run("generate --check --offline").exits(1);
    assert_eq!(sandbox.read(lock), before);
    std::fs::remove_file(sandbox.root.join(lock)).unwrap();
    sandbox.run("generate --check").exits(1);
    assert!(!sandbox.root.join(lock).exists());
    sandbox.run("generate").exits(0);
    sandbox.run("generate --check --locked").exits(0);
}

#[test]
fn messages_come_in_each_of_cargos_formats() {
    let sandbox = Sandbox::new("#[hocap::translate]\npub fn half() { let _ = 0.5; }\n");
    let run = |format: &str| sandbox.run(&format!("generate --message-format {format}")).exits(2);
    let rendered = |format: &str| {
        run(format).objects("compiler-message")[0]["message"]["rendered"].to_string()
    };
    assert_eq!(
        run("short").stderr,
        "src/lib.rs:2:25: error: hocap cannot translate a floating-point number\n"
    );
    assert!(rendered("json-diagnostic-short").starts_with("\"src/lib.rs:2:25: error"));
    assert!(
        rendered("json-diagnostic-rendered-ansi").contains("\\u001b[")
            && !rendered("json").contains("\\u001b[")
    );
    assert!(run("json-render-diagnostics").says("--> src/lib.rs:2:25").stdout.is_empty());
}

#[test]
fn confirmation_costs_one_run_of_rustc_and_none_if_nothing_has_changed() {
    let sandbox = Sandbox::new(INCREMENT);
    let (wrapper, log) =
        (sandbox.root.with_file_name("wrapper"), sandbox.root.with_file_name("log"));
    script(&wrapper, &format!("echo \"$*\" >>{log:?}; exec \"$@\""));
    let checks = || {
        std::fs::write(&log, "").unwrap();
        // A shared target folder would make Cargo check again for another test's crate.
        let mut command = sandbox.command("verify");
        Run::of(command.env("RUSTC_WRAPPER", &wrapper).env("CARGO_TARGET_DIR", "target")).exits(0);
        let is_check =
            |line: &&str| line.contains("--crate-name demo") && !line.contains("--print");
        std::fs::read_to_string(&log).unwrap().lines().filter(is_check).count()
    };
    assert_eq!([checks(), checks()], [2, 0]);
    sandbox.append("src/lib.rs", "pub fn other() {}\n");
    assert_eq!(checks(), 2);
}

#[test]
fn files_outside_the_package_are_confirmed_too() {
    let sandbox = Sandbox::new("");
    let (above, apart) =
        (sandbox.root.with_file_name("above.rs"), sandbox.root.with_file_name("apart.rs"));
    let text = "\u{feff}pub fn één() -> u8 {\r\n    let n = one();\r\n    n\r\n}\r\nfn one() -> u8 { 1 }\r\n";
    [&above, &apart].iter().for_each(|path| std::fs::write(path, text).unwrap());
    let root = format!(
        "#[path = \"../../above.rs\"]\npub mod above;\n#[path = {apart:?}]\npub mod apart;\n"
    );
    sandbox.write("src/lib.rs", root);
    sandbox.run("eval above::één apart::één").exits(0).says("apart::één = 1");
}

#[test]
fn a_dependency_that_is_saved_unchanged_still_builds() {
    let sandbox = Sandbox::new("pub fn one() -> u8 { helper::one() }\n");
    sandbox.append("Cargo.toml", "helper = { path = \"helper\" }\n");
    sandbox.write("helper/Cargo.toml", "[package]\nname = \"helper\"\nedition = \"2024\"\n");
    for _ in 0..3 {
        sandbox.write("helper/src/lib.rs", "pub fn one() -> u8 { 1 }\n");
        let mut command = sandbox.command("eval one");
        command.env("CARGO_INCREMENTAL", "1").env("CARGO_TARGET_DIR", "target");
        Run::of(&mut command).exits(0).says("one = 1");
    }
}
