//! Set operations on machines.

use std::borrow::Borrow;

use super::{Alphabet, Automaton, CharAutomaton, CharSet, Edge, Joint, Label, StateId};
use crate::error::Result;
use crate::limits::{Limit, Limits};
use crate::util::Interner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetOp {
    /// Neither side need be deterministic.
    Union,
    /// Neither side need be deterministic.
    Intersection,
    /// The right side must be deterministic.
    Difference,
}

/// Stands for the right automaton of a difference once it has rejected.
const DEAD: u32 = u32::MAX;

impl Automaton {
    /// The trimmed result of `op`, for two automata over one alphabet.
    pub(crate) fn combine(&self, op: SetOp, other: &Automaton, limits: &Limits) -> Result<Automaton> {
        if op == SetOp::Union {
            limits.check(Limit::Transitions, self.edge_count() + other.edge_count())?;
            return Ok(Automaton::side_by_side(
                &[self, other],
                self.label(StateId::START).or(other.label(StateId::START)),
            ));
        }
        let mut pairs = Interner::new();
        pairs.intern(&[0, 0]);
        let (mut result, mut edges) = (Automaton::new(), Vec::new());
        while result.len() < pairs.len() {
            let (left, right) = (StateId(pairs.get(result.len())[0]), StateId(pairs.get(result.len())[1]));
            for edge in self.edges(left) {
                let matches = if right.0 == DEAD {
                    &[]
                } else {
                    other.edges_on(right, edge.symbol)
                };
                let dead = (matches.is_empty() && op == SetOp::Difference).then_some(DEAD);
                for to in matches.iter().map(|other| other.target.0).chain(dead) {
                    edges.push(Edge {
                        symbol: edge.symbol,
                        target: StateId::new(pairs.intern(&[edge.target.0, to])),
                    });
                }
            }
            let in_right = right.0 != DEAD && other.is_accepting(right);
            result.push_state(
                self.label(left).filter(|_| in_right == (op == SetOp::Intersection)),
                &mut edges,
            );
            limits.check(Limit::Transitions, result.edge_count())?;
        }
        Ok(result.trim())
    }

    /// Some automata under a new start state with the given label.
    pub(crate) fn side_by_side<A: Borrow<Automaton>>(parts: &[A], label: Option<Label>) -> Automaton {
        let (mut result, mut edges, mut shift) = (Automaton::new(), Vec::new(), 1);
        for part in parts.iter().map(Borrow::borrow) {
            edges.extend(part.edges(StateId::START).iter().map(|edge| Edge {
                symbol: edge.symbol,
                target: StateId(edge.target.0 + shift),
            }));
            shift += part.len() as u32;
        }
        result.push_state(label, &mut edges);
        parts.iter().for_each(|part| result.append(part.borrow()));
        result.trim()
    }
}

impl CharAutomaton {
    /// Accepts every text over `universe`.
    pub(crate) fn everything(universe: &CharSet) -> CharAutomaton {
        let alphabet = Alphabet::from_classes([universe.clone()]);
        let mut automaton = Automaton::new();
        automaton.push_state(
            Some(Label::ACCEPT),
            &mut alphabet
                .symbols()
                .map(|symbol| Edge {
                    symbol,
                    target: StateId::START,
                })
                .collect(),
        );
        CharAutomaton::new(alphabet, automaton)
    }

    pub(crate) fn combine(&self, op: SetOp, other: &CharAutomaton, limits: &Limits) -> Result<CharAutomaton> {
        Joint {
            machines: vec![self, other],
            ..Joint::default()
        }
        .check(limits)?;
        let universe = CharSet::union_of([self.alphabet.universe(), other.alphabet.universe()]);
        let alphabet = Alphabet::partition(
            &universe,
            self.alphabet.classes().iter().chain(other.alphabet.classes()),
        );
        let automaton = self.over(&alphabet).combine(op, &other.over(&alphabet), limits)?;
        Ok(CharAutomaton::new(alphabet, automaton))
    }

    /// For a DFA only.
    pub(crate) fn complement(&self, limits: &Limits) -> Result<CharAutomaton> {
        CharAutomaton::everything(self.alphabet.universe()).combine(SetOp::Difference, self, limits)
    }
}
