//! FIRST sets: the terminals that can come next from each state of a network.

use super::{Network, User};
use crate::automaton::{StateId, Symbol};
use crate::util::{Lists, components};

/// A set of terminals for each of some rows.
#[derive(Clone, Debug)]
pub(crate) struct SymbolSets {
    bits: Box<[u64]>,
    rows: usize,
    width: usize,
}

impl SymbolSets {
    pub(crate) fn new(rows: usize, symbols: usize) -> SymbolSets {
        SymbolSets {
            bits: vec![0; rows * symbols.div_ceil(64)].into(),
            rows,
            width: symbols.div_ceil(64),
        }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, row: usize, symbol: Symbol) -> bool {
        self.bits[row * self.width + symbol.index() / 64] >> (symbol.0 % 64) & 1 != 0
    }

    pub(crate) fn insert(&mut self, row: usize, symbol: Symbol) {
        self.bits[row * self.width + symbol.index() / 64] |= 1 << (symbol.0 % 64);
    }

    pub(crate) fn symbols(&self, row: usize) -> impl Iterator<Item = Symbol> + '_ {
        (0..self.width * 64)
            .map(Symbol::new)
            .filter(move |&symbol| self.contains(row, symbol))
    }

    fn include(&mut self, row: usize, other: usize) {
        (0..self.width).for_each(|word| self.bits[row * self.width + word] |= self.bits[other * self.width + word]);
    }

    /// Adds a row of other sets, which must not be wider.
    pub(crate) fn include_from(&mut self, row: usize, other: &SymbolSets, source: usize) {
        (0..other.width).for_each(|word| self.bits[row * self.width + word] |= other.bits[source * other.width + word]);
    }

    /// Adds to the first row of each pair all that is in the second, until nothing changes.
    pub(crate) fn close(&mut self, pairs: &[(usize, usize)]) {
        let rows = self.rows;
        let sources = Lists::new(
            rows,
            &Vec::from_iter(pairs.iter().map(|&(row, source)| (row as u32, source))),
        );
        for (group, _) in components(rows, |row| sources.get(row).iter().copied()) {
            for &row in &group {
                self.include(group[0], row);
                sources
                    .get(row)
                    .iter()
                    .for_each(|&source| self.include(group[0], source));
            }
            group[1..].iter().for_each(|&row| self.include(row, group[0]));
        }
    }
}

pub(crate) struct Firsts {
    /// By state, up to where its own entry finishes.
    pub(crate) sets: SymbolSets,
    /// Whether each state can finish without reading.
    pub(crate) nullable: Box<[bool]>,
}

impl Firsts {
    pub(crate) fn new(network: &Network) -> Firsts {
        let graph = &network.graph;
        let mut nullable: Box<[bool]> = graph.states().map(|state| graph.is_accepting(state)).collect();
        let mut found: Vec<StateId> = graph.states().filter(|state| nullable[state.index()]).collect();
        while let Some(state) = found.pop() {
            for &User { source, edge, .. } in network.users().get(state.index()) {
                let is_empty = |callee| nullable[network.entry(callee).index()] && nullable[edge.target.index()];
                if network.callee(edge.symbol).is_some_and(is_empty)
                    && !std::mem::replace(&mut nullable[source.index()], true)
                {
                    found.push(source);
                }
            }
        }

        let (mut sets, mut sources) = (SymbolSets::new(graph.len(), network.terminals), Vec::new());
        for state in graph.states() {
            for edge in graph.edges(state) {
                let Some(callee) = network.callee(edge.symbol).map(|callee| network.entry(callee)) else {
                    sets.insert(state.index(), edge.symbol);
                    continue;
                };
                sources.push((state.index(), callee.index()));
                sources.extend(nullable[callee.index()].then_some((state.index(), edge.target.index())));
            }
        }
        sets.close(&sources);
        Firsts { sets, nullable }
    }
}
