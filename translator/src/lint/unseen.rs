//! Annotations that no verdict covers: those in a macro that is not expanded, in an included file,
//! under a `cfg` that is off, or in a test, an example or a binary that is not built.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use crate::diagnostic::Diagnostic;
use crate::project::{Project, normalised};
use crate::source::{self, words};
use crate::text::Source;

/// Those that ask for a proof.
const CLAIMS: [&str; 5] = ["requires", "ensures", "spec", "verify", "outline"];

fn rust_files(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return Vec::from_iter(path.extension().filter(|it| *it == "rs").map(|_| path.into()));
    }
    let entries = std::fs::read_dir(path).into_iter().flatten().flatten();
    let inside = entries.filter(|it| it.file_type().is_ok_and(|kind| !kind.is_symlink()));
    let is_of_package = |path: &PathBuf| !path.join("Cargo.toml").exists();
    inside.map(|it| it.path()).filter(is_of_package).flat_map(|it| rust_files(&it)).collect()
}

/// Whether such an attribute may begin here. It spares most files a second lexing.
fn may_be_claim(text: &str) -> bool {
    let head = text.split(['(', ']']).next().unwrap_or_default();
    head.contains("/*") || head.contains("//") || CLAIMS.iter().any(|name| head.contains(name))
}

/// Where each such attribute begins.
fn claims(tokens: TokenStream, found: &mut Vec<Span>) {
    let mut hash = None;
    for token in tokens {
        if let TokenTree::Group(group) = &token {
            let attribute = hash.filter(|_| group.delimiter() == Delimiter::Bracket);
            let words = attribute.map(|_| words(group.stream())).unwrap_or_default();
            let name = words.iter().find(|word| *word != "hocap");
            match attribute {
                Some(start) if name.is_some_and(|it| CLAIMS.contains(&it.as_str())) => {
                    found.push(start)
                }
                _ => claims(group.stream(), found),
            }
        }
        hash =
            matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '#').then(|| token.span());
    }
}

pub fn warnings(project: &Project) -> Vec<Diagnostic> {
    let program = &project.program;
    let mut seen: BTreeSet<(PathBuf, usize)> = BTreeSet::new();
    for def in program.all().filter(|id| program[*id].annotations.any).map(|id| &program[id]) {
        let starts = def.attributes.iter().map(|it| def.site.with(it.pound_token.span).location());
        seen.extend(starts.map(|start| (normalised(&start.file.path), start.bytes.start)));
    }
    let files: BTreeSet<PathBuf> =
        project.sources.iter().flat_map(|path| rust_files(path)).collect();
    let mut all = Vec::new();
    for path in files.iter().map(|path| normalised(path)) {
        let is_unseen = |start: usize| !seen.contains(&(path.clone(), start));
        let file = source::read(&path, &project.workspace).ok().filter(|it| {
            it.text.contains("hocap")
                && it
                    .text
                    .match_indices('#')
                    .any(|(at, _)| is_unseen(at) && may_be_claim(&it.text[at..]))
        });
        let Some(source) = file.map(Source::new) else { continue };
        let mut found = Vec::new();
        source::tokens(source).into_iter().for_each(|tokens| claims(tokens, &mut found));
        found.retain(|start| is_unseen(start.byte_range().start));
        let Some(first) = found.first() else { continue };
        let mut problem = Diagnostic::at(source.at(*first), "this annotation is not verified").note(
            "it is in a macro that is not expanded, under a `cfg` that is off, or in no library or \
             binary of this build",
        );
        if found.len() > 1 {
            problem = problem.note(format!("the file has {} such annotations", found.len()));
        }
        all.push(problem);
    }
    all
}
