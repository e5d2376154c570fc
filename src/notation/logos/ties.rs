//! Finds the texts on which two rules have the highest priority. logos refuses to compile such an enum.
//!
//! The search is a subset construction over all rules, breadth first, so each tie is shown by a shortest text.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;

use super::Leaf;
use super::assertions::Next;
use crate::automaton::{Alphabet, Automaton, CharSet, StateId, Symbol};
use crate::limits::Limits;
use crate::request::Units;

/// One piece of a leaf, over the alphabet of all.
struct Entrant<'a> {
    leaf: usize,
    priority: u64,
    before: &'a [Next],
    automaton: Automaton,
}

/// A state of the entrant at an index.
type Thread = (usize, StateId);

struct Tie {
    /// The index of the leaf that is listed first, and so wins here.
    winner: usize,
    text: String,
}

/// Gives a warning to each leaf that ties with an earlier one.
///
/// It is no error, since older versions of logos compute other priorities, and a `cfg` may keep the two apart.
pub(super) fn warn(leaves: &mut [Leaf], units: Units, limits: &Limits) {
    for (loser, tie) in find(leaves, units, limits) {
        let winner = &leaves[tie.winner];
        let leaf = &leaves[loser];
        let message = format!(
            "`{}` and `{}` both match {:?} with the priority {}, which logos 0.16 refuses",
            winner.name, leaf.name, tie.text, leaf.priority
        );
        let warning = leaf
            .doubt(message, &leaf.origin, "")
            .at(&winner.origin, "this one is taken to win")
            .help("or give one of them a higher `priority` in the enum");
        leaves[loser].warnings.push(warning);
    }
}

/// The first tie of each leaf that loses one. The search ends at the limits, which `build` reports in its own words.
fn find(leaves: &[Leaf], units: Units, limits: &Limits) -> BTreeMap<usize, Tie> {
    let pieces = leaves.iter().flat_map(|leaf| &leaf.pieces);
    let classes: FxHashSet<&CharSet> = pieces.flat_map(|piece| piece.texts.alphabet.classes()).collect();
    let alphabet = Alphabet::partition(&units.all(), classes);
    let mut ties = BTreeMap::new();
    let Some(entrants) = entrants(leaves, &alphabet, limits) else {
        return ties;
    };

    let start: Vec<Thread> = (0..entrants.len()).map(|index| (index, StateId::START)).collect();
    // For each set of threads but the first, the number of the set before it and the symbol between them.
    let mut steps: Vec<Option<(usize, Symbol)>> = vec![None];
    let mut pending = VecDeque::from([(0, start)]);
    let mut seen = FxHashSet::default();
    let mut work = 0;
    while let Some((number, threads)) = pending.pop_front() {
        // An empty match never counts.
        if number > 0 {
            for (winner, loser) in tied_pairs(&entrants, &threads) {
                ties.entry(loser).or_insert_with(|| Tie {
                    winner,
                    text: spell(number, &steps, &alphabet),
                });
            }
        }
        for (symbol, next) in successors(&entrants, &threads) {
            work += next.len();
            // The threads are sorted, and those of one leaf alone can tie with nothing.
            let has_rivals = entrants[next[0].0].leaf != entrants[next[next.len() - 1].0].leaf;
            if has_rivals && seen.insert(next.clone()) {
                pending.push_back((steps.len(), next));
                steps.push(Some((number, symbol)));
            }
        }
        if steps.len() > limits.states || work > limits.transitions {
            break;
        }
    }
    ties
}

fn entrants<'a>(leaves: &'a [Leaf], alphabet: &Alphabet, limits: &Limits) -> Option<Vec<Entrant<'a>>> {
    let mut entrants = Vec::new();
    let mut size = 0;
    for (index, leaf) in leaves.iter().enumerate() {
        for piece in &leaf.pieces {
            let automaton = piece.texts.over(alphabet);
            size += automaton.edge_count();
            if size > limits.transitions {
                return None;
            }
            entrants.push(Entrant {
                leaf: index,
                priority: leaf.priority,
                before: &piece.before,
                automaton,
            });
        }
    }
    Some(entrants)
}

/// The threads after each symbol that some of them can read, sorted.
fn successors(entrants: &[Entrant], threads: &[Thread]) -> BTreeMap<Symbol, Vec<Thread>> {
    let mut by_symbol: BTreeMap<Symbol, Vec<Thread>> = BTreeMap::new();
    for &(index, state) in threads {
        for edge in entrants[index].automaton.edges(state) {
            by_symbol.entry(edge.symbol).or_default().push((index, edge.target));
        }
    }
    for next in by_symbol.values_mut() {
        next.sort_unstable();
        next.dedup();
    }
    by_symbol
}

/// The leaves that match here with the highest priority, as pairs of the first and another.
fn tied_pairs(entrants: &[Entrant], threads: &[Thread]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for next in Next::ALL {
        let accepting = threads
            .iter()
            .filter(|&&(index, state)| entrants[index].automaton.is_accepting(state));
        let matching = accepting
            .map(|&(index, _)| &entrants[index])
            .filter(|entrant| entrant.before.contains(&next));
        let highest = matching.clone().map(|entrant| entrant.priority).max();
        let mut best = matching
            .filter(|entrant| Some(entrant.priority) == highest)
            .map(|entrant| entrant.leaf);
        if let Some(first) = best.next() {
            pairs.extend(best.filter(|&other| other != first).map(|other| (first, other)));
        }
    }
    pairs
}

/// The text that leads to the set of threads of a number.
fn spell(mut number: usize, steps: &[Option<(usize, Symbol)>], alphabet: &Alphabet) -> String {
    let mut reversed = Vec::new();
    while let Some((before, symbol)) = steps[number] {
        reversed.push(alphabet.simplest(symbol));
        number = before;
    }
    reversed.into_iter().rev().collect()
}
