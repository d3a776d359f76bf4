//! What the command prints: for a person on standard error, for a program on standard output.

use std::io::Write;

use serde_json::{Value, json};

use crate::diagnostic::Diagnostic;

/// Cargo's formats. Those that refine `json` can be combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Human,
    Short,
    Json,
    JsonDiagnosticShort,
    JsonDiagnosticRenderedAnsi,
    JsonRenderDiagnostics,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct Reporter {
    /// Output format
    #[arg(long, value_name = "FMT", global = true, default_value = "human", value_delimiter = ',')]
    message_format: Vec<Format>,
    /// Colouring
    #[arg(long, value_name = "WHEN", global = true, default_value = "auto")]
    color: clap::ColorChoice,
    /// Print only what is wrong
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Show open goals as Coq has them
    #[arg(short, long, global = true)]
    pub verbose: bool,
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
        self.message_format.iter().any(|format| !matches!(format, Format::Human | Format::Short))
    }

    fn has(&self, format: Format) -> bool {
        self.message_format.contains(&format)
    }

    fn is_short(&self) -> bool {
        self.has(Format::Short) || self.has(Format::JsonDiagnosticShort)
    }

    fn renders_diagnostics(&self) -> bool {
        !self.is_json() || self.has(Format::JsonRenderDiagnostics)
    }

    /// The format in which Cargo has to give rustc's messages for `relay`.
    pub fn cargo_format(&self) -> &'static str {
        match (self.is_short(), self.has(Format::JsonDiagnosticRenderedAnsi)) {
            (false, false) => "json",
            (false, true) => "json-diagnostic-rendered-ansi",
            (true, false) => "json-diagnostic-short",
            (true, true) => "json-diagnostic-short,json-diagnostic-rendered-ansi",
        }
    }

    /// Passes on a `compiler-message` of rustc's. Only an editor is shown the warnings.
    pub fn relay(&self, message: &Value) {
        if !self.renders_diagnostics() {
            self.out(message);
        } else if message["message"]["level"] == "error" {
            self.err(message["message"]["rendered"].as_str().unwrap_or_default().trim_end());
        }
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
        let rendered = |colour: bool| match self.is_short() {
            true => diagnostic.one_line(),
            false => diagnostic.render(colour),
        };
        if self.renders_diagnostics() {
            let gap = if self.is_short() { "" } else { "\n" };
            return self.err(format_args!("{}{gap}", rendered(true)));
        }
        let mut message = self.origin.clone();
        let text = rendered(self.has(Format::JsonDiagnosticRenderedAnsi));
        message.extend([
            ("reason".into(), json!("compiler-message")),
            ("message".into(), diagnostic.json(&text)),
        ]);
        self.out(Value::Object(message));
    }
}
