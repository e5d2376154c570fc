//! Hopcroft's minimisation, for trimmed DFAs with missing edges and labelled states.

use super::{Automaton, StateId};

/// A partition of the states in which each block is a stretch of one array, its marked members first.
struct Partition {
    members: Vec<u32>,
    place: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    unmarked: u32,
    end: u32,
}

impl Partition {
    fn by_label(dfa: &Automaton) -> Partition {
        let mut members: Vec<u32> = (0..dfa.len() as u32).collect();
        members.sort_by_key(|&state| dfa.label(StateId(state)));
        let (mut place, mut block_of, mut blocks) = (vec![0; dfa.len()], vec![0; dfa.len()], Vec::new());
        let mut start = 0;
        for group in members.chunk_by(|&a, &b| dfa.label(StateId(a)) == dfa.label(StateId(b))) {
            for (offset, &state) in group.iter().enumerate() {
                place[state as usize] = start + offset as u32;
                block_of[state as usize] = blocks.len() as u32;
            }
            blocks.push(Block {
                start,
                unmarked: start,
                end: start + group.len() as u32,
            });
            start += group.len() as u32;
        }
        Partition {
            members,
            place,
            block_of,
            blocks,
            touched: Vec::new(),
        }
    }

    /// Splits each block into its part in `states`, which must be distinct, and the rest.
    /// The smaller part becomes a new block.
    fn split(&mut self, states: &[u32]) {
        let (members, place) = (self.members.as_mut_slice(), self.place.as_mut_slice());
        let (block_of, blocks) = (self.block_of.as_mut_slice(), self.blocks.as_mut_slice());
        for &state in states {
            let block = &mut blocks[block_of[state as usize] as usize];
            if block.unmarked == block.start {
                self.touched.push(block_of[state as usize]);
            }
            let (from, to) = (place[state as usize], block.unmarked);
            let displaced = members[to as usize];
            (members[from as usize], place[displaced as usize]) = (displaced, from);
            (members[to as usize], place[state as usize]) = (state, to);
            block.unmarked += 1;
        }
        while let Some(index) = self.touched.pop() {
            let Block {
                start,
                unmarked: middle,
                end,
            } = self.blocks[index as usize];
            let (front, back) = (
                Block {
                    start,
                    unmarked: start,
                    end: middle,
                },
                Block {
                    start: middle,
                    unmarked: middle,
                    end,
                },
            );
            let (kept, new) = if middle - start <= end - middle {
                (back, front)
            } else {
                (front, back)
            };
            self.blocks[index as usize] = kept;
            if new.start < new.end {
                for &state in &members[new.start as usize..new.end as usize] {
                    block_of[state as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(new);
            }
        }
    }
}

impl Automaton {
    /// The minimal DFA of a trimmed DFA. Equal languages over one alphabet give equal results.
    pub(crate) fn minimize(&self) -> Automaton {
        let reversed = self.reversed();
        let mut partition = Partition::by_label(self);
        let mut sources: Vec<Vec<u32>> = vec![Vec::new(); self.symbol_bound()];
        let (sources, mut used) = (sources.as_mut_slice(), Vec::new());
        // Every block is a splitter once, in order of birth. That includes all the first ones, because edges
        // may be missing. A block that splits later needs only its smaller part, which is the new one.
        let mut splitter = 0;
        while splitter < partition.blocks.len() && partition.blocks.len() < self.len() {
            let Block { start, end, .. } = partition.blocks[splitter];
            for &state in &partition.members[start as usize..end as usize] {
                for edge in reversed.edges(StateId(state)) {
                    let bucket = &mut sources[edge.symbol.index()];
                    if bucket.is_empty() {
                        used.push(edge.symbol.index());
                    }
                    bucket.push(edge.target.0);
                }
            }
            while let Some(symbol) = used.pop() {
                partition.split(&sources[symbol]);
                sources[symbol].clear();
            }
            splitter += 1;
        }
        let block_of = partition.block_of.as_slice();
        self.quotient(partition.blocks.len(), |state| Some(block_of[state.index()] as usize))
    }
}
