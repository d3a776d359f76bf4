//! Asks the kernel whether a proof has the generated statement as its type, and no axiom under it.
//!
//! Modules are required and never imported, and every name is absolute, so a proof file cannot
//! change what a question means.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, PipeReader, Write};
use std::process::{Child, Stdio};

use super::{Item, Status, Verdict};
use crate::diagnostic::{Diagnostic, Result};
use crate::link::units::file_of;
use crate::output::disk::Folder;
use crate::toolchain::{Coq, Tool};

const UNFINISHED: &str = "hocap.support.tactics.hole.Unfinished";
const END: &str = "hocap_end_of_answer";

struct Toplevel {
    child: Child,
    answers: BufReader<PipeReader>,
    definitions: usize,
}

impl Toplevel {
    fn start(folder: &Folder, coq: &Coq) -> std::io::Result<Self> {
        let (reader, writer) = std::io::pipe()?;
        let mut command = coq.command(Tool::Toplevel);
        command
            .args(["-q", "-w", "-all", "-R", "_build/default", "hocap"])
            .current_dir(&folder.path);
        let child =
            command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
        Ok(Self { child, answers: BufReader::new(reader), definitions: 0 })
    }

    fn ask(&mut self, question: &str) -> std::io::Result<Vec<String>> {
        let input = self.child.stdin.as_mut().ok_or(std::io::ErrorKind::BrokenPipe)?;
        writeln!(input, "{question}\nLocate {END}.")?;
        let mut answer = Vec::new();
        for line in (&mut self.answers).lines() {
            let line = line?;
            if line.contains(END) {
                return Ok(answer);
            }
            let text = line
                .rsplit("Coq < ")
                .next()
                .and_then(|text| text.rsplit("Rocq < ").next())
                .unwrap_or_default();
            answer.extend(
                (!text.trim().is_empty() && !text.starts_with("Fetching opaque"))
                    .then(|| text.to_string()),
            );
        }
        let status = self.child.wait()?;
        let is_late = status.to_string().contains("XCPU");
        let advice = if is_late { "; the time limit may be too low" } else { "" };
        Err(std::io::Error::other(format!("it ended with {status} before it had answered{advice}")))
    }

    /// The name of a new constant with this type and value, or why Coq will not have it.
    fn define(
        &mut self,
        ty: &str,
        value: &str,
    ) -> std::io::Result<std::result::Result<String, String>> {
        self.definitions += 1;
        let name = format!("audit_{}", self.definitions);
        let answer = self.ask(&format!("Definition {name} : {ty} := {value}."))?;
        let error = answer
            .iter()
            .skip_while(|line| !line.starts_with("Error"))
            .map(|line| line.trim_start_matches("Error:").trim());
        Ok(if answer == [format!("{name} is defined")] {
            Ok(format!("Top.{name}"))
        } else {
            Err(error.collect::<Vec<_>>().join(" ").trim().into())
        })
    }

    /// What the constant rests on, unless that is nothing.
    fn assumptions(&mut self, name: &str) -> std::io::Result<Option<String>> {
        let answer = self.ask(&format!("Print Assumptions {name}."))?;
        Ok((answer != ["Closed under the global context"]).then(|| answer.join("\n")))
    }

    /// Walking Iris takes a second, so all are asked about at once, and one by one only if that finds something.
    fn are_closed(&mut self, names: &[&String]) -> std::io::Result<bool> {
        let value: String = names.iter().map(|name| format!("let _ := {name} in ")).collect();
        match self.define("True", &format!("{value}I"))? {
            Ok(all) => Ok(self.assumptions(&all)?.is_none()),
            Err(_) => Ok(false),
        }
    }

    fn check(&mut self, item: &Item) -> std::io::Result<std::result::Result<String, Verdict>> {
        let (proof, base) = (&item.obligation.proof, &item.obligation.base);
        let value = item
            .statement
            .derivation
            .as_ref()
            .map_or(format!("@{proof}"), |derivation| format!("@{derivation} (@{proof})"));
        let error = match self.define(&item.statement.statement.to_string(), &value)? {
            Ok(name) => return Ok(Ok(name)),
            Err(error) => error,
        };
        if self.define(&format!("forall _ : {UNFINISHED}, {base}"), &format!("@{proof}"))?.is_ok() {
            return Ok(Err(Verdict { status: Status::Open, findings: Vec::new() }));
        }
        let message = match self.define("_", &format!("@{proof}"))? {
            Ok(_) => format!("`{}` does not prove `{}`: {error}", proof.name, base.name),
            Err(_) => format!("the file has no `Lemma {} : {}`", proof.name, base.name),
        };
        Ok(Err(Verdict::new(Status::Failed, message, &file_of(&proof.module))))
    }

    fn audit(&mut self, items: &[Item]) -> std::io::Result<Vec<Verdict>> {
        for module in items.iter().flat_map(Item::modules).collect::<BTreeSet<_>>() {
            self.ask(&format!("Require {module}."))?;
        }
        // A file can set these for all who require it.
        self.ask(
            r#"Set Printing Width 78. Unset Silent. Set Warnings "-all". Unset Default Timeout."#,
        )?;
        let checked =
            items.iter().map(|item| self.check(item)).collect::<std::io::Result<Vec<_>>>()?;
        let all_closed = self.are_closed(&checked.iter().flatten().collect::<Vec<_>>())?;
        let mut verdicts = Vec::new();
        for (item, checked) in items.iter().zip(checked) {
            verdicts.push(match checked {
                Err(verdict) => verdict,
                Ok(name) if !all_closed && let Some(axioms) = self.assumptions(&name)? => {
                    Verdict::new(
                        Status::Open,
                        format!("the proof is admitted, or rests on an axiom\n{axioms}"),
                        &file_of(&item.obligation.proof.module),
                    )
                }
                Ok(_) => Verdict { status: Status::Proved, findings: Vec::new() },
            });
        }
        Ok(verdicts)
    }
}

impl Drop for Toplevel {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// An open verdict without findings is a proof that has holes.
pub fn audit(folder: &Folder, coq: &Coq, items: &[Item]) -> Result<Vec<Verdict>> {
    if items.is_empty() {
        return Ok(Vec::new());
    }
    // The limit is for one file, and this reads many.
    let coq = coq.with_timeout(coq.timeout.saturating_add(10 * items.len() as u64));
    let verdicts = Toplevel::start(folder, &coq).and_then(|mut toplevel| toplevel.audit(items));
    verdicts.map_err(|error| Diagnostic::error(format!("Coq could not audit the proofs: {error}")))
}
