//! The passes that follow a text's path through an automaton.
//!
//! A rejected text takes the path of the nearest accepted one, so it shrinks on both sides of its error.

use std::ops::Range;
use std::sync::Arc;

use super::route::{self, Spelling};
use crate::automaton::{CharAutomaton, StateId, Symbol, order};
use crate::shrink::text::sort_simplest_first;
use crate::shrink::{Pass, Proposals, ShrinkDomain, Structure, Text, chunk, shared_ends, splice};

/// What a step of an NFA costs in steps of a DFA. It is a rough figure for moving a set of states.
const NFA_COST: usize = 20;

// The numbers below trade how simple the result is against time, since each proposal may cost a run of the user's test.

/// The longest text for the passes that search from every position. Other passes first bring a text down to it.
const MEDIUM: usize = 64;

/// How far beyond the shortest accepted text the simplest one of each length is tried.
const SHORT_LENGTHS: usize = 8;

/// How many other edges a diversion takes, and at how many of the next positions it tries to rejoin the text.
const DIVERTED_EDGES: usize = 8;
const REJOINING_POSITIONS: usize = 4;

/// How many texts are tried for [`Pass::Exhaust`]. Slips get more, since some of them turn out to be accepted.
const EXHAUSTED_TEXTS: usize = 32;
const EXHAUSTED_SLIPS: usize = 2 * EXHAUSTED_TEXTS;

/// How many edges or classes offer a character for one position.
const ALTERNATIVE_CLASSES: usize = 12;

/// The first characters that take two, three and four bytes in UTF-8. A failure may depend on that length.
const UTF8_FIRSTS: [char; 3] = ['\u{80}', '\u{800}', '\u{10000}'];

/// Steers by the automaton that also gives the verdict.
pub(crate) struct AutomatonDomain(pub(crate) Arc<CharAutomaton>);

impl ShrinkDomain for AutomatonDomain {
    fn accepts(&self, text: &str) -> bool {
        self.0.accepts(text)
    }

    fn structure(&self, text: &[char]) -> Arc<dyn Structure> {
        Arc::new(Path::new(&self.0, text))
    }

    fn cost(&self) -> usize {
        if self.0.is_deterministic() { 1 } else { NFA_COST }
    }
}

/// The path of one text. Its methods must be given that same text.
pub(super) struct Path {
    machine: Arc<CharAutomaton>,
    /// The state before each character and after the last, or none if the language is empty.
    states: Vec<StateId>,
    /// The nearest accepted text, if the text is rejected.
    repaired: Option<Text>,
}

impl Path {
    pub(super) fn new(machine: &Arc<CharAutomaton>, text: &[char]) -> Path {
        let mut path = Path {
            machine: machine.clone(),
            states: Vec::new(),
            repaired: None,
        };
        if let Some(alignment) = machine.align(text) {
            debug_assert_eq!(alignment.states.len(), text.len() + 1);
            path.states = alignment.states;
            if alignment.repaired != text {
                path.repaired = Some(alignment.repaired);
            }
        }
        path
    }

    /// What a pass proposes for one stretch.
    pub(super) fn propose_at(&self, pass: Pass, text: &[char], range: Range<usize>) -> Proposals {
        if self.states.is_empty() {
            return None;
        }
        let at = range.start;
        let is_medium = text.len() <= MEDIUM;
        // A pass over the whole text runs once, at the first place.
        Some(match pass {
            Pass::Simplest if at == 0 => vec![self.machine.simplest()?.chars().collect()],
            Pass::Cut(_) | Pass::Slide(_) => Vec::from_iter(self.shortcut(text, range)),
            Pass::Flatten(_) => vec![self.flatten(text, range)],
            Pass::Finish if at == 0 || is_medium => self.finish(text, at),
            Pass::Transplant(_) if is_medium => self.transplant(text, range),
            Pass::Divert if is_medium => self.divert(text, at),
            Pass::Exhaust if at == 0 && is_medium => self.exhaust(text),
            Pass::Probe if at == 0 && is_medium && self.repaired.is_none() => self.probe(text),
            _ => return None,
        })
    }

    /// Whether the text from `at` on, read from `state`, meets its own path again or is accepted.
    fn rejoins(&self, text: &[char], mut at: usize, mut state: StateId) -> bool {
        while state != self.states[at] {
            let Some(&c) = text.get(at) else {
                return self.machine.automaton.is_accepting(state);
            };
            let Some(next) = self.machine.step(state, c) else {
                return false;
            };
            state = next;
            at += 1;
        }
        true
    }

