//! Searches in an automaton for the pieces that path passes splice in. Each is bounded, and may find nothing.
//!
//! They rely on two orders that a [`CharAutomaton`] keeps: edges are sorted simplest first, and states are numbered
//! breadth first.

use rustc_hash::FxHashSet;

use crate::automaton::order::{self, rank};
use crate::automaton::{CharAutomaton, StateId};
use crate::shrink::Text;
use crate::util::SharedSort;

/// The states that a search for a bridge may reach. One runs for every cut that is tried, so it has to be small.
const BRIDGE_STATES: usize = 128;

/// The steps of a search for completions: some to backtrack with, and more for each character that it has to write.
const COMPLETION_BASE_STEPS: usize = 2000;
const COMPLETION_STEPS_PER_CHAR: usize = 16;

/// The states from which a core is tried. They are those nearest the start, where the shortest texts are.
const SURROUNDING_STATES: usize = 20_000;

/// How many equally short surroundings are spelt out and compared, in all and for one length of what goes before.
/// The first states at a depth have the simplest texts before them, so later ones seldom win.
const MOST_TIES: usize = 64;
const MOST_TIES_PER_DEPTH: usize = 2;

/// How many of them are returned. Each may cost a run of the user's test.
const MOST_SURROUNDINGS: usize = 3;

/// The simplest text of at most `longest` characters that leads from `from` to a state that `fits`.
pub(super) fn bridge(
    machine: &CharAutomaton,
    from: StateId,
    longest: usize,
    mut fits: impl FnMut(StateId) -> bool,
) -> Option<Text> {
    let mut queue = vec![(from, Text::new())];
    let mut seen = FxHashSet::from_iter([from]);
    let mut done = 0;
    while let Some((state, text)) = queue.get(done).cloned() {
        if fits(state) {
            return Some(text);
        }
        for edge in machine.automaton.edges(state) {
            if text.len() < longest && queue.len() < BRIDGE_STATES && seen.insert(edge.target) {
                let next = machine.alphabet.simplest(edge.symbol);
                queue.push((edge.target, [&text[..], &[next]].concat()));
            }
        }
        done += 1;
    }
    None
}

/// The characters that completions are made of.
#[derive(Clone, Copy)]
pub(super) enum Spelling<'a> {
    SimplestOfEachClass,
    /// These, which are sorted simplest first.
    Only(&'a [char]),
}

impl Spelling<'_> {
    /// The character to try at `state` after `index` others, and where it leads if it is read.
    fn option(self, machine: &CharAutomaton, state: StateId, index: usize) -> Option<(char, Option<StateId>)> {
        match self {
            Spelling::SimplestOfEachClass => {
                let edge = machine.automaton.edges(state).get(index)?;
                Some((machine.alphabet.simplest(edge.symbol), Some(edge.target)))
            }
            Spelling::Only(chars) => {
                let c = *chars.get(index)?;
                Some((c, machine.step(state, c)))
            }
        }
    }
}

/// A state on the stack of the search for completions.
struct Visit {
    state: StateId,
    options_tried: usize,
    /// How many texts had been found when the search came here.
    found_before: usize,
}

/// Up to `count` of the simplest texts of `length` characters that `from` accepts, by a depth-first search.
pub(super) fn completions(
    machine: &CharAutomaton,
    from: StateId,
    length: usize,
    spelling: Spelling,
    count: usize,
) -> Vec<Text> {
    let shortest_paths = machine.shortest_paths();
    let may_end_in = |state: StateId, left: usize| {
        let nearest = shortest_paths.nearest[state.index()] as usize;
        let farthest = shortest_paths.farthest[state.index()] as usize;
        nearest <= left && left <= farthest
    };
    let mut found = Vec::new();
    if !may_end_in(from, length) {
        return found;
    }
    let mut text = Text::new();
    // Lengths between the nearest and the farthest can be missing. These are the states and lengths found to be so.
    let mut dead_ends = FxHashSet::default();
    let mut stack = vec![Visit {
        state: from,
        options_tried: 0,
        found_before: 0,
    }];
    let mut steps_left = COMPLETION_BASE_STEPS + COMPLETION_STEPS_PER_CHAR * length;
    while steps_left > 0
        && found.len() < count
        && let Some(visit) = stack.last_mut()
    {
        steps_left -= 1;
        let left = length - text.len();
        if left == 0 {
            found.push(text.clone());
        } else if let Some((c, target)) = spelling.option(machine, visit.state, visit.options_tried) {
            visit.options_tried += 1;
            if let Some(state) = target
                && may_end_in(state, left - 1)
                && !dead_ends.contains(&(state, left - 1))
            {
                text.push(c);
                stack.push(Visit {
                    state,
                    options_tried: 0,
                    found_before: found.len(),
                });
            }
            continue;
        } else if visit.found_before == found.len() {
            dead_ends.insert((visit.state, left));
        }
        stack.pop();
        text.pop();
    }
    found
}

