//! What a command costs.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::Result;

pub struct Cost {
    /// Of the process and all its descendants.
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    pub peak_megabytes: f64,
}

/// The optimised command, run in a crate's folder.
pub fn hocap(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(crate::target().join("release/cargo-hocap"));
    command.arg("hocap").args(arguments.split(' ')).arg("--quiet").current_dir(folder);
    command
}

/// Fails unless the command succeeds.
pub fn cost(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let id = command.stdout(Stdio::null()).spawn()?.id() as libc::pid_t;
    // SAFETY: `rusage` is plain numbers.
    let (mut status, mut usage): (i32, libc::rusage) = (0, unsafe { std::mem::zeroed() });
    // SAFETY: the process is our child, and both pointers are to live locals.
    if unsafe { libc::wait4(id, &mut status, 0, &mut usage) } != id || status != 0 {
        return Err(format!("{command:?} failed").into());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Cost {
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        wall_seconds: start.elapsed().as_secs_f64(),
        peak_megabytes: usage.ru_maxrss as f64 / 1024.0,
    })
}

/// The run of three whose wall time is in the middle.
pub fn median(mut run: impl FnMut() -> Result<Cost>) -> Result<Cost> {
    let mut all = vec![run()?, run()?, run()?];
    all.sort_by(|a, b| a.wall_seconds.total_cmp(&b.wall_seconds));
    Ok(all.swap_remove(1))
}

/// A crate of its own that depends on this checkout's `hocap`.
pub fn new_crate(source: &str) -> Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    let hocap = crate::repository().join("hocap");
    let manifest = format!(
        "[package]\nname = \"measured\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n\
         [workspace]\n[dependencies]\nhocap = {{ path = {hocap:?} }}\n"
    );
    std::fs::write(folder.path().join("Cargo.toml"), manifest)?;
    std::fs::copy(crate::repository().join("Cargo.lock"), folder.path().join("Cargo.lock"))?;
    std::fs::write(folder.path().join("lib.rs"), source)?;
    Ok(folder)
}
