//! Runs the path passes inside stretches of a text that each have an automaton of their own.

use std::ops::Range;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::path::Path;
use crate::automaton::CharAutomaton;
use crate::shrink::{Pass, Proposals, Structure, chunk, splice};

/// Stretches that do not overlap, in order.
#[derive(Default)]
pub(crate) struct Leaves(Vec<Leaf>);

struct Leaf {
    range: Range<usize>,
    machine: Arc<CharAutomaton>,
    path: OnceCell<Path>,
}

impl Leaves {
    pub(crate) fn push(&mut self, range: Range<usize>, machine: &Arc<CharAutomaton>) {
        self.0.push(Leaf {
            range,
            machine: machine.clone(),
            path: OnceCell::new(),
        });
    }

    fn at<'a>(&self, text: &'a [char], index: usize) -> Option<(&Path, Range<usize>, &'a [char])> {
        let leaf = self
            .0
            .get(self.0.partition_point(|leaf| leaf.range.end <= index))
            .filter(|leaf| leaf.range.start <= index)?;
        let own = &text[leaf.range.clone()];
        Some((
            leaf.path.get_or_init(|| Path::new(&leaf.machine, own)),
            leaf.range.clone(),
            own,
        ))
    }
}

impl Structure for Leaves {
    fn propose(&self, pass: Pass, text: &[char], place: usize) -> Proposals {
        let range = chunk(pass, text, place).filter(|_| !pass.is_structural())?;
        if let Pass::Flatten(_) = pass {
            let (mut flat, mut at) = (text.to_vec(), range.start);
            while at < range.end {
                let Some((path, leaf, own)) = self.at(text, at) else {
                    at += 1;
                    continue;
                };
                flat[leaf.clone()]
                    .copy_from_slice(&path.flatten(own, at - leaf.start..range.end.min(leaf.end) - leaf.start));
                at = leaf.end;
            }
            return Some(vec![flat]);
        }
        let inside = self
            .at(text, range.start)
            .filter(|_| !matches!(pass, Pass::Probe | Pass::Exhaust))
            .and_then(|(path, leaf, own)| {
                let found = path.propose_at(
                    pass,
                    own,
                    range.start - leaf.start..range.end.min(leaf.end) - leaf.start,
                )?;
                Some(
                    found
                        .iter()
                        .map(|simpler| splice(text, leaf.clone(), simpler))
                        .collect(),
                )
            });
        Some(inside.unwrap_or_default())
    }

    fn alternatives(&self, text: &[char], index: usize) -> Vec<char> {
        self.at(text, index)
            .map_or_else(Vec::new, |(path, leaf, own)| path.alternatives(own, index - leaf.start))
    }
}
