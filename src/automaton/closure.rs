//! Removes the empty moves and assertions of an [`Nfa`], so that every edge reads a symbol.
//!
//! A state of the result is a state of the NFA together with the side of the symbol last read. That settles the first
//! half of each assertion. The second half narrows the sides that the next symbol may have.

use super::assertion::SideSet;
use super::{Automaton, Edge, Label, Move, Nfa, Side, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// How many states may be visited for each transition that the limit allows. Long chains of empty moves take time
/// without adding edges.
const VISITS_PER_TRANSITION: usize = 2;

/// What a state of the result stands for.
#[derive(Clone, Copy)]
struct Origin {
    state: StateId,
    before: Side,
}

/// The latest closure that met a state of the NFA, and the following sides that it met it with.
#[derive(Clone, Copy, Default)]
struct Visit {
    closure: usize,
    sides: SideSet,
}

struct Closures<'a, F> {
    nfa: &'a Nfa,
    leaves: &'a [Vec<Symbol>],
    side_of: F,
    limits: &'a Limits,
    /// By state of the result. This is also the queue of the states whose closures are still to be taken.
    origins: Vec<Origin>,
    /// The inverse of `origins`.
    numbers: Vec<[Option<StateId>; Side::COUNT]>,
    visits: Vec<Visit>,
    visit_count: usize,
    /// The states that the current closure has yet to visit, each with the sides that may follow it.
    stack: Vec<(StateId, SideSet)>,
    /// The edges out of the current closure.
    edges: Vec<Edge>,
}

/// A trimmed automaton of the language of `nfa`. `leaves` has the symbols of each leaf, `side_of` gives the side of a
/// symbol, and `start_side` stands before the text.
pub(super) fn remove_empty_moves(
    nfa: &Nfa,
    leaves: &[Vec<Symbol>],
    side_of: impl Fn(Symbol) -> Side,
    start_side: Side,
    limits: &Limits,
) -> Result<Automaton> {
    let mut closures = Closures {
        nfa,
        leaves,
        side_of,
        limits,
        origins: Vec::new(),
        numbers: vec![[None; Side::COUNT]; nfa.len()],
        visits: vec![Visit::default(); nfa.len()],
        visit_count: 0,
        stack: Vec::new(),
        edges: Vec::new(),
    };
    closures.number(StateId::START, start_side);
    let mut result = Automaton::new();
    while result.len() < closures.origins.len() {
        let label = closures.close(result.len())?;
        let edge_count = result.edge_count() + closures.edges.len();
        limits.check(
            Limit::Transitions,
            edge_count.max(closures.visit_count / VISITS_PER_TRANSITION),
        )?;
        result.push_state(label, &mut closures.edges);
    }
    Ok(result.trim())
}

impl<F: Fn(Symbol) -> Side> Closures<'_, F> {
    /// The state of the result for a state of the NFA and the side before it.
    #[inline(always)]
    fn number(&mut self, state: StateId, before: Side) -> StateId {
        *self.numbers[state.index()][before as usize].get_or_insert_with(|| {
            self.origins.push(Origin { state, before });
            StateId::new(self.origins.len() - 1)
        })
    }

    /// Follows all that reads nothing from state number `closure` of the result. Gathers its edges and returns its
    /// label.
    fn close(&mut self, closure: usize) -> Result<Option<Label>> {
        let nfa = self.nfa;
        let leaves = self.leaves;
        let origin = self.origins[closure];
        let mut label = None;
        self.stack.push((origin.state, Side::ANY));
        while let Some((state, sides)) = self.stack.pop() {
            let sides = self.visit(closure, state, sides);
            if sides == 0 {
                continue;
            }
            if Side::Boundary.is_in(sides) {
                label = Label::winner(label, nfa.labels[state.index()]);
            }
            for &(on, to) in &nfa.moves[state.index()] {
                match on {
                    Move::Empty => self.stack.push((to, sides)),
                    Move::Assert(assertion) => self.stack.push((to, sides & assertion.allowed_after(origin.before))),
                    Move::Read(leaf) => self.add_edges(&leaves[leaf.index()], sides, to)?,
                    Move::Symbol(symbol) => self.add_edges(&[symbol], sides, to)?,
                }
            }
        }
        Ok(label)
    }

    /// Notes a visit, and returns those of `sides` with which this closure has not met `state` before.
    #[inline(always)]
    fn visit(&mut self, closure: usize, state: StateId, sides: SideSet) -> SideSet {
        let visit = &mut self.visits[state.index()];
        if visit.closure != closure {
            *visit = Visit { closure, sides: 0 };
        }
        let new_sides = sides & !visit.sides;
        if new_sides != 0 {
            visit.sides |= new_sides;
            self.visit_count += 1;
        }
        new_sides
    }

    /// Adds an edge for each of `symbols` that has one of `sides`.
    #[inline(always)]
    fn add_edges(&mut self, symbols: &[Symbol], sides: SideSet, to: StateId) -> Result<()> {
        for &symbol in symbols {
            let side = (self.side_of)(symbol);
            if side.is_in(sides) {
                let target = self.number(to, side);
                self.edges.push(Edge { symbol, target });
            }
        }
        // One state alone can have many moves on wide classes.
        self.limits.check(Limit::Transitions, self.edges.len())
    }
}
