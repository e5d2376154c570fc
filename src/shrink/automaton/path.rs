//! The passes that follow a text's path through an automaton.
//!
//! A rejected text takes the path of the nearest accepted one, so it shrinks on both sides of its error.

use std::ops::Range;
use std::sync::Arc;

use super::route;
use crate::automaton::{CharAutomaton, StateId, order};
use crate::shrink::{Pass, Proposals, ShrinkDomain, Structure, Text, chunk, shared_ends, splice};

/// The longest text for the passes that search from every position.
const MEDIUM: usize = 64;

/// Steers by the machine that also gives the verdict.
pub(crate) struct AutomatonDomain(pub(crate) Arc<CharAutomaton>);

impl ShrinkDomain for AutomatonDomain {
    fn accepts(&self, text: &str) -> bool {
        self.0.accepts(text)
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        Arc::new(Path::new(&self.0, text))
    }

    fn cost(&self) -> usize {
        if self.0.is_deterministic() { 1 } else { 20 }
    }
}

pub(crate) struct Path {
    machine: Arc<CharAutomaton>,
    /// One more than the text has characters, or none if the language is empty.
    states: Vec<StateId>,
    /// The nearest accepted text, if the text is rejected.
    repaired: Option<Text>,
}

impl Path {
    pub(crate) fn new(machine: &Arc<CharAutomaton>, text: &[char]) -> Path {
        let (states, repaired) = machine.align(text).map(|found| (found.states, found.repaired)).unzip();
        Path {
            machine: machine.clone(),
            states: states.unwrap_or_default(),
            repaired: repaired.filter(|repaired| repaired != text),
        }
    }

    /// Whether the text from `at` on, read from `state`, meets its own path again or ends well.
    fn rejoins(&self, text: &[char], mut at: usize, mut state: StateId) -> bool {
        while state != self.states[at] {
            match text.get(at).map(|&c| self.machine.step(state, c)) {
                Some(Some(next)) => (state, at) = (next, at + 1),
                Some(None) => return false,
                None => return self.machine.automaton.is_accepting(state),
            }
        }
        true
    }

    /// The simplest way from `from` to the rest of the text at `to`.
    fn bridge(&self, text: &[char], from: StateId, to: usize, longest: usize) -> Option<Text> {
        if to == text.len() {
            return Some(self.machine.completion(from));
        }
        route::bridge(&self.machine, from, longest, |state| self.rejoins(text, to, state))
    }

    pub(crate) fn flatten(&self, text: &[char], range: Range<usize>) -> Text {
        let mut flat = text.to_vec();
        for at in range {
            let edges = self.machine.automaton.edges(self.states[at]).iter();
            let mut parallel = edges
                .filter(|edge| edge.target == self.states[at + 1])
                .map(|edge| edge.symbol);
            if parallel
                .clone()
                .any(|symbol| Some(symbol) == self.machine.alphabet.symbol(text[at]))
            {
                flat[at] = parallel
                    .next()
                    .map_or(text[at], |symbol| self.machine.alphabet.simplest(symbol));
            }
        }
        flat
    }

    fn finish(&self, text: &[char], at: usize) -> Vec<Text> {
        let (state, left) = (self.states[at], text.len() - at);
        let nearest = self.machine.shortest_paths().nearest[state.index()] as usize;
        let lengths = (nearest..=left).filter(|&length| length + 1 >= left || (at == 0 && length <= nearest + 8));
        let ends = lengths.flat_map(|length| route::completions(&self.machine, state, length, &[], 1));
        ends.map(|end| splice(text, at..text.len(), &end)).collect()
    }

    fn transplant(&self, text: &[char], range: Range<usize>) -> Vec<Text> {
        let mut model = &text[range.clone()];
        // A stretch that holds the error goes wherever its repaired form could.
        if let Some(repaired) = &self.repaired {
            let (head, tail) = shared_ends(text, repaired);
            if range.start > head || range.end < text.len() - tail {
                return Vec::new();
            }
            model = &repaired[range.start..repaired.len() - (text.len() - range.end)];
        }
        let found = route::surroundings(&self.machine, model, text.len() + model.len() - range.len());
        found
            .iter()
            .map(|(before, after)| [before, &text[range.clone()], after].concat())
            .collect()
    }

