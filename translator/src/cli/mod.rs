//! The command line.

mod check;
mod doctor;
mod eval;
mod generate;
mod reasons;
mod report;
mod reporter;
mod rustc;
mod standing;
mod verify;
mod watch;

use std::process::ExitCode;

use clap::Parser;
use include_dir::Dir;

use crate::assets::Assets;
use crate::diagnostic::{self, Diagnostic};
use crate::project::{self, KeptLockfile, Selection, Workspace};
use crate::toolchain;
pub use reporter::Reporter;

/// Room for the recursion that the limits on nesting allow. It is only reserved, but a cap on
/// memory counts it, so the first that can be had is taken.
const STACKS: [usize; 3] = [2 << 30, 512 << 20, 64 << 20];

#[derive(Parser)]
#[command(name = "cargo-hocap", bin_name = "cargo hocap", version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reporter: Reporter,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write the programs and statements, and a skeleton for each new obligation
    Generate(generate::Options),
    /// Look for counterexamples, without Coq
    Check(check::Options),
    /// Generate, build the proofs, audit them, and say what is proved
    Verify(verify::Options),
    /// Run the translation of functions without parameters in Iris's interpreter
    Eval {
        /// A path from the crate's root, such as `order::operands`
        #[arg(required = true)]
        paths: Vec<String>,
    },
    /// Write an HTML page of the last verdict
    Report,
    /// Say what is installed, what is missing, and how to get it
    Doctor,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success = 0,
    /// Something is open, failed, refuted or stale.
    NotProved = 1,
    Refused = 2,
}

/// Problems that end the run.
struct Refusal(Vec<Diagnostic>);

impl From<Diagnostic> for Refusal {
    fn from(problem: Diagnostic) -> Self {
        Self(vec![problem])
    }
}

impl From<Vec<Diagnostic>> for Refusal {
    fn from(problems: Vec<Diagnostic>) -> Self {
        Self(problems)
    }
}

type Outcome = Result<Exit, Refusal>;

struct Session {
    assets: Assets,
    workspace: Workspace,
    reporter: Reporter,
}

pub fn main(templates: &'static Dir, support: &'static Dir) -> ExitCode {
    if let Some(exit) = toolchain::run_as_z3().or_else(project::run_as_wrapper) {
        return exit;
    }
    // Cargo passes the subcommand's name first.
    let words =
        std::env::args_os().enumerate().filter(|(index, word)| *index != 1 || word != "hocap");
    let arguments = Arguments::parse_from(words.map(|(_, word)| word));
    arguments.reporter.install();
    let has_room = |size: &usize| thread_with(*size).spawn(|| ()).is_ok_and(|it| it.join().is_ok());
    let Some(stack) = STACKS.into_iter().find(has_room) else {
        arguments.reporter.diagnostic(&Diagnostic::error("there is no memory for a stack"));
        return ExitCode::from(Exit::Refused as u8);
    };
    let worker = thread_with(stack).spawn(move || {
        let mut reporter = arguments.reporter.clone();
        run(arguments, &mut reporter, templates, support).unwrap_or_else(|Refusal(problems)| {
            diagnostic::tidy(problems).iter().for_each(|problem| reporter.diagnostic(problem));
            Exit::Refused
        })
    });
    ExitCode::from(worker.ok().and_then(|worker| worker.join().ok()).unwrap_or(Exit::Refused) as u8)
}

fn run(
    arguments: Arguments,
    reporter: &mut Reporter,
    templates: &'static Dir,
    support: &'static Dir,
) -> Outcome {
    let mut session = || {
        let workspace = Workspace::find(&arguments.selection)?;
        reporter.origin = workspace.origin();
        Ok::<_, Diagnostic>(Session {
            assets: Assets::new(templates, support)?,
            workspace,
            reporter: reporter.clone(),
        })
    };
    match &arguments.command {
        Command::Generate(options) => {
            let keep = || KeptLockfile::of(&arguments.selection);
            let _lockfile = options.writes_nothing().then(keep).transpose()?;
            generate::run(&session()?, options)
        }
        Command::Check(options) => check::run(&session()?, options),
        Command::Verify(options) if options.watch => watch::run(&session()?),
        Command::Verify(options) => verify::run(&session()?, options),
        Command::Eval { paths } => eval::run(&session()?, paths),
        Command::Report => report::run(&session()?),
        Command::Doctor => Ok(doctor::run(&arguments.reporter)),
    }
}

impl Session {
    /// From the current folder, if it is below it.
    fn shown(&self, path: &std::path::Path) -> String {
        std::env::current_dir()
            .ok()
            .and_then(|here| path.strip_prefix(here).ok())
            .unwrap_or(path)
            .display()
            .to_string()
    }
}

fn thread_with(stack: usize) -> std::thread::Builder {
    std::thread::Builder::new().stack_size(stack)
}
