//! How long a new user waits for a counterexample, and for a first proof.

use std::fs;
use std::process::Stdio;
use std::time::Instant;

use crate::process::{cost, hocap, new_crate};
use crate::proofs::yardstick;
use crate::{Result, heading, repository, target};

const MISTAKES: [&str; 5] =
    ["overflow", "off_by_one", "LostUpdate", "WrongSpecification", "true_but_hard"];

const FIRST_CONTRACT: &str = "\
#[hocap::requires(low <= high)]
#[hocap::ensures(low <= result && result <= high)]
pub fn middle(low: u32, high: u32) -> u32 { low + (high - low) / 2 }
";

pub fn run() -> Result<()> {
    let (unit, built) = (yardstick()?, target().join("measured"));
    let row =
        |what: &str, seconds: f64| println!("| {what} | {seconds:.2} | {:.2} |", seconds / unit);
    let source = fs::read_to_string(repository().join("translator/tests/fixtures/mistakes.rs"))?;
    let folder = new_crate(&source)?;
    heading(&["from an edit to the answer", "seconds", "yardsticks"]);
    for name in MISTAKES {
        let after_edit = |edit: usize| -> Result<f64> {
            fs::write(folder.path().join("lib.rs"), format!("{source}// {name} {edit}\n"))?;
            let mut check = hocap(folder.path(), &format!("check {name}"));
            check.env("CARGO_TARGET_DIR", &built).stdout(Stdio::null()).stderr(Stdio::null());
            let start = Instant::now();
            match check.status()?.code() {
                Some(0 | 1) => Ok(start.elapsed().as_secs_f64()),
                _ => Err(format!("{check:?} failed").into()),
            }
        };
        let mut times: Vec<f64> = (0..5).map(after_edit).collect::<Result<_>>()?;
        times.sort_by(f64::total_cmp);
        row(&format!("`check {name}`"), times[2]);
    }
    fs::write(folder.path().join("lib.rs"), FIRST_CONTRACT)?;
    let mut verify = hocap(folder.path(), "verify");
    verify.env("CARGO_TARGET_DIR", &built).env("DUNE_CACHE", "disabled");
    row("the tutorial's first `verify`, in CPU time", cost(&mut verify)?.cpu_seconds);
    Ok(())
}
