//! What is odd about a description that can still be used.

use std::fmt;

use annotate_snippets::Level;

use crate::diagnostic::Diagnostic;
use crate::source::{Position, Span};

/// Something in a description that is usable, but probably not what was meant.
///
/// `Display` and `Debug` both print the diagnostic with its excerpt.
#[derive(Clone)]
pub struct Warning {
    kind: WarningKind,
    diagnostic: Diagnostic,
    bears_on_labels: bool,
}

/// The cause of a [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A token's pattern matches the empty string.
    EmptyToken,
    /// A token loses to others on every text that it matches.
    ShadowedToken,
    /// A parser rule repeats a class of characters, each of which is then a token of its own.
    SplitToken,
    /// A rule is defined more than once, and its definitions are alternatives; or it has the name of a built-in.
    DuplicateRule,
    /// A rule has nothing on its right-hand side.
    EmptyRule,
    /// A rule or a class derives no string.
    NeverEnds,
    /// A rule is used but not defined, or a part is given only in prose.
    Undefined,
    /// The start rule does not reach a rule.
    Unreachable,
    /// A run can reach a rule of which no alternative applies.
    DeadEnd,
    /// One terminal of look-ahead does not decide a choice.
    Conflict,
    /// A part of the description has no effect on the language here, though it may have in its own tool.
    Ignored,
    /// Labels may be wrong, because something outside the grammar may change the tokens: an action or the
    /// `superClass` of an ANTLR lexer, a predicate that is only assumed to hold, or a callback, a tie or a `cfg` in a
    /// logos enum. In a LALRPOP grammar it is a fallible action, error recovery, a feature or an external lexer.
    /// In a PEG it is code that may fail, or an escape that may be a byte.
    UncertainLabels,
    /// An alternative of a PEG or a pest grammar can never match, because an earlier one matches wherever it would.
    ShadowedAlternative,
    /// A keyword can touch a name, or a name another, so the grammar most likely leaves out the white space between
    /// its tokens. See [`Grammar::skip`](crate::Grammar::skip).
    ImpliedWhiteSpace,
    /// Rules spell the bytes of UTF-8, which is right only for a
    /// [`byte_language`](crate::Grammar::byte_language).
    Octets,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: impl Into<String>) -> Warning {
        use WarningKind::*;
        Warning {
            kind,
            diagnostic: Diagnostic::new(message),
            bears_on_labels: matches!(
                kind,
                UncertainLabels | ImpliedWhiteSpace | Octets | EmptyRule | DuplicateRule
            ),
        }
    }

    /// For a warning that bears on labels here, though its kind does not always.
    pub(crate) fn bearing_on_labels(mut self) -> Warning {
        self.bears_on_labels = true;
        self
    }

    pub(crate) fn at(mut self, span: &Span, label: impl Into<String>) -> Warning {
        self.diagnostic.marks.push((span.clone(), label.into()));
        self
    }

    pub(crate) fn help(mut self, remedy: impl Into<String>) -> Warning {
        self.diagnostic.help.push(remedy.into());
        self
    }

    pub(crate) fn message(&self) -> &str {
        &self.diagnostic.message
    }

    /// For sorting. It is much cheaper than the position.
    pub(crate) fn offset(&self) -> Option<usize> {
        self.diagnostic.marks.first().map(|(span, _)| span.range.start)
    }

    /// What kind of warning this is.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// Whether the description may be read otherwise than it was meant, so that a string may be wrongly labelled as
    /// accepted or rejected. Reports and the command line show such a warning in full.
    pub fn bears_on_labels(&self) -> bool {
        self.bears_on_labels
    }

    /// The place in the description, if the warning has one.
    pub fn position(&self) -> Option<Position> {
        self.diagnostic.position()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.diagnostic.render(Level::WARNING))
    }
}

impl fmt::Debug for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
