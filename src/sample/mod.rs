//! Random strings: accepted ones by walking or deriving, and rejected ones by slipping once on the way.

mod derive;
mod grammar_miss;
mod mutation;
mod near_miss;
mod pool;
mod program;
mod rng;
mod sentences;
mod sink;
mod slip;
mod stack;
mod steps;
mod tokens;
mod trail;
mod uniform;
mod walk;
mod walker;
mod window;
mod wrong;

use std::sync::Arc;

pub(crate) use grammar_miss::GrammarMisses;
pub(crate) use rng::Rng;
pub(crate) use sentences::Sentences;
pub(crate) use tokens::TokenTexts;
pub(crate) use window::Window;

use crate::automaton::{CharSet, Machine};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;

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

/// Which strings are wanted.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) verdict: Verdict,
    pub(crate) window: Window,
    pub(crate) alphabet: Option<CharSet>,
    pub(crate) uniform: bool,
    pub(crate) limits: Limits,
}

impl Request {
    pub(crate) fn new(verdict: Verdict, limits: Limits) -> Request {
        Request { verdict, window: Window::open(&limits), alphabet: None, uniform: false, limits }
    }

    /// Whether `text` has the length and the alphabet asked for.
    pub(crate) fn fits(&self, text: &str) -> bool {
        self.window.holds(text) && self.alphabet.as_ref().is_none_or(|set| text.chars().all(|c| set.contains(c)))
    }

    pub(crate) fn restrict(&self, machine: &Arc<Machine>) -> Arc<Machine> {
        self.alphabet.as_ref().map_or_else(|| machine.clone(), |set| Arc::new(machine.restrict(set)))
    }

    fn wanted(&self) -> String {
        let alphabet = self.alphabet.as_ref().map_or(String::new(), |set| format!(" over the alphabet {set}"));
        format!("{} string{}{alphabet}", self.verdict.word(), self.window.describe())
    }

    /// The error for a request that is proved to have no answer.
    pub(crate) fn none(&self) -> Error {
        let (reason, help) = match self.verdict {
            _ if self.alphabet.is_some() || !self.window.describe().is_empty() => ("", "widen `length` or `alphabet`"),
            Verdict::Accepted => {
                (": the language is empty", "look for parts of the description that exclude each other")
            }
            Verdict::Rejected => (": the language holds every string", "narrow the description"),
        };
        Error::new(ErrorKind::Empty, format!("there is no {}{reason}", self.wanted())).help(help)
    }

    pub(crate) fn gave_up(&self) -> Error {
        Error::new(ErrorKind::GaveUp, format!("gave up the search for a first {}; there may be one", self.wanted()))
            .help("widen `length` or `alphabet`, or give a string with `starting_at`")
    }
}

/// The string being drawn, and buffers that the next draw can use again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub(crate) text: String,
    /// The accepted string that a rejected one was made from.
    base: String,
    trail: trail::Trail,
    record: derive::Record,
}

/// One way to draw strings.
pub(crate) trait Draw: Send + Sync {
    /// Makes one attempt. On success `draft.text` has the right verdict, alphabet and length.
    fn attempt(&self, rng: &mut Rng, window: Window, draft: &mut Draft) -> bool;
}

/// Whether a few attempts from a fixed seed show that a way of drawing will do on its own.
pub(crate) fn succeeds_often(draw: &dyn Draw, request: &Request) -> bool {
    let (mut rng, mut draft) = (Rng::new(0), Draft::default());
    (0..24).filter(|_| draw.attempt(&mut rng, request.window, &mut draft)).nth(2).is_some()
}

/// Uses `second` for `share` percent of the attempts, and whenever `first` keeps failing.
pub(crate) struct Mixture {
    pub(crate) first: Box<dyn Draw>,
    pub(crate) second: Box<dyn Draw>,
    pub(crate) share: usize,
}

impl Draw for Mixture {
    fn attempt(&self, rng: &mut Rng, window: Window, draft: &mut Draft) -> bool {
        (!rng.percent(self.share) && (0..4).any(|_| self.first.attempt(rng, window, draft)))
            || self.second.attempt(rng, window, draft)
    }
}

/// A way to draw strings that never fails, because it has found some to fall back on.
pub(crate) struct Sampler {
    draw: Box<dyn Draw>,
    window: Window,
    /// Found from a fixed seed, so a draw depends on its own seed alone.
    found: Vec<String>,
}

impl Sampler {
    const FIRST_ATTEMPTS: usize = 2000;
    const ATTEMPTS: usize = 64;

    pub(crate) fn new(draw: Box<dyn Draw>, request: &Request) -> Result<Sampler> {
        let (mut rng, mut draft, mut found) = (Rng::new(0), Draft::default(), Vec::new());
        let attempts = Self::FIRST_ATTEMPTS.min(Self::ATTEMPTS.max(4_000_000 / (request.window.min + 1)));
        for tried in 1..=attempts {
            if draw.attempt(&mut rng, request.window, &mut draft) {
                found.push(draft.text.clone());
            }
            // Only where strings are rare will later draws lean on these.
            if found.len() * 8 >= tried {
                break;
            }
        }
        if found.is_empty() { Err(request.gave_up()) } else { Ok(Sampler { draw, window: request.window, found }) }
    }

    /// Leaves a string in `draft.text`. With a `size`, one that is no longer than that if it can be had.
    #[inline]
    pub(crate) fn draw(&self, rng: &mut Rng, size: Option<usize>, draft: &mut Draft) {
        let mut window = size.map_or(self.window, |size| self.window.capped(size));
        for _ in 0..Self::ATTEMPTS {
            if self.draw.attempt(rng, window, draft) {
                return;
            }
            while size.is_some() && window.max < self.window.max {
                if (0..8).any(|_| self.draw.attempt(rng, window, draft)) {
                    return;
                }
                window = self.window.capped(window.max + window.max / 4 + 1);
            }
        }
        draft.text.clone_from(rng.pick(&self.found));
    }
}

/// Draws from a regular language. `dfa` is asked for the minimal DFA only where nothing else will do.
pub(crate) fn regular(
    machine: &Arc<Machine>,
    dfa: impl Fn() -> Result<Arc<Machine>>,
    request: &Request,
) -> Result<Box<dyn Draw>> {
    let exact = || {
        let dfa = request.restrict(&dfa()?);
        Ok(if request.verdict == Verdict::Accepted { dfa } else { Arc::new(dfa.complement(&request.limits)?) })
    };
    Ok(match request.verdict {
        _ if request.uniform => Box::new(uniform::Uniform::new(exact()?, request)?),
        Verdict::Accepted => Box::new(walker::Walker::for_request(request.restrict(machine), request)?),
        Verdict::Rejected => near_miss::NearMisses::or_complement(request.restrict(machine), exact, request)?,
    })
}
