//! A crate's files with text inserted, in a tree of links that leads to all other files.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::digest::digest;
use crate::project::normalised;
use crate::resolve::CrateId;
use crate::text::{Location, Site, Source, SourceFile};

/// Stands for the folder of the copy, which has a new name each time.
const TOP: &str = "\0";

/// The order of insertions at one place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    First,
    /// With the start of what it goes around.
    Closes(usize),
    Between,
    /// With the end of what it goes around, since the outermost comes first.
    Opens(Reverse<usize>),
}

struct File {
    original: Rc<SourceFile>,
    /// By place. Each text is with what it means if rustc objects to it.
    insertions: BTreeMap<(usize, Rank, String), Option<Diagnostic>>,
}

pub struct Copy {
    root: Source,
    /// By their paths without `..`.
    files: BTreeMap<PathBuf, File>,
}

/// What is at a place in the copy.
pub enum Origin<'a> {
    Inserted(Location, Option<&'a Diagnostic>),
    Original(Location),
}

impl Copy {
    pub fn new(program: &Program, krate: CrateId) -> Self {
        let krate = &program.crates[krate.0];
        let mut copy = Self { root: krate.root, files: BTreeMap::new() };
        for literal in &krate.absolute_paths {
            let Location { file, bytes } = literal.location();
            let quote = file.text[bytes.clone()].find('"').unwrap_or(0);
            copy.add(literal.source, bytes.start + quote + 1, Rank::Between, TOP.into(), None);
        }
        copy
    }

    fn add(
        &mut self,
        source: Source,
        at: usize,
        rank: Rank,
        text: String,
        doubt: Option<Diagnostic>,
    ) {
        let file = self.files.entry(normalised(&source.0.path));
        let file = file
            .or_insert_with(|| File { original: source.0.clone(), insertions: BTreeMap::new() });
        file.insertions.insert((at, rank, text), doubt);
    }

    pub fn insert_before(&mut self, site: Site, text: String, doubt: Option<Diagnostic>) {
        self.add(site.source, site.location().bytes.start, Rank::Between, text, doubt);
    }

    pub fn insert_after(&mut self, site: Site, text: String, doubt: Diagnostic) {
        self.add(site.source, site.location().bytes.end, Rank::Between, text, Some(doubt));
    }

    /// Passes the expression with these bytes to a function.
    pub fn pass_to(
        &mut self,
        function: &str,
        source: Source,
        bytes: Range<usize>,
        doubt: Diagnostic,
    ) {
        self.add(
            source,
            bytes.start,
            Rank::Opens(Reverse(bytes.end)),
            format!("{function}("),
            Some(doubt),
        );
        self.add(source, bytes.end, Rank::Closes(bytes.start), ")".into(), None);
    }

    pub fn add_attribute_of_crate(&mut self, text: String) {
        let original = &self.root.0.text;
        let start = if self.root.has_shebang() {
            original.find('\n').map_or(original.len(), |at| at + 1)
        } else {
            0
        };
        self.add(self.root, start, Rank::First, text, None);
    }

    pub fn append_to_root(&mut self, text: String) {
        self.add(self.root, self.root.0.text.len(), Rank::Opens(Reverse(0)), text, None);
    }

    pub fn fingerprint(&self) -> String {
        digest(self.files.values().map(|file| file.text(Path::new(""))))
    }

    /// Writes the copy below `top`, where each file has its absolute path. Returns its root file.
    pub fn write(&self, top: &Path) -> io::Result<PathBuf> {
        let inside = |path: &Path| {
            top.join(
                path.components()
                    .filter(|it| matches!(it, Component::Normal(_)))
                    .collect::<PathBuf>(),
            )
        };
        // A path with `..` in it must not pass through a link, which would lead out of the copy.
        let paths = self.files.values().flat_map(|file| file.original.path.ancestors().skip(1));
        let folders: BTreeSet<PathBuf> = paths.map(normalised).collect();
        folders.iter().try_for_each(|folder| fs::create_dir_all(inside(folder)))?;
        self.files.iter().try_for_each(|(path, file)| fs::write(inside(path), file.text(top)))?;
        for entry in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
            if !folders.contains(&entry.path()) && !self.files.contains_key(&entry.path()) {
                link(&entry.path(), &inside(&entry.path()))?;
            }
        }
        Ok(inside(&normalised(&self.root.0.path)))
    }

    /// Where the bytes of the copy below `top` come from.
    pub fn map<'a>(&'a self, top: &'a Path) -> Map<'a> {
        let layout = |file: &'a File| {
            let mut added = 0;
            let each = file.insertions.iter().map(|((at, _, text), doubt)| {
                let start = at + added;
                added += expanded(text, top).len();
                Insertion { bytes: start..at + added, at: *at, doubt: doubt.as_ref() }
            });
            (&file.original, each.collect())
        };
        Map { top, files: self.files.iter().map(|(path, file)| (&**path, layout(file))).collect() }
    }
}

struct Insertion<'a> {
    /// In the copy.
    bytes: Range<usize>,
    /// In the original.
    at: usize,
    doubt: Option<&'a Diagnostic>,
}

pub struct Map<'a> {
    top: &'a Path,
    files: BTreeMap<&'a Path, (&'a Rc<SourceFile>, Vec<Insertion<'a>>)>,
}

impl Map<'_> {
    pub fn origin(&self, path: &Path, byte: usize) -> Option<Origin<'_>> {
        let path = Path::new("/").join(normalised(path).strip_prefix(self.top).ok()?);
        let (file, insertions) = self.files.get(&*path)?;
        let place = |at: usize| Location { file: Rc::clone(file), bytes: at..at };
        let earlier = &insertions[..insertions.partition_point(|it| it.bytes.start <= byte)];
        Some(match earlier.last() {
            Some(last) if byte < last.bytes.end => Origin::Inserted(place(last.at), last.doubt),
            Some(last) => Origin::Original(place(last.at + byte - last.bytes.end)),
            None => Origin::Original(place(byte)),
        })
    }
}

fn expanded(text: &str, top: &Path) -> String {
    text.replace(TOP, &top.to_string_lossy())
}

impl File {
    fn text(&self, top: &Path) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for (at, _, inserted) in self.insertions.keys() {
            text += &self.original.text[done..*at];
            text += &expanded(inserted, top);
            done = *at;
        }
        text + &self.original.text[done..]
    }
}

#[cfg(unix)]
fn link(target: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

#[cfg(windows)]
fn link(target: &Path, link: &Path) -> io::Result<()> {
    match target.is_dir() {
        true => std::os::windows::fs::symlink_dir(target, link),
        false => std::os::windows::fs::symlink_file(target, link),
    }
}
