//! The turns of `Coverage::Standard`: every two branches in a row, which enters, repeats and skips each loop.

use super::focus::Focus;
use super::names::Names;
use super::paths;
use crate::automaton::{Automaton, CharAutomaton, Edge, StateId, Symbol};
use crate::error::Result;
use crate::suite::Collector;
use crate::suite::postman::{self, Sentence};

/// A turn is a run of two steps.
pub(super) const DEGREE: usize = 1;

/// A DFA with more branches than this gets only the turns around the states in focus, because the pairs of branches
/// can grow with the square of their number.
const MOST_BRANCHES_TOURED: usize = 200;

pub(super) fn cover(names: &Names, focus: &Focus, out: &mut Collector) -> Result<()> {
    let dfa = names.dfa;
    let graph = branch_graph(dfa);
    let sentences = if graph.edge_count() <= MOST_BRANCHES_TOURED {
        postman::tour(&graph, DEGREE, &out.limits)?
    } else {
        sentences_through_focus(dfa, focus)
    };
    for sentence in sentences {
        let targets = postman::runs(&sentence, DEGREE).map(|run| names.run(run));
        out.add_if_new(paths::plain_text_along(names, &sentence), targets)?;
    }
    Ok(())
}

/// The DFA with one edge for each branch, which reads the first class of the branch.
fn branch_graph(dfa: &CharAutomaton) -> Automaton {
    let mut graph = Automaton::new();
    let mut edges = Vec::new();
    for state in dfa.automaton.states() {
        for (target, symbols) in dfa.automaton.branches(state) {
            let symbol = symbols[0];
            edges.push(Edge { symbol, target });
        }
        graph.push_state(dfa.automaton.label(state), &mut edges);
    }
    graph
}

/// The simplest sentence through each state in focus, and one that takes the state's loop twice if it has one.
fn sentences_through_focus(dfa: &CharAutomaton, focus: &Focus) -> Vec<Sentence> {
    let mut sentences = Vec::new();
    for state in focus.states() {
        let access = dfa.shortest_paths().access(state);
        let completion = dfa.shortest_paths().completion(state);
        sentences.push(path_of(dfa, &[&access[..], &completion].concat()));
        if let Some(symbol) = paths::first_class(dfa, state, state) {
            sentences.push(path_of(dfa, &[&access[..], &[symbol, symbol], &completion].concat()));
        }
    }
    sentences
}

/// The edges that an accepted word takes.
fn path_of(dfa: &CharAutomaton, word: &[Symbol]) -> Sentence {
    let mut path = Sentence::new();
    let mut state = StateId::START;
    for &symbol in word {
        let Some(target) = dfa.automaton.step(state, symbol) else {
            break;
        };
        path.push(Edge { symbol, target });
        state = target;
    }
    debug_assert!(path.len() == word.len() && dfa.automaton.is_accepting(state));
    path
}
