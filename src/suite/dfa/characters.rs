//! The accepted characters of `Coverage::Standard`: one tour through every transition, both ends of each range, every
//! ASCII member of each set, and each length in UTF-8.
//!
//! Each state is first given the characters that it should read. Those become the edges of an automaton of their own,
//! whose postman's tour reads them all in the fewest characters.

use rustc_hash::{FxHashMap, FxHashSet};

use super::focus::Focus;
use super::names::Names;
use super::ranges::tested_ranges;
use crate::automaton::{Automaton, CharAutomaton, CharSet, Edge, StateId, Symbol};
use crate::error::Result;
use crate::suite::{Collector, postman};

/// The first characters that take two, three and four bytes in UTF-8.
const FIRST_OF_EACH_WIDTH: [char; 3] = ['\u{80}', '\u{800}', '\u{10000}'];

/// The characters of a branch, with all the states that have such a branch.
struct BranchSet {
    chars: CharSet,
    readers: Vec<StateId>,
    /// The first of the readers at which the branch is a loop.
    looping_reader: Option<StateId>,
}

pub(super) fn cover(names: &Names, focus: &Focus, out: &mut Collector) -> Result<()> {
    let graph = character_graph(names, focus, wanted_characters(names.dfa, focus));
    // Most steps come up many times, and naming one costs far more than remembering it.
    let mut named = vec![Vec::new(); graph.len()];
    for sentence in postman::tour(&graph, 0, &out.limits)? {
        let mut text = String::new();
        let mut targets = Vec::new();
        let mut state = StateId::START;
        for edge in sentence {
            let c = char::from_u32(edge.symbol.0).unwrap_or_default();
            if !named[state.index()].contains(&c) {
                named[state.index()].push(c);
                targets.push(names.character(state, c));
            }
            text.push(c);
            state = edge.target;
        }
        targets.push(names.end(state));
        out.add_if_new(text, targets)?;
    }
    Ok(())
}

/// The distinct sets that the branches read, in order of first use.
fn branch_sets(dfa: &CharAutomaton) -> Vec<BranchSet> {
    let mut sets = Vec::new();
    let mut positions = FxHashMap::default();
    for state in dfa.automaton.states() {
        for (target, symbols) in dfa.automaton.branches(state) {
            let position = *positions.entry(symbols).or_insert_with_key(|symbols| {
                sets.push(BranchSet {
                    chars: dfa.alphabet.chars_of(symbols.iter().copied()),
                    readers: Vec::new(),
                    looping_reader: None,
                });
                sets.len() - 1
            });
            let set = &mut sets[position];
            set.readers.push(state);
            if target == state && set.looping_reader.is_none() {
                set.looping_reader = Some(state);
            }
        }
    }
    sets
}

/// By state, the particular characters that the tour should read there.
fn wanted_characters(dfa: &CharAutomaton, focus: &Focus) -> Vec<Vec<char>> {
    let mut wanted: Vec<Vec<char>> = vec![Vec::new(); dfa.automaton.len()];
    let mut tried = FxHashSet::default();
    for set in branch_sets(dfa) {
        let ends: Vec<char> = tested_ranges(&set.chars).ends().collect();
        for &state in &set.readers {
            if focus.contains(state) {
                wanted[state.index()].extend(&ends);
            }
        }
        // A loop takes all members in one case. Without one, each member may cost a case, so the readers take turns,
        // punctuation is tried once for each set, and anything else once in the whole suite.
        let mut turn = 0;
        for c in members_to_try(&set.chars).filter(|c| !ends.contains(c)) {
            let is_new = tried.insert(c);
            if let Some(reader) = set.looping_reader {
                wanted[reader.index()].push(c);
            } else if is_new || c.is_ascii_punctuation() {
                let reader = set.readers[turn % set.readers.len()];
                wanted[reader.index()].push(c);
                turn += 1;
            }
        }
    }
    wanted
}

/// The ASCII members of a set, and its first member from each longer length in UTF-8 on.
fn members_to_try(set: &CharSet) -> impl Iterator<Item = char> + '_ {
    let ascii = set.chars().take_while(char::is_ascii);
    let wide = FIRST_OF_EACH_WIDTH.into_iter().filter_map(|from| set.first_from(from));
    ascii.chain(wide)
}

/// The DFA with code points for symbols. A state reads its wanted characters, and the plain character of each of
/// its classes that those miss. In a thinned suite it reads its share of those, and at least one for each branch.
fn character_graph(names: &Names, focus: &Focus, wanted: Vec<Vec<char>>) -> Automaton {
    let dfa = names.dfa;
    let mut graph = Automaton::new();
    let mut edges = Vec::new();
    // By state, the latest one that was seen to lead to it.
    let mut last_sources = vec![None; dfa.automaton.len()];
    for (state, mut chars) in dfa.automaton.states().zip(wanted) {
        let met: FxHashSet<Symbol> = chars.iter().filter_map(|&c| dfa.alphabet.symbol(c)).collect();
        for edge in dfa.automaton.edges(state) {
            let opens_branch = last_sources[edge.target.index()].replace(state) != Some(state);
            if (opens_branch || focus.tries(state, edge.symbol)) && !met.contains(&edge.symbol) {
                chars.push(names.filler.member(edge.symbol));
            }
        }
        for c in chars {
            if let Some(target) = dfa.step(state, c) {
                let symbol = Symbol(u32::from(c));
                edges.push(Edge { symbol, target });
            }
        }
        graph.push_state(dfa.automaton.label(state), &mut edges);
    }
    graph
}
