//! Which strings are wanted, and the errors for a request that cannot be met.

mod gate;
mod lengths;

use std::sync::Arc;

pub(crate) use gate::{Gate, Steer};
pub(crate) use lengths::LengthRange;

use crate::automaton::{CharAutomaton, CharSet};
use crate::error::{Error, ErrorKind};
use crate::limits::{Limit, Limits};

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
    /// Those of a description whose texts may have any of these characters.
    pub(crate) fn of(universe: &CharSet) -> Units {
        if universe.contains(char::MAX) {
            Units::Chars
        } else {
            Units::Bytes
        }
    }

    pub(crate) fn all(self) -> CharSet {
        match self {
            Units::Chars => CharSet::all(),
            Units::Bytes => CharSet::range('\0', '\u{ff}'),
        }
    }

    fn can_hold(self, text: &str) -> bool {
        self == Units::Chars || text.chars().all(|c| u8::try_from(c).is_ok())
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
    /// A request without options.
    pub(crate) fn new(verdict: Verdict, limits: Limits) -> Request {
        Request {
            verdict,
            length_range: LengthRange::open(&limits),
            alphabet: None,
            uniform: false,
            limits,
        }
    }

    /// An automaton on the alphabet asked for.
    pub(crate) fn restrict(&self, machine: &Arc<CharAutomaton>) -> Arc<CharAutomaton> {
        match &self.alphabet {
            Some(set) => Arc::new(machine.restrict(set)),
            None => machine.clone(),
        }
    }

    /// The request as a noun phrase.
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
        let has_options = self.alphabet.is_some() || !self.length_range.is_unrestricted();
        let (reason, help) = match self.verdict {
            _ if has_options => ("", "widen `length` or `alphabet`"),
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

    /// The error for a search that found nothing and proved nothing.
    pub(crate) fn gave_up(&self) -> Error {
        let message = format!("gave up the search for a first {}; there may be one", self.wanted());
        Error::new(ErrorKind::GaveUp, message).help("widen `length` or `alphabet`, or give a string with `starting_at`")
    }
}
