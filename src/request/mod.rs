//! Which strings are wanted, and the errors for a request that cannot be met.

mod lengths;

use std::sync::Arc;

use crate::automaton::{CharAutomaton, CharSet};
use crate::error::{Error, ErrorKind};
use crate::limits::{Limit, Limits};
pub(crate) use lengths::LengthRange;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Accepted,
    Rejected,
}

impl Verdict {
    pub(crate) fn of(accepted: bool) -> Verdict {
        if accepted { Verdict::Accepted } else { Verdict::Rejected }
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Verdict::Accepted => "accepted",
            Verdict::Rejected => "rejected",
        }
    }
}

/// What a text is made of. A byte is the character of its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Units {
    Chars,
    Bytes,
}

impl Units {
    pub(crate) fn all(self) -> CharSet {
        if self == Units::Bytes {
            CharSet::range('\0', '\u{ff}')
        } else {
            CharSet::all()
        }
    }
}

/// Which strings are wanted.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) verdict: Verdict,
    pub(crate) length_range: LengthRange,
    pub(crate) alphabet: Option<CharSet>,
    pub(crate) uniform: bool,
    pub(crate) limits: Limits,
}

impl Request {
    pub(crate) fn new(verdict: Verdict, limits: Limits) -> Request {
        Request {
            verdict,
            length_range: LengthRange::open(&limits),
            alphabet: None,
            uniform: false,
            limits,
        }
    }

    /// Whether `text` has the length and the alphabet asked for.
    pub(crate) fn fits(&self, text: &str) -> bool {
        self.length_range.holds(text)
            && self
                .alphabet
                .as_ref()
                .is_none_or(|set| text.chars().all(|c| set.contains(c)))
    }

    pub(crate) fn restrict(&self, machine: &Arc<CharAutomaton>) -> Arc<CharAutomaton> {
        self.alphabet
            .as_ref()
            .map_or_else(|| machine.clone(), |set| Arc::new(machine.restrict(set)))
    }

    fn wanted(&self) -> String {
        let alphabet = self
            .alphabet
            .as_ref()
            .map_or(String::new(), |set| format!(" over the alphabet {set}"));
        format!(
            "{} string{}{alphabet}",
            self.verdict.word(),
            self.length_range.describe()
        )
    }

    /// The error for a request that is proved to have no answer.
    pub(crate) fn none(&self) -> Error {
        let (reason, help) = match self.verdict {
            _ if self.alphabet.is_some() || !self.length_range.describe().is_empty() => {
                ("", "widen `length` or `alphabet`")
            }
            Verdict::Accepted => (
                ": the language is empty",
                "look for parts of the description that exclude each other",
            ),
            Verdict::Rejected => (": the language holds every string", "narrow the description"),
        };
        Error::new(ErrorKind::Empty, format!("there is no {}{reason}", self.wanted())).help(help)
    }

    /// The same in a language whose strings have up to `longest` characters, which may be more than the limit.
    pub(crate) fn none_up_to(&self, longest: usize) -> Error {
        if !self.length_range.closed && longest > self.length_range.max {
            self.limits.exceeded(Limit::StringLength)
        } else {
            self.none()
        }
    }

    pub(crate) fn gave_up(&self) -> Error {
        Error::new(
            ErrorKind::GaveUp,
            format!("gave up the search for a first {}; there may be one", self.wanted()),
        )
        .help("widen `length` or `alphabet`, or give a string with `starting_at`")
    }
}