    /// The simplest text that leads from `from` to the rest of the text at `to`.
    fn bridge(&self, text: &[char], from: StateId, to: usize, longest: usize) -> Option<Text> {
        if to == text.len() {
            return Some(self.machine.completion(from));
        }
        route::bridge(&self.machine, from, longest, |state| self.rejoins(text, to, state))
    }

    /// The text with the simplest route across a stretch.
    fn shortcut(&self, text: &[char], range: Range<usize>) -> Option<Text> {
        let bridge = self.bridge(text, self.states[range.start], range.end, range.len())?;
        Some(splice(text, range, &bridge))
    }

    /// The text with each character of a stretch made the simplest that joins the same two states. A character that is
    /// not on the path is an error, and stays.
    pub(super) fn flatten(&self, text: &[char], range: Range<usize>) -> Text {
        let alphabet = &self.machine.alphabet;
        let mut flat = text.to_vec();
        for at in range {
            let own = alphabet.symbol(text[at]);
            let edges = self.machine.automaton.edges(self.states[at]);
            let mut parallel = edges.iter().filter(|edge| edge.target == self.states[at + 1]);
            let is_on_path = parallel.clone().any(|edge| Some(edge.symbol) == own);
            if is_on_path && let Some(simplest) = parallel.next() {
                flat[at] = alphabet.simplest(simplest.symbol);
            }
        }
        flat
    }

    /// The text up to `at` with the simplest ending of the same length or of one less. From the start, the shortest
    /// lengths are tried too.
    fn finish(&self, text: &[char], at: usize) -> Vec<Text> {
        let state = self.states[at];
        let own_length = text.len() - at;
        let shortest = self.machine.shortest_paths().nearest[state.index()] as usize;
        let mut proposals = Vec::new();
        for length in shortest..=own_length {
            let is_tried = length + 1 >= own_length || (at == 0 && length <= shortest + SHORT_LENGTHS);
            if is_tried && let Some(ending) = route::completion(&self.machine, state, length) {
                proposals.push(splice(text, at..text.len(), &ending));
            }
        }
        proposals
    }

    /// The simplest texts that hold a stretch.
    fn transplant(&self, text: &[char], range: Range<usize>) -> Vec<Text> {
        let stretch = &text[range.clone()];
        let outside = text.len() - range.len();
        let mut core = stretch;
        // In a rejected text the stretch has to hold the error, and goes wherever its repaired form could.
        if let Some(repaired) = &self.repaired {
            let (head, tail) = shared_ends(text, repaired);
            let after = text.len() - range.end;
            if range.start > head || after > tail {
                return Vec::new();
            }
            core = &repaired[range.start..repaired.len() - after];
        }
        let surroundings = route::surroundings(&self.machine, core, outside + core.len());
        surroundings
            .iter()
            .map(|surrounding| surrounding.around(stretch))
            .collect()
    }

    /// Texts that take each edge at `at`, and then rejoin the text soon or end on their own.
    fn divert(&self, text: &[char], at: usize) -> Vec<Text> {
        let head = &text[..at];
        let branches = self.machine.automaton.branches(self.states[at]);
        let mut proposals = Vec::new();
        for (target, symbols) in branches.into_iter().take(DIVERTED_EDGES) {
            let first = [self.machine.alphabet.simplest(symbols[0])];
            let soon = (at + 1..text.len()).take(REJOINING_POSITIONS);
            for to in soon.chain([text.len()]) {
                if let Some(bridge) = self.bridge(text, target, to, to - at - 1) {
                    proposals.push([head, &first, &bridge, &text[to..]].concat());
                }
            }
            if let Some(ending) = route::completion(&self.machine, target, text.len() - at - 1) {
                proposals.push([head, &first, &ending].concat());
            }
        }
        sort_simplest_first(&mut proposals);
        proposals
    }

    /// For each printable character, the simplest text that holds it.
    fn probe(&self, text: &[char]) -> Vec<Text> {
        let mut proposals = Vec::new();
        for c in ' '..='~' {
            if let Some(surrounding) = route::surroundings(&self.machine, &[c], text.len()).first() {
                proposals.push(surrounding.around(&[c]));
            }
        }
        sort_simplest_first(&mut proposals);
        proposals
    }

