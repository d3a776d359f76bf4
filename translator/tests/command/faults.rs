//! Interrupted runs, a full disk, runs at once, and proofs that never end.

use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Stdio};

use crate::sandbox::{INCREMENT, INCREMENT_PROOF, Run, Sandbox, script, wait_until};

const SPINS: &str = "Lemma proof : True. Proof. do 2000000000 (do 2000000000 idtac). Qed.\n";

/// The processes that work in the crate's folder, each with its command line.
fn processes(sandbox: &Sandbox) -> Vec<(i32, String)> {
    let all = std::fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
    let described = |path: PathBuf| {
        let id = path.file_name()?.to_str()?.parse().ok()?;
        Some((id, std::fs::read_to_string(path.join("cmdline")).ok()?))
    };
    all.filter(|it| it.join("cwd").read_link().is_ok_and(|cwd| cwd.starts_with(&sandbox.root)))
        .filter_map(described)
        .collect()
}

fn is_compiling(line: &str) -> bool {
    line.contains("coqc") && line.contains("increment.v")
}

/// Starts `verify` on a proof that never ends, and waits until Coq is at it.
fn spinning(sandbox: &Sandbox) -> Child {
    sandbox.write(INCREMENT_PROOF, SPINS);
    let mut command = sandbox.command("verify");
    // A shell ignores Ctrl-C for what it runs in the background, such as these tests.
    let as_in_a_terminal = || {
        // SAFETY: the call takes plain values.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        Ok(())
    };
    // SAFETY: the closure only makes a system call.
    unsafe { command.pre_exec(as_in_a_terminal) };
    let child = command.process_group(0).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    wait_until("coqc runs", || processes(sandbox).iter().any(|(_, line)| is_compiling(line)));
    child.unwrap()
}

#[test]
fn an_interrupted_run_leaves_no_coqc_and_no_stale_verdict() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.append("Cargo.toml", "[package.metadata.hocap]\ntimeout = 3600\n");
    sandbox.run("verify").exits(0);
    let good = sandbox.read(INCREMENT_PROOF);
    // A terminal sends Ctrl-C to the whole group.
    for (signal, whole_group) in
        [(libc::SIGINT, true), (libc::SIGTERM, false), (libc::SIGKILL, false)]
    {
        let mut child = spinning(&sandbox);
        let id = child.id() as i32;
        // SAFETY: the process is our child, and has not been waited for.
        unsafe { libc::kill(if whole_group { -id } else { id }, signal) };
        assert!(!child.wait().unwrap().success());
        wait_until("every child has ended", || processes(&sandbox).is_empty());
        sandbox.run("report").exits(2).says("no verdict");
    }
    sandbox.write(INCREMENT_PROOF, good);
    sandbox.run("verify").exits(0);
}

#[test]
fn a_tool_that_is_stopped_from_outside_fails_no_proof() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.append("Cargo.toml", "[package.metadata.hocap]\ntimeout = 3600\n");
    sandbox.run("generate").exits(0);
    let stopped = |is_target: fn(&str) -> bool, signal| {
        let child = spinning(&sandbox);
        let (id, _) = processes(&sandbox).into_iter().find(|(_, line)| is_target(line)).unwrap();
        // SAFETY: the process is a descendant of ours, and runs until it is stopped.
        unsafe { libc::kill(id, signal) };
        let run = Run::from(child.wait_with_output().unwrap()).exits(2);
        assert!(!run.all().contains("failed") && !run.all().contains("CPU time"), "{}", run.all());
        run
    };
    stopped(is_compiling, libc::SIGKILL).says("killed by the signal KILL");
    stopped(|line| line.contains("dune\0build"), libc::SIGINT).says("run the command again");
}

#[test]
fn a_stray_file_or_a_cache_that_cannot_be_made_fails_no_proof() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.run("generate").exits(0);
    sandbox.write("coq/proofs/demo/increment.vo", "");
    sandbox.run("verify").exits(2).says("`proofs/demo/increment.vo`").says("delete");
    std::fs::remove_file(sandbox.root.join("coq/proofs/demo/increment.vo")).unwrap();
    sandbox.run("verify").exits(0);
    sandbox.replace("src/lib.rs", "n < 100", "n < 99");
    let nowhere = [("XDG_CACHE_HOME", "/dev/null/cache"), ("DUNE_CACHE_ROOT", "/dev/null/cache")];
    Run::of(sandbox.command("verify").envs(nowhere)).exits(0);
}

