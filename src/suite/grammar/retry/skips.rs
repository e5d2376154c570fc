//! Proves that some nodes read nothing in any parse by the PEG, so that targets which need them to are no targets.
//!
//! Skipping ends only where both white space and a comment fail. So a *blank* node, which can read only those two, reads
//! nothing if it begins just where skipping has ended. That holds of a second gap, as in `a ~ b? ~ c` without its `b`.

use super::sketch::{Places, is_gap};
use crate::automaton::Symbol;
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::{Form, NodeId};
use crate::grammar::syntax::peg::{Op, Peg};

pub(in crate::suite::grammar) struct Skips {
    /// By node, as are the next two.
    is_blank: Vec<bool>,
    /// Whether it always begins where skipping has just ended.
    follows_skip: Vec<bool>,
    may_read: Vec<bool>,
    /// By terminal, whether a blank node has a word that begins with it.
    begins_blank: Vec<bool>,
}

impl Skips {
    pub(super) fn new(grammar: &CompiledGrammar, places: &Places) -> Skips {
        let cfg = &grammar.cfg;
        let is_blank = blank_nodes(grammar, places);
        let follows_skip = match &grammar.syntax.peg {
            Some(peg) if !skips_by_stack(peg) => nodes_after_skips(grammar, places, &is_blank),
            _ => vec![false; cfg.nodes.len()],
        };
        let may_read = reach(grammar, vec![cfg.root()], &|node, found| {
            let may_read = |child: &&NodeId| !(is_blank[child.index()] && follows_skip[child.index()]);
            found.extend(cfg.children(node).iter().filter(may_read));
        });
        let first_sets = &grammar.node_network.firsts().sets;
        let blanks = Vec::from_iter(cfg.node_ids().filter(|&node| calls_filler(grammar, node)));
        let begins_blank = |symbol| {
            blanks
                .iter()
                .any(|&node| first_sets.contains(grammar.entry(node).index(), symbol))
        };
        Skips {
            begins_blank: grammar.terminals.symbols().map(begins_blank).collect(),
            is_blank,
            follows_skip,
            may_read,
        }
    }

    pub(in crate::suite::grammar) fn reads_nothing(&self, node: NodeId) -> bool {
        !self.may_read[node.index()]
    }

    pub(in crate::suite::grammar) fn may_begin_blank(&self, symbol: Symbol) -> bool {
        self.begins_blank[symbol.index()]
    }

    /// Whether `inner` reads nothing wherever it begins together with `outer`.
    pub(in crate::suite::grammar) fn reads_nothing_at_start_of(&self, inner: NodeId, outer: NodeId) -> bool {
        self.reads_nothing(inner) || (self.follows_skip[outer.index()] && self.is_blank[inner.index()])
    }
}

/// Whether white space or a comment reads the stack, and so may match where it has just failed.
fn skips_by_stack(peg: &Peg) -> bool {
    let Some(filler) = peg.whitespace.or(peg.comment) else {
        return false;
    };
    let mut ops = peg.reach(filler).into_iter().flat_map(|rule| peg.ops_of(rule));
    ops.any(|id| matches!(peg.op(id), Op::Stack(_)))
}

/// By node, whether it is one of `pending` or follows from one. `next` appends what follows from a node.
fn reach(grammar: &CompiledGrammar, mut pending: Vec<NodeId>, next: &dyn Fn(NodeId, &mut Vec<NodeId>)) -> Vec<bool> {
    let mut is_reached = vec![false; grammar.cfg.nodes.len()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node.index()], true) {
            next(node, &mut pending);
        }
    }
    is_reached
}

fn negated(flags: Vec<bool>) -> Vec<bool> {
    flags.into_iter().map(|flag| !flag).collect()
}

fn calls_filler(grammar: &CompiledGrammar, node: NodeId) -> bool {
    match (&grammar.syntax.peg, grammar.name_of(node)) {
        (Some(peg), name @ Some(_)) => name == peg.whitespace || name == peg.comment,
        _ => false,
    }
}

/// A node is not blank if a terminal can be reached from it without a call of white space or a comment.
fn blank_nodes(grammar: &CompiledGrammar, places: &Places) -> Vec<bool> {
    let cfg = &grammar.cfg;
    let is_leaf = |&node: &NodeId| matches!(cfg.form(node), Form::Terminal(_) | Form::Words(_));
    let leaves = cfg.node_ids().filter(is_leaf).collect();
    negated(reach(grammar, leaves, &|node, found| {
        let parents = places.of(node).iter().map(|place| place.parent);
        found.extend(parents.filter(|&parent| !calls_filler(grammar, parent)));
    }))
}

/// A node may begin elsewhere if it is the root, a later turn of a loop, or an item after one that is not blank. So may
/// one that begins together with such a node, or after such a node that is blank but no gap.
fn nodes_after_skips(grammar: &CompiledGrammar, places: &Places, is_blank: &[bool]) -> Vec<bool> {
    let cfg = &grammar.cfg;
    let mut elsewhere = vec![cfg.root()];
    for node in cfg.node_ids() {
        match *cfg.form(node) {
            Form::Repeat { item, max, .. } if max.is_none_or(|max| max > 1) => elsewhere.push(item),
            Form::Sequence(ref items) => {
                let after_text = items.windows(2).filter(|pair| !is_blank[pair[0].index()]);
                elsewhere.extend(after_text.map(|pair| pair[1]));
            }
            _ => {}
        }
    }
    negated(reach(grammar, elsewhere, &|node, found| {
        match cfg.form(node) {
            Form::Sequence(items) => found.extend(items.first()),
            _ => found.extend(cfg.children(node)),
        }
        if is_gap(grammar, node) {
            return;
        }
        for place in places.of(node) {
            if let Form::Sequence(items) = cfg.form(place.parent) {
                found.extend(items.get(place.index + 1));
            }
        }
    }))
}
