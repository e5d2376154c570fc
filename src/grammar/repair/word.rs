//! Finds a sentence close to a word: at each error, the small edit that gets furthest, and in the end the shortest
//! completion.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::automaton::{StateId, Symbol};
use crate::grammar::network::Network;
use crate::grammar::network::shortest::{NO_WORD, ShortestWords};
use crate::grammar::recognize::earley::{Chart, ROOT};

/// A terminal of the repaired word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// The one at this index of the word.
    Kept(usize),
    New(Symbol),
}

/// How many errors are mended before the rest of the word is dropped.
const ERRORS: usize = 6;
/// How far before an error an edit may lie, and how many terminals it may delete.
const BACK: usize = 2;
const DELETED: usize = 4;

/// `None` in `word` stands for text that is no terminal. The result is `None` if it would be longer than `longest`.
pub(crate) fn repair(
    network: &Network,
    ways: &ShortestWords,
    word: &[Option<Symbol>],
    longest: usize,
) -> Option<Vec<Part>> {
    let (mut chart, mut parts, mut at) = (Chart::new(network, false), Vec::new(), 0);
    // How far a chart gets from an index, with one more for a sentence.
    let reach = |chart: &mut Chart, from: usize| {
        let end = from
            + word[from..]
                .iter()
                .take_while(|symbol| symbol.is_some_and(|symbol| chart.read(&[symbol]) == 1))
                .count();
        end + usize::from(end == word.len() && chart.finish().is_some())
    };
    let keep = |chart: &mut Chart, parts: &mut Vec<Part>, from: usize, to: usize| {
        chart.read(&word[from..to].iter().flatten().copied().collect::<Vec<_>>());
        parts.extend((from..to).map(Part::Kept));
    };
    for mended in 0..=ERRORS {
        let start = chart.checkpoint();
        let error = reach(&mut chart, at);
        chart.rewind(&start);
        if error > word.len() || mended == ERRORS {
            keep(&mut chart, &mut parts, at, error.min(word.len()));
            break;
        }
        // How far it gets, how little it changes, and the edit: its place, what it writes, and what it drops.
        let mut best = (error, Reverse(0), error, Vec::new(), 0);
        let first = error.saturating_sub(BACK).max(at);
        keep(&mut chart, &mut Vec::new(), at, first);
        for (place, phrases) in (first..=error).map(|place| (place, false)).chain([(error, true)]) {
            let here = chart.checkpoint();
            let edits = match phrases {
                false => small_edits(&mut chart, network, ways),
                true if best.0 <= word.len() => phrase_edits(&mut chart, network, ways),
                true => Vec::new(),
            };
            for (written, dropped) in edits {
                chart.rewind(&here);
                if place + dropped <= word.len() && chart.read(&written) == written.len() {
                    let found = (
                        reach(&mut chart, place + dropped),
                        Reverse(written.len().max(dropped)),
                        place,
                        written,
                        dropped,
                    );
                    best = if (found.0, found.1, found.2) > (best.0, best.1, best.2) {
                        found
                    } else {
                        best
                    };
                }
            }
            chart.rewind(&here);
            keep(&mut chart, &mut Vec::new(), place, error.min(place + 1));
        }
        let (reached, _, place, written, dropped) = best;
        chart.rewind(&start);
        keep(&mut chart, &mut parts, at, place);
        if reached == error {
            break;
        }
        chart.read(&written);
        parts.extend(written.into_iter().map(Part::New));
        at = place + dropped;
    }
    parts.extend(completion(&chart, network, ways, longest)?.into_iter().map(Part::New));
    Some(parts)
}

/// What to write, and how many terminals to drop.
type Edit = (Vec<Symbol>, usize);

fn usable(chart: &mut Chart, network: &Network, ways: &ShortestWords) -> Vec<Symbol> {
    chart
        .expected()
        .into_iter()
        .filter(|&symbol| ways.length(network, symbol) != NO_WORD)
        .collect()
}

fn small_edits(chart: &mut Chart, network: &Network, ways: &ShortestWords) -> Vec<Edit> {
    let written = usable(chart, network, ways)
        .into_iter()
        .flat_map(|symbol| [(vec![symbol], 0), (vec![symbol], 1)]);
    (1..=DELETED)
        .map(|dropped| (Vec::new(), dropped))
        .chain(written)
        .collect()
}

/// A terminal with the beginnings of the shortest completion after it, which supply a whole phrase that is missing.
fn phrase_edits(chart: &mut Chart, network: &Network, ways: &ShortestWords) -> Vec<Edit> {
    const FIRSTS: usize = 24;
    const PHRASE: usize = 5;
    let (here, mut edits) = (chart.checkpoint(), Vec::new());
    for symbol in usable(chart, network, ways).into_iter().take(FIRSTS) {
        chart.read(&[symbol]);
        let phrase = [vec![symbol], completion(chart, network, ways, 1000).unwrap_or_default()].concat();
        edits.extend(
            (2..=phrase.len().min(PHRASE))
                .flat_map(|length| (0..=DELETED).map(move |dropped| (length, dropped)))
                .map(|(length, dropped)| (phrase[..length].to_vec(), dropped)),
        );
        chart.rewind(&here);
    }
    edits
}

/// The shortest word that makes a sentence of what the chart has read.
pub(crate) fn completion(
    chart: &Chart,
    network: &Network,
    ways: &ShortestWords,
    longest: usize,
) -> Option<Vec<Symbol>> {
    // Each step finishes one call from a state, and links to the step that finished its callee.
    let mut steps: Vec<(StateId, Option<usize>)> = chart.kernel.iter().map(|item| (item.state, None)).collect();
    let mut heap: BinaryHeap<_> = chart
        .kernel
        .iter()
        .enumerate()
        .map(|(step, item)| Reverse((ways.finish(item.state), step, item.call)))
        .collect();
    let mut done = FxHashSet::default();
    loop {
        let Reverse((length, step, call)) = heap.pop().filter(|next| next.0.0 <= longest)?;
        if call == ROOT {
            let (way, mut word) = (
                Vec::from_iter(std::iter::successors(Some(step), |&step| steps[step].1)),
                Vec::new(),
            );
            way.iter()
                .rev()
                .for_each(|&step| ways.push_finish(network, steps[step].0, &mut word));
            return Some(word);
        }
        let first = chart.calls[call.index()].waits.filter(|_| done.insert(call));
        for wait in std::iter::successors(first, |id| chart.waits[id.index()].next).map(|id| chart.waits[id.index()]) {
            heap.push(Reverse((
                length.saturating_add(ways.finish(wait.target)),
                steps.len(),
                wait.caller,
            )));
            steps.push((wait.target, Some(step)));
        }
    }
}
