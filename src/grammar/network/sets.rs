//! FIRST sets: the terminals that can come next from each state of a network.
//!
//! All sets of one table are rows of one bit set. Each row starts at a block, so that rows are united block by block.

use fixedbitset::{Block, FixedBitSet};

use super::{Network, Use};
use crate::automaton::{StateId, Symbol};
use crate::util::{Lists, components};

const BLOCK_BITS: usize = Block::BITS as usize;

/// A set of terminals for each of some rows.
#[derive(Clone, Debug)]
pub(crate) struct SymbolSets {
    bits: FixedBitSet,
    rows: usize,
    /// The number of blocks in a row.
    width: usize,
}

/// The rows of a [`SymbolSets`], for inner loops. Users run those unoptimised, where [`FixedBitSet::contains`] is a
/// chain of calls, so this borrows the blocks once and tests their bits itself.
#[derive(Clone, Copy)]
pub(in crate::grammar) struct SymbolRows<'a> {
    blocks: &'a [Block],
    width: usize,
}

impl SymbolRows<'_> {
    #[inline(always)]
    pub(in crate::grammar) fn contains(&self, row: usize, symbol: Symbol) -> bool {
        let block = self.blocks[row * self.width + symbol.index() / BLOCK_BITS];
        block >> (symbol.index() % BLOCK_BITS) & 1 != 0
    }
}

/// The demand that one row holds all that another does.
#[derive(Clone, Copy)]
pub(in crate::grammar) struct Inclusion {
    pub(in crate::grammar) row: usize,
    pub(in crate::grammar) source: usize,
}

impl SymbolSets {
    pub(in crate::grammar) fn new(rows: usize, symbols: usize) -> SymbolSets {
        let width = symbols.div_ceil(BLOCK_BITS);
        SymbolSets {
            bits: FixedBitSet::with_capacity(rows * width * BLOCK_BITS),
            rows,
            width,
        }
    }

    #[inline(always)]
    fn bit(&self, row: usize, symbol: Symbol) -> usize {
        row * self.width * BLOCK_BITS + symbol.index()
    }

    pub(crate) fn contains(&self, row: usize, symbol: Symbol) -> bool {
        self.bits.contains(self.bit(row, symbol))
    }

    pub(in crate::grammar) fn insert(&mut self, row: usize, symbol: Symbol) {
        self.bits.insert(self.bit(row, symbol));
    }

    pub(in crate::grammar) fn rows(&self) -> SymbolRows<'_> {
        SymbolRows {
            blocks: self.bits.as_slice(),
            width: self.width,
        }
    }

    /// How many symbols a row has.
    pub(in crate::grammar) fn count(&self, row: usize) -> usize {
        let blocks = &self.bits.as_slice()[row * self.width..][..self.width];
        blocks.iter().map(|block| block.count_ones() as usize).sum()
    }

    /// The symbols of a row, in order.
    pub(in crate::grammar) fn symbols(&self, row: usize) -> impl Iterator<Item = Symbol> + '_ {
        let rows = self.rows();
        let all = (0..self.width * BLOCK_BITS).map(Symbol::new);
        all.filter(move |&symbol| rows.contains(row, symbol))
    }

    /// Adds a row of another table, which must not be wider.
    pub(in crate::grammar) fn include_from(&mut self, row: usize, other: SymbolRows, source: usize) {
        debug_assert!(other.width <= self.width);
        let blocks = self.bits.as_mut_slice();
        for block in 0..other.width {
            blocks[row * self.width + block] |= other.blocks[source * other.width + block];
        }
    }

    /// Grows the rows as little as it can, until all the inclusions hold.
    pub(in crate::grammar) fn close(&mut self, inclusions: &[Inclusion]) {
        let numbered: Vec<_> = inclusions.iter().map(|each| (each.row as u32, each.source)).collect();
        let sources = Lists::new(self.rows, &numbered);
        let width = self.width;
        let blocks = self.bits.as_mut_slice();
        let mut include = |row: usize, source: usize| {
            for block in 0..width {
                blocks[row * width + block] |= blocks[source * width + block];
            }
        };
        // Rows that include each other end up equal, so their union is gathered in the first and then handed out. The
        // components come with their sources first, so one pass is enough.
        for (group, _) in components(self.rows, |row| sources.get(row).iter().copied()) {
            let first = group[0];
            for &row in &group {
                include(first, row);
                for &source in sources.get(row) {
                    include(first, source);
                }
            }
            for &row in &group[1..] {
                include(row, first);
            }
        }
    }
}

pub(crate) struct Firsts {
    /// By state, the terminals that can be read first on the way to the end of its own entry.
    pub(crate) sets: SymbolSets,
    /// Whether each state can finish without reading.
    pub(crate) nullable: Box<[bool]>,
}

impl Firsts {
    pub(super) fn new(network: &Network) -> Firsts {
        let graph = &network.graph;
        let nullable = nullable_states(network);
        let mut sets = SymbolSets::new(graph.len(), network.terminals);
        let mut inclusions = Vec::new();
        for state in graph.states() {
            let row = state.index();
            for edge in graph.edges(state) {
                let Some(called) = network.called_state(edge.symbol) else {
                    sets.insert(row, edge.symbol);
                    continue;
                };
                inclusions.push(Inclusion {
                    row,
                    source: called.index(),
                });
                if nullable[called.index()] {
                    inclusions.push(Inclusion {
                        row,
                        source: edge.target.index(),
                    });
                }
            }
        }
        sets.close(&inclusions);
        Firsts { sets, nullable }
    }
}

/// A state is nullable if it accepts, or if it has a call whose callee and target are both nullable.
fn nullable_states(network: &Network) -> Box<[bool]> {
    let graph = &network.graph;
    let uses = network.uses();
    let mut nullable: Box<[bool]> = graph.states().map(|state| graph.is_accepting(state)).collect();
    let mut pending: Vec<StateId> = graph.states().filter(|state| nullable[state.index()]).collect();
    while let Some(state) = pending.pop() {
        for &Use { source, edge, .. } in uses.get(state.index()) {
            let Some(called) = network.called_state(edge.symbol) else {
                continue;
            };
            if !nullable[source.index()] && nullable[called.index()] && nullable[edge.target.index()] {
                nullable[source.index()] = true;
                pending.push(source);
            }
        }
    }
    nullable
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::sample::Rng;

    #[test]
    fn closing_gives_what_repeated_unions_give() {
        const ROWS: usize = 8;
        // The rows take several blocks, and the last one is not full.
        const SYMBOLS: usize = 150;
        let mut rng = Rng::new(1);
        for _ in 0..50 {
            let mut sets = SymbolSets::new(ROWS, SYMBOLS);
            let mut expected = vec![BTreeSet::new(); ROWS];
            let mut inclusions = Vec::new();
            for _ in 0..10 {
                let row = rng.below(ROWS);
                let symbol = Symbol::new(rng.below(SYMBOLS));
                sets.insert(row, symbol);
                expected[row].insert(symbol);
                inclusions.push(Inclusion {
                    row: rng.below(ROWS),
                    source: rng.below(ROWS),
                });
            }
            sets.close(&inclusions);
            for _ in 0..ROWS {
                for inclusion in &inclusions {
                    let added = expected[inclusion.source].clone();
                    expected[inclusion.row].extend(added);
                }
            }
            for (row, expected) in expected.iter().enumerate() {
                assert_eq!(&sets.symbols(row).collect::<BTreeSet<_>>(), expected);
                for symbol in (0..SYMBOLS).map(Symbol::new) {
                    assert_eq!(sets.contains(row, symbol), expected.contains(&symbol));
                }
            }
        }
    }
}
