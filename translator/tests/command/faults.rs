//! Interrupted runs, a full disk, runs at once, and proofs that never end.

use std::os::unix::process::CommandExt;
use std::process::Stdio;

use crate::sandbox::{INCREMENT, INCREMENT_PROOF, Run, Sandbox, script, wait_until};

const SPINS: &str = "Lemma proof : True. Proof. do 2000000000 (do 2000000000 idtac). Qed.\n";

/// The command lines of the processes that work in the crate's folder.
fn processes(sandbox: &Sandbox) -> Vec<String> {
    let all = std::fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
    all.filter(|it| it.join("cwd").read_link().is_ok_and(|cwd| cwd.starts_with(&sandbox.root)))
        .filter_map(|it| std::fs::read_to_string(it.join("cmdline")).ok())
        .collect()
}

#[test]
fn an_interrupted_run_leaves_no_coqc_and_no_stale_verdict() {
    let sandbox = Sandbox::new(INCREMENT);
    sandbox.append("Cargo.toml", "[package.metadata.hocap]\ntimeout = 3600\n");
    sandbox.run("verify").exits(0);
    let good = sandbox.read(INCREMENT_PROOF);
    sandbox.write(INCREMENT_PROOF, SPINS);
    // A terminal sends Ctrl-C to the whole group.
    for (signal, whole_group) in
        [(libc::SIGINT, true), (libc::SIGTERM, false), (libc::SIGKILL, false)]
    {
        let mut child = sandbox.command("verify").process_group(0).spawn().unwrap();
        let is_compiling = |line: &String| line.contains("coqc") && line.contains("increment.v");
        wait_until("coqc runs", || processes(&sandbox).iter().any(is_compiling));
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
