//! One file of text, and places in it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use hocap_syntax::limits;
use proc_macro2::{Span, TokenStream};

use crate::diagnostic::{Diagnostic, Location, Result};

const LARGEST_FILE: u64 = 16 << 20;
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

    pub fn read(path: &Path, root: &Path) -> Result<Rc<Self>> {
        let shown = path.strip_prefix(root).unwrap_or(path);
        let name = shown.display().to_string();
        let failed = |error: std::io::Error| Diagnostic::io("read", shown, &error);
        if std::fs::metadata(path).map_err(failed)?.len() > LARGEST_FILE {
            let limit = LARGEST_FILE >> 20;
            return Err(Diagnostic::error(format!(
                "`{name}` is larger than the limit of {limit} MiB"
            ))
            .help("split it into modules"));
        }
        let bytes = std::fs::read(path).map_err(failed)?;
        match std::str::from_utf8(&bytes) {
            Ok(text) => Ok(Self::new(path, name, text)),
            Err(error) => {
                let message = format!("`{name}` is not valid UTF-8");
                let file = Self::new(path, name, &String::from_utf8_lossy(&bytes));
                let start = error.valid_up_to() - file.skipped;
                let location = Location { file, bytes: start..start };
                Err(Diagnostic::error(message).located(location).help("save it as UTF-8"))
            }
        }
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

    pub fn tokens(self) -> Result<TokenStream> {
        let mut text = self.0.text.clone();
        if self.has_shebang() {
            text.replace_range(..2, "//");
        }
        let tokens: TokenStream = text.parse().map_err(|error: proc_macro2::LexError| {
            let message = "syntax error: a bracket, quote or comment is unbalanced, or a character is not Rust";
            Diagnostic::at(self.at(error.span()), message)
        })?;
        let site = self.at(Span::call_site());
        limits::SOURCE.check(&tokens).map_err(|error| {
            Diagnostic::from_syn(site, &error)
                .help("this is over hocap's limit; name some parts with `let`")
        })?;
        Ok(tokens)
    }

    pub fn parse(self) -> Result<syn::File> {
        syn::parse2(self.tokens()?).map_err(|error| {
            Diagnostic::at(self.at(error.span()), format!("syntax error: {error}"))
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub source: Source,
    pub span: Span,
}

impl Site {
    pub fn with(self, span: Span) -> Self {
        Self { span, ..self }
    }

    pub fn location(self) -> Location {
        let file = self.source.0.clone();
        let clamp = |offset: usize| file.text.floor_char_boundary(offset);
        let bytes = self.span.byte_range();
        Location { bytes: clamp(bytes.start)..clamp(bytes.end), file }
    }

    /// The line that this is on, without its indentation.
    pub fn quote(self) -> &'static str {
        self.source.0.line(self.location().line()).trim()
    }
}
