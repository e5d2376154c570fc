//! The mistakes that a parser of a grammar is most likely to have, each at one node: an item that it does not insist
//! on, a class that is too wide, a sign taken for a similar one.
//!
//! Blind slips seldom hit these, so most near misses are made by picking one and deriving a sentence through its node.

use rustc_hash::FxHashMap;

use super::program::{Op, Program};
use super::{Window, slip};
use crate::grammar::Parser;
use crate::grammar::cfg::{Form, NodeId};

#[derive(Clone, Copy, Debug)]
pub(super) enum Mutation {
    Omit,
    Double,
    /// A slip in the characters of a leaf.
    Misspell,
    /// A sign that is easily taken for this one.
    Confuse,
    /// What elsewhere is an alternative to this node, such as a number for a key: a sibling in this choice.
    Widen(NodeId),
}

/// Each mistake as often as it should be picked.
pub(super) fn table(parser: &Parser, program: &Program) -> Vec<(NodeId, Mutation)> {
    let cfg = &parser.cfg;
    let usable = |id: &NodeId| {
        parser.origin(*id).is_some() && program.node(*id).through <= program.node(program.root).min + Window::TAIL
    };
    let mut choices = FxHashMap::default();
    for id in cfg.node_ids() {
        if let Op::Choice(items, _) = &program.node(id).op {
            items
                .iter()
                .filter_map(|&item| parser.name_of(item))
                .for_each(|name| _ = choices.entry(name).or_insert(id));
        }
    }
    let mut table = Vec::new();
    let mut add =
        |id: NodeId, mutation: Mutation, times: usize| table.extend(std::iter::repeat_n((id, mutation), times));
    for id in cfg.node_ids() {
        match cfg.form(id) {
            Form::Sequence(items) if items.len() > 1 => {
                for &item in items.iter().filter(|item| usable(item) && program.node(**item).min > 0) {
                    add(item, Mutation::Omit, 3);
                    parser
                        .name_of(item)
                        .and_then(|name| choices.get(&name))
                        .into_iter()
                        .for_each(|&choice| add(item, Mutation::Widen(choice), 4));
                }
            }
            Form::Repeat { item, max: Some(_), .. } if usable(item) => add(*item, Mutation::Double, 1),
            _ => {}
        }
        if !usable(&id) {
            continue;
        }
        let walker = program.walker(id);
        let fixed = match &program.node(id).op {
            Op::Text(text) if !text.is_empty() => Some(text.to_string()),
            _ => walker.filter(|walker| walker.has_one_text()).and_then(|walker| walker.machine.simplest()),
        };
        match (fixed, walker, &program.node(id).op) {
            (Some(text), ..) if text.chars().count() == 1 => {
                add(id, Mutation::Confuse, 2 * text.bytes().filter(|&c| !slip::confusable(c).is_empty()).count());
                add(id, Mutation::Double, 1);
            }
            (Some(_), ..) => add(id, Mutation::Misspell, 2),
            (None, Some(walker), _) => add(id, Mutation::Misspell, (4 * walker.machine.automaton.len()).min(48)),
            (None, None, Op::Char(_)) => add(id, Mutation::Misspell, 4),
            _ => {}
        }
    }
    table
}
