//! Derivations of operator rules, in linear time and by ANTLR's precedence.
//!
//! A word is parsed with a copy of the node network in which each operator rule is a flat chain (see
//! `network::flatten`). `climb` then nests each chain by precedence, and `rebuild` writes that as a derivation over the
//! nodes that the user wrote. So nothing outside this module sees a chain.

mod climb;
mod rebuild;
mod rule;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::derivation::Derivation;
use super::earley::Chart;
use crate::automaton::{Automaton, Label, Move, StateId, Symbol};
use crate::grammar::CompiledGrammar;
use crate::grammar::network::flatten::{OperatorBody, Step};
use crate::grammar::network::{EntryId, Network};
use rule::OperatorRule;

/// The operator rules of a grammar.
pub(in crate::grammar) struct Operators {
    /// The node network, in which the entry of each operator rule's body is its chain. The entries after those of the
    /// nodes are the two marks and the restricted chains.
    network: Network,
    /// The entries that a chain calls for [`Step::Open`] and [`Step::Close`].
    open: EntryId,
    close: EntryId,
    rules: Vec<OperatorRule>,
    /// The index in `rules` for the entry of each chain.
    chains: FxHashMap<EntryId, usize>,
}

impl Operators {
    /// `None` if the grammar has no operator rule. One that is too large for a DFA is parsed as it is written.
    pub(in crate::grammar) fn new(grammar: &CompiledGrammar) -> Option<Operators> {
        let cfg = &grammar.cfg;
        let recursive = cfg.rule_ids().filter(|&rule| cfg.callees(rule).contains(&rule));
        let rules: Vec<_> = recursive.filter_map(|rule| OperatorRule::new(grammar, rule)).collect();
        if rules.is_empty() {
            return None;
        }
        let nodes = &grammar.node_network;
        let mut graph = nodes.graph.clone();
        let mut entries = nodes.entries.clone();
        let [open, close] = [(); 2].map(|()| {
            entries.push(StateId::new(graph.len()));
            graph.push_state(Some(Label::ACCEPT), &mut Vec::new());
            EntryId::new(entries.len() - 1)
        });

        let mut chains = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate() {
            let first_restricted = entries.len();
            let entry_of = |chain: usize| match chain {
                0 => EntryId(rule.body.0),
                _ => EntryId::new(first_restricted + chain - 1),
            };
            let spell = |step: Step| {
                let entry = match step {
                    Step::Read(leaf) => EntryId(rule.leaves[leaf.index()].0),
                    Step::Inner(chain) => entry_of(chain),
                    Step::Open => open,
                    Step::Close => close,
                };
                Move::Symbol(Symbol::new(nodes.terminals + entry.index()))
            };
            let body = OperatorBody::new(&rule.dfa, rule.operand)?;
            let parts: Vec<Automaton> = body.chains(&spell, &grammar.limits).ok()?;
            entries.resize(first_restricted + parts.len() - 1, StateId::START);
            for (chain, part) in parts.iter().enumerate() {
                entries[entry_of(chain).index()] = StateId::new(graph.len());
                graph.append(part);
                chains.insert(entry_of(chain), index);
            }
        }
        Some(Operators {
            network: Network::new(graph, nodes.terminals, entries, nodes.root),
            open,
            close,
            rules,
            chains,
        })
    }

    /// Whether the notation gives the alternatives a precedence, which trees must then follow.
    pub(in crate::grammar) fn have_precedence(&self) -> bool {
        self.rules.iter().any(|rule| rule.has_precedence)
    }

    /// A derivation of `word` from an entry of the node network, if there is one within the budget.
    pub(in crate::grammar) fn derive(&self, entry: EntryId, word: &[Symbol], budget: Budget) -> Option<Derivation> {
        let flat = Derivation::by_chart(Chart::tracing(&self.network, entry, None), word, budget)?;
        rebuild::nested(self, &flat)
    }
}
