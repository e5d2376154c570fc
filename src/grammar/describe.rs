//! How messages and suites name the parts of a grammar.
//!
//! Lowering copies rules and adds nodes of its own. These names always go back to something that the user wrote.

use super::cfg::{Form, NodeId};
use super::compiled::CompiledGrammar;
use super::network::Next;
use super::network::followed::Followed;
use super::recognize::predict::{Conflict, ConflictKind, owner};
use super::terminals::Terminals;
use crate::automaton::{StateId, Symbol};
use crate::source::Span;

/// How many characters of one item of a stack are shown, so that several fit on a line.
const STACK_ITEM_LENGTH: usize = 24;
/// A conflict gets no example if the shortest sentence through it is longer than this. It can be exponentially long.
const LONGEST_CONFLICT_EXAMPLE: usize = 10_000;

/// A stretch of a description on one line, cut off after `most` characters.
pub(crate) fn clip(text: &str, most: usize) -> String {
    let words: Vec<&str> = text.split_whitespace().take(most).collect();
    let line = words.join(" ");
    match line.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}

impl CompiledGrammar {
    pub(crate) fn describe(&self, next: Next) -> String {
        let Some(symbol) = next else {
            return "the end".to_owned();
        };
        match &self.terminals {
            Terminals::Chars(alphabet) => alphabet.class(symbol).to_string(),
            Terminals::Tokens(lexer) => lexer.names[symbol.index()].clone(),
        }
    }

    /// By node, the name of the user's rule that it is in.
    pub(crate) fn homes(&self) -> Vec<&str> {
        let mut homes = vec![self.name(); self.cfg.nodes.len()];
        for rule in self.cfg.rule_ids() {
            let name = &self.syntax.rule(self.cfg.rule(rule).name).name;
            for node in self.cfg.body_nodes(rule) {
                homes[node.index()] = name;
            }
        }
        homes
    }

    /// Where a node is written, or else the rule that it is the body of, or the first thing below it that is written.
    pub(crate) fn span_of(&self, node: NodeId) -> &Span {
        if let Some(origin) = self.origin(node) {
            return &self.syntax.node(origin).span;
        }
        if let Some(rule) = self.cfg.rules.iter().find(|rule| rule.body == node) {
            return &self.syntax.rule(rule.name).span;
        }
        if let Some(origin) = self.cfg.children(node).iter().find_map(|&child| self.origin(child)) {
            return &self.syntax.node(origin).span;
        }
        &self.syntax.rule(self.start).span
    }

    /// A parser stack, top first: rules by name, and the rest as written.
    pub(crate) fn describe_stack(&self, stack: &[StateId]) -> String {
        if stack.is_empty() {
            return "ε".to_owned();
        }
        let items: Vec<String> = stack.iter().map(|&state| self.describe_stack_item(state)).collect();
        items.join(" ")
    }

    fn describe_stack_item(&self, state: StateId) -> String {
        let node = owner(&self.node_network, state);
        let is_begun = state != self.entry(node);
        if !is_begun && let Some(rule) = self.cfg.rules.iter().find(|rule| rule.body == node && !rule.hidden) {
            return self.syntax.rule(rule.name).name.clone();
        }
        if let Form::Terminal(symbols) = self.cfg.form(node)
            && self.origin(node).is_none()
        {
            return self.describe(Some(symbols[0]));
        }
        let written = clip(self.span_of(node).text(), STACK_ITEM_LENGTH);
        if is_begun { format!("…{written}") } else { written }
    }

    /// What a conflict is, where it is, and a label for that place with an input that shows it.
    pub(crate) fn explain(&self, conflict: &Conflict) -> (String, &Span, String) {
        let next = self.describe(conflict.next);
        let problem = format!("`{}` cannot choose on {next}", self.homes()[conflict.node.index()]);
        let label = match self.conflict_example(conflict) {
            Some(input) if conflict.next.is_some() => {
                format!("in an input that starts {input:?}, two ways on fit the last {next}")
            }
            Some(input) => format!("two ways on fit the end of the input {input:?}"),
            None => format!("two ways on fit {next}"),
        };
        (problem, self.span_of(conflict.node), label)
    }

    /// The beginning of an input, up to and with the look-ahead on which the parser cannot choose.
    fn conflict_example(&self, conflict: &Conflict) -> Option<String> {
        if self.shortest_words().through(conflict.state) > LONGEST_CONFLICT_EXAMPLE {
            return None;
        }
        let mut word = self.word_before(conflict);
        if let Some(symbol) = conflict.next {
            word.push(symbol);
        }
        self.terminals
            .spell_unclosed(&word)
            .or_else(|| self.terminals.spell_apart(&word))
    }

    /// The shortest word after which the conflict arises.
    fn word_before(&self, conflict: &Conflict) -> Vec<Symbol> {
        let network = &self.node_network;
        let words = self.shortest_words();
        let way_with_follow = match conflict.kind {
            ConflictKind::Follow => Followed::new(network, words, conflict.next).way(conflict.state, true),
            ConflictKind::First => None,
        };
        let (before, _) = match way_with_follow {
            Some(way) => words.surround(network, way.into_iter()),
            None => words.around(network, conflict.state),
        };
        before
    }
}
