//! What is said at once, because the process may not live to give a report.

use std::io::{self, Write};
use std::path::Path;

use crate::agree::saved;
use crate::diagnostic::visible_lines;
use crate::engine::{Engine, octets};
use crate::error::Result;
use crate::request::Units;

/// How a notice names an agreement and its inputs.
#[derive(Clone)]
pub(super) struct Names {
    pub(super) title: String,
    pub(super) units: Units,
    /// The description and the test function, since the notices of parallel tests share one stream.
    pub(super) test: String,
}

impl Names {
    pub(super) fn of(engine: &dyn Engine) -> Names {
        let title = engine.title();
        let test = match std::thread::current().name() {
            None | Some("main") => format!("the test of {title}"),
            Some(function) => format!("the test of {title} in {function}"),
        };
        Names {
            title,
            units: engine.units(),
            test,
        }
    }
}

/// An input as Rust writes it.
pub(super) fn literal(input: &[u8], units: Units) -> String {
    match (units, str::from_utf8(input)) {
        (Units::Chars, Ok(text)) => format!("{text:?}"),
        _ => octets::literal(input),
    }
}

/// Saves an input for good and prints it under a headline, with where it went.
pub(super) fn save_and_print(headline: &str, input: &[u8], units: Units, file: Option<&Path>) -> Result<()> {
    let outcome = file.map_or(Ok(()), |file| saved::keep(file, input, None));
    let note = match (file, &outcome) {
        (None, _) => String::new(),
        (Some(file), Ok(())) => format!("\n    note: saved in {}", file.display()),
        (Some(_), Err(error)) => format!("\n    note: not saved; {}", error.message()),
    };
    print(&format!("{headline}\n   input: {}{note}", literal(input, units)));
    outcome
}

/// The test harness captures `eprintln!` and loses it with the process, so this writes to the stream itself.
pub(super) fn print(notice: &str) {
    // A line of progress may still be open.
    let lines = visible_lines(&format!("\nnearmiss: {notice}\n"));
    _ = io::stderr().write_all(lines.as_bytes());
}