    fn divert(&self, text: &[char], at: usize) -> Vec<Text> {
        let mut proposals = Vec::new();
        for (target, symbols) in self.machine.automaton.branches(self.states[at]).into_iter().take(8) {
            let first = self.machine.alphabet.simplest(symbols[0]);
            for to in (at + 1..text.len()).take(4).chain([text.len()]) {
                let way = self.bridge(text, target, to, to - at - 1);
                proposals.extend(way.map(|way| splice(text, at..to, &[&[first], &way[..]].concat())));
            }
            let same_length = route::completions(&self.machine, target, text.len() - at - 1, &[], 1);
            proposals.extend(same_length.iter().map(|end| [&text[..at], &[first], end].concat()));
        }
        proposals.sort_by(|a, b| order::compare(a, b));
        proposals
    }

    fn probe(&self, text: &[char]) -> Vec<Text> {
        let holding = |c: char| {
            route::surroundings(&self.machine, &[c], text.len())
                .first()
                .map(|(before, after)| [before, &[c][..], after].concat())
        };
        let mut proposals: Vec<Text> = (' '..='~').filter_map(holding).collect();
        proposals.sort_by(|a, b| order::compare(a, b));
        proposals
    }

    fn exhaust(&self, text: &[char]) -> Vec<Text> {
        const TRIED: usize = 32;
        let simplest = self.machine.completion(StateId::START);
        let letters = route::letters(&[
            text,
            &simplest,
            &self
                .machine
                .alphabet
                .spell(&self.machine.alphabet.symbols().take(1).collect::<Vec<_>>()),
        ]);
        if self.repaired.is_none() {
            let lengths = simplest.len()..=text.len();
            return lengths
                .flat_map(|length| route::completions(&self.machine, StateId::START, length, &letters, TRIED))
                .take(TRIED)
                .collect();
        }
        // One slip in the simplest accepted text.
        let mut slips = Vec::new();
        for at in 0..=simplest.len().min(MEDIUM) {
            let next = simplest.len().min(at + 1);
            slips.push(splice(&simplest, at..next, &[]));
            slips.extend(
                letters
                    .iter()
                    .flat_map(|&c| [splice(&simplest, at..next, &[c]), splice(&simplest, at..at, &[c])]),
            );
        }
        slips.sort_by(|a, b| order::compare(a, b));
        slips.dedup();
        slips.truncate(2 * TRIED);
        slips
    }

    /// What a pass proposes for one stretch.
    pub(crate) fn propose_at(&self, pass: Pass, text: &[char], range: Range<usize>) -> Proposals {
        let place = Some(range.start).filter(|_| !self.states.is_empty())?;
        Some(match pass {
            Pass::Simplest if place == 0 => vec![self.machine.simplest()?.chars().collect()],
            Pass::Cut(_) | Pass::Slide(_) => {
                let way = self.bridge(text, self.states[range.start], range.end, range.len());
                Vec::from_iter(way.map(|way| splice(text, range, &way)))
            }
            Pass::Flatten(_) => vec![self.flatten(text, range)],
            Pass::Finish if place == 0 || text.len() <= MEDIUM => self.finish(text, place),
            Pass::Transplant(_) if text.len() <= MEDIUM => self.transplant(text, range),
            Pass::Divert if text.len() <= MEDIUM => self.divert(text, place),
            Pass::Exhaust if place == 0 && text.len() <= MEDIUM => self.exhaust(text),
            Pass::Probe if place == 0 && text.len() <= MEDIUM && self.repaired.is_none() => self.probe(text),
            _ => return None,
        })
    }
}

impl Structure for Path {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        self.propose_at(pass, text, chunk(pass, text, place)?)
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        const TRIED: usize = 12;
        let (machine, alphabet) = (&self.machine, &self.machine.alphabet);
        let state = self.states.get(index).copied();
        let branches = state.map_or_else(Vec::new, |state| machine.automaton.branches(state));
        let mut chars: Vec<char> = branches
            .iter()
            .take(TRIED)
            .map(|(_, symbols)| alphabet.simplest(symbols[0]))
            .collect();
        if state.is_none_or(|state| machine.step(state, text[index]).is_none()) {
            chars.extend(alphabet.symbols().take(TRIED).map(|symbol| alphabet.simplest(symbol)));
        }
        // The first of each kind among the characters that act like this one.
        let own = alphabet.symbol(text[index]);
        let alike = branches
            .into_iter()
            .map(|(_, symbols)| symbols)
            .find(|symbols| own.is_some_and(|own| symbols.contains(&own)));
        for from in order::RANGES
            .iter()
            .map(|range| range.0)
            .chain(['\u{80}', '\u{800}', '\u{10000}'])
        {
            let symbols = alike.iter().flatten().chain(&own);
            chars.extend(
                symbols
                    .filter_map(|&symbol| alphabet.class(symbol).first_from(from))
                    .min(),
            );
        }
        chars
    }
}