#[test]
fn another_installed_library_means_no_old_verdict_and_another_cache() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.run("verify").exits(0);
    sandbox.run("report").exits(0);
    // This dune builds nothing: it says where its cache is.
    let (path, libraries) = (sandbox.path_without("dune"), sandbox.root.join("libraries"));
    script(
        &path.join("dune"),
        "[ $1 = build ] && echo \"cache: $XDG_CACHE_HOME\" >&2 && exit 1; echo 2.9",
    );
    let with_library = |content: &str, arguments: &str| {
        sandbox.write("libraries/iris/extra.vo", content);
        let mut command = sandbox.command(arguments);
        command.env("COQPATH", &libraries).env("XDG_CACHE_HOME", sandbox.root.join("cache"));
        Run::of(command.env("PATH", &path)).exits(2)
    };
    with_library("old", "report").says("no verdict");
    let cache = |content| {
        with_library(content, "verify").stderr.split_once("cache: ").unwrap().1.to_string()
    };
    assert_ne!(cache("old"), cache("newer"));
}

#[test]
fn a_proof_that_loops_is_stopped_and_hides_no_other() {
    let sandbox = Sandbox::new(&format!("{INCREMENT}{}", INCREMENT.replace("increment", "other")));
    sandbox.run("verify other").exits(0);
    sandbox.write(INCREMENT_PROOF, SPINS);
    sandbox.append("Cargo.toml", "[package.metadata.hocap]\ntimeout = 3\n");
    let run = sandbox.json("verify").exits(1).says("3 s of CPU time");
    run.has("increment", "failed").has("other", "proved");
}

/// Runs `generate` where no file can grow past 200 bytes. A write past that fails as on a full
/// disk if the signal is ignored, and otherwise kills the process in mid-write.
fn generate_without_room(sandbox: &Sandbox, on_signal: libc::sighandler_t) -> Run {
    // Cargo now and then rewrites its own caches, so it gets its room back.
    let cargo = sandbox.root.with_file_name("cargo-with-room");
    script(&cargo, &format!("ulimit -S -f unlimited; exec {:?} \"$@\"", env!("CARGO")));
    let mut command = sandbox.command("generate");
    command.env("CARGO", cargo);
    let restrict = move || {
        let room = libc::rlimit { rlim_cur: 200, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: these calls take plain values and pointers to live ones.
        unsafe {
            libc::signal(libc::SIGXFSZ, on_signal);
            libc::sigprocmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut());
            libc::setrlimit(libc::RLIMIT_FSIZE, &room);
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        }
        Ok(())
    };
    // SAFETY: the closure only makes system calls.
    Run::of(unsafe { command.pre_exec(restrict) })
}

#[test]
fn a_full_disk_or_a_kill_in_mid_write_changes_no_file() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.run("generate").exits(0);
    let before = sandbox.output();
    sandbox.replace("src/lib.rs", "    n + 1", "    1 + n");
    sandbox.append("src/lib.rs", &INCREMENT.replace("increment", "other"));

    generate_without_room(&sandbox, libc::SIG_IGN).exits(2).says("cannot write").says("too large");
    assert!(sandbox.output() == before);
    let killed = generate_without_room(&sandbox, libc::SIG_DFL);
    assert_eq!(killed.code, None, "{}", killed.all());
    assert!(sandbox.output() == before);

    sandbox.run("generate").exits(0);
    sandbox.run("generate --check").exits(0);
}

#[test]
fn two_runs_at_once_take_turns() {
    let sandbox = Sandbox::new(INCREMENT);
    let start = || {
        let mut command = sandbox.command("verify --message-format json");
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    for child in [start(), start()] {
        Run::from(child.wait_with_output().unwrap()).exits(0).has("increment", "proved");
    }
    sandbox.run("generate --check").exits(0);
}
