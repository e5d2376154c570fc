//! The targets that a given text covers in a DFA.
//!
//! Transitions count only in an accepted text, because in a rejected one a recogniser could fail them unnoticed. A
//! rejected text counts for its first error.

use super::names::Names;
use super::{Role, paths, turns};
use crate::automaton::{CharAutomaton, Edge, StateId};
use crate::lexer::LongestMatch;
use crate::suite::{Coverage, Target, postman};

/// How many characters past the end of a token are searched for the error that stops the lexer. The bound keeps the
/// work linear in the length of the text.
const OVERSHOOT: usize = 256;
/// The most steps that a detour in `boundaries` has before the character that it tries.
const LONGEST_DETOUR: usize = 2;

pub(super) fn targets_of(names: &Names, role: Role, coverage: Coverage, text: &str) -> Vec<Target> {
    let mut found = Vec::new();
    let mut measure = |piece: &str| Reading::new(names.dfa, piece).list_targets(names, coverage, &mut found);
    if role != Role::Tokens || text.is_empty() {
        measure(text);
        return found;
    }
    // A lexer runs its DFA once for each token, and reads on past the token's end until it is stuck.
    let mut matcher = LongestMatch::new(names.dfa, text);
    let mut start = 0;
    while start < text.len() {
        let Some((_, end)) = matcher.longest(start) else {
            measure(&text[start..]);
            break;
        };
        let overshot_end = match text[end..].char_indices().nth(OVERSHOOT) {
            Some((offset, _)) => end + offset,
            None => text.len(),
        };
        measure(&text[start..end]);
        measure(&text[start..overshot_end]);
        start = end;
    }
    found
}

/// How far a DFA gets in a text.
struct Reading {
    chars: Vec<char>,
    /// An edge for each character before the first wrong one.
    path: Vec<Edge>,
    /// The state before each edge of the path, and the one after the last.
    states: Vec<StateId>,
    is_accepted: bool,
}

impl Reading {
    fn new(dfa: &CharAutomaton, text: &str) -> Reading {
        let chars: Vec<char> = text.chars().collect();
        let mut path = Vec::new();
        let mut state = StateId::START;
        let mut states = vec![state];
        for &c in &chars {
            let Some(symbol) = dfa.alphabet.symbol(c) else { break };
            let Some(target) = dfa.step(state, c) else { break };
            path.push(Edge { symbol, target });
            states.push(target);
            state = target;
        }
        Reading {
            is_accepted: path.len() == chars.len() && dfa.automaton.is_accepting(state),
            chars,
            path,
            states,
        }
    }

    fn last_state(&self) -> StateId {
        self.states[self.path.len()]
    }

    fn list_targets(&self, names: &Names, coverage: Coverage, found: &mut Vec<Target>) {
        match coverage {
            Coverage::Transitions { degree } if self.is_accepted => {
                found.extend(postman::runs(&self.path, degree).map(|run| names.run(run)));
            }
            Coverage::Errors if !self.is_accepted => found.push(self.error(names)),
            Coverage::Standard => self.list_standard_targets(names, found),
            _ => {}
        }
    }

    /// The first error of a rejected text. A character outside the alphabet has no class, and counts as the end.
    fn error(&self, names: &Names) -> Target {
        let wrong = self.chars.get(self.path.len());
        match wrong.and_then(|&c| names.dfa.alphabet.symbol(c)) {
            Some(symbol) => names.wrong_class(self.last_state(), symbol),
            None => names.early_end(self.last_state()),
        }
    }

    fn list_standard_targets(&self, names: &Names, found: &mut Vec<Target>) {
        if self.is_accepted {
            let branches = self.branches(names.dfa);
            for at in 0..self.chars.len() {
                self.list_character(names, at, found);
            }
            found.push(names.end(self.last_state()));
            found.extend(postman::runs(&branches, turns::DEGREE).map(|run| names.run(run)));
        } else {
            found.push(self.error(names));
            let wrong_at = self.path.len();
            if wrong_at < self.chars.len() {
                self.list_character(names, wrong_at, found);
            }
        }
    }

    /// The path with the first class of each branch for its symbols, which is how the suite names branches.
    fn branches(&self, dfa: &CharAutomaton) -> Vec<Edge> {
        let mut branches = self.path.clone();
        for (edge, &from) in branches.iter_mut().zip(&self.states) {
            edge.symbol = paths::first_class(dfa, from, edge.target).unwrap_or(edge.symbol);
        }
        branches
    }

    /// Lists the character at index `at`: at its own state, and after each detour that leads there.
    fn list_character(&self, names: &Names, at: usize, found: &mut Vec<Target>) {
        let c = self.chars[at];
        found.push(names.character(self.states[at], c));
        let earliest = at.saturating_sub(LONGEST_DETOUR);
        for from in earliest..at {
            // A detour names its first step by the branch, and any other by the class.
            let mut detour = vec![names.filler.between(self.states[from], self.states[from + 1])];
            for edge in &self.path[from + 1..at] {
                detour.push(names.filler.member(edge.symbol));
            }
            found.push(names.character_after(self.states[from], &detour, c));
        }
    }
}
