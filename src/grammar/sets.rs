//! FIRST sets: the terminals that can come next from each state of a network.

use super::cfg::components;
use super::network::Network;
use crate::automaton::{StateId, Symbol};

/// A set of terminals for each of some rows.
#[derive(Clone, Debug)]
pub(crate) struct SymbolSets {
    bits: Box<[u64]>,
    width: usize,
}

impl SymbolSets {
    pub(crate) fn new(rows: usize, symbols: usize) -> SymbolSets {
        SymbolSets { bits: vec![0; rows * symbols.div_ceil(64)].into(), width: symbols.div_ceil(64) }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, row: usize, symbol: Symbol) -> bool {
        self.bits[row * self.width + symbol.index() / 64] >> (symbol.0 % 64) & 1 != 0
    }

    pub(crate) fn insert(&mut self, row: usize, symbol: Symbol) {
        self.bits[row * self.width + symbol.index() / 64] |= 1 << (symbol.0 % 64);
    }

    pub(crate) fn symbols(&self, row: usize) -> impl Iterator<Item = Symbol> + '_ {
        (0..self.width * 64).map(Symbol::new).filter(move |&symbol| self.contains(row, symbol))
    }

    fn include(&mut self, row: usize, other: usize) {
        (0..self.width).for_each(|word| self.bits[row * self.width + word] |= self.bits[other * self.width + word]);
    }

    /// Adds a row of other sets, which must not be wider.
    pub(crate) fn include_from(&mut self, row: usize, other: &SymbolSets, source: usize) {
        (0..other.width).for_each(|word| self.bits[row * self.width + word] |= other.bits[source * other.width + word]);
    }

    /// Adds to each row all that is in the rows that it reaches.
    pub(crate) fn close(&mut self, sources: &[Vec<usize>]) {
        for (group, _) in components(sources.len(), |row| sources[row].clone()) {
            for &row in &group {
                self.include(group[0], row);
                sources[row].iter().for_each(|&source| self.include(group[0], source));
            }
            group.iter().for_each(|&row| self.include(row, group[0]));
        }
    }
}

pub(crate) struct Firsts {
    /// By state, up to where its own entry finishes.
    pub(crate) sets: SymbolSets,
    /// Whether each state can finish without reading.
    pub(crate) vanishes: Box<[bool]>,
}

impl Firsts {
    pub(super) fn new(network: &Network) -> Firsts {
        let graph = &network.graph;
        let calls = |state: StateId| {
            graph
                .edges(state)
                .iter()
                .filter_map(|edge| Some((network.entry(network.callee(edge.symbol)?), edge.target)))
        };
        // For each state, the calls that it is the callee or the return of: their source, and the other of the two.
        let mut users = vec![Vec::new(); graph.len()];
        for state in graph.states() {
            for (callee, target) in calls(state) {
                users[callee.index()].push((state, target));
                users[target.index()].push((state, callee));
            }
        }
        let mut vanishes: Box<[bool]> = graph.states().map(|state| graph.is_accepting(state)).collect();
        let mut found: Vec<StateId> = graph.states().filter(|state| vanishes[state.index()]).collect();
        while let Some(state) = found.pop() {
            for &(source, other) in &users[state.index()] {
                if vanishes[other.index()] && !std::mem::replace(&mut vanishes[source.index()], true) {
                    found.push(source);
                }
            }
        }
        let (mut sets, mut sources) = (SymbolSets::new(graph.len(), network.terminals), vec![Vec::new(); graph.len()]);
        for state in graph.states() {
            graph
                .edges(state)
                .iter()
                .filter(|edge| network.callee(edge.symbol).is_none())
                .for_each(|edge| sets.insert(state.index(), edge.symbol));
            for (callee, target) in calls(state) {
                sources[state.index()].push(callee.index());
                sources[state.index()].extend(vanishes[callee.index()].then_some(target.index()));
            }
        }
        sets.close(&sources);
        Firsts { sets, vanishes }
    }
}
