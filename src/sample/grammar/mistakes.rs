//! The mistakes that a parser of a grammar is most likely to have, each at one node: an item that it does not insist
//! on, a class that is too wide, a sign taken for a similar one.
//!
//! Blind slips seldom hit these, so most near misses are made by picking one and deriving a sentence through its node.

use rustc_hash::FxHashMap;

use super::table::{DerivationTable, Op};
use crate::grammar::CompiledGrammar;
use crate::grammar::cfg::{Form, NodeId};
use crate::request::LengthRange;
use crate::sample::chars::slip;

#[derive(Clone, Copy, Debug)]
pub(crate) enum LikelyMistake {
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
pub(crate) fn table(grammar: &CompiledGrammar, table: &DerivationTable) -> Vec<(NodeId, LikelyMistake)> {
    let cfg = &grammar.cfg;
    let usable = |id: &NodeId| {
        grammar.origin(*id).is_some() && table.node(*id).through <= table.node(table.root).min + LengthRange::TAIL
    };
    let mut choices = FxHashMap::default();
    for id in cfg.node_ids() {
        if let Op::Choice(items, _) = &table.node(id).op {
            items
                .iter()
                .filter_map(|&item| grammar.name_of(item))
                .for_each(|name| _ = choices.entry(name).or_insert(id));
        }
    }
    let mut mistakes = Vec::new();
    let mut add =
        |id: NodeId, mistake: LikelyMistake, times: usize| mistakes.extend(std::iter::repeat_n((id, mistake), times));
    for id in cfg.node_ids() {
        match cfg.form(id) {
            Form::Sequence(items) if items.len() > 1 => {
                for &item in items.iter().filter(|item| usable(item) && table.node(**item).min > 0) {
                    add(item, LikelyMistake::Omit, 3);
                    grammar
                        .name_of(item)
                        .and_then(|name| choices.get(&name))
                        .into_iter()
                        .for_each(|&choice| add(item, LikelyMistake::Widen(choice), 4));
                }
            }
            Form::Repeat { item, max: Some(_), .. } if usable(item) => add(*item, LikelyMistake::Double, 1),
            _ => {}
        }
        if !usable(&id) {
            continue;
        }
        let walker = table.walker(id);
        let fixed = match &table.node(id).op {
            Op::Text(text) if !text.is_empty() => Some(text.to_string()),
            _ => walker
                .filter(|walker| walker.has_one_text())
                .and_then(|walker| walker.machine.simplest()),
        };
        match (fixed, walker, &table.node(id).op) {
            (Some(text), ..) if text.chars().count() == 1 => {
                add(
                    id,
                    LikelyMistake::Confuse,
                    2 * text.bytes().filter(|&c| !slip::confusable(c).is_empty()).count(),
                );
                add(id, LikelyMistake::Double, 1);
            }
            (Some(_), ..) => add(id, LikelyMistake::Misspell, 2),
            (None, Some(walker), _) => add(
                id,
                LikelyMistake::Misspell,
                (4 * walker.machine.automaton.len()).min(48),
            ),
            (None, None, Op::Char(_)) => add(id, LikelyMistake::Misspell, 4),
            _ => {}
        }
    }
    mistakes
}