/// The simplest text of `length` characters that `from` accepts.
pub(super) fn completion(machine: &CharAutomaton, from: StateId, length: usize) -> Option<Text> {
    completions(machine, from, length, Spelling::SimplestOfEachClass, 1).pop()
}

/// What goes before and after a stretch to make an accepted text.
pub(super) struct Surrounding {
    before: Text,
    after: Text,
}

impl Surrounding {
    pub(super) fn around(&self, middle: &[char]) -> Text {
        [&self.before, middle, &self.after].concat()
    }
}

/// The surroundings of `core` in the simplest accepted texts that hold it and have at most `longest` characters.
pub(super) fn surroundings(machine: &CharAutomaton, core: &[char], longest: usize) -> Vec<Surrounding> {
    let shortest_paths = machine.shortest_paths();
    let depth = |state: StateId| shortest_paths.depth[state.index()] as usize;
    let mut best_length = longest;
    // The states before and after the core, in the texts of that length.
    let mut ties: Vec<(StateId, StateId)> = Vec::new();
    for start in machine.automaton.states().take(SURROUNDING_STATES) {
        let through_core = depth(start) + core.len();
        if through_core > best_length {
            break;
        }
        let Some(end) = core.iter().try_fold(start, |state, &c| machine.step(state, c)) else {
            continue;
        };
        let length = through_core + shortest_paths.nearest[end.index()] as usize;
        if length < best_length {
            best_length = length;
            ties.clear();
        }
        if length > best_length || ties.len() >= MOST_TIES {
            continue;
        }
        let ties_at_depth = ties.iter().filter(|&&(other, _)| depth(other) == depth(start)).count();
        if ties_at_depth < MOST_TIES_PER_DEPTH {
            ties.push((start, end));
        }
    }
    let spell = |(start, end)| Surrounding {
        before: machine.access(start),
        after: machine.completion(end),
    };
    let mut found: Vec<Surrounding> = ties.into_iter().map(spell).collect();
    found.order_by(|a, b| order::compare(&a.around(core), &b.around(core)));
    found.truncate(MOST_SURROUNDINGS);
    found
}

/// The distinct characters of some texts, simplest first.
pub(in crate::shrink) fn distinct_chars(texts: &[&[char]]) -> Vec<char> {
    let mut chars = texts.concat();
    chars.order_by_key(|&c| rank(c));
    chars.dedup();
    chars
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{dfa, texts_up_to};

    const PATTERNS: [&str; 4] = ["(ab|ba)*c?", "(aaa|bc)+", "[ab]*a[ab]c", "a|cb*ab*c"];

    /// The accepted texts of up to six characters, simplest first.
    fn accepted_texts(machine: &CharAutomaton) -> Vec<String> {
        texts_up_to("abc", 6)
            .into_iter()
            .filter(|text| machine.accepts(text))
            .collect()
    }

    #[test]
    fn completions_are_the_first_accepted_texts_of_their_length() {
        for pattern in PATTERNS {
            let machine = dfa(pattern);
            let accepted = accepted_texts(&machine);
            for length in 0..=6 {
                let expected: Vec<String> = accepted
                    .iter()
                    .filter(|text| text.len() == length)
                    .take(5)
                    .cloned()
                    .collect();
                let found = completions(&machine, StateId::START, length, Spelling::Only(&['a', 'b', 'c']), 5);
                assert_eq!(
                    Vec::from_iter(found.iter().map(String::from_iter)),
                    expected,
                    "{pattern}"
                );
                let first = completion(&machine, StateId::START, length).map(String::from_iter);
                assert_eq!(first.as_ref(), expected.first(), "{pattern}");
            }
        }
    }

    #[test]
    fn a_bridge_to_an_accepting_state_is_the_first_accepted_text() {
        for pattern in PATTERNS {
            let machine = dfa(pattern);
            let found = bridge(&machine, StateId::START, 6, |state| {
                machine.automaton.is_accepting(state)
            });
            assert_eq!(
                found.map(String::from_iter).as_ref(),
                accepted_texts(&machine).first(),
                "{pattern}"
            );
        }
    }

    #[test]
    fn the_best_surrounding_makes_the_first_accepted_text_that_holds_the_core() {
        for pattern in PATTERNS {
            let machine = dfa(pattern);
            let accepted = accepted_texts(&machine);
            for core in texts_up_to("abc", 2) {
                let chars: Text = core.chars().collect();
                let found = surroundings(&machine, &chars, 6);
                let best = found
                    .first()
                    .map(|surrounding| String::from_iter(surrounding.around(&chars)));
                assert_eq!(
                    best.as_ref(),
                    accepted.iter().find(|text| text.contains(&core)),
                    "{core} in {pattern}"
                );
            }
        }
    }
}
