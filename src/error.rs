//! The crate's one error type.

use std::fmt;

use annotate_snippets::Level;

use crate::diagnostic::Diagnostic;
use crate::source::{Position, Span};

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
}

/// The cause of an [`Error`].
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
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, diagnostic: Box::new(Diagnostic::new(message)) }
    }

    /// Adds an excerpt. The first one is the error's position.
    pub(crate) fn at(mut self, span: &Span, label: impl Into<String>) -> Error {
        self.diagnostic.marks.push((span.clone(), label.into()));
        self
    }

    /// Gives the error a place if it has none yet.
    pub(crate) fn or_at(self, span: &Span) -> Error {
        if self.diagnostic.marks.is_empty() { self.at(span, "") } else { self }
    }

    pub(crate) fn help(mut self, remedy: impl Into<String>) -> Error {
        self.diagnostic.help.push(remedy.into());
        self
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The place in the description, if the error has one.
    pub fn position(&self) -> Option<Position> {
        self.diagnostic.position()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.diagnostic.render(Level::ERROR))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
