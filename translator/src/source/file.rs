//! Reads and parses one file, within the limits.

use std::path::Path;
use std::rc::Rc;

use proc_macro2::{Span, TokenStream};

use super::oversized;
use crate::diagnostic::{Diagnostic, Result};
use crate::text::{Location, Source, SourceFile};

const LARGEST_FILE: u64 = 16 << 20;

pub fn read(path: &Path, root: &Path) -> Result<Rc<SourceFile>> {
    let shown = path.strip_prefix(root).unwrap_or(path);
    let name = shown.display().to_string();
    let failed = |error: std::io::Error| Diagnostic::io("read", shown, &error);
    if std::fs::metadata(path).map_err(failed)?.len() > LARGEST_FILE {
        let limit = LARGEST_FILE >> 20;
        return Err(Diagnostic::error(format!("`{name}` is larger than the limit of {limit} MiB"))
            .help("split it into modules"));
    }
    let bytes = std::fs::read(path).map_err(failed)?;
    match std::str::from_utf8(&bytes) {
        Ok(text) => Ok(SourceFile::new(path, name, text)),
        Err(error) => {
            let message = format!("`{name}` is not valid UTF-8");
            let file = SourceFile::new(path, name, &String::from_utf8_lossy(&bytes));
            let start = error.valid_up_to() - file.offset_on_disk(0);
            let location = Location { file, bytes: start..start };
            Err(Diagnostic::error(message).located(location).help("save it as UTF-8"))
        }
    }
}

pub fn tokens(source: Source) -> Result<TokenStream> {
    let mut text = source.0.text.clone();
    if source.has_shebang() {
        text.replace_range(..2, "//");
    }
    let tokens: TokenStream = text.parse().map_err(|error: proc_macro2::LexError| {
        let message =
            "syntax error: a bracket, quote or comment is unbalanced, or a character is not Rust";
        Diagnostic::at(source.at(error.span()), message)
    })?;
    oversized::set_aside(tokens).map_err(|error| {
        Diagnostic::from_syn(source.at(Span::call_site()), &error).help(oversized::HELP)
    })
}

pub fn parse(source: Source, edition: u32) -> Result<syn::File> {
    let tokens = tokens(source)?;
    syn::parse2(if edition < 2018 { super::edition_2015::modernised(tokens) } else { tokens })
        .map_err(|error| Diagnostic::at(source.at(error.span()), format!("syntax error: {error}")))
}
