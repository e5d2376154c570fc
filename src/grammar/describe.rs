//! How messages and suites name the parts of a grammar.

use super::cfg::{Form, NodeId};
use super::compiled::CompiledGrammar;
use super::network::Next;
use super::network::pinned::Followed;
use super::recognize::predict::Conflict;
use super::terminals::Terminals;
use crate::automaton::StateId;
use crate::source::Span;

/// A stretch of a description on one line, cut off if it is long.
pub(crate) fn clip(text: &str, most: usize) -> String {
    let words: Vec<&str> = text.split_whitespace().take(most).collect();
    let line = words.join(" ");
    line.char_indices()
        .nth(most)
        .map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

impl CompiledGrammar {
    pub(crate) fn describe(&self, next: Next) -> String {
        match (next, &self.terminals) {
            (None, _) => "the end".to_owned(),
            (Some(symbol), Terminals::Chars(alphabet)) => alphabet.class(symbol).to_string(),
            (Some(symbol), Terminals::Tokens(lexer)) => lexer.names[symbol.index()].clone(),
        }
    }

    /// By node, the name of the user's rule that it is in.
    pub(crate) fn homes(&self) -> Vec<&str> {
        let mut homes = vec![self.name(); self.cfg.nodes.len()];
        for rule in self.cfg.rule_ids() {
            self.cfg
                .body_nodes(rule)
                .iter()
                .for_each(|node| homes[node.index()] = &self.syntax.rule(self.cfg.rule(rule).name).name);
        }
        homes
    }

    /// Where a node is written, or else the rule that it is the body of, or the first thing below it that is written.
    pub(crate) fn span_of(&self, node: NodeId) -> &Span {
        let own = self.origin(node).map(|origin| &self.syntax.node(origin).span);
        let rule = || {
            self.cfg
                .rules
                .iter()
                .find(|rule| rule.body == node)
                .map(|rule| &self.syntax.rule(rule.name).span)
        };
        let below = || {
            self.cfg
                .children(node)
                .iter()
                .find_map(|&child| self.origin(child))
                .map(|origin| &self.syntax.node(origin).span)
        };
        own.or_else(rule)
            .or_else(below)
            .unwrap_or(&self.syntax.rule(self.start).span)
    }

    /// A parser stack, top first: rules by name, and the rest as written.
    pub(crate) fn describe_stack(&self, stack: &[StateId]) -> String {
        let item = |&state: &StateId| {
            let node = super::recognize::predict::owner(&self.node_network, state);
            let rule = self
                .cfg
                .rules
                .iter()
                .find(|rule| rule.body == node && !rule.hidden)
                .filter(|_| state == self.entry(node));
            match (rule, self.cfg.form(node)) {
                (Some(rule), _) => self.syntax.rule(rule.name).name.clone(),
                (None, Form::Terminal(symbols)) if self.origin(node).is_none() => self.describe(Some(symbols[0])),
                _ => format!(
                    "{}{}",
                    if state == self.entry(node) { "" } else { "…" },
                    clip(self.span_of(node).text(), 24)
                ),
            }
        };
        if stack.is_empty() {
            "ε".to_owned()
        } else {
            stack.iter().map(item).collect::<Vec<_>>().join(" ")
        }
    }

    /// What a conflict is, where it is, and an input that shows it.
    pub(crate) fn explain(&self, conflict: &Conflict) -> (String, &Span, String) {
        let (ways, next) = (self.shortest_words(), self.describe(conflict.next));
        let followed = conflict
            .needs_follow
            .then(|| Followed::new(&self.node_network, ways, conflict.next).way(conflict.state, true))
            .flatten();
        let surround = || {
            followed
                .map_or_else(
                    || ways.around(&self.node_network, conflict.state),
                    |way| ways.surround(&self.node_network, way.into_iter()),
                )
                .0
        };
        let before = (ways.through(conflict.state) <= 10_000).then(surround);
        let input = before.and_then(|before| {
            let word = [before, Vec::from_iter(conflict.next)].concat();
            self.terminals
                .spell(&word)
                .or_else(|| self.terminals.spell_apart(&word))
        });
        let label = match input {
            Some(input) if conflict.next.is_some() => {
                format!("in an input that starts {input:?}, two ways on fit the last {next}")
            }
            Some(input) => format!("two ways on fit the end of the input {input:?}"),
            None => format!("two ways on fit {next}"),
        };
        (
            format!("`{}` cannot choose on {next}", self.homes()[conflict.node.index()]),
            self.span_of(conflict.node),
            label,
        )
    }
}
