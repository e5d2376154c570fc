//! All that the command writes. No control character but a line end gets out raw.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

pub enum Outcome {
    Fine,
    /// A rejection, a disagreement or a "no".
    Found,
}

pub enum Stop {
    ClosedPipe,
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
            nearmiss::ErrorKind::Undefined if error.position().is_some() => {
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

/// A text on one line, with Rust's escapes for its control characters.
pub fn one_line(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

fn lines(text: &str) -> String {
    text.split('\n').map(one_line).collect::<Vec<_>>().join("\n")
}

pub fn print(text: &str) -> Result<(), Stop> {
    Ok(writeln!(io::stdout(), "{}", lines(text))?)
}

/// Prints what comes with a finding, whose exit code stands even if nobody reads on.
pub fn print_finding(text: &str) -> Result<Outcome, Stop> {
    print(text)
        .or_else(|stop| if matches!(stop, Stop::ClosedPipe) { Ok(()) } else { Err(stop) })
        .map(|()| Outcome::Found)
}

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
        if self.shown.is_none_or(|last| last.elapsed() > Duration::from_millis(100)) && io::stderr().is_terminal() {
            _ = write!(io::stderr(), "\r{:<40}", format!("{activity}: run {}", self.runs));
            self.shown = Some(Instant::now());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown.is_some() {
            _ = write!(io::stderr(), "\r{:40}\r", "");
        }
    }
}
