//! `cargo hocap`.

use std::process::ExitCode;

use include_dir::{Dir, include_dir};

// The trees are many small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

// Both folders are links, which `cargo package` follows.
static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");
static SUPPORT: Dir = include_dir!("$CARGO_MANIFEST_DIR/support");

fn main() -> ExitCode {
    cargo_hocap::main(&TEMPLATES, &SUPPORT)
}
