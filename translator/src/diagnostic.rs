//! Messages about the user's code, as rustc would print them and as Cargo would report them.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::{Value, json};

use crate::text::{Expansion, Location, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

fn span_json(at: &Location) -> Value {
    let (line, column) = at.file.position(at.bytes.start);
    let (last_line, last_column) = at.file.position(at.bytes.end);
    let text = at.file.line(line);
    let end = if last_line == line { last_column } else { text.chars().count() + 1 };
    json!({
        "file_name": at.file.name,
        "byte_start": at.file.offset_on_disk(at.bytes.start),
        "byte_end": at.file.offset_on_disk(at.bytes.end),
        "line_start": line, "line_end": last_line,
        "column_start": column, "column_end": last_column,
        "is_primary": true, "label": null, "expansion": null,
        "suggested_replacement": null, "suggestion_applicability": null,
        "text": [{ "text": text, "highlight_start": column, "highlight_end": end }],
    })
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub location: Option<Location>,
    pub notes: Vec<String>,
    pub help: Option<Box<str>>,
}

pub type Result<T> = std::result::Result<T, Diagnostic>;

/// Longer lines are not quoted: the reader could not find the place in them.
const LONGEST_QUOTED_LINE: usize = 2000;

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, message, location: None, notes: Vec::new(), help: None }
    }

    pub fn at(site: Site, message: impl Into<String>) -> Self {
        let problem = Self::error(message).located(site.location());
        match site.outermost_expansion() {
            Some(Expansion { name, call, .. }) => {
                problem.note(format!("in the expansion of `{name}!` at {}", call.location()))
            }
            None => problem,
        }
    }

    /// For Rust that the translator does not take. It always says what to do instead.
    pub fn unsupported(site: Site, what: impl std::fmt::Display, instead: &str) -> Self {
        Self::at(site, format!("hocap cannot translate {what}")).help(instead)
    }

    pub fn from_syn(site: Site, error: &syn::Error) -> Self {
        Self::at(site.with(error.span()), error.to_string())
    }

    pub fn io(action: &str, path: &std::path::Path, error: &std::io::Error) -> Self {
        Self::error(format!("cannot {action} `{}`: {error}", path.display()))
    }

    pub fn located(mut self, location: Location) -> Self {
        self.location = Some(location);
        self
    }

    pub fn warning(mut self) -> Self {
        self.severity = Severity::Warning;
        self
    }

    pub fn informative(mut self) -> Self {
        self.severity = Severity::Note;
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into().into());
        self
    }

    /// Diagnostics with one key say the same thing, and keys sort in source order.
    pub fn key(&self) -> (Option<(String, usize)>, String) {
        let place = self.location.as_ref().map(|at| (at.file.name.clone(), at.bytes.start));
        (place, self.message.clone())
    }

    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        if let Some(Location { file, bytes }) = &self.location {
            let (line, column) = file.position(bytes.start);
            let (text, start) = (file.line(line), file.line_start(line));
            group = if text.len() > LONGEST_QUOTED_LINE {
                group.element(Origin::path(file.name.as_str()).line(line).char_column(column))
            } else {
                let within = |offset: usize| (offset - start).min(text.len());
                let marked = AnnotationKind::Primary.span(within(bytes.start)..within(bytes.end));
                let snippet = Snippet::source(text).path(file.name.as_str()).line_start(line);
                group.element(snippet.annotation(marked))
            };
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(printable(note)));
        let help = self.help.iter().map(|help| Level::HELP.message(printable(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group.elements(notes).elements(help)])
    }

    fn level(&self) -> String {
        format!("{:?}", self.severity).to_lowercase()
    }

    /// As in Cargo's `short` format.
    pub fn one_line(&self) -> String {
        let place = self.location.as_ref().map(|Location { file, bytes }| {
            let (line, column) = file.position(bytes.start);
            format!("{}:{line}:{column}: ", file.name)
        });
        let first = self.message.lines().next().unwrap_or_default();
        printable(&format!("{}{}: {first}", place.unwrap_or_default(), self.level()))
    }

    /// The `message` of a `compiler-message`.
    pub fn json(&self, rendered: &str) -> Value {
        let child = |level: &str, message: &str| json!({ "message": message, "code": null, "level": level, "spans": [], "children": [], "rendered": null });
        let notes = self.notes.iter().map(|note| child("note", note));
        let help = self.help.iter().map(|help| child("help", help));
        json!({
            "$message_type": "diagnostic",
            "message": self.message,
            "code": null,
            "level": self.level(),
            "spans": self.location.iter().map(span_json).collect::<Vec<_>>(),
            "children": notes.chain(help).collect::<Vec<_>>(),
            "rendered": format!("{rendered}\n"),
        })
    }
}

/// Keeps text from a user's file from steering the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

/// Sorts into source order, and says each thing once.
pub fn tidy(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_cached_key(Diagnostic::key);
    diagnostics.dedup_by_key(|diagnostic| diagnostic.key());
    diagnostics
}
