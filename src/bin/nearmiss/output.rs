//! All that the command writes. No invisible character but a line end gets out raw.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

/// How often the progress line is written. More often would only flicker, and slow the runs.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// The progress line is padded to this many columns, so that it covers the one before it.
const PROGRESS_WIDTH: usize = 40;

/// What a subcommand found, when it ran to its end.
pub enum Outcome {
    Fine,
    /// A rejection, a disagreement or a "no".
    Found,
}

/// Why a subcommand did not run to its end.
pub enum Stop {
    /// Nobody reads the output any more, as with `| head`. That is no error.
    ClosedPipe,
    /// Bad usage or a bad description, with the whole message.
    Mistake(String),
}

impl Stop {
    pub fn mistake(message: impl std::fmt::Display) -> Stop {
        Stop::Mistake(format!("error: {message}"))
    }

    pub fn file(action: &str, path: &Path, cause: impl std::fmt::Display) -> Stop {
        Stop::mistake(format_args!("cannot {action} {}: {cause}", path.display()))
    }
}

impl From<nearmiss::Error> for Stop {
    fn from(error: nearmiss::Error) -> Stop {
        let hint = match error.kind() {
            nearmiss::ErrorKind::Limit => "\n = help: on the command line, that is `--limit NAME=N`",
            nearmiss::ErrorKind::Undefined if error.to_string().contains("grammar.define(") => {
                "\n = help: on the command line, that is `--define NAME=PATTERN`"
            }
            _ => "",
        };
        Stop::Mistake(format!("{error}{hint}"))
    }
}

impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Stop {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            Stop::ClosedPipe
        } else {
            Stop::mistake(format_args!("cannot write the output: {cause}"))
        }
    }
}

/// The characters that a terminal acts on or does not show. The library's diagnostics have the same list.
static INVISIBLE: LazyLock<ClassUnicode> = LazyLock::new(|| {
    let class = r"[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\p{Noncharacter_Code_Point}]";
    match regex_syntax::parse(class).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => unreachable!("these are Unicode classes"),
    }
});

pub fn is_invisible(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_control();
    }
    let ranges = INVISIBLE.ranges();
    let index = ranges.partition_point(|range| range.end() < c);
    ranges.get(index).is_some_and(|range| range.start() <= c)
}

pub fn escape_invisible(text: &str, escape: impl Fn(char) -> String) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_invisible(c) {
            shown.push_str(&escape(c));
        } else {
            shown.push(c);
        }
    }
    shown
}

/// A text on one line, with Rust's escapes for its invisible characters.
pub fn one_line(text: &str) -> String {
    escape_invisible(text, |c| c.escape_default().to_string())
}

/// A value as JSON on one line. JSON lets most invisible characters stand raw, and has exact escapes for them.
pub fn json_line(value: &serde_json::Value) -> String {
    let escape = |c: char| {
        c.encode_utf16(&mut [0; 2])
            .iter()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect()
    };
    escape_invisible(&value.to_string(), escape)
}

/// A text with its line ends, and with escapes for all other invisible characters.
fn lines(text: &str) -> String {
    text.split('\n').map(one_line).collect::<Vec<_>>().join("\n")
}

pub fn print(text: &str) -> Result<(), Stop> {
    Ok(writeln!(io::stdout(), "{}", lines(text))?)
}

/// Prints the last words of a subcommand that found nothing wrong.
pub fn print_fine(text: &str) -> Result<Outcome, Stop> {
    print(text)?;
    Ok(Outcome::Fine)
}

/// Prints what comes with a finding, whose exit code stands even if nobody reads on.
pub fn print_finding(text: &str) -> Result<Outcome, Stop> {
    ignore_closed_pipe(print(text))?;
    Ok(Outcome::Found)
}

/// For output after which the exit code still matters.
pub fn ignore_closed_pipe(written: Result<(), Stop>) -> Result<(), Stop> {
    match written {
        Err(Stop::ClosedPipe) => Ok(()),
        other => other,
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn complain(text: &str) {
    _ = writeln!(io::stderr(), "{}", lines(text));
}

/// A count of runs on one line of a terminal, which is cleared at the end.
pub struct Progress {
    pub runs: usize,
    shown: Option<Instant>,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { runs: 0, shown: None }
    }

    pub fn count(&mut self, activity: &str) {
        self.runs += 1;
        let is_due = self.shown.is_none_or(|last| last.elapsed() > PROGRESS_INTERVAL);
        if is_due && io::stderr().is_terminal() {
            let line = format!("{activity}: run {}", self.runs);
            _ = write!(io::stderr(), "\r{line:<PROGRESS_WIDTH$}");
            self.shown = Some(Instant::now());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown.is_some() {
            _ = write!(io::stderr(), "\r{:PROGRESS_WIDTH$}\r", "");
        }
    }
}
