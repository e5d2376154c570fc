//! The crate's one error type.

use std::fmt;

use annotate_snippets::Level;

use crate::diagnostic::{Diagnostic, visible_lines};
use crate::evidence::Evidence;
use crate::source::{Position, Span};
use crate::warning::{Warning, WarningKind};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a description could not be read, or a question about it answered.
///
/// `Debug` prints the same diagnostic as `Display`, so `unwrap()` in a test shows the place and the remedy.
///
/// ```
/// use nearmiss::{ErrorKind, Language};
///
/// let error = Language::regex("ab(c").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!(error.position().unwrap().column(), 3);
/// ```
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Box<Diagnostic>,
    report: Option<Box<Report>>,
}

#[derive(Clone)]
struct Report {
    text: String,
    failures: Vec<Failure>,
    notes: Vec<String>,
    evidence: Evidence,
}

/// One cause of disagreement between a parser and its description, with a shrunk input. `Display` is its part of the report.
#[derive(Clone)]
pub struct Failure {
    bytes: Vec<u8>,
    text: String,
    description: String,
    cause: String,
    count: usize,
}

impl Failure {
    pub(crate) fn new(bytes: Vec<u8>, description: String, cause: String, count: usize) -> Failure {
        Failure {
            text: String::from_utf8_lossy(&bytes).into_owned(),
            bytes,
            description,
            cause,
            count,
        }
    }

    /// The shrunk input as text. For a language of bytes, what is not UTF-8 is replaced with U+FFFD.
    pub fn input(&self) -> &str {
        &self.text
    }

    /// The exact bytes of the shrunk input.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What the code under test does wrong, such as ``accepts `,` before `]` in `array` ``. The wording may change
    /// between releases.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// How many inputs showed this cause before the test stopped.
    pub fn count(&self) -> usize {
        self.count
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The cause of an [`Error`]. A description is the regex, token list or grammar that you gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The description is malformed.
    Syntax,
    /// The description or the request is well formed, but cannot be served.
    Unsupported,
    /// A rule that is needed is undefined, or given only in prose.
    Undefined,
    /// A file could not be read or written.
    Io,
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit,
    /// There is no string of the kind asked for.
    Empty,
    /// The search for a string gave up. There may be one.
    GaveUp,
    /// A parser disagrees with the description. See [`Error::failures`].
    Disagreement,
    /// An agreement test found no failure, but showed too little to pass. See [`Error::evidence`].
    Inconclusive,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error {
            kind,
            diagnostic: Box::new(Diagnostic::new(message)),
            report: None,
        }
    }

    /// Adds the report of an agreement test.
    pub(crate) fn with_report(
        self,
        text: String,
        failures: Vec<Failure>,
        notes: Vec<String>,
        evidence: Evidence,
    ) -> Error {
        Error {
            report: Some(Box::new(Report {
                text,
                failures,
                notes,
                evidence,
            })),
            ..self
        }
    }

    pub(crate) fn message(&self) -> &str {
        &self.diagnostic.message
    }

    /// What the first excerpt marks.
    pub(crate) fn place(&self) -> Option<&Span> {
        self.diagnostic.marks.first().map(|(span, _)| span)
    }

    /// A warning with the same excerpts and remedies.
    pub(crate) fn to_warning(&self, kind: WarningKind, message: String) -> Warning {
        let marks = self.diagnostic.marks.iter();
        let warning = marks.fold(Warning::new(kind, message), |warning, (span, label)| {
            warning.at(span, label)
        });
        self.remedies().iter().fold(warning, Warning::help)
    }

    pub(crate) fn remedies(&self) -> &[String] {
        &self.diagnostic.help
    }

    /// Adds an excerpt. The first one is the error's position.
    pub(crate) fn at(mut self, span: &Span, label: impl Into<String>) -> Error {
        self.diagnostic.marks.push((span.clone(), label.into()));
        self
    }

    /// Adds an excerpt that becomes the error's position.
    pub(crate) fn first_at(mut self, span: &Span, label: impl Into<String>) -> Error {
        self.diagnostic.marks.insert(0, (span.clone(), label.into()));
        self
    }

    /// Gives the error a place if it has none yet.
    pub(crate) fn or_at(self, span: &Span) -> Error {
        if self.diagnostic.marks.is_empty() {
            self.at(span, "")
        } else {
            self
        }
    }

    pub(crate) fn help(mut self, remedy: impl Into<String>) -> Error {
        self.diagnostic.help.push(remedy.into());
        self
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For a disagreement, one failure for each cause. Otherwise it is empty.
    pub fn failures(&self) -> &[Failure] {
        self.report.as_ref().map_or(&[], |report| &report.failures)
    }

    /// For a disagreement, what else its report says of the run, such as where the failures were saved.
    pub fn notes(&self) -> &[String] {
        self.report.as_ref().map_or(&[], |report| &report.notes)
    }

    /// For a disagreement or an inconclusive test, what had been tried when the test stopped.
    pub fn evidence(&self) -> Option<&Evidence> {
        self.report.as_ref().map(|report| &report.evidence)
    }

    /// The place in the description, if the error has one.
    pub fn position(&self) -> Option<Position> {
        self.diagnostic.position()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.diagnostic.render(Level::ERROR))?;
        self.report
            .iter()
            .try_for_each(|report| write!(f, "\n\n{}", visible_lines(&report.text)))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
