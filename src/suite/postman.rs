//! The shortest set of sentences that holds every run of so many arcs: the directed Chinese postman problem.
//!
//! Ending the input is an arc that costs nothing. The graph is unfolded so that a node remembers the last `degree`
//! arcs, which gives the line graph with a tree of beginnings before it. A return arc joins the end to the start,
//! min-cost flow balances the nodes, and an Euler tour is cut at each return.

use rustc_hash::FxHashSet;

use super::flow::{self, Link};
use crate::automaton::{Automaton, Edge, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::Interner;

/// The edges of an accepting path from the start.
pub(super) type Sentence = Vec<Edge>;

/// More than any number of cases, so that fewer symbols always come first.
const SYMBOL_COST: i64 = 1 << 31;
const START: usize = 0;

struct Arc {
    to: usize,
    /// `None` ends the input.
    edge: Option<Edge>,
    times: u64,
}

/// Sentences of a trimmed automaton that hold every run of `degree + 1` arcs and every shorter sentence, with the
/// fewest symbols and then the fewest sentences. A symbol must tell its edge from the others of its state.
pub(super) fn tour(graph: &Automaton, degree: usize, limits: &Limits) -> Result<Vec<Sentence>> {
    if graph.is_empty() {
        return Ok(Vec::new());
    }
    check_size(graph, degree, limits)?;
    let mut arcs = unfold(graph, degree);
    add_repeats(&mut arcs);
    let size = arcs
        .iter()
        .flatten()
        .fold(0u64, |size, arc| size.saturating_add(arc.times));
    limits.check(Limit::SuiteSize, usize::try_from(size).unwrap_or(usize::MAX))?;
    Ok(euler_tour(arcs))
}

/// Counts the runs and the short sentences without listing them, and refuses if writing them all out is too much.
fn check_size(graph: &Automaton, degree: usize, limits: &Limits) -> Result<()> {
    let extend = |counts: &[usize]| -> Vec<usize> {
        graph
            .states()
            .map(|state| {
                graph
                    .edges(state)
                    .iter()
                    .fold(0usize, |sum, edge| sum.saturating_add(counts[edge.target.index()]))
            })
            .collect()
    };
    // For each state, the paths of `length` edges from it: all of them, and those that can end the input.
    let mut paths = vec![1; graph.len()];
    let mut endings: Vec<usize> = graph
        .states()
        .map(|state| usize::from(graph.is_accepting(state)))
        .collect();
    let mut size = 0usize;
    for length in 0..=degree {
        size = size.saturating_add(endings[0].saturating_mul(length + 1));
        let nodes = paths.iter().fold(0usize, |sum, &count| sum.saturating_add(count));
        limits.check(
            Limit::SuiteSize,
            size.max(nodes.saturating_mul(length + 1))
                .max(length * graph.edge_count() / 4),
        )?;
        if nodes == 0 {
            return Ok(());
        }
        (paths, endings) = (extend(&paths), extend(&endings));
    }
    let runs = paths.iter().fold(0usize, |sum, &count| sum.saturating_add(count));
    limits.check(Limit::SuiteSize, runs.saturating_mul(degree + 1))
}

/// The arcs by node, each with the times that it must be taken. The last node is the end, and has none.
fn unfold(graph: &Automaton, degree: usize) -> Vec<Vec<Arc>> {
    // A key is a state, and then the symbol and the target of each arc remembered.
    let (mut nodes, mut arcs) = (Interner::new(), Vec::<Vec<Arc>>::new());
    nodes.intern(&[StateId::START.0]);
    while arcs.len() < nodes.len() {
        let key = nodes.get(arcs.len()).to_vec();
        let (state, full) = (StateId(key[key.len() - 1]), key.len() / 2 == degree);
        let mut out = Vec::new();
        for &edge in graph.edges(state) {
            let longer = [&key[..], &[edge.symbol.0, edge.target.0]].concat();
            out.push(Arc {
                to: nodes.intern(&longer[if full { 2 } else { 0 }..]),
                edge: Some(edge),
                times: u64::from(full),
            });
        }
        out.extend(graph.is_accepting(state).then_some(Arc {
            to: usize::MAX,
            edge: None,
            times: 1,
        }));
        arcs.push(out);
    }
    let end = arcs.len();
    arcs.iter_mut().flatten().for_each(|arc| arc.to = arc.to.min(end));
    arcs.push(Vec::new());
    arcs
}

/// Takes arcs more often, at the least cost, until each node is left as often as it is entered.
fn add_repeats(arcs: &mut [Vec<Arc>]) {
    let (mut surplus, mut links, mut owners) = (vec![0i64; arcs.len()], Vec::new(), Vec::new());
    for (from, out) in arcs.iter().enumerate() {
        let mut linked = FxHashSet::default();
        for (index, arc) in out.iter().enumerate() {
            surplus[from] -= arc.times as i64;
            surplus[arc.to] += arc.times as i64;
            if arc.to != from && linked.insert(arc.to) {
                links.push(Link {
                    from,
                    to: arc.to,
                    cost: if arc.edge.is_some() { SYMBOL_COST } else { 0 },
                });
                owners.push((from, index));
            }
        }
    }
    links.push(Link {
        from: arcs.len() - 1,
        to: START,
        cost: 1,
    });
    for ((node, index), extra) in owners.into_iter().zip(flow::balance(&links, surplus)) {
        arcs[node][index].times += extra;
    }
}

/// Hierholzer's algorithm. An ending leads straight back to the start.
fn euler_tour(mut arcs: Vec<Vec<Arc>>) -> Vec<Sentence> {
    let end = arcs.len() - 1;
    let (mut next, mut stack, mut tour) = (vec![0; arcs.len()], vec![(START, None)], Vec::new());
    while let Some(&(node, _)) = stack.last() {
        match arcs[node].get_mut(next[node]) {
            Some(Arc { times: 0, .. }) => next[node] += 1,
            Some(arc) => {
                arc.times -= 1;
                stack.push((if arc.to == end { START } else { arc.to }, arc.edge));
            }
            None => tour.extend(stack.pop().map(|(_, edge)| edge)),
        }
    }
    tour.pop();
    tour.reverse();
    // The tour may come back to the start along an edge, and then what follows its last ending goes in front.
    let after_last_ending = tour.iter().rposition(Option::is_none).map_or(0, |at| at + 1);
    tour.rotate_left(after_last_ending);
    tour.pop();
    let mut sentences: Vec<Sentence> = tour
        .split(Option::is_none)
        .map(|edges| edges.iter().flatten().copied().collect())
        .collect();
    sentences.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
    sentences
}

/// The runs that a sentence holds: for each, the state where it starts, its edges, and whether it ends the input.
pub(super) fn runs(sentence: &[Edge], degree: usize) -> impl Iterator<Item = (StateId, &[Edge], bool)> {
    (0..=sentence.len().saturating_sub(degree)).map(move |from| {
        let to = from.saturating_add(degree).saturating_add(1);
        (
            from.checked_sub(1).map_or(StateId::START, |last| sentence[last].target),
            &sentence[from..to.min(sentence.len())],
            to > sentence.len(),
        )
    })
}
