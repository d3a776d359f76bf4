//! Random well-typed programs, each run natively and under `eval`.
//!
//! `HOCAP_FUZZ_PROGRAMS` says how many, and `HOCAP_FUZZ_SEED` gives the seed of the first. The seed
//! alone decides a program and its edition, so a failure can be run again on its own.

mod closure;
mod collection;
mod control;
#[expect(dead_code, reason = "the rest is for the fixed programs")]
#[path = "../differential/mod.rs"]
mod differential;
mod expr;
mod generator;
mod macros;
mod pattern;
mod random;
mod scalar;
mod scope;
mod setting;
mod statement;
mod types;

use std::fmt::Write;
use std::sync::Mutex;

use differential::Package;
use setting::setting;

const EDITIONS: [u32; 4] = [2015, 2018, 2021, 2024];

/// How many programs share a run of rustc and of Coq.
const BATCH: usize = 500;

#[derive(Default)]
struct Tally {
    panics: u64,
    failures: Vec<u64>,
}

fn compare(edition: u32, seeds: &[u64], tally: &Mutex<Tally>) {
    let mut root = String::from("#[macro_use]\nmod prelude;\n");
    seeds.iter().for_each(|seed| writeln!(root, "pub mod seed{seed};").unwrap());
    let package = Package::new(edition, "", &root);
    package.write("src/prelude.rs", include_str!("prelude.rs"));
    for seed in seeds {
        package.write(format!("src/seed{seed}.rs"), &generator::program(*seed, edition));
    }
    let paths: Vec<String> = seeds.iter().map(|seed| format!("seed{seed}::run")).collect();
    let (native, translated) = (package.native(&paths), package.eval(&paths));
    let mut tally = tally.lock().unwrap();
    eprint!("{}", translated.diagnostics);
    for (seed, path) in seeds.iter().zip(&paths) {
        let (expected, found) = (native.of(path), translated.of(path));
        tally.panics += u64::from(expected == "panic");
        if expected != found {
            let program = generator::program(*seed, edition);
            eprintln!("seed {seed}, edition {edition}: Rust gives {expected}, `eval` {found}");
            eprintln!("{program}");
            tally.failures.push(*seed);
        }
    }
}

#[test]
fn generated_programs_agree_with_rustc() {
    let (first, count) = (setting("HOCAP_FUZZ_SEED", 0), setting("HOCAP_FUZZ_PROGRAMS", 300));
    let tally = Mutex::new(Tally::default());
    std::thread::scope(|scope| {
        for (rest, edition) in (0..).zip(EDITIONS) {
            let seeds: Vec<u64> = (first..first + count).filter(|it| it % 4 == rest).collect();
            let tally = &tally;
            scope.spawn(move || seeds.chunks(BATCH).for_each(|it| compare(edition, it, tally)));
        }
    });
    let Tally { panics, failures } = tally.into_inner().unwrap();
    println!("{count} programs from seed {first}: {panics} panic, {} disagree", failures.len());
    assert!(failures.is_empty(), "set HOCAP_FUZZ_SEED to one of {failures:?} to run it again");
    // A panic hides everything else that a program does.
    assert!(count < 100 || panics < count / 5, "too many programs panic");
}
