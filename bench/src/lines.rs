//! How much Rust, annotation and hand-written Coq each example has.

use std::collections::BTreeSet;
use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;

use syn::spanned::Spanned;
use syn::visit::{self, Visit};

use crate::{Result, files, heading, repository};

/// A name, its files or folders under `src/`, and those under `proofs/<crate>/`.
type Example = (&'static str, &'static str, &'static str);

/// A title, the package's folder, and its examples.
const GROUPS: &[(&str, &str, &[Example])] = &[
    (
        "the queues",
        "queues",
        &[
            ("two-lock queue", "two_lock", "TwoLockQueue"),
            ("lock-free queues", "lock_free cc_free node", "LockFreeQueue CcFreeQueue ends"),
            ("their specification, and its textbook form", "queue", "slides"),
        ],
    ),
    (
        "their clients",
        "examples",
        &[("clients, and closed theorems", "clients", "clients closed ledger")],
    ),
    ("the segmented queue", "queues", &[("segmented queue", "segmented", "SegmentedQueue blocks")]),
    (
        "the published locks",
        "published",
        &[(
            "spin's mutexes, `TryLock` and `OnceBox`",
            "spin_mutex ticket_mutex try_lock once_box",
            "spin try_lock once_cell hocap_published",
        )],
    ),
    (
        "`ArrayQueue`",
        "published",
        &[("crossbeam's `ArrayQueue`", "array_queue", "crossbeam_queue")],
    ),
    (
        "the Iris lecture notes",
        "examples",
        &[
            ("counters", "counter", "Counter Monotone Fractional counter_mod monotone tally"),
            ("spin lock and bag", "raw_lock bag", "RawLock CoarseBag"),
            ("message passing", "message_passing", "Channel Relay message_passing"),
            ("stack with helping", "helping", "Offer Mailbox HelpingStack"),
            ("cell", "cell", "SharedCell cell"),
        ],
    ),
    (
        "the others",
        "examples",
        &[
            ("Treiber's stack", "treiber", "TreiberStack"),
            ("linked queue behind one lock", "linked_queue", "LinkedQueue"),
            ("reference counter", "ref_counted", "Counted ref_counted ownership"),
            ("CLH lock", "clh_lock", "ClhLock clh_lock handover"),
            ("ring buffer with two ends", "spsc", "Spsc Producer Consumer spsc_mod slots"),
            ("contracts, a mutex, an atomic", "automatic", "automatic Extremes Permits"),
            (
                "six outlines",
                "outlines/spin_lock outlines/ticket_lock outlines/peterson outlines/rw_lock outlines/ref_count outlines/ring",
                "",
            ),
            ("ticket lock client", "outlines/ticket_client", "Account outlines ticket"),
        ],
    ),
];

/// Lines of annotations, and of tests.
#[derive(Default)]
struct Marked {
    annotations: BTreeSet<usize>,
    tests: BTreeSet<usize>,
}

fn lines_of(node: &impl Spanned) -> RangeInclusive<usize> {
    let span = node.span();
    span.start().line..=span.end().line
}

impl Visit<'_> for Marked {
    fn visit_attribute(&mut self, attribute: &syn::Attribute) {
        let first = &attribute.path().segments[0].ident;
        if ["hocap", "creates", "atomically", "waits", "takes", "gives"]
            .iter()
            .any(|name| first == name)
        {
            self.annotations.extend(lines_of(attribute));
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if call.path.segments[0].ident == "hocap" {
            self.annotations.extend(lines_of(call));
        }
    }

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        match module.ident == "tests" {
            true => self.tests.extend(lines_of(module)),
            false => visit::visit_item_mod(self, module),
        }
    }
}

/// Lines of code and of annotations, without blank lines, comments and tests.
fn rust_lines(path: &Path) -> Result<[usize; 2]> {
    let (text, mut marked, mut counts) = (fs::read_to_string(path)?, Marked::default(), [0; 2]);
    marked.visit_file(&syn::parse_file(&text)?);
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        if !line.is_empty() && !line.starts_with("//") && !marked.tests.contains(&number) {
            counts[usize::from(marked.annotations.contains(&number))] += 1;
        }
    }
    Ok(counts)
}

/// Specification and proof lines by `coqwc`.
fn coq_lines(path: &Path) -> Result<usize> {
    let printed = String::from_utf8(Command::new("coqwc").arg(path).output()?.stdout)?;
    let numbers = printed.lines().last().unwrap_or_default().split_whitespace().take(2);
    numbers.map(|number| Ok(number.parse::<usize>()?)).sum()
}

pub fn run() -> Result<()> {
    let root = repository();
    let mut generate = Command::new("cargo");
    generate.args("run -q -p cargo-hocap -- hocap generate --workspace --skeleton=".split(' '));
    let skeletons = String::from_utf8(generate.current_dir(&root).output()?.stdout)?;
    // A file that is still its skeleton has no hand-written line; any other counts whole.
    let is_edited =
        |path: &PathBuf| fs::read_to_string(path).is_ok_and(|it| !skeletons.contains(&it));
    let proofs = ["coq/proofs", "published/coq/proofs"].map(|it| files(&root.join(it), ".v"));
    let mut uncounted: BTreeSet<PathBuf> = proofs.concat().into_iter().filter(is_edited).collect();
    heading(&["example", "Rust", "annotations", "hand-written Coq"]);
    for (title, package, examples) in GROUPS {
        let mut totals = [0; 3];
        for (name, rust, coq) in *examples {
            let below = |folder: String, names: &str, ending: &str| -> Vec<PathBuf> {
                let each = |name: &str| [name.to_string(), format!("{name}{ending}")];
                names
                    .split_whitespace()
                    .flat_map(each)
                    .flat_map(|it| files(&root.join(&folder).join(it), ending))
                    .collect()
            };
            let mut counts = [0; 3];
            for path in below(format!("{package}/src"), rust, ".rs") {
                let [code, annotations] = rust_lines(&path)?;
                (counts[0], counts[1]) = (counts[0] + code, counts[1] + annotations);
            }
            let proofs = match *package {
                "published" => "published/coq/proofs".into(),
                _ => format!("coq/proofs/hocap_{package}"),
            };
            for path in below(proofs, coq, ".v") {
                counts[2] += if uncounted.remove(&path) { coq_lines(&path)? } else { 0 };
            }
            println!("| {name} | {} | {} | {} |", counts[0], counts[1], counts[2]);
            totals = std::array::from_fn(|column| totals[column] + counts[column]);
        }
        if examples.len() > 1 {
            let [code, annotations, coq] = totals;
            println!("| **in all, {title}** | **{code}** | **{annotations}** | **{coq}** |");
        }
    }
    if uncounted.is_empty() {
        Ok(())
    } else {
        Err(format!("no example claims {uncounted:?}").into())
    }
}
