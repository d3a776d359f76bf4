//! Finding Coq, dune and Z3, and starting them so that none outlives us or runs for ever.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use easy_smt::{Context, ContextBuilder};

use crate::diagnostic::{Diagnostic, Result};
use crate::digest;

pub const APT: &str = "sudo apt-get install coq libcoq-iris ocaml-dune z3";
pub const OPAM: &str = "opam install dune coq coq-iris coq-iris-heap-lang coq-iris-unstable";

pub fn find(name: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&folders)
        .map(|folder| folder.join(name).with_extension(std::env::consts::EXE_EXTENSION))
        .find(|path| path.is_file())
}

pub fn missing(what: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} is not installed")).help(format!(
        "on Debian or Ubuntu: {APT}\nelsewhere: {OPAM}\n`cargo hocap doctor` says more"
    ))
}

/// The first line that a program prints, if it runs.
pub fn first_line(mut command: Command) -> Option<String> {
    let output =
        command.stdin(Stdio::null()).output().ok().filter(|output| output.status.success())?;
    String::from_utf8_lossy(&output.stdout).lines().next().map(String::from)
}

pub fn version(program: &str) -> Option<String> {
    let mut command = Command::new(find(program)?);
    command.arg("--version");
    first_line(command)
}

pub fn dune_is_at_least(major: u32, minor: u32) -> bool {
    let number = |text: String| {
        text.split('.')
            .take(2)
            .map(|part| part.trim().parse::<u32>().unwrap_or(0))
            .collect::<Vec<_>>()
    };
    version("dune").is_some_and(|text| number(text) >= vec![major, minor])
}

/// From 3.21 on dune speaks of Rocq, and in 3.24 of nothing else.
pub fn dune_wants_rocq() -> bool {
    find("rocq").is_some() && dune_is_at_least(3, 21)
}

#[derive(Clone, Copy)]
pub enum Tool {
    Compiler,
    Toplevel,
    Dependencies,
}

#[derive(Clone)]
pub struct Coq {
    /// `coqc`, or `rocq`.
    pub program: PathBuf,
    is_rocq: bool,
    /// Seconds of CPU time for each process.
    pub timeout: u64,
}

impl Coq {
    pub fn find(timeout: u64) -> Result<Self> {
        let found =
            find("rocq").map(|program| (program, true)).or_else(|| Some((find("coqc")?, false)));
        found
            .map(|(program, is_rocq)| Self { program, is_rocq, timeout })
            .ok_or_else(|| missing("Coq"))
    }

    pub fn with_timeout(&self, timeout: u64) -> Self {
        Self { timeout, ..self.clone() }
    }

    pub fn command(&self, tool: Tool) -> Command {
        let (old, new) = match tool {
            Tool::Compiler => ("coqc", "compile"),
            Tool::Toplevel => ("coqtop", "repl"),
            Tool::Dependencies => ("coqdep", "dep"),
        };
        let mut command = Command::new(if self.is_rocq { &self.program } else { Path::new(old) });
        command.args(self.is_rocq.then_some(new)).stdin(Stdio::null());
        confine(&mut command, self.timeout, false);
        command
    }

    /// The folders that libraries are installed in.
    fn roots(&self) -> Vec<PathBuf> {
        let mut command = self.command(Tool::Compiler);
        command.arg("-where");
        let installed = first_line(command).map(|root| Path::new(&root).join("user-contrib"));
        let listed = ["COQPATH", "ROCQPATH"]
            .into_iter()
            .filter_map(std::env::var_os)
            .flat_map(|list| std::env::split_paths(&list).collect::<Vec<_>>());
        installed.into_iter().chain(listed).collect()
    }

    /// Whether a module, such as `iris.heap_lang.lang`, can be loaded.
    pub fn has(&self, module: &str) -> bool {
        self.roots().iter().any(|root| root.join(module.replace('.', "/") + ".vo").is_file())
    }

    /// Changes when Coq or an installed library does. What was built with one does not load with another.
    pub fn stamp(&self) -> String {
        let mut files = vec![self.program.canonicalize().unwrap_or_else(|_| self.program.clone())];
        self.roots().iter().for_each(|root| compiled_files(root, &mut files));
        files.sort();
        let describe = |file: &PathBuf| {
            let state = file.metadata().map(|it| (it.len(), it.modified().ok())).ok();
            format!("{} {state:?}", file.display())
        };
        digest::digest(files.iter().map(describe))
    }
}

fn compiled_files(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in std::fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()) {
        match path.extension() {
            Some(ending) if ending == "vo" => found.push(path),
            Some(_) => {}
            None => compiled_files(&path, found),
        }
    }
}

/// The first argument with which this program stands in for Z3.
const AS_Z3: &str = "--confined-z3";
/// For all the questions that one Z3 is asked.
const Z3_SECONDS: u64 = 600;

/// `None` if Z3 is not installed. The library that speaks to it cannot confine it, so it starts
/// this program, which does that and then becomes Z3.
pub fn z3(milliseconds_each: u32) -> io::Result<Option<Context>> {
    z3_for(milliseconds_each, Z3_SECONDS)
}

/// It ends after so many seconds of CPU time in all, since some of its work ignores `:timeout`.
pub fn z3_for(milliseconds_each: u32, seconds: u64) -> io::Result<Option<Context>> {
    let Some(program) = find("z3") else { return Ok(None) };
    let mut builder = ContextBuilder::new();
    builder.solver(std::env::current_exe()?).solver_args([
        AS_Z3.into(),
        program,
        seconds.to_string().into(),
    ]);
    let mut context = builder.build()?;
    context.set_option(":timeout", context.numeral(milliseconds_each))?;
    Ok(Some(context))
}

/// Runs Z3, if that is what this process was started for.
pub fn run_as_z3() -> Option<ExitCode> {
    let mut words = std::env::args_os().skip(1);
    words.next().filter(|first| first == AS_Z3)?;
    let mut z3 = Command::new(words.next()?);
    let seconds = words.next()?.to_str()?.parse().ok()?;
    confine(z3.args(["-smt2", "-in", "-memory:4096"]), seconds, false);
    #[cfg(unix)]
    let _ = std::os::unix::process::CommandExt::exec(&mut z3);
    #[cfg(not(unix))]
    let _ = z3.status();
    Some(ExitCode::FAILURE)
}

/// Limits the CPU time of the process and of each of its children, and ends it when we end.
/// One that `has_children` is asked to stop, so that it takes them along.
pub fn confine(command: &mut Command, seconds: u64, has_children: bool) {
    #[cfg(unix)]
    {
        let limit =
            |value: u64| libc::rlimit { rlim_cur: value, rlim_max: value.saturating_add(1) };
        let before_exec = move || {
            // SAFETY: these calls take plain values and pointers to live ones.
            unsafe {
                // A signal that our own parent ignores or blocks would not stop it.
                for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGXCPU] {
                    libc::signal(signal, libc::SIG_DFL);
                }
                libc::sigprocmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut());
                libc::setrlimit(libc::RLIMIT_CPU, &limit(seconds));
                libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
                #[cfg(target_os = "linux")]
                libc::prctl(
                    libc::PR_SET_PDEATHSIG,
                    if has_children { libc::SIGTERM } else { libc::SIGKILL },
                );
            }
            Ok(())
        };
        // SAFETY: the closure only makes system calls, which is allowed between fork and exec.
        unsafe { std::os::unix::process::CommandExt::pre_exec(command, before_exec) };
    }
}
