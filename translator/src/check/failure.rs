//! Why dune did not build a file. Only what is the file's own fault makes a proof `failed`.

use std::process::ExitStatus;

use super::{Checker, Finding, goals};
use crate::diagnostic::{Diagnostic, Result};

/// dune quotes its own file before an error that has no place.
fn is_news(line: &&str) -> bool {
    let is_quote = line.split_once(" | ").is_some_and(|(number, _)| number.parse::<u32>().is_ok());
    !is_quote && !line.starts_with("File \"dune\"")
}

/// dune keeps what one run of Coq prints together, so this is the file's own output, unless a file
/// that was built just before it has printed something too.
fn printed_before_error<'a>(log: &'a str, file: &str) -> &'a str {
    let before = log.rsplit_once(&format!("{file}\", line ")).map_or("", |(before, _)| before);
    before.rsplit("\nError").next().unwrap_or_default()
}

/// What stopped the build, if it says nothing of any proof.
pub fn of_the_machine(status: ExitStatus, log: &str) -> Option<Diagnostic> {
    let line_with = |text: &str| log.lines().find(|line| line.contains(text)).map(str::trim);
    let after = |text: &'static str| {
        log.split(text).skip(1).filter_map(|rest| rest.split_whitespace().next())
    };
    if let Some(line) = line_with("No space left on device").or(line_with("Disk quota exceeded")) {
        Some(Diagnostic::error("the disk is full").note(line))
    } else if !matches!(status.code(), Some(0 | 1)) {
        Some(
            Diagnostic::error(format!("dune was interrupted, and ended with {status}"))
                .help("run the command again"),
        )
    } else if let Some(signal) = after("got signal ").find(|name| !name.starts_with("XCPU")) {
        let signal = signal.trim_end_matches(|c: char| !c.is_alphanumeric());
        let problem = Diagnostic::error(format!(
            "Coq was killed by the signal {signal}, within its time limit"
        ));
        Some(problem.note("the machine may have run out of memory").help("run the command again"))
    } else {
        let target = after("Multiple rules generated for").next()?;
        let file = target.trim_start_matches("_build/default/").trim_end_matches(':');
        let message =
            format!("`{file}` in the output folder is in the way of the one that dune builds");
        Some(Diagnostic::error(message).help("delete what Coq has compiled beside your proofs"))
    }
}

impl Checker<'_> {
    pub(super) fn explain(&self, file: &str, log: &str) -> Result<Finding> {
        let place = |line| Some((file.to_string(), line));
        if let Some(reason) = self.sources.unreadable.get(file) {
            return Ok(Finding { message: reason.clone(), place: place(1), ..Finding::default() });
        }
        let own = log.split("File \"").filter_map(|report| {
            report.trim_start_matches("./").strip_prefix(file)?.strip_prefix("\", line ")
        });
        let Some((position, message)) =
            own.filter_map(|report| report.split_once(":\nError")).next()
        else {
            return self.explain_without_error(file, log);
        };
        let mut numbers =
            position.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok());
        let (line, column) = (numbers.next().unwrap_or(1), numbers.next().unwrap_or(0));
        // What other files print follows without a separator.
        let is_other =
            |line: &&str| line.trim_start().starts_with("coqc ") || line.starts_with("hocap-");
        let message = message
            .trim_start_matches([':', ' ', '\n'])
            .lines()
            .take_while(|line| !is_other(line))
            .collect::<Vec<_>>()
            .join("\n");
        Ok(Finding {
            message: message.trim().into(),
            label: None,
            place: place(line),
            goal: goals::before(self.folder, &self.coq, file, line, column),
            causes: goals::limits(printed_before_error(log, file)),
        })
    }

    fn explain_without_error(&self, file: &str, log: &str) -> Result<Finding> {
        // Later versions of dune read the imports of all files at once, and stop if one fails.
        let stopped = |other: &&String| log.contains(&format!("File \"{other}\",characters"));
        if let Some(other) = self.sources.unreadable.keys().find(stopped) {
            let mut finding = self.explain(other, log)?;
            finding.message.insert_str(0, "dune cannot read the imports of a file\n");
            return Ok(finding);
        }
        let said = log.trim().lines().filter(is_news).take(20).collect::<Vec<_>>().join("\n");
        let message = if log.contains("signal XCPU") {
            format!(
                "Coq was stopped: it may use {} s of CPU time for a file (`timeout` in `[package.metadata.hocap]`)\n\
                 this says nothing of the code; `run_to` in the proof shows which statement is slow",
                self.coq.timeout
            )
        } else if log.contains(file) {
            format!("dune did not build it: {said}")
        } else {
            let problem = Diagnostic::error(format!("dune stopped before it had built `{file}`"));
            return Err(if said.is_empty() {
                problem.help("run the command again")
            } else {
                problem.note(said)
            });
        };
        Ok(Finding { message, place: Some((file.into(), 1)), ..Finding::default() })
    }
}
