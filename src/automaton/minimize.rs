//! Hopcroft's minimisation, for trimmed DFAs with missing edges and labelled states.
//!
//! States start in one block for each label. A block is split whenever a symbol leads only some of its states into
//! another block, so equivalent states are never parted. The blocks that remain are the states of the minimal DFA.

use super::{Automaton, StateId};
use crate::util::SharedSort;

/// A partition of the states in which each block is a stretch of one array, its marked members first.
struct Partition {
    /// The states, block by block.
    members: Vec<u32>,
    /// For each state, its index in `members`.
    position: Vec<u32>,
    /// For each state, the index of its block.
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    /// The blocks that have marked members.
    touched: Vec<u32>,
}

/// The states `members[start..end]`, of which those before `unmarked` are marked.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    unmarked: u32,
    end: u32,
}

impl Block {
    #[inline(always)]
    fn new(start: u32, end: u32) -> Block {
        Block {
            start,
            unmarked: start,
            end,
        }
    }

    #[inline(always)]
    fn len(self) -> u32 {
        self.end - self.start
    }
}

impl Partition {
    fn by_label(dfa: &Automaton) -> Partition {
        let mut members: Vec<u32> = (0..dfa.len() as u32).collect();
        members.order_by_key(|&state| dfa.label(StateId(state)));
        let mut position = vec![0; dfa.len()];
        let mut block_of = vec![0; dfa.len()];
        let mut blocks = Vec::new();
        let mut placed = 0;
        for group in members.chunk_by(|&a, &b| dfa.label(StateId(a)) == dfa.label(StateId(b))) {
            let start = placed;
            for &state in group {
                position[state as usize] = placed;
                block_of[state as usize] = blocks.len() as u32;
                placed += 1;
            }
            blocks.push(Block::new(start, placed));
        }
        Partition {
            members,
            position,
            block_of,
            blocks,
            touched: Vec::new(),
        }
    }

    /// Marks some distinct states, by swapping each with the first unmarked member of its block.
    #[inline(always)]
    fn mark(&mut self, states: &[u32]) {
        let members = self.members.as_mut_slice();
        let position = self.position.as_mut_slice();
        let block_of = self.block_of.as_slice();
        let blocks = self.blocks.as_mut_slice();
        for &state in states {
            let block = &mut blocks[block_of[state as usize] as usize];
            if block.unmarked == block.start {
                self.touched.push(block_of[state as usize]);
            }
            let from = position[state as usize];
            let to = block.unmarked;
            let displaced = members[to as usize];
            members[from as usize] = displaced;
            position[displaced as usize] = from;
            members[to as usize] = state;
            position[state as usize] = to;
            block.unmarked += 1;
        }
    }

    /// Splits each block into its marked and its unmarked states, and clears the marks. The smaller part becomes the
    /// new block, so a state changes blocks at most log n times.
    #[inline(always)]
    fn split_marked(&mut self) {
        let members = self.members.as_slice();
        let block_of = self.block_of.as_mut_slice();
        while let Some(index) = self.touched.pop() {
            let block = &mut self.blocks[index as usize];
            let marked = Block::new(block.start, block.unmarked);
            let unmarked = Block::new(block.unmarked, block.end);
            let smaller = if marked.len() <= unmarked.len() {
                *block = unmarked;
                marked
            } else {
                *block = marked;
                unmarked
            };
            if smaller.len() > 0 {
                for &state in &members[smaller.start as usize..smaller.end as usize] {
                    block_of[state as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(smaller);
            }
        }
    }
}

impl Automaton {
    /// The minimal DFA of a trimmed DFA. Equal languages over one alphabet give equal results.
    pub(crate) fn minimize(&self) -> Automaton {
        let reversed = self.reversed();
        let mut partition = Partition::by_label(self);
        // For each symbol, the states that it leads into the splitter. `used` lists the symbols that have any.
        let mut sources: Vec<Vec<u32>> = vec![Vec::new(); self.symbol_bound()];
        let sources = sources.as_mut_slice();
        let mut used = Vec::new();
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
                partition.mark(&sources[symbol]);
                partition.split_marked();
                sources[symbol].clear();
            }
            splitter += 1;
        }
        let block_of = partition.block_of.as_slice();
        self.quotient(partition.blocks.len(), |state| Some(block_of[state.index()] as usize))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::automaton::testing::{label_of, random_nfa, words};
    use crate::limits::Limits;
    use crate::sample::Rng;

    /// How many states of a trimmed DFA can be told apart, by Moore's algorithm.
    fn distinct_states(dfa: &Automaton) -> usize {
        let mut classes = vec![0; dfa.len()];
        for _ in 0..dfa.len() {
            let mut signatures = Vec::new();
            for state in dfa.states() {
                let moves = dfa
                    .edges(state)
                    .iter()
                    .map(|edge| (edge.symbol, classes[edge.target.index()]));
                signatures.push((dfa.label(state), Vec::from_iter(moves)));
            }
            for (class, own) in classes.iter_mut().zip(&signatures) {
                *class = signatures.iter().position(|other| other == own).unwrap();
            }
        }
        BTreeSet::from_iter(classes).len()
    }

    #[test]
    fn keeps_the_labels_with_as_few_states_as_moore() {
        let mut rng = Rng::new(1);
        let words = words(4);
        let mut shrunk = 0;
        for _ in 0..300 {
            let dfa = random_nfa(&mut rng, 2).determinize(&Limits::new()).unwrap();
            let minimal = dfa.minimize();
            assert_eq!(minimal.len(), distinct_states(&dfa));
            for word in &words {
                assert_eq!(label_of(&minimal, word), label_of(&dfa, word));
            }
            shrunk += usize::from(minimal.len() < dfa.len());
        }
        assert!(shrunk > 10, "only {shrunk} DFAs had states to merge");
    }

    #[test]
    fn equal_languages_give_equal_automata() {
        let mut rng = Rng::new(2);
        let limits = Limits::new();
        for _ in 0..200 {
            let a = random_nfa(&mut rng, 2);
            let b = random_nfa(&mut rng, 2);
            let once = Automaton::side_by_side(&[&a, &b], None);
            let again = Automaton::side_by_side(&[&b, &a, &b], None);
            assert_eq!(once.to_minimal(&limits).unwrap(), again.to_minimal(&limits).unwrap());
        }
    }
}
