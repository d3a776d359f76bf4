//! One file of text, and places in it.

mod expansion;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::Span;

pub use expansion::{Expansion, Fragment, Hygiene, Origin};

const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    /// As messages show it: relative to the workspace.
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
    skipped: usize,
}

impl SourceFile {
    pub fn new(path: &Path, name: String, text: &str) -> Rc<Self> {
        let body = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        let breaks = body.match_indices('\n').map(|(offset, _)| offset + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        let skipped = text.len() - body.len();
        Rc::new(Self { path: path.into(), name, text: body.into(), line_starts, skipped })
    }

    /// Line and column, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|start| *start <= offset);
        let before = self.text.get(self.line_start(line)..offset).unwrap_or_default();
        (line, before.chars().count() + 1)
    }

    pub fn line_start(&self, line: usize) -> usize {
        self.line_starts.get(line - 1).copied().unwrap_or(self.text.len())
    }

    pub fn line(&self, line: usize) -> &str {
        self.text[self.line_start(line)..self.line_start(line + 1)].trim_end_matches(['\n', '\r'])
    }

    pub fn offset_on_disk(&self, offset: usize) -> usize {
        offset + self.skipped
    }
}

/// A file of Rust.
#[derive(Clone, Copy, Debug)]
pub struct Source(pub &'static Rc<SourceFile>);

impl Source {
    pub fn new(file: Rc<SourceFile>) -> Self {
        Self(Box::leak(Box::new(file)))
    }

    pub fn at(self, span: Span) -> Site {
        Site { source: self, span }
    }

    pub fn has_shebang(self) -> bool {
        self.0.text.strip_prefix("#!").is_some_and(|rest| !rest.trim_start().starts_with('['))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub source: Source,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(Option<*const SourceFile>, usize);

impl Site {
    pub fn with(self, span: Span) -> Self {
        Self { span, ..self }
    }

    /// Two tokens differ in this even if a macro has copied both from one.
    pub fn identity(self) -> Identity {
        match expansion::find(self.span) {
            Some((number, _)) => Identity(None, number),
            None => Identity(Some(Rc::as_ptr(self.source.0)), self.span.byte_range().start),
        }
    }

    /// Sorts the tokens of one function as they are read.
    pub fn order(self) -> (usize, usize) {
        let in_file = self.outermost_expansion().map_or(self, |outermost| outermost.call);
        (in_file.span.byte_range().start, expansion::find(self.span).map_or(0, |it| it.0))
    }

    pub fn location(self) -> Location {
        let Self { source, span } = self.written();
        let file = source.0.clone();
        let clamp = |offset: usize| file.text.floor_char_boundary(offset);
        let bytes = span.byte_range();
        Location { bytes: clamp(bytes.start)..clamp(bytes.end), file }
    }

    /// The line that this is on, without its indentation.
    pub fn quote(self) -> &'static str {
        self.written().source.0.line(self.location().line()).trim()
    }
}

/// A range of bytes in a file.
#[derive(Clone, Debug)]
pub struct Location {
    pub file: Rc<SourceFile>,
    pub bytes: Range<usize>,
}

impl Location {
    pub fn line(&self) -> usize {
        self.file.position(self.bytes.start).0
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}:{}", self.file.name, self.line())
    }
}
