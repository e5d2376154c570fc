//! The code under test, as an agreement test sees it.

use super::report::Finding;
use crate::request::Verdict;

/// Runs the user's parser or lexer on texts in the form that the engine has them, and compares.
pub(super) trait Harness {
    /// Says what the code under test gave, if that is wrong for a text whose right verdict is `expected`.
    fn run(&mut self, text: &str, expected: Verdict) -> Option<Mismatch>;

    /// What is right for a text, for the report.
    fn explain(&self, text: &str) -> Finding;
}

/// What the code under test did wrong.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Mismatch {
    /// It accepted a text that must be rejected.
    Accepts,
    /// It refused a text that must be accepted. The message is empty if the parser gives none.
    Refuses { message: String },
    /// A lexer gave other tokens. `difference` names the kinds where they first differ.
    Tokens { difference: String, seen: String },
    /// It gave no verdict, as when it panics. Shrinking keeps `cause` the same.
    Breaks { cause: String, seen: String },
}

impl Mismatch {
    /// What the code under test gave, for the report.
    pub(super) fn seen(&self) -> String {
        match self {
            Mismatch::Accepts => Verdict::Accepted.word().to_owned(),
            Mismatch::Refuses { message } if message.is_empty() => Verdict::Rejected.word().to_owned(),
            Mismatch::Refuses { message } => format!("{}: {message}", Verdict::Rejected.word()),
            Mismatch::Tokens { seen, .. } | Mismatch::Breaks { seen, .. } => seen.clone(),
        }
    }
}

/// What a parser says of one text.
pub(super) enum Answer {
    Accepted,
    /// With the parser's message, which may be empty.
    Refused(String),
    /// With the reason why there is no verdict.
    None(String),
}

impl Answer {
    pub(super) fn of_verdict(verdict: Result<bool, impl ToString>) -> Answer {
        match verdict {
            Ok(true) => Answer::Accepted,
            Ok(false) => Answer::Refused(String::new()),
            Err(problem) => Answer::None(problem.to_string()),
        }
    }

    pub(super) fn of_parse<T>(parse: Result<Result<T, impl ToString>, impl ToString>) -> Answer {
        match parse {
            Ok(Ok(_)) => Answer::Accepted,
            Ok(Err(message)) => Answer::Refused(message.to_string()),
            Err(problem) => Answer::None(problem.to_string()),
        }
    }
}

/// The harness of a parser.
pub(super) struct VerdictHarness<'a, S, F> {
    pub(super) subject: &'a S,
    pub(super) parser: F,
    pub(super) explain: fn(&S, &str) -> Finding,
}

impl<S, F: FnMut(&str) -> Answer> Harness for VerdictHarness<'_, S, F> {
    fn run(&mut self, text: &str, expected: Verdict) -> Option<Mismatch> {
        match ((self.parser)(text), expected) {
            (Answer::Accepted, Verdict::Accepted) | (Answer::Refused(_), Verdict::Rejected) => None,
            (Answer::Accepted, Verdict::Rejected) => Some(Mismatch::Accepts),
            (Answer::Refused(message), Verdict::Accepted) => Some(Mismatch::Refuses { message }),
            (Answer::None(seen), _) => Some(Mismatch::Breaks {
                cause: seen.clone(),
                seen,
            }),
        }
    }

    fn explain(&self, text: &str) -> Finding {
        (self.explain)(self.subject, text)
    }
}
