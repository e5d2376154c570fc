//! Removes the empty moves and assertions of an [`Nfa`], so that every edge reads a symbol.
//!
//! A state of the result is a state of the NFA together with the side of the symbol last read. That settles the first
//! half of each assertion. The second half narrows the sides that the next symbol may have.
//!
//! A closure passes over a state if it has met one that simulates it, as `counted.rs` explains.

use rustc_hash::FxHashMap;

use super::assertion::SideSet;
use super::counted::{FamilyId, Rank, Ranks};
use super::determinize::{Successors, construct_subsets};
use super::{Automaton, Edge, Label, Move, Nfa, Side, StateId, Symbol};
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// How many states may be visited for each transition that the limit allows. Long chains of empty moves take time
/// without adding edges.
const VISITS_PER_TRANSITION: usize = 2;

/// Closures that visit each state more often than this overlap widely, as those of a long row of optional items do. Up to
/// [`FEW_VISITS`] more, that is of no concern.
const DENSE_VISITS_PER_STATE: usize = 16;
const FEW_VISITS: usize = 2000;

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

/// The best member of a family that the latest closure to meet the family has met.
#[derive(Clone, Copy)]
struct Leader {
    visit: Visit,
    place: u32,
}

struct Closures<'a, F> {
    nfa: &'a Nfa,
    ranks: &'a Ranks,
    /// By family.
    leaders: Vec<Option<Leader>>,
    leaves: &'a [Vec<Symbol>],
    side_of: F,
    limits: &'a Limits,
    /// By state of the result. This is also the queue of the states whose closures are still to be taken.
    origins: Vec<Origin>,
    /// The inverse of `origins`.
    numbers: Vec<[Option<StateId>; Side::COUNT]>,
    visits: Vec<Visit>,
    visit_count: usize,
    /// How many closures have been taken, which numbers them.
    closure_count: usize,
    /// The states that the current closure has yet to visit, each with the sides that may follow it.
    stack: Vec<(StateId, SideSet)>,
    /// The edges out of the current closure.
    edges: Vec<Edge>,
}

/// A trimmed automaton of the language of `nfa`. `leaves` has the symbols of each leaf, `side_of` gives the side of a
/// symbol, and `start_side` stands before the text.
pub(super) fn remove_empty_moves(
    mut nfa: Nfa,
    leaves: &[Vec<Symbol>],
    side_of: impl Fn(Symbol) -> Side,
    start_side: Side,
    limits: &Limits,
) -> Result<Automaton> {
    let ranks = nfa.unroll(limits)?;
    let mut closures = Closures {
        nfa: &nfa,
        ranks: &ranks,
        leaders: vec![None; ranks.families],
        leaves,
        side_of,
        limits,
        origins: Vec::new(),
        numbers: vec![[None; Side::COUNT]; nfa.len()],
        visits: vec![Visit::default(); nfa.len()],
        visit_count: 0,
        closure_count: 0,
        stack: Vec::new(),
        edges: Vec::new(),
    };
    closures.number(StateId::START, start_side);
    let mut result = Automaton::new();
    while result.len() < closures.origins.len() {
        let label = closures.close(&[result.len() as u32])?;
        let edge_count = result.edge_count() + closures.edges.len();
        limits.check(
            Limit::Transitions,
            edge_count.max(closures.visit_count / VISITS_PER_TRANSITION),
        )?;
        result.push_state(label, &mut closures.edges);
    }
    // The ranks and the empty moves end here, so this is the time to try for a DFA that would cost far more without them.
    let is_dense = closures.visit_count > FEW_VISITS + DENSE_VISITS_PER_STATE * nfa.len();
    if (is_dense || ranks.families > 0)
        && let Ok(dfa) = closures.determinize(&result)
    {
        result = dfa;
    }
    Ok(result.trim())
}

/// One state of the result simulates another if their states of the NFA do, and the same side stands before both.
fn ranks_of_result(origins: &[Origin], ranks: &Ranks) -> Ranks {
    let mut families = FxHashMap::default();
    let mut result = Ranks::default();
    for (index, origin) in origins.iter().enumerate() {
        for &rank in ranks.of(origin.state) {
            let unused = FamilyId::new(families.len());
            let family = *families.entry((rank.family, origin.before as usize)).or_insert(unused);
            result.add(StateId::new(index), Rank { family, ..rank });
        }
    }
    result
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

    /// A quick attempt at the DFA of `result`. A subset takes one closure, which meets each state once, where the edges of
    /// its members would repeat each other.
    fn determinize(&mut self, result: &Automaton) -> Result<Automaton> {
        let limits = self.limits.quick_for(result.len(), result.edge_count());
        let successors = Successors::new(result.symbol_bound(), ranks_of_result(&self.origins, self.ranks));
        construct_subsets(successors, &limits, &mut |members, successors| {
            self.visit_count = 0;
            let label = self.close(members)?;
            successors.work += self.visit_count / VISITS_PER_TRANSITION;
            successors.add(&self.edges);
            self.edges.clear();
            Ok(label)
        })
    }

    /// Follows all that reads nothing from some states of the result, which one symbol must lead to. Gathers their edges
    /// and returns their label.
    fn close(&mut self, members: &[u32]) -> Result<Option<Label>> {
        let nfa = self.nfa;
        let leaves = self.leaves;
        self.closure_count += 1;
        let closure = self.closure_count;
        let before = self.origins[members[0] as usize].before;
        let mut label = None;
        for &member in members {
            self.stack.push((self.origins[member as usize].state, Side::ANY));
        }
        while let Some((state, sides)) = self.stack.pop() {
            let sides = self.visit(closure, state, sides);
            if sides == 0 || self.is_outranked(closure, state, sides) {
                continue;
            }
            if Side::Boundary.is_in(sides) {
                label = Label::winner(label, nfa.labels[state.index()]);
            }
            for &(on, to) in &nfa.moves[state.index()] {
                match on {
                    Move::Empty => self.stack.push((to, sides)),
                    Move::Assert(assertion) => self.stack.push((to, sides & assertion.allowed_after(before))),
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

    /// Whether this closure has met a state that simulates `state`, with all of `sides`. If not, `state` may become the
    /// leader of its families.
    #[inline(always)]
    fn is_outranked(&mut self, closure: usize, state: StateId, sides: SideSet) -> bool {
        let mut ranks = self.ranks.of(state);
        while let [Rank { family, place }, others @ ..] = ranks {
            match &mut self.leaders[family.index()] {
                Some(leader) if leader.visit.closure == closure && leader.place < *place => {
                    if sides & !leader.visit.sides == 0 {
                        return true;
                    }
                }
                leader => {
                    let visit = Visit { closure, sides };
                    *leader = Some(Leader { visit, place: *place });
                }
            }
            ranks = others;
        }
        false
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
