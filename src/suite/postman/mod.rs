//! The shortest set of sentences that holds every run of `degree + 1` steps: the directed Chinese postman problem.
//!
//! A step reads an edge or ends the input. The tour is found in three stages:
//!
//! 1. The automaton is unfolded so that a node remembers the last `degree` edges, which makes each run one arc. That
//!    gives the line graph, with a tree before it for the beginnings of sentences.
//! 2. Minimum-cost flow repeats arcs until each node is left as often as it is entered.
//! 3. An Euler tour, in which ending the input leads back to the start, is cut into sentences at each ending.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::flow::{self, Link};
use super::saturating_sum;
use crate::automaton::{Automaton, Edge, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::{Interner, SharedSort};

/// The edges of an accepting path from the start.
pub(super) type Sentence = Vec<Edge>;

/// Some steps in a row of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Run<'a> {
    pub(super) from: StateId,
    pub(super) edges: &'a [Edge],
    /// Whether the end of input is its last step.
    pub(super) ends_input: bool,
}

/// What one more sentence costs. It only breaks ties between tours with equally many symbols.
const SENTENCE_COST: i64 = 1;
/// What one more symbol costs. It is more than any number of sentences, so that fewer symbols always come first.
const SYMBOL_COST: i64 = 1 << 31;

/// Counting the runs visits every edge once for each degree. So many visits count as one character of the suite, which
/// lets the size limit stop a huge degree even where the runs are few.
const VISITS_PER_CHARACTER: usize = 4;

/// The node of the unfolded graph at which every sentence starts.
const START: usize = 0;

#[derive(Clone, Copy)]
enum Step {
    /// Reads an edge of the automaton, and goes to the node `to` of the unfolded graph.
    Read {
        edge: Edge,
        to: usize,
    },
    EndInput,
}

/// An arc of the unfolded graph, with how often the tour must take it.
struct Arc {
    step: Step,
    times: u64,
}

/// Sentences of a trimmed automaton that hold every run of `degree + 1` steps and every shorter sentence, with the
/// fewest symbols and then the fewest sentences. The shortest sentence comes first.
///
/// A symbol must tell its edge from the others of its state.
pub(super) fn tour(graph: &Automaton, degree: usize, limits: &Limits) -> Result<Vec<Sentence>> {
    if graph.is_empty() {
        return Ok(Vec::new());
    }
    check_size(graph, degree, limits)?;
    let mut arcs = unfold(graph, degree);
    add_repeats(&mut arcs);
    let mut size = 0u64;
    for arc in arcs.iter().flatten() {
        size = size.saturating_add(arc.times);
    }
    limits.check(Limit::SuiteSize, usize::try_from(size).unwrap_or(usize::MAX))?;
    Ok(cut_into_sentences(euler_tour(arcs)))
}

/// The runs of `degree + 1` steps that a sentence holds, in order. A sentence with fewer steps is one run.
pub(super) fn runs(sentence: &[Edge], degree: usize) -> impl Iterator<Item = Run<'_>> {
    let last_start = sentence.len().saturating_sub(degree);
    (0..=last_start).map(move |start| {
        let end = start.saturating_add(degree).saturating_add(1);
        let from = match start {
            0 => StateId::START,
            _ => sentence[start - 1].target,
        };
        Run {
            from,
            edges: &sentence[start..end.min(sentence.len())],
            ends_input: end > sentence.len(),
        }
    })
}

/// Counts the runs and the short sentences without listing them, and refuses if writing them all out is too much.
fn check_size(graph: &Automaton, degree: usize, limits: &Limits) -> Result<()> {
    // For each state, these count the paths of `length` edges from it: all of them, and those that end in acceptance.
    let mut paths = vec![1; graph.len()];
    let mut accepting_paths: Vec<usize> = graph
        .states()
        .map(|state| usize::from(graph.is_accepting(state)))
        .collect();
    let mut size_of_sentences = 0usize;
    for length in 0..=degree {
        let sentences = accepting_paths[StateId::START.index()];
        size_of_sentences = size_of_sentences.saturating_add(sentences.saturating_mul(length + 1));
        let nodes = saturating_sum(paths.iter().copied());
        let size_of_nodes = nodes.saturating_mul(length + 1);
        let work = length * graph.edge_count() / VISITS_PER_CHARACTER;
        limits.check(Limit::SuiteSize, size_of_sentences.max(size_of_nodes).max(work))?;
        if nodes == 0 {
            return Ok(());
        }
        paths = count_longer_paths(graph, &paths);
        accepting_paths = count_longer_paths(graph, &accepting_paths);
    }
    limits.check(Limit::SuiteSize, saturating_sum(paths).saturating_mul(degree + 1))
}

