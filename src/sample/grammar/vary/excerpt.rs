//! Cuts a long tree down to the part around one place, and to as little else as its rules need.
//!
//! The time taken follows the excerpt and the path to the place, and not the whole tree.

use rustc_hash::FxHashMap;

use super::stock::Stock;
use super::tree::{Branch, Slice, Tree};
use super::writer::Collage;
use crate::grammar::cfg::{Cfg, Form};

pub(super) struct Excerpter<'a> {
    pub(super) cfg: &'a Cfg,
    pub(super) stock: &'a Stock,
    /// How many more bytes may be kept as they are.
    pub(super) room: usize,
}

/// What is left to do in shortening a subtree.
enum Pending<'a> {
    Shorten(Branch<'a>),
    Close(Slice<'a>),
}

impl<'a> Excerpter<'a> {
    /// The excerpt around the event at the index `focus`. It grows outwards, so what is nearest gets the room.
    pub(super) fn around(mut self, tree: &'a Tree, focus: usize) -> Collage<'a> {
        let (ancestors, kept) = self.path_to(tree, focus);
        // The slices before the kept subtree are listed last first.
        let mut before = Vec::new();
        let mut after = self.shorten(kept);
        for &ancestor in ancestors.iter().rev() {
            let children: Vec<Branch> = ancestor.children().collect();
            let own = children.partition_point(|child| child.end() <= focus);
            let mut missing = self.least_children(ancestor).saturating_sub(1);
            for (siblings, is_before) in [(&children[own + 1..], false), (&children[..own], true)] {
                for step in 0..siblings.len() {
                    let sibling = siblings[if is_before { siblings.len() - 1 - step } else { step }];
                    if missing == 0 && sibling.bytes().len() > self.room {
                        break;
                    }
                    missing = missing.saturating_sub(1);
                    let slices = self.shorten(sibling);
                    if is_before {
                        before.extend(slices.into_iter().rev());
                    } else {
                        after.extend(slices);
                    }
                }
            }
            before.push(opening(ancestor));
            after.push(closing(ancestor));
        }
        before.reverse();
        before.extend(after);
        Collage {
            slices: before,
            gap: None,
            margin: tree.margin(),
        }
    }

    /// The largest subtree at the focus that fits, and the nodes above it from the root down. Of those that have one
    /// kind, the innermost stands in for the rest, which cuts a list that is written as a recursion.
    fn path_to(&self, tree: &'a Tree, focus: usize) -> (Vec<Branch<'a>>, Branch<'a>) {
        let mut ancestors: Vec<Branch> = Vec::new();
        let mut depths = FxHashMap::default();
        let mut branch = tree.root();
        while branch.bytes().len() > self.room
            && let Some(node) = branch.node()
            && let Some(child) = branch.children().find(|child| child.holds(focus))
        {
            if let Some(&depth) = depths.get(&self.stock.kind(node)) {
                for dropped in ancestors.drain(depth..).filter_map(Branch::node) {
                    depths.remove(&self.stock.kind(dropped));
                }
            }
            depths.insert(self.stock.kind(node), ancestors.len());
            ancestors.push(branch);
            branch = child;
        }
        (ancestors, branch)
    }

    /// How many of its children a subtree cannot do without. Any node but a repetition needs them all.
    fn least_children(&self, branch: Branch) -> usize {
        match branch.node().map(|node| self.cfg.form(node)) {
            Some(&Form::Repeat { min, .. }) => min as usize,
            _ => usize::MAX,
        }
    }

    /// The subtree if it fits, and otherwise a short one of its kind. Each step goes to less text or to a child, so
    /// this ends.
    fn shorten(&mut self, subtree: Branch<'a>) -> Vec<Slice<'a>> {
        let mut slices = Vec::new();
        let mut pending = vec![Pending::Shorten(subtree)];
        while let Some(next) = pending.pop() {
            let branch = match next {
                Pending::Shorten(branch) => branch,
                Pending::Close(slice) => {
                    slices.push(slice);
                    continue;
                }
            };
            let size = branch.bytes().len();
            let Some(node) = branch.node().filter(|_| size > self.room) else {
                self.room = self.room.saturating_sub(size);
                slices.push(branch.whole());
                continue;
            };
            let shortest = self.stock.donor(node, 0).filter(|donor| donor.bytes().len() < size);
            let branch = shortest.unwrap_or(branch);
            slices.push(opening(branch));
            pending.push(Pending::Close(closing(branch)));
            let needed: Vec<Branch> = branch.children().take(self.least_children(branch)).collect();
            pending.extend(needed.into_iter().rev().map(Pending::Shorten));
        }
        slices
    }
}

fn opening(branch: Branch<'_>) -> Slice<'_> {
    branch.tree.slice(branch.index..branch.index + 1)
}

fn closing(branch: Branch<'_>) -> Slice<'_> {
    branch.tree.slice(branch.end() - 1..branch.end())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::{LISTS, ebnf};

    #[test]
    fn an_excerpt_is_short_and_accepted_however_the_list_is_written() {
        let items = Vec::from_iter((0..200).map(|number| format!("[{number},null]")));
        let text = format!("[{}]", items.join(","));
        for rules in [
            LISTS,
            "s ::= '[' l ']' | [0-9]+ | 'null'\nl ::= s | l ',' s",
            "s ::= '[' l ']' | [0-9]+ | 'null'\nl ::= s | s ',' l",
        ] {
            let grammar = ebnf(rules);
            let stock = Stock::new(&grammar, &[text.as_str().into()]);
            let tree = &stock.trees[0];
            let mut excerpts = String::new();
            for focus in (0..tree.events.len()).step_by(41) {
                let excerpter = Excerpter {
                    cfg: &grammar.cfg,
                    stock: &stock,
                    room: 40,
                };
                let excerpt = excerpter.around(tree, focus).write(&grammar).unwrap().text;
                assert!(excerpt.len() <= 70 && grammar.accepts(&excerpt), "{excerpt} in {rules}");
                excerpts += &excerpt;
            }
            assert!(items.iter().filter(|item| excerpts.contains(*item)).count() > 180);
        }
    }
}
