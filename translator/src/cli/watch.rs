//! `cargo hocap verify --watch`.

use std::path::Path;
use std::process::Command;
use std::sync::mpsc;
use std::time::Duration;

use notify::{EventKind, RecursiveMode, Watcher};

use super::{Outcome, Session};
use crate::diagnostic::Diagnostic;
use crate::toolchain::confine;

/// An editor's save is several events.
const SAVE: Duration = Duration::from_millis(150);

fn is_source(path: &Path, roots: &[std::path::PathBuf]) -> bool {
    let within = roots
        .iter()
        .filter_map(|root| path.strip_prefix(root).ok())
        .min_by_key(|rest| rest.components().count())
        .unwrap_or(path);
    let is_in = |names: &[&str]| {
        within.components().any(|part| names.iter().any(|name| part.as_os_str() == *name))
    };
    match path.extension().and_then(|ending| ending.to_str()) {
        Some("v") => is_in(&["proofs"]) && !is_in(&["_build"]),
        Some("rs" | "toml") => !within.starts_with("target"),
        _ => false,
    }
}

/// Each check is a process of its own, so a long session does not grow.
pub fn run(session: &Session) -> Outcome {
    let failed =
        |error: notify::Error| Diagnostic::error(format!("cannot watch the files: {error}"));
    let (sender, events) = mpsc::channel();
    let mut watcher = notify::recommended_watcher(sender).map_err(failed)?;
    let roots = session.workspace.folders()?;
    let is_change = |event: notify::Result<notify::Event>| {
        event.is_ok_and(|event| {
            let is_write = !matches!(event.kind, EventKind::Access(_));
            event.need_rescan()
                || is_write && event.paths.iter().any(|path| is_source(path, &roots))
        })
    };
    let program = std::env::current_exe()
        .map_err(|error| Diagnostic::io("find", Path::new("cargo-hocap"), &error))?;
    let mut unwatched: Vec<_> = roots.iter().collect();
    let mut watch_new_folders = || {
        unwatched
            .extract_if(.., |root| root.exists())
            .try_for_each(|root| watcher.watch(root, RecursiveMode::Recursive))
            .map_err(failed)
    };
    loop {
        watch_new_folders()?;
        let mut once = Command::new(&program);
        confine(
            once.args(std::env::args_os().skip(1).filter(|word| word != "--watch")),
            u64::MAX,
            true,
        );
        once.status().map_err(|error| Diagnostic::io("run", &program, &error))?;
        // The first run makes the output folder.
        watch_new_folders()?;
        session.reporter.status("Watching", "for changes; Ctrl-C ends");
        if !events.iter().any(is_change) {
            return Err(Diagnostic::error("the file watcher has stopped").into());
        }
        // Not until the events stop: every read of a watched file is one.
        std::thread::sleep(SAVE);
        events.try_iter().for_each(drop);
    }
}