/// Given how many paths of some length start at each state, counts those that have one more edge in front.
fn count_longer_paths(graph: &Automaton, counts: &[usize]) -> Vec<usize> {
    let count = |state| saturating_sum(graph.edges(state).iter().map(|edge| counts[edge.target.index()]));
    graph.states().map(count).collect()
}

/// The arcs that leave each node of the unfolded graph. The tour must take each ending and each whole run once.
fn unfold(graph: &Automaton, degree: usize) -> Vec<Vec<Arc>> {
    // The key of a node is a state, and then the symbol and the target of each edge that it remembers.
    const NUMBERS_PER_EDGE: usize = 2;
    let mut nodes = Interner::new();
    nodes.intern(&[StateId::START.0]);
    let mut arcs: Vec<Vec<Arc>> = Vec::new();
    while arcs.len() < nodes.len() {
        let key = nodes.get(arcs.len()).to_vec();
        let state = StateId(key[key.len() - 1]);
        // From a node that remembers `degree` edges, each arc completes a run, and the oldest edge is forgotten.
        let completes_run = key.len() / NUMBERS_PER_EDGE == degree;
        let forgotten = if completes_run { NUMBERS_PER_EDGE } else { 0 };
        let mut leaving = Vec::new();
        for &edge in graph.edges(state) {
            let longer_key = [&key[..], &[edge.symbol.0, edge.target.0]].concat();
            let to = nodes.intern(&longer_key[forgotten..]);
            leaving.push(Arc {
                step: Step::Read { edge, to },
                times: u64::from(completes_run),
            });
        }
        if graph.is_accepting(state) {
            leaving.push(Arc {
                step: Step::EndInput,
                times: 1,
            });
        }
        arcs.push(leaving);
    }
    arcs
}

/// Takes arcs more often, at the least cost, until each node is left as often as it is entered.
fn add_repeats(arcs: &mut [Vec<Arc>]) {
    // All endings lead to one more node, from which a single link returns to the start and charges for the sentence.
    let end = arcs.len();
    let mut surplus = vec![0i64; end + 1];
    let mut links = Vec::new();
    let mut times_by_link: Vec<&mut u64> = Vec::new();
    for (from, leaving) in arcs.iter_mut().enumerate() {
        let mut linked = FxHashSet::default();
        for arc in leaving {
            let link = match arc.step {
                Step::Read { to, .. } => Link {
                    from,
                    to,
                    cost: SYMBOL_COST,
                },
                Step::EndInput => Link { from, to: end, cost: 0 },
            };
            surplus[from] -= arc.times as i64;
            surplus[link.to] += arc.times as i64;
            // Repeating a loop balances nothing, and of parallel arcs the first serves as well as any.
            if link.to != from && linked.insert(link.to) {
                links.push(link);
                times_by_link.push(&mut arc.times);
            }
        }
    }
    links.push(Link {
        from: end,
        to: START,
        cost: SENTENCE_COST,
    });
    for (times, repeats) in times_by_link.into_iter().zip(flow::balance(&links, surplus)) {
        *times += repeats;
    }
}

/// A closed walk from the start that takes each arc as often as it must, by Hierholzer's algorithm.
fn euler_tour(mut arcs: Vec<Vec<Arc>>) -> Vec<Step> {
    // The arcs of a node that come before its `next_arc` are used up.
    let mut next_arc = vec![0; arcs.len()];
    let mut trail = Vec::new();
    let mut tour = Vec::new();
    loop {
        let node = match trail.last() {
            Some(&Step::Read { to, .. }) => to,
            Some(Step::EndInput) | None => START,
        };
        match arcs[node].get_mut(next_arc[node]) {
            Some(Arc { times: 0, .. }) => next_arc[node] += 1,
            Some(arc) => {
                arc.times -= 1;
                trail.push(arc.step);
            }
            // The node has nothing left, so the step into it is final. The tour thus grows from its end.
            None => match trail.pop() {
                Some(step) => tour.push(step),
                None => break,
            },
        }
    }
    debug_assert!(
        arcs.iter().flatten().all(|arc| arc.times == 0),
        "the tour must use up every arc"
    );
    tour.reverse();
    tour
}

fn cut_into_sentences(mut tour: Vec<Step>) -> Vec<Sentence> {
    // The tour may come back to the start along an edge, and then what follows its last ending goes in front.
    if let Some(last_ending) = tour.iter().rposition(|step| matches!(step, Step::EndInput)) {
        tour.rotate_left(last_ending + 1);
    }
    let mut sentences = Vec::new();
    let mut sentence = Sentence::new();
    for step in tour {
        match step {
            Step::Read { edge, .. } => sentence.push(edge),
            Step::EndInput => sentences.push(std::mem::take(&mut sentence)),
        }
    }
    debug_assert!(sentence.is_empty(), "the tour must stop at an ending");
    sentences.order_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
    sentences
}
