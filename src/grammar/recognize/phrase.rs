//! A text with the tree of one rule that derives it, and the parse that finds such a tree under a condition.

use std::ops::Range;
use std::sync::Arc;

use super::budget::Budget;
use super::derivation::Derivation;
use super::earley::{CallId, Chart, ItemId, Veto};
use super::peg::Calls;
use super::precedence::Operators;
use super::tree::{Match, RuleTree, View};
use crate::grammar::cfg::NodeId;
use crate::grammar::compiled::byte_spans;
use crate::grammar::syntax::{NameId, Syntax};
use crate::grammar::{CompiledGrammar, EntryId};
use crate::lexer::CompiledLexer;

/// A text and its tree. There is at least one match, and skipped text may lie outside the first.
#[derive(Clone, Debug)]
pub(crate) struct Phrase {
    pub(crate) text: String,
    pub(crate) matches: Vec<Match>,
}

/// One match of a tree, with all below it.
#[derive(Clone, Copy)]
pub(crate) struct Subtree<'a> {
    pub(crate) syntax: &'a Syntax,
    pub(crate) text: &'a str,
    pub(crate) matches: &'a [Match],
    pub(crate) index: usize,
}

/// A condition on the uses of some rules, by which a parse chooses among the trees of an ambiguous text.
pub(crate) trait TreeFilter {
    fn watches(&self, rule: NameId) -> bool;

    fn allows(&self, subtree: Subtree) -> bool;
}

impl Phrase {
    /// A text of a rule with nothing below it.
    pub(crate) fn leaf(rule: NameId, text: String, view: View) -> Phrase {
        let root = Match {
            rule,
            span: 0..text.len(),
            end: 1,
            view,
        };
        Phrase {
            text,
            matches: vec![root],
        }
    }

    pub(crate) fn subtree<'a>(&'a self, syntax: &'a Syntax, index: usize) -> Subtree<'a> {
        Subtree {
            syntax,
            text: &self.text,
            matches: &self.matches,
            index,
        }
    }

    /// Puts skipped text around the phrase.
    pub(crate) fn pad(&mut self, before: &str, after: &str) {
        self.text = [before, &self.text, after].concat();
        for found in &mut self.matches {
            found.span = found.span.start + before.len()..found.span.end + before.len();
        }
    }

    /// Puts another phrase of the same rule in the place of one match.
    pub(crate) fn replace(&mut self, index: usize, mut piece: Phrase) {
        let old = self.matches[index].clone();
        let moved_byte = |byte: usize| byte - old.span.len() + piece.text.len();
        let moved_index = |later: usize| later - (old.end - index) + piece.matches.len();
        for ancestor in self.matches[..index].iter_mut().filter(|outer| outer.end > index) {
            ancestor.span.end = moved_byte(ancestor.span.end);
            ancestor.end = moved_index(ancestor.end);
        }
        for later in &mut self.matches[old.end..] {
            later.span = moved_byte(later.span.start)..moved_byte(later.span.end);
            later.end = moved_index(later.end);
        }
        if piece.matches[0].view != View::Opaque {
            piece.matches[0].view = if old.view == View::Hidden {
                View::Hidden
            } else {
                View::Shown
            };
        }
        for found in &mut piece.matches {
            found.span = found.span.start + old.span.start..found.span.end + old.span.start;
            found.end += index;
        }
        self.text.replace_range(old.span, &piece.text);
        self.matches.splice(index..old.end, piece.matches);
    }

    /// One match as a phrase of its own.
    pub(crate) fn part(&self, index: usize) -> Phrase {
        let root = &self.matches[index];
        let start = root.span.start;
        let moved = |found: &Match| Match {
            span: found.span.start - start..found.span.end - start,
            end: found.end - index,
            ..*found
        };
        Phrase {
            text: self.text[root.span.clone()].to_owned(),
            matches: self.matches[index..root.end].iter().map(moved).collect(),
        }
    }
}

impl<'a> Subtree<'a> {
    pub(crate) fn root(self) -> &'a Match {
        &self.matches[self.index]
    }

    /// Whether all of it is known, so that a user may see it.
    pub(crate) fn is_whole(self) -> bool {
        let matches = &self.matches[self.index..self.root().end];
        matches.iter().all(|found| found.view != View::Opaque)
    }

    pub(crate) fn own_text(self) -> &'a str {
        &self.text[self.root().span.clone()]
    }
}

impl CompiledGrammar {
    /// The tree of an accepted text, with the hidden rules in it.
    ///
    /// With a `filter`, a use of a rule that it refuses is no part of the tree. Only the first derivation of each use
    /// is put to it, and the tree that follows the notation's precedence is tried first. A PEG has
    /// one tree at most, and so has no use for a filter.
    pub(crate) fn sentence_tree(&self, text: &str, filter: Option<&dyn TreeFilter>) -> Option<RuleTree> {
        match self.syntax.peg {
            Some(_) => self.rule_tree(self.start, text, filter),
            None => self.node_tree(self.cfg.root(), text, filter),
        }
    }

