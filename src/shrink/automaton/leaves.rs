//! Runs the path passes inside stretches of a text that each have an automaton of their own, such as its tokens.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::path::Path;
use crate::automaton::CharAutomaton;
use crate::shrink::{Pass, Proposals, Structure, Text, chunk, splice};

/// Stretches that do not overlap, in order. They need not cover the text.
#[derive(Default)]
pub(crate) struct Leaves(Vec<Leaf>);

struct Leaf {
    /// In characters of the whole text.
    range: Range<usize>,
    machine: Arc<CharAutomaton>,
    /// It is found on first use, since a success in one leaf makes all the paths stale.
    path: OnceCell<Path>,
}

impl Leaf {
    fn text<'a>(&self, whole: &'a [char]) -> &'a [char] {
        &whole[self.range.clone()]
    }

    fn path(&self, whole: &[char]) -> &Path {
        self.path.get_or_init(|| Path::new(&self.machine, self.text(whole)))
    }

    /// The part within the leaf of a range that starts there, counted from the leaf's start.
    fn local(&self, range: Range<usize>) -> Range<usize> {
        let end = range.end.min(self.range.end);
        range.start - self.range.start..end - self.range.start
    }
}

impl Leaves {
    pub(crate) fn push(&mut self, range: Range<usize>, machine: &Arc<CharAutomaton>) {
        debug_assert!(self.0.last().is_none_or(|last| last.range.end <= range.start));
        self.0.push(Leaf {
            range,
            machine: machine.clone(),
            path: OnceCell::new(),
        });
    }

    fn leaf_at(&self, index: usize) -> Option<&Leaf> {
        let ended = self.0.partition_point(|leaf| leaf.range.end <= index);
        self.0.get(ended).filter(|leaf| leaf.range.start <= index)
    }

    /// Flattens every leaf as far as it lies in `range`. That keeps all lengths, so they can change at once.
    fn flatten(&self, text: &[char], range: Range<usize>) -> Text {
        let mut flat = text.to_vec();
        let mut at = range.start;
        while at < range.end {
            let Some(leaf) = self.leaf_at(at) else {
                at += 1;
                continue;
            };
            let flat_leaf = leaf.path(text).flatten(leaf.text(text), leaf.local(at..range.end));
            flat[leaf.range.clone()].copy_from_slice(&flat_leaf);
            at = leaf.range.end;
        }
        flat
    }

    /// What a pass proposes in the leaf where `range` starts.
    fn propose_within(&self, pass: Pass, text: &[char], range: Range<usize>) -> Vec<Text> {
        let Some(leaf) = self.leaf_at(range.start) else {
            return Vec::new();
        };
        let proposals = leaf
            .path(text)
            .propose_at(pass, leaf.text(text), leaf.local(range))
            .unwrap_or_default();
        proposals
            .iter()
            .map(|simpler| splice(text, leaf.range.clone(), simpler))
            .collect()
    }
}

impl Structure for Leaves {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        if pass.is_structural() {
            return None;
        }
        let range = chunk(pass, text, place)?;
        Some(match pass {
            Pass::Flatten(_) => vec![self.flatten(text, range)],
            // These propose dozens of texts, which is too many to try for every leaf.
            Pass::Probe | Pass::Exhaust => Vec::new(),
            _ => self.propose_within(pass, text, range),
        })
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        match self.leaf_at(index) {
            Some(leaf) => leaf.path(text).alternatives(leaf.text(text), index - leaf.range.start),
            None => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::dfa;

    #[test]
    fn flattening_changes_each_leaf_by_its_own_automaton_and_nothing_between() {
        let text: Text = "xyz + 987".chars().collect();
        let mut leaves = Leaves::default();
        leaves.push(0..3, &dfa("[a-z]+"));
        leaves.push(6..9, &dfa("[1-9][0-9]*"));
        assert_eq!(String::from_iter(leaves.flatten(&text, 0..9)), "aaa + 100");
        assert_eq!(String::from_iter(leaves.flatten(&text, 2..7)), "xya + 187");
    }
}
