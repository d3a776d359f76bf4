//! How `generate` grows with the code that it reaches.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use crate::process::{Cost, cost, hocap, median, new_crate};
use crate::{Result, heading, target};

const PRELUDE: &str = "\
use std::sync::{Mutex, atomic::{AtomicU64, Ordering::SeqCst}};
macro_rules! events {
    ($name:ident { $($variant:tt)* }) => { pub enum $name { $($variant)* Reset } };
}
macro_rules! larger {
    ($only:expr) => { $only };
    ($first:expr, $($rest:expr),+) => {{ let first = $first; first.max(larger!($($rest),+)) }};
}
";

/// Fifty lines, all of them reached. `@` stands for a number.
const BLOCK: &str = "\
pub struct Counter@<T> {
    count: AtomicU64,
    last: Mutex<Option<T>>,
}
events! {
    Event@ {
        Add(u64), Halve { times: u32 },
    }
}
impl<T> Counter@<T> {
    fn new() -> Self {
        Self { count: AtomicU64::new(@), last: Mutex::new(None) }
    }
    fn next(seen: u64, event: &Event@) -> Option<u64> {
        match event {
            Event@::Add(n) if *n < 1000 => seen.checked_add(*n),
            Event@::Add(_) => None,
            Event@::Halve { times } => {
                let mut value = seen;
                for _ in 0..*times {
                    value /= 2;
                }
                Some(value)
            }
            Event@::Reset => Some(0),
        }
    }
    fn apply(&self, event: Event@, tag: T) -> Option<u64> {
        loop {
            let seen = self.count.load(SeqCst);
            let next = Self::next(seen, &event)?;
            if self.count.compare_exchange(seen, next, SeqCst, SeqCst).is_ok() {
                *self.last.lock().unwrap() = Some(tag);
                return Some(next);
            }
        }
    }
}
#[hocap::requires(n < 100)]
#[hocap::ensures(result >= n)]
pub fn client@(n: u64) -> u64 {
    let counter = Counter@::new();
    let first = counter.apply(Event@::Add(n), Box::new(1u8)).unwrap_or(0);
    let second = counter.apply(Event@::Halve { times: 2 }, Box::new(2)).map_or(0, |it| it + 1);
    if first < second {
        counter.apply(Event@::Reset, Box::new(3));
    }
    let larger = larger!(first, second, 1);
    larger!(larger, n)
}
";

const CALLER: &str = "\
#[hocap::translate]
#[hocap::assume(seq_cst)]
pub fn room() -> usize { heapless::spsc::Queue::<u8, 4>::new().capacity() }
";

fn source(lines: usize) -> String {
    let blocks = (0..lines / BLOCK.lines().count()).map(|n| BLOCK.replace('@', &n.to_string()));
    PRELUDE.to_string() + &blocks.collect::<String>()
}

fn generate(folder: &Path) -> Result<Cost> {
    median(|| {
        let _ = fs::remove_dir_all(folder.join("coq"));
        cost(hocap(folder, "generate").env("CARGO_TARGET_DIR", target().join("measured")))
    })
}

pub fn run() -> Result<()> {
    growth()?;
    println!();
    dependencies()
}

/// The same crate with large published crates that it does not use, and then with a call into one.
fn dependencies() -> Result<()> {
    let folder = new_crate(&source(10_000))?;
    let append = |file: &str, text: &str| {
        fs::OpenOptions::new().append(true).open(folder.path().join(file))?.write_all(text.as_ref())
    };
    heading(&["10,000 lines", "`generate`, s", "ratio"]);
    let mut alone = None;
    for (what, dependencies, code) in [
        ("alone", "", ""),
        ("with clap, syn and tera, not reached", "clap = \"4\"\nsyn = \"3\"\ntera = \"2\"\n", ""),
        ("and with one call into heapless", "heapless = \"0.9\"\n", CALLER),
    ] {
        append("Cargo.toml", dependencies)?;
        append("lib.rs", code)?;
        let seconds = generate(folder.path())?.wall_seconds;
        println!("| {what} | {seconds:.2} | {:.2} |", seconds / *alone.get_or_insert(seconds));
    }
    Ok(())
}

fn growth() -> Result<()> {
    heading(&["lines", "`generate`, s", "peak MB", "`cargo check`, s", "ratio", "growth"]);
    let mut smallest = None;
    for lines in [10_000, 100_000] {
        let source = source(lines);
        let folder = new_crate(&source)?;
        let mut cargo = Command::new("cargo");
        cargo.args(["check", "--quiet"]).current_dir(&folder);
        cargo.env("CARGO_INCREMENTAL", "0").env("CARGO_TARGET_DIR", target().join("measured"));
        let check = median(|| {
            fs::write(folder.path().join("lib.rs"), &source)?;
            cost(&mut cargo)
        })?;
        let generate = generate(folder.path())?;
        let (seconds, check) = (generate.wall_seconds, check.wall_seconds);
        println!(
            "| {lines} | {seconds:.2} | {:.0} | {check:.2} | {:.2} | {:.1} |",
            generate.peak_megabytes,
            seconds / check,
            seconds / *smallest.get_or_insert(seconds)
        );
    }
    Ok(())
}