    /// The same for the text of any rule, which is read as if it stood alone.
    pub(crate) fn rule_tree(&self, rule: NameId, text: &str, filter: Option<&dyn TreeFilter>) -> Option<RuleTree> {
        if let Some(peg) = &self.syntax.peg {
            return Some(RuleTree {
                matches: peg.tree(rule, text, Calls::All)?,
                actions: Vec::new(),
            });
        }
        // Lowering may have split the rule by what surrounds it. The nodes that call one copy are all alike.
        let mut tried = Vec::new();
        for &node in self.nodes_of(rule) {
            let body = self.cfg.children(node).first();
            if tried.contains(&body) {
                continue;
            }
            tried.push(body);
            if let Some(tree) = self.node_tree(node, text, filter) {
                return Some(tree);
            }
        }
        None
    }

    /// Whether the text of a rule may be read otherwise within a sentence than alone.
    pub(crate) fn reads_by_context(&self) -> bool {
        let has_state = |lexer: &Arc<CompiledLexer>| lexer.modes.len() > 1 || lexer.layout.is_some();
        self.has_back_references() || self.terminals.lexer().is_some_and(has_state)
    }

    /// Whether a rule of a PEG that refuses a text alone may take it before something that it looks ahead for.
    pub(crate) fn may_derive_in_context(&self, rule: NameId, text: &str) -> bool {
        let derives = |&node: &NodeId| self.node_tree(node, text, None).is_some();
        !self.derives_exactly() && self.nodes_of(rule).first().is_some_and(derives)
    }

    fn node_tree(&self, node: NodeId, text: &str, filter: Option<&dyn TreeFilter>) -> Option<RuleTree> {
        let input = self.terminals.read(text);
        if input.broken_at.is_some() {
            return None;
        }
        let mut terminal_spans = input.spans(text);
        self.terminals.pull_back_dedents(&input.word, &mut terminal_spans);
        let reading = Reading {
            grammar: self,
            text,
            terminal_spans,
            filter,
        };
        let entry = EntryId(node.0);
        if filter.is_none() || self.operators().is_some_and(Operators::have_precedence) {
            let tree = reading.tree(&self.derive_from(entry, &input.word, Budget::UNLIMITED)?);
            if reading.allows_all(&tree) {
                return Some(tree);
            }
        }
        // The search looks at every tree of an operator rule, and a long expression has too many.
        if self.operators().is_some() {
            let mut trial = Chart::tracing(&self.node_network, entry, None);
            Budget::CHEAP_VERDICT.accepts(&mut trial, &input.word)?;
        }
        let chart = Chart::tracing(&self.node_network, entry, Some(&reading));
        let derivation = Derivation::by_chart(chart, &input.word, Budget::UNLIMITED)?;
        Some(reading.tree(&derivation))
    }
}

/// A text that is being parsed.
struct Reading<'a> {
    grammar: &'a CompiledGrammar,
    text: &'a str,
    terminal_spans: Vec<Range<usize>>,
    filter: Option<&'a dyn TreeFilter>,
}

impl Reading<'_> {
    fn tree(&self, derivation: &Derivation) -> RuleTree {
        RuleTree::new(self.grammar, derivation, &byte_spans(derivation, &self.terminal_spans))
    }

    /// Whether the filter allows every use of a rule in a tree.
    fn allows_all(&self, tree: &RuleTree) -> bool {
        let Some(filter) = self.filter else { return true };
        let mut uses = tree.matches.iter().enumerate();
        uses.all(|(index, found)| !filter.watches(found.rule) || filter.allows(self.subtree(tree, index)))
    }

    fn subtree<'a>(&'a self, tree: &'a RuleTree, index: usize) -> Subtree<'a> {
        Subtree {
            syntax: &self.grammar.syntax,
            text: self.text,
            matches: &tree.matches,
            index,
        }
    }
}

impl Veto for Reading<'_> {
    fn watches(&self, entry: EntryId) -> bool {
        let rule = self.grammar.name_of(NodeId(entry.0));
        self.filter.zip(rule).is_some_and(|(filter, rule)| filter.watches(rule))
    }

    fn allows(&self, chart: &Chart, call: CallId, last: ItemId) -> bool {
        let tree = self.tree(&Derivation::of_call(chart, call, last));
        self.filter.is_none_or(|filter| filter.allows(self.subtree(&tree, 0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::testing::ebnf;

    /// Allows a field whose first character counts the others.
    struct Counted(NameId);

    impl TreeFilter for Counted {
        fn watches(&self, rule: NameId) -> bool {
            rule == self.0
        }

        fn allows(&self, subtree: Subtree) -> bool {
            let (count, data) = subtree.own_text().split_at(1);
            count == data.len().to_string()
        }
    }

    #[test]
    fn a_filter_chooses_among_the_trees_of_an_ambiguous_text() {
        for rules in [
            "s ::= field*\nfield ::= [0-9] [0-9]*",
            "s ::= (field s)?\nfield ::= [0-9] rest\nrest ::= ([0-9] rest)?",
        ] {
            let grammar = ebnf(rules);
            let filter = Counted(grammar.syntax.find("field").unwrap());
            let fields = |text: &str| {
                let tree = grammar.sentence_tree(text, Some(&filter))?;
                let uses = tree.matches.into_iter().filter(|found| found.rule == filter.0);
                Some(uses.map(|found| found.span).collect::<Vec<_>>())
            };
            assert_eq!(fields("211015"), Some(vec![0..3, 3..4, 4..6]), "{rules}");
            assert_eq!(fields("2110155"), None, "{rules}");
        }
    }
}
