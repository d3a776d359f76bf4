//! What the command prints: for a person on standard error, for a program on standard output.

use std::io::Write;

use serde_json::{Value, json};

use crate::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Human,
    Json,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct Reporter {
    /// Output format
    #[arg(long, value_name = "FMT", global = true, default_value = "human")]
    message_format: Format,
    /// Colouring
    #[arg(long, value_name = "WHEN", global = true, default_value = "auto")]
    color: clap::ColorChoice,
    /// Print only what is wrong
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// The fields that say which package a `compiler-message` is about.
    #[arg(skip)]
    pub origin: serde_json::Map<String, Value>,
}

pub const GREEN: &str = "\x1b[1;32m";
pub const YELLOW: &str = "\x1b[1;33m";
pub const RED: &str = "\x1b[1;31m";
pub const PLAIN: &str = "\x1b[0m";

impl Reporter {
    pub fn install(&self) {
        match self.color {
            clap::ColorChoice::Auto => {}
            clap::ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            clap::ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        }
    }

    pub fn is_json(&self) -> bool {
        self.message_format == Format::Json
    }

    /// A reader that has gone away is no reason to stop half way.
    pub fn out(&self, line: impl std::fmt::Display) {
        let _ = writeln!(anstream::stdout(), "{line}");
    }

    pub fn err(&self, line: impl std::fmt::Display) {
        let _ = writeln!(anstream::stderr(), "{line}");
    }

    /// A line in Cargo's manner.
    pub fn status(&self, verb: &str, text: impl std::fmt::Display) {
        if !self.quiet {
            self.err(format_args!("{GREEN}{verb:>12}{PLAIN} {text}"));
        }
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) {
        if self.is_json() {
            let mut message = self.origin.clone();
            message.extend([
                ("reason".into(), json!("compiler-message")),
                ("message".into(), diagnostic.json()),
            ]);
            self.out(Value::Object(message));
        } else {
            self.err(format_args!("{}\n", diagnostic.render(true)));
        }
    }
}
