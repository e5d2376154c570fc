//! Refuses a built-in lexer in which two entries of the best rank match one text, as LALRPOP does.
//!
//! The lexer's DFA is built twice, with the entries of each rank in opposite orders. A tie is a text on which the two
//! have different winners. The search is breadth first, so it finds a shortest one.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::built_in::Rank;
use super::error;
use crate::automaton::{Alphabet, Automaton, CharAutomaton, CharSet, Joint, Label, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::source::Span;
use crate::util::SharedSort;

pub(super) struct Entrant<'a> {
    pub(super) rank: Rank,
    pub(super) texts: Arc<CharAutomaton>,
    pub(super) span: &'a Span,
}

/// A pair of states, one in each DFA, with the way to it.
struct Visit {
    states: [StateId; 2],
    /// The index of the visit before it and the symbol between them.
    step: Option<(usize, Symbol)>,
}

pub(super) fn refuse(entrants: &[Entrant], limits: &Limits) -> Result<()> {
    let joint = Joint {
        machines: entrants.iter().map(|entrant| &*entrant.texts).collect(),
        ..Joint::default()
    };
    joint.check(limits)?;
    let classes: FxHashSet<&CharSet> = entrants.iter().flat_map(|own| own.texts.alphabet.classes()).collect();
    let alphabet = Alphabet::partition(&CharSet::all(), classes);
    let mut forward: Vec<&Entrant> = entrants.iter().collect();
    let mut backward = forward.clone();
    forward.order_by_key(|entrant| (entrant.rank, entrant.span.range.start));
    backward.order_by_key(|entrant| (entrant.rank, Reverse(entrant.span.range.start)));
    let first = dfa(&forward, &alphabet, limits)?;
    let second = dfa(&backward, &alphabet, limits)?;

    let states = [StateId::START; 2];
    let mut visits = vec![Visit { states, step: None }];
    let mut seen = FxHashSet::from_iter([states]);
    let mut pending = VecDeque::from([0]);
    while let Some(index) = pending.pop_front() {
        let [in_first, in_second] = visits[index].states;
        if let (Some(one), Some(other)) = (first.label(in_first), second.label(in_second)) {
            let one = forward[one.index()].span;
            let other = backward[other.index()].span;
            if one.range != other.range {
                let text = spell(index, &visits, &alphabet);
                return Err(
                    error(other, format!("two terminals of one priority both match {text:?}"))
                        .at(one, "the other")
                        .help("put the one that should win in an earlier part of a `match`: `match { A } else { _ }`"),
                );
            }
        }
        // Both DFAs are trimmed and have the same texts, so their edges pair up.
        for (one, other) in first.edges(in_first).iter().zip(second.edges(in_second)) {
            let states = [one.target, other.target];
            if seen.insert(states) {
                pending.push_back(visits.len());
                let step = Some((index, one.symbol));
                visits.push(Visit { states, step });
            }
        }
    }
    Ok(())
}

/// The DFA whose labels are the places in `order` of the first entrant that matches.
fn dfa(order: &[&Entrant], alphabet: &Alphabet, limits: &Limits) -> Result<Automaton> {
    let mut parts = Vec::new();
    let mut size = 0;
    for (place, entrant) in order.iter().enumerate() {
        let part = entrant.texts.over(alphabet).relabel(|_| Some(Label::new(place)));
        size += part.edge_count();
        limits.check(Limit::Transitions, size)?;
        parts.push(part);
    }
    Automaton::side_by_side(&parts, None).to_minimal(limits)
}

/// The text that leads to a visit.
fn spell(mut index: usize, visits: &[Visit], alphabet: &Alphabet) -> String {
    let mut reversed = Vec::new();
    while let Some((before, symbol)) = visits[index].step {
        reversed.push(alphabet.simplest(symbol));
        index = before;
    }
    reversed.into_iter().rev().collect()
}