    /// The simplest texts with this one's verdict, made of its characters and the simplest ones of the language.
    fn exhaust(&self, text: &[char]) -> Vec<Text> {
        let alphabet = &self.machine.alphabet;
        let simplest = self.machine.completion(StateId::START);
        let first_char = alphabet.symbols().next().map(|symbol| alphabet.simplest(symbol));
        let chars = route::distinct_chars(&[text, &simplest, first_char.as_slice()]);
        if self.repaired.is_some() {
            return single_slips(&simplest, &chars);
        }
        let of_length = |length| {
            route::completions(
                &self.machine,
                StateId::START,
                length,
                Spelling::Only(&chars),
                EXHAUSTED_TEXTS,
            )
        };
        (simplest.len()..=text.len())
            .flat_map(of_length)
            .take(EXHAUSTED_TEXTS)
            .collect()
    }

    /// The first character of each kind and of each length in UTF-8, among those of some classes.
    fn push_firsts_of_kinds(&self, classes: &[Symbol], chars: &mut Vec<char>) {
        let kinds = order::RANGES.iter().map(|&(first, _)| first);
        for from in kinds.chain(UTF8_FIRSTS) {
            let firsts = classes
                .iter()
                .filter_map(|&symbol| self.machine.alphabet.class(symbol).first_from(from));
            chars.extend(firsts.min());
        }
    }
}

/// The simplest texts that lack one character of `text`, or have one of `chars` in its place or before it.
fn single_slips(text: &[char], chars: &[char]) -> Vec<Text> {
    let mut slips = Vec::new();
    for at in 0..=text.len().min(MEDIUM) {
        let next = text.len().min(at + 1);
        slips.push(splice(text, at..next, &[]));
        for &c in chars {
            slips.push(splice(text, at..next, &[c]));
            slips.push(splice(text, at..at, &[c]));
        }
    }
    sort_simplest_first(&mut slips);
    slips.dedup();
    slips.truncate(EXHAUSTED_SLIPS);
    slips
}

impl Structure for Path {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        self.propose_at(pass, text, chunk(pass, text, place)?)
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        let alphabet = &self.machine.alphabet;
        let state = self.states.get(index).copied();
        let branches = state.map_or_else(Vec::new, |state| self.machine.automaton.branches(state));
        let mut chars = Vec::new();
        for (_, symbols) in branches.iter().take(ALTERNATIVE_CLASSES) {
            chars.push(alphabet.simplest(symbols[0]));
        }
        // A wrong character may give way to a simpler wrong one, which is on no edge.
        let is_wrong = state.is_none_or(|state| self.machine.step(state, text[index]).is_none());
        if is_wrong {
            chars.extend(
                alphabet
                    .symbols()
                    .take(ALTERNATIVE_CLASSES)
                    .map(|symbol| alphabet.simplest(symbol)),
            );
        }
        if let Some(own) = alphabet.symbol(text[index]) {
            // The classes that lead to the same state act alike here.
            match branches.iter().find(|(_, symbols)| symbols.contains(&own)) {
                Some((_, alike)) => self.push_firsts_of_kinds(alike, &mut chars),
                None => self.push_firsts_of_kinds(&[own], &mut chars),
            }
        }
        chars
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{dfa, texts_up_to};

    #[test]
    fn what_the_passes_make_of_an_accepted_text_is_accepted() {
        let passes = [
            Pass::Cut(2),
            Pass::Slide(3),
            Pass::Flatten(2),
            Pass::Finish,
            Pass::Transplant(2),
            Pass::Divert,
            Pass::Exhaust,
        ];
        let mut checked = 0;
        for pattern in ["(ab|ba)*c?", "(aaa|bc)+", "[ab]*a[ab]c"] {
            let machine = dfa(pattern);
            for string in texts_up_to("abc", 5).iter().filter(|text| machine.accepts(text)) {
                let text: Text = string.chars().collect();
                let path = Path::new(&machine, &text);
                for pass in passes {
                    let by_place = (0..).map_while(|place| path.propose(pass, &text, place));
                    for proposal in by_place.flatten().map(String::from_iter) {
                        assert!(
                            machine.accepts(&proposal),
                            "{pass:?} made {proposal} of {string} in {pattern}"
                        );
                        checked += 1;
                    }
                }
            }
        }
        assert!(checked > 500);
    }

    #[test]
    fn flattening_keeps_the_error_of_a_rejected_text() {
        let text: Text = "98x7".chars().collect();
        let path = Path::new(&dfa("[0-9]+"), &text);
        assert_eq!(String::from_iter(path.flatten(&text, 0..4)), "00x0");
    }
}
