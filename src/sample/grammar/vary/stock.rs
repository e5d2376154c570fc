//! The trees of the examples, and their subtrees by what they may stand in for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Branch, Patience, Tree};
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::{Form, NodeId};
use crate::sample::examples::LONG_TEXT;
use crate::util::SharedSort;

/// Nodes of one kind derive the same words: the calls of one rule, or the uses of one set of terminals. It is named by
/// the first of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Kind(pub(super) NodeId);

/// A subtree of an example.
#[derive(Clone, Copy)]
struct Donor {
    example: usize,
    index: usize,
}

pub(crate) struct Stock {
    pub(super) trees: Vec<Tree>,
    /// By node.
    kinds: Vec<Kind>,
    /// The shortest come first. Each text is there once, so a common phrase does not drown out the others.
    donors: FxHashMap<Kind, Vec<Donor>>,
}

impl Stock {
    /// The texts must be accepted.
    pub(crate) fn new(grammar: &CompiledGrammar, texts: &[Arc<str>]) -> Stock {
        let parse = |text: &Arc<str>| Tree::parse(grammar, text, Patience::Endless);
        let mut trees: Vec<Tree> = texts.iter().filter_map(parse).collect();
        // A derivation shows where a part can be put in, but may let a back reference swallow what follows it.
        if grammar.has_back_references() {
            trees.extend(texts.iter().filter_map(|text| Tree::of_rules(grammar, text)));
        }
        let kinds = kinds(grammar);
        let mut donors: FxHashMap<Kind, Vec<Donor>> = FxHashMap::default();
        let mut seen = FxHashSet::default();
        for (example, tree) in trees.iter().enumerate() {
            for (node, branch) in tree.branches() {
                let kind = kinds[node.index()];
                let text = &tree.text[branch.bytes()];
                if text.len() <= LONG_TEXT && seen.insert((kind, text.trim_start())) {
                    let index = branch.index;
                    donors.entry(kind).or_default().push(Donor { example, index });
                }
            }
        }
        for of_kind in donors.values_mut() {
            of_kind.order_by_key(|donor| donor.branch(&trees).bytes().len());
        }
        Stock { trees, kinds, donors }
    }

    pub(super) fn kind(&self, node: NodeId) -> Kind {
        self.kinds[node.index()]
    }

    /// How many subtrees can stand in for a node.
    pub(super) fn donor_count(&self, node: NodeId) -> usize {
        self.donors.get(&self.kind(node)).map_or(0, Vec::len)
    }

    /// One of them, by its rank from the shortest.
    pub(super) fn donor(&self, node: NodeId, rank: usize) -> Option<Branch<'_>> {
        Some(self.donors.get(&self.kind(node))?.get(rank)?.branch(&self.trees))
    }
}

impl Donor {
    fn branch(self, trees: &[Tree]) -> Branch<'_> {
        Branch {
            tree: &trees[self.example],
            index: self.index,
        }
    }
}

fn kinds(grammar: &CompiledGrammar) -> Vec<Kind> {
    let mut of_rule = FxHashMap::default();
    let mut of_terminals = FxHashMap::default();
    let kind_of = |node: NodeId| match grammar.cfg.form(node) {
        Form::Call(rule) => *of_rule.entry(rule).or_insert(Kind(node)),
        Form::Terminal(symbols) => *of_terminals.entry(symbols).or_insert(Kind(node)),
        _ => Kind(node),
    };
    grammar.cfg.node_ids().map(kind_of).collect()
}
