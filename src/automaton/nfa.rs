//! Automata with empty moves and assertions, as notations build them. `closure.rs` removes both.

use super::closure::remove_empty_moves;
use super::counted::Counted;
use super::{Assertion, Automaton, Label, Side, StateId, Symbol};
use crate::error::Result;
use crate::limits::Limits;
use crate::util::id;

id! {
    /// A set of symbols that one move reads.
    LeafId
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Move {
    Empty,
    /// Reads any symbol of a leaf. Leaves stand in for symbols while the alphabet is not yet known.
    Read(LeafId),
    Symbol(Symbol),
    /// Reads nothing, and can be taken only where the assertion holds.
    Assert(Assertion),
}

#[derive(Clone, Debug)]
pub(crate) struct Nfa {
    /// The moves of each state, with their targets.
    pub(super) moves: Vec<Vec<(Move, StateId)>>,
    pub(super) labels: Vec<Option<Label>>,
    /// The repetitions that are yet to be unrolled.
    pub(super) counted: Vec<Counted>,
}

impl Nfa {
    /// An automaton of the start state alone.
    pub(crate) fn new() -> Nfa {
        Nfa {
            moves: vec![Vec::new()],
            labels: vec![None],
            counted: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.moves.len()
    }

    pub(crate) fn add_state(&mut self) -> StateId {
        self.moves.push(Vec::new());
        self.labels.push(None);
        StateId::new(self.len() - 1)
    }

    pub(crate) fn add_move(&mut self, from: StateId, on: Move, to: StateId) {
        self.moves[from.index()].push((on, to));
    }

    pub(crate) fn accept(&mut self, state: StateId, label: Label) {
        self.labels[state.index()] = Some(label);
    }

    /// Adds a copy of `part` between two states.
    pub(crate) fn embed(&mut self, part: &Automaton, from: StateId, to: StateId) {
        let first = self.len() as u32;
        self.add_move(from, Move::Empty, StateId(first));
        for state in part.states() {
            let own = self.add_state();
            let moves = &mut self.moves[own.index()];
            moves.reserve_exact(part.edges(state).len() + usize::from(part.is_accepting(state)));
            for edge in part.edges(state) {
                moves.push((Move::Symbol(edge.symbol), edge.shifted(first).target));
            }
            if part.is_accepting(state) {
                moves.push((Move::Empty, to));
            }
        }
    }

    /// A trimmed automaton of the same language, for an NFA without leaves or assertions.
    pub(crate) fn into_automaton(self, limits: &Limits) -> Result<Automaton> {
        remove_empty_moves(self, &[], |_| Side::Other, Side::Other, limits)
    }
}
