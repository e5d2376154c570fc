//! The descriptions of targets in a DFA.
//!
//! A target is known by its description, so distinct targets must get distinct descriptions. That is why the name of
//! a state holds its number, and not only a text that leads to it.

use std::fmt::Display;

use once_cell::unsync::OnceCell;

use crate::automaton::{CharAutomaton, StateId, Symbol};
use crate::suite::Target;
use crate::suite::plain::DfaFiller;
use crate::suite::postman::Run;

/// How many of the last characters of its access the name of a state shows, so that a target fits on a line.
const SHOWN_CHARS: usize = 16;
/// The bytes reserved for the description of a run, so that most are built in one allocation.
const USUAL_RUN_BYTES: usize = 64;

/// A DFA with the names of its parts, and the characters that its paths are spelt with.
pub(super) struct Names<'a> {
    pub(super) dfa: &'a CharAutomaton,
    pub(super) filler: DfaFiller<'a>,
    /// By state, each made when it is first needed.
    states: Vec<OnceCell<String>>,
    /// By symbol.
    classes: Vec<String>,
}

impl<'a> Names<'a> {
    pub(super) fn new(dfa: &'a CharAutomaton, filler: DfaFiller<'a>) -> Names<'a> {
        Names {
            dfa,
            filler,
            states: vec![OnceCell::new(); dfa.automaton.len()],
            classes: dfa.alphabet.classes().iter().map(ToString::to_string).collect(),
        }
    }

    fn state(&self, state: StateId) -> &str {
        self.states[state.index()].get_or_init(|| self.describe_state(state))
    }

    fn describe_state(&self, state: StateId) -> String {
        // One character more than is shown tells whether the access is cut off.
        let backwards: Vec<char> = self
            .filler
            .steps_back(state)
            .take(SHOWN_CHARS + 1)
            .map(|step| step.c)
            .collect();
        if backwards.is_empty() {
            return "the start".to_owned();
        }
        let ellipsis = if backwards.len() > SHOWN_CHARS { "…" } else { "" };
        let shown: String = backwards.iter().take(SHOWN_CHARS).rev().collect();
        format!("state {} (after {ellipsis}{shown:?})", state.0)
    }

    pub(super) fn at(&self, state: StateId, what: impl Display) -> Target {
        Target::new(format!("{}: {what}", self.state(state)))
    }

    pub(super) fn run(&self, run: Run) -> Target {
        let mut description = String::with_capacity(USUAL_RUN_BYTES);
        description.push_str(self.state(run.from));
        let mut separator = ": ";
        for edge in run.edges {
            description.push_str(separator);
            description.push_str(&self.classes[edge.symbol.index()]);
            separator = ", ";
        }
        if run.ends_input {
            description.push_str(separator);
            description.push_str("the end");
        }
        Target::new(description)
    }

    /// The end of input at an accepting state.
    pub(super) fn end(&self, state: StateId) -> Target {
        self.run(Run {
            from: state,
            edges: &[],
            ends_input: true,
        })
    }

    /// The end of input at a state that does not accept.
    pub(super) fn early_end(&self, state: StateId) -> Target {
        self.at(state, "early end")
    }

    pub(super) fn wrong_class(&self, state: StateId, symbol: Symbol) -> Target {
        self.at(state, format_args!("wrong class {}", self.classes[symbol.index()]))
    }

    /// One character at a state, whether the state reads it or not.
    pub(super) fn character(&self, state: StateId, c: char) -> Target {
        self.at(state, format_args!("character {c:?}"))
    }

    /// One character, some steps after a state.
    pub(super) fn character_after(&self, state: StateId, steps: &[char], c: char) -> Target {
        let steps = String::from_iter(steps);
        self.at(state, format_args!("{steps:?}, then character {c:?}"))
    }
}
