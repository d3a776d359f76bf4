//! Running rustc on the copy, and reading its messages as answers.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Output;

use cargo_metadata::diagnostic::{Diagnostic as Message, DiagnosticLevel, DiagnosticSpan};

use super::callees::{Call, MARK};
use super::copy::{Copy, Map, Origin};
use crate::core::Program;
use crate::diagnostic::{Diagnostic, Result};
use crate::project::Unit;

/// A value that is passed through a function is no constant any more, and lives less long. The
/// borrow checker's complaints about that come after all types and callees are decided.
const OF_BORROWS: [&str; 12] = [
    "E0492", "E0493", "E0499", "E0502", "E0503", "E0505", "E0506", "E0515", "E0521", "E0597",
    "E0716", "E0764",
];

const REPLACED_FLAGS: [&str; 6] =
    ["--cap-lints", "--emit", "--error-format", "--json", "--out-dir", "--remap-path-prefix"];

fn check(unit: &Unit, copy: &Copy, top: &Path, out: &Path) -> std::io::Result<Output> {
    let mut rustc = unit.invocation.command_without(unit.root(), &REPLACED_FLAGS);
    rustc.arg(copy.write(top)?).arg("--out-dir").arg(out);
    rustc.args([
        "--emit=metadata",
        "--error-format=json",
        "--cap-lints=allow",
        "--force-warn=deprecated",
    ]);
    rustc.stdin(std::process::Stdio::null()).output()
}

struct Answers<'a> {
    map: Map<'a>,
    messages: Vec<Message>,
}

impl Answers<'_> {
    fn origin(&self, span: &DiagnosticSpan, byte: u32) -> Option<Origin<'_>> {
        self.map.origin(Path::new(&span.file_name), byte as usize)
    }

    fn errors(&self) -> impl Iterator<Item = &Message> {
        let is_error =
            |it: &&Message| matches!(it.level, DiagnosticLevel::Error | DiagnosticLevel::Ice);
        self.messages.iter().filter(is_error).filter(|it| !it.spans.is_empty())
    }

    fn objection(&self, error: &Message) -> Diagnostic {
        // Where rustc blames an argument, it names the function beside it.
        let mut spans: Vec<&DiagnosticSpan> = error.spans.iter().collect();
        spans.sort_by_key(|span| span.byte_start);
        let origins: Vec<Origin> =
            spans.iter().filter_map(|span| self.origin(span, span.byte_start)).collect();
        let asked = origins.iter().find_map(|origin| match origin {
            Origin::Inserted(_, doubt) => *doubt,
            Origin::Original(_) => None,
        });
        asked.cloned().unwrap_or_else(|| {
            let mut problem =
                Diagnostic::error("rustc cannot confirm what hocap has inferred here");
            problem.location = origins
                .into_iter()
                .next()
                .map(|(Origin::Inserted(at, _) | Origin::Original(at))| at);
            problem
                .note(format!("of a copy with hocap's questions in it, it says: {}", error.message))
                .help("write the types out")
        })
    }

    fn uses(&self) -> Uses {
        let used = |message: &Message| {
            let mark = message.message.rsplit_once(MARK)?.1.to_string();
            let span = message.spans.iter().find(|span| span.is_primary)?;
            let ends = (self.origin(span, span.byte_start)?, self.origin(span, span.byte_end - 1)?);
            let (Origin::Original(first), Origin::Original(last)) = ends else { return None };
            Some(((last.file.name.clone(), last.bytes.start + 1), (first.bytes.start, mark)))
        };
        let mut uses = Uses::new();
        self.messages
            .iter()
            .filter_map(used)
            .for_each(|(end, it)| uses.entry(end).or_default().push(it));
        uses
    }
}

/// The uses of marked items, by their file and their end. Each has its start and its mark.
type Uses = BTreeMap<(String, usize), Vec<(usize, String)>>;

fn other_callee(program: &Program, call: &Call, uses: &Uses) -> Option<Diagnostic> {
    let file = &call.name.file.name;
    // rustc points at the name, or at the whole path.
    let ends = uses.range((file.clone(), call.name.bytes.end)..=(file.clone(), call.end));
    let found = ends.flat_map(|(_, all)| all).filter(|(start, _)| *start <= call.name.bytes.start);
    let marks: Vec<&String> = found.map(|(_, mark)| mark).collect();
    let agrees = match (call.is_marked, call.is_in_macro) {
        (true, false) => marks.contains(&&call.item.number().to_string()),
        (true, true) => marks.is_empty() || marks.contains(&&call.item.number().to_string()),
        (false, true) => true,
        // What a macro defines has only the mark of its crate, which has no number.
        (false, false) if program[call.item].site.is_expanded() => {
            marks.iter().all(|it| it.is_empty())
        }
        (false, false) => marks.is_empty(),
    };
    let message =
        format!("hocap takes this for `{}`, and rustc does not", program.title(call.item));
    let problem = Diagnostic::error(message).located(call.name.clone());
    (!agrees).then(|| {
        problem.help("write out what macros and included files define, or give the full path")
    })
}

pub fn disagreements(
    program: &Program,
    unit: &Unit,
    copy: &Copy,
    calls: &[Call],
    scratch: &Path,
) -> Result<Vec<Diagnostic>> {
    let failed =
        |error: std::io::Error| Diagnostic::io("check a copy of the crate in", scratch, &error);
    let folder = tempfile::tempdir_in(scratch).map_err(failed)?;
    let top = folder.path().join("copy");
    let output = check(unit, copy, &top, folder.path()).map_err(failed)?;
    let printed = String::from_utf8_lossy(&output.stderr);
    let messages = printed.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    let answers = Answers { map: copy.map(&top), messages };
    if !output.status.success()
        && (output.status.code() != Some(1) || answers.errors().next().is_none())
    {
        let message = format!("rustc ended with {} on a copy of the crate", output.status);
        return Err(Diagnostic::error(message).note(printed.trim()));
    }
    let is_of_borrows = |error: &&Message| {
        error.code.as_ref().is_some_and(|it| OF_BORROWS.contains(&it.code.as_str()))
    };
    let objections: Vec<Diagnostic> =
        answers.errors().filter(|it| !is_of_borrows(it)).map(|it| answers.objection(it)).collect();
    if !objections.is_empty() {
        // After an error, rustc may not have come to a call.
        return Ok(objections);
    }
    let uses = answers.uses();
    Ok(calls.iter().filter_map(|call| other_callee(program, call, &uses)).collect())
}
