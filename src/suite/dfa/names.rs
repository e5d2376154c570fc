//! Words for the parts of a DFA. A target is known by its name, so distinct targets must get distinct names.

use once_cell::unsync::OnceCell;

use crate::automaton::{CharAutomaton, Edge, StateId, Symbol};
use crate::suite::Target;

pub(super) struct Names<'a> {
    pub(super) dfa: &'a CharAutomaton,
    states: Vec<OnceCell<String>>,
    classes: Vec<String>,
}

impl<'a> Names<'a> {
    pub(super) fn new(dfa: &'a CharAutomaton) -> Names<'a> {
        Names {
            dfa,
            states: vec![OnceCell::new(); dfa.automaton.len()],
            classes: dfa.alphabet.classes().iter().map(ToString::to_string).collect(),
        }
    }

    /// A state's number, and the end of the simplest text that leads to it.
    fn state(&self, state: StateId) -> &str {
        const SHOWN: usize = 16;
        self.states[state.index()].get_or_init(|| {
            let parent = &self.dfa.shortest_paths().parent;
            let way = std::iter::successors(parent[state.index()], |edge| parent[edge.target.index()]);
            let tail: Vec<char> = way
                .take(SHOWN + 1)
                .map(|edge| self.dfa.alphabet.simplest(edge.symbol))
                .collect();
            let text: String = tail.iter().take(SHOWN).rev().collect();
            match tail.len() {
                0 => "the start".to_owned(),
                length => format!(
                    "state {} (after {}{text:?})",
                    state.0,
                    if length > SHOWN { "…" } else { "" }
                ),
            }
        })
    }

    pub(super) fn at(&self, state: StateId, what: impl std::fmt::Display) -> Target {
        Target::new(format!("{}: {what}", self.state(state)))
    }

    pub(super) fn run(&self, state: StateId, edges: &[Edge], ends: bool) -> Target {
        let mut name = String::with_capacity(64) + self.state(state);
        let classes = edges.iter().map(|edge| self.classes[edge.symbol.index()].as_str());
        for (index, class) in classes.chain(ends.then_some("the end")).enumerate() {
            name.extend([if index == 0 { ": " } else { ", " }, class]);
        }
        Target::new(name)
    }

    pub(super) fn wrong_class(&self, state: StateId, symbol: Symbol) -> Target {
        self.at(state, format_args!("wrong class {}", self.classes[symbol.index()]))
    }

    pub(super) fn early_end(&self, state: StateId) -> Target {
        self.at(state, "early end")
    }

    /// One character, some steps after a state.
    pub(super) fn character_after(&self, state: StateId, steps: &[char], c: char) -> Target {
        self.at(
            state,
            format_args!("{:?}, then character {c:?}", String::from_iter(steps)),
        )
    }

    /// One character at a state, whether the state reads it or not.
    pub(super) fn character(&self, state: StateId, c: char) -> Target {
        self.at(state, format_args!("character {c:?}"))
    }
}
